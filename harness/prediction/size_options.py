"""The options of `size`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from harness.options import Flag

if TYPE_CHECKING:
    from harness.calibration.loading import CalibrationSource


@dataclass(frozen=True, kw_only=True)
class SizeOptions:
    """A quantity is text with a unit, or a number in SI."""

    d50: Annotated[
        float | str | None, Flag("Target: the largest cut size", example="3 um", kind="length")
    ] = None
    efficiency: Annotated[
        float | str | None, Flag("Target: the least overall efficiency", example="95 %")
    ] = None
    max_pressure_drop: Annotated[
        float | str | None, Flag("Limit", example="1 kPa", kind="pressure")
    ] = None
    max_fan_pressure: Annotated[
        float | str | None,
        Flag("Limit on what the fan must give", example="1.2 kPa", kind="pressure"),
    ] = None
    max_emission: Annotated[
        float | str | None, Flag("Target: a concentration or a rate", example="150 mg/Nm3 dry")
    ] = None
    whole_band: Annotated[bool, Flag("The whole 95 % range must meet the targets and limits.")] = (
        False
    )
    velocity: Annotated[
        float | str | None, Flag("Fix the actual inlet velocity", example="18 m/s", kind="velocity")
    ] = None
    tubes: Annotated[int | None, Flag("Fix the number of tubes.", least=1, most=10000)] = None
    stage: Annotated[
        int | None, Flag("Of cyclones in series, the one to size; the limits are on them all.", "N")
    ] = None
    efficiency_model: Annotated[
        str | None, Flag("To size by, in place of the expected answer.", metavar="NAME")
    ] = None
    pressure_model: Annotated[str | None, Flag("Likewise.", metavar="NAME")] = None
    calibration: Annotated[
        "CalibrationSource", Flag('A calibration.json, or "shipped".', "FILE", typed_as=str | None)
    ] = None
