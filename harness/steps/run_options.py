"""The options of `run`."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Annotated

from harness.campaign.options import SolveOptions
from harness.options import Flag

if TYPE_CHECKING:
    from harness.calibration.loading import CalibrationSource


@dataclass(frozen=True, kw_only=True)
class RunOptions(SolveOptions):
    calibration: Annotated[
        "CalibrationSource",
        Flag(
            "A calibration.json whose rig sets the expected answer's level.",
            "FILE",
            typed_as=str | None,
        ),
    ] = None

    @property
    def solving(self) -> SolveOptions:
        return SolveOptions(**{f.name: getattr(self, f.name) for f in fields(SolveOptions)})
