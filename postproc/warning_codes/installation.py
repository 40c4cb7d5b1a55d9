"""The parts of a whole installation."""

from postproc.warning_codes import Code, Severity

MODEL_ASSUMES_FINDER = Code("model-assumes-finder", Severity.NOTE)
MODEL_IGNORES_DIP_LEG = Code("model-ignores-dip-leg", Severity.NOTE)
STAGE_SEARCHED = Code("stage-searched", Severity.NOTE)
