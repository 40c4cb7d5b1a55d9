"""Every warning's code and severity, in one module for each area.

A code makes its warning: `DEW_POINT("The gas is ...")` is a string that knows its code. People read
the text, and programs branch on the code, whose name never changes once it is released.
"""

from dataclasses import dataclass
from enum import IntEnum


class Severity(IntEnum):
    """The weightiest first."""

    FAILED = 0
    UNCONVERGED = 1
    IMPLAUSIBLE = 2
    DOUBTFUL = 3
    UNRELIABLE = 4  # the method is wrong in kind for some of the figures
    OUT_OF_RANGE = 5
    LOADING = 6  # how the dust's loading was treated
    NOTE = 7

    @property
    def is_doubt(self) -> bool:
        """Such a warning keeps its case out of any calibration, and without an error band."""
        return self <= Severity.DOUBTFUL


@dataclass(frozen=True)
class Code:
    name: str
    severity: Severity

    def __call__(self, text: str, model: str | None = None) -> str:
        warning = CodedWarning(text)
        warning.code, warning.model = self, model
        return warning


class CodedWarning(str):
    """`model` names the analytic model that it is about, if it is about one alone."""

    code: Code
    model: str | None
