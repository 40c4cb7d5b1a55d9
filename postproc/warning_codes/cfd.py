"""Solving a case, and the range in which its set-up holds."""

from postproc.warning_codes import Code, Severity

FAILED = Code("failed", Severity.FAILED)
UNCONVERGED = Code("unconverged", Severity.UNCONVERGED)
EARLIER_NUMERICS = Code("earlier-numerics", Severity.NOTE)
RETRIED = Code("retried", Severity.NOTE)
MOMENTUM_IMBALANCE = Code("momentum-imbalance", Severity.NOTE)
WALL_RESOLUTION = Code("wall-resolution", Severity.OUT_OF_RANGE)
VISCOUS_WALL = Code("viscous-wall", Severity.NOTE)
MACH_NUMBER = Code("mach-number", Severity.OUT_OF_RANGE)
REYNOLDS_NUMBER = Code("reynolds-number", Severity.OUT_OF_RANGE)
EDDY_VISCOSITY = Code("eddy-viscosity", Severity.UNRELIABLE)
COARSE_LES = Code("coarse-les", Severity.NOTE)
FIRST_STAGE_ONLY = Code("first-stage-only", Severity.NOTE)
MESHED_VANES = Code("meshed-vanes", Severity.NOTE)
SOLVED_SMOOTH = Code("solved-smooth", Severity.NOTE)
ROUGHNESS_LIMITED = Code("roughness-limited", Severity.OUT_OF_RANGE)
DUST_FRICTION_RANGE = Code("dust-friction-range", Severity.OUT_OF_RANGE)
OVERRIDDEN = Code("overridden", Severity.OUT_OF_RANGE)
EDITED = Code("edited", Severity.DOUBTFUL)
OTHER_SET_UP = Code("other-set-up", Severity.DOUBTFUL)
