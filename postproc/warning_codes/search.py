"""A search for the best design."""

from postproc.warning_codes import Code, Severity

IDLE_VARIABLE = Code("idle-variable", Severity.NOTE)
TOO_LITTLE_ESCAPES = Code("too-little-escapes", Severity.NOTE)
PASSED_OVER = Code("passed-over", Severity.NOTE)
SEARCH_STOPPED = Code("search-stopped", Severity.NOTE)
SMALL_BATCHES = Code("small-batches", Severity.NOTE)
TOTAL_DROP_RISES = Code("total-drop-rises", Severity.NOTE)
DUTY_DIFFERS = Code("duty-differs", Severity.NOTE)
