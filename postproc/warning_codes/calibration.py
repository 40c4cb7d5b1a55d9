"""A calibration's data, and predictions that rest on it."""

from postproc.warning_codes import Code, Severity

OUTLIER = Code("outlier", Severity.DOUBTFUL)
NARROW_INTERVALS = Code("narrow-intervals", Severity.NOTE)
OUTSIDE_CALIBRATION = Code("outside-calibration", Severity.OUT_OF_RANGE)
CALIBRATED_TO_INGESTED = Code("calibrated-to-ingested", Severity.NOTE)
CALIBRATED_DROP = Code("calibrated-drop", Severity.NOTE)
UNCALIBRATED = Code("uncalibrated", Severity.NOTE)
CURVE_NOT_CALIBRATED = Code("curve-not-calibrated", Severity.NOTE)
CONSTANTS_SET = Code("constants-set", Severity.NOTE)
