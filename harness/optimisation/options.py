"""The options of `optimise`."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Annotated

from harness.campaign.options import SolveOptions
from harness.options import Flag

if TYPE_CHECKING:
    from harness.calibration.loading import CalibrationSource


@dataclass(frozen=True, kw_only=True)
class SearchOptions(SolveOptions):
    confirm: Annotated[bool, Flag("Solve the winner and the starting shape in 3-D too.")] = False
    stage: Annotated[
        int | None, Flag("Of cyclones in series, the one whose cyclone keys are varied.", "N")
    ] = None
    calibration: Annotated[
        "CalibrationSource",
        Flag('The calibration.json to start from, or "shipped".', "FILE", typed_as=str),
    ] = "shipped"

    @property
    def solving(self) -> SolveOptions:
        return SolveOptions(
            **{field.name: getattr(self, field.name) for field in fields(SolveOptions)}
        )
