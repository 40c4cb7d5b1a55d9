"""What could not be measured in a flow, or came out impossible."""

from postproc.warning_codes import Code, Severity

NOT_MEASURED = Code("not-measured", Severity.NOTE)
UNSTABLE_VORTEX = Code("unstable-vortex", Severity.IMPLAUSIBLE)
PRESSURE_RISES = Code("pressure-rises", Severity.IMPLAUSIBLE)
SHORT_OUTLET_PIPE = Code("short-outlet-pipe", Severity.NOTE)
