"""The analytic models, the design rules and sizing."""

from postproc.warning_codes import Code, Severity

MODEL_RANGE = Code("model-range", Severity.OUT_OF_RANGE)
MODEL_IGNORES_LOADING = Code("model-ignores-loading", Severity.OUT_OF_RANGE)
MODEL_IGNORES_ROUGHNESS = Code("model-ignores-roughness", Severity.NOTE)
MODEL_ASSUMES_INLET = Code("model-assumes-inlet", Severity.NOTE)
MODEL_NOT_APPLICABLE = Code("model-not-applicable", Severity.NOTE)
DESIGN_RULE = Code("design-rule", Severity.NOTE)
SALTATION = Code("saltation", Severity.NOTE)
NO_STOCK_SIZE = Code("no-stock-size", Severity.NOTE)
SIZE_AT_BOUND = Code("size-at-bound", Severity.NOTE)
