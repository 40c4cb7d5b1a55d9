"""What a reader chose, assumed or left out of someone's files."""

from postproc.warning_codes import Code, Severity

FIELD_CHOICE = Code("field-choice", Severity.NOTE)
SUMMED_FIELD = Code("summed-field", Severity.NOTE)
POINTS_LEFT_OUT = Code("points-left-out", Severity.NOTE)
CYLINDRICAL_COMPONENTS = Code("cylindrical-components", Severity.NOTE)
VARIABLE_DENSITY = Code("variable-density", Severity.DOUBTFUL)
REGION_CHOICE = Code("region-choice", Severity.NOTE)
UNREAD_SETTING = Code("unread-setting", Severity.NOTE)
TIME_PASSED_OVER = Code("time-passed-over", Severity.NOTE)
INITIAL_CONDITIONS = Code("initial-conditions", Severity.IMPLAUSIBLE)
PRESSURE_UNIT = Code("pressure-unit", Severity.NOTE)
COLUMN_CHOICE = Code("column-choice", Severity.NOTE)
TIMES_LEFT_OUT = Code("times-left-out", Severity.NOTE)
