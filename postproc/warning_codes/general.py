"""For text that came without a code and whose wording is not one of ours."""

from postproc.warning_codes import Code, Severity

IMPLAUSIBLE = Code("implausible", Severity.IMPLAUSIBLE)
DOUBTFUL = Code("doubtful", Severity.DOUBTFUL)
OUT_OF_RANGE = Code("out-of-range", Severity.OUT_OF_RANGE)
OTHER = Code("other", Severity.NOTE)
