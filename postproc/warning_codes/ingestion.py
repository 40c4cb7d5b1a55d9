"""Someone else's results, set against the spec and the options."""

from postproc.warning_codes import Code, Severity

NO_VORTEX = Code("no-vortex", Severity.FAILED)
COMPARISON = Code("comparison", Severity.NOTE)
NOT_THE_SPECS_CYCLONE = Code("not-the-specs-cyclone", Severity.DOUBTFUL)
FLOW_DIFFERS = Code("flow-differs", Severity.NOTE)
IDLE_OPTION = Code("idle-option", Severity.NOTE)
GAS_CONFLICT = Code("gas-conflict", Severity.DOUBTFUL)
GAS_UNKNOWN = Code("gas-unknown", Severity.NOTE)
GAS_ASSUMED = Code("gas-assumed", Severity.NOTE)
GAS_DIFFERS = Code("gas-differs", Severity.NOTE)
UNUSUAL_INLET = Code("unusual-inlet", Severity.NOTE)
MONITORS_UNUSED = Code("monitors-unused", Severity.NOTE)
LINE_LEFT_OUT = Code("line-left-out", Severity.NOTE)
MONITOR_PLANES = Code("monitor-planes", Severity.NOTE)
IMPLAUSIBLE_SIZE = Code("implausible-size", Severity.IMPLAUSIBLE)
TRAVERSE_ASSUMED = Code("traverse-assumed", Severity.NOTE)
INLET_NOT_IN_DATA = Code("inlet-not-in-data", Severity.NOTE)
NOT_TIME_MEANS = Code("not-time-means", Severity.NOTE)
FINDER_TAPERS = Code("finder-tapers", Severity.NOTE)
ONE_OF_SEVERAL = Code("one-of-several", Severity.NOTE)
