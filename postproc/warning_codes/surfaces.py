"""What a spec that was read from a surface assumes, and what it leaves out."""

from postproc.warning_codes import Code, Severity

SURFACE_ASSUMED = Code("surface-assumed", Severity.NOTE)
NOT_IN_A_SPEC = Code("not-in-a-spec", Severity.NOTE)
SPEC_NEEDS_EDITING = Code("spec-needs-editing", Severity.DOUBTFUL)
