"""What was inferred of a cyclone's shape and openings, and the checks on it."""

from postproc.warning_codes import Code, Severity

SWIRL_MISFIT = Code("swirl-misfit", Severity.IMPLAUSIBLE)
DROP_MISFIT = Code("drop-misfit", Severity.IMPLAUSIBLE)
FLOW_IMBALANCE = Code("flow-imbalance", Severity.IMPLAUSIBLE)
OUTLINE_MISFIT = Code("outline-misfit", Severity.IMPLAUSIBLE)
INLET_DUCT_CHANGES = Code("inlet-duct-changes", Severity.DOUBTFUL)
SHAPE_FROM_POINTS = Code("shape-from-points", Severity.NOTE)
FINDER_LENGTH_UNCLEAR = Code("finder-length-unclear", Severity.DOUBTFUL)
UNDERFLOW = Code("underflow", Severity.NOTE)
SHAPE_AS_GIVEN = Code("shape-as-given", Severity.NOTE)
WALL_NOT_ROUND = Code("wall-not-round", Severity.DOUBTFUL)
TAPERED_FINDER = Code("tapered-finder", Severity.DOUBTFUL)
DENSITY_MISFIT = Code("density-misfit", Severity.IMPLAUSIBLE)
OUTLET_CHOICE = Code("outlet-choice", Severity.NOTE)
SECOND_INFLOW = Code("second-inflow", Severity.NOTE)
NO_INLET_PATCH = Code("no-inlet-patch", Severity.NOTE)
