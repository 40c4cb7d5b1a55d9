"""The options of `sheet`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from harness.options import Flag

if TYPE_CHECKING:
    from harness.calibration.loading import CalibrationSource


@dataclass(frozen=True, kw_only=True)
class SheetOptions:
    """A quantity is text with a unit, or a number in SI."""

    case: Annotated[str | None, Flag("Which one, of several cases.", "NAME")] = None
    max_pressure_drop: Annotated[float | str | None, Flag("Limit", example="1 kPa")] = None
    max_fan_pressure: Annotated[float | str | None, Flag("Limit", example="1.2 kPa")] = None
    max_emission: Annotated[float | str | None, Flag("Limit", example="150 mg/Nm3 dry")] = None
    d50: Annotated[float | str | None, Flag("Limit: the largest cut size", example="3 um")] = None
    efficiency: Annotated[
        float | str | None, Flag("Limit: the least overall efficiency", example="95 %")
    ] = None
    whole_band: Annotated[bool, Flag("To pass, the whole 95 % range must meet a limit.")] = False
    units: Annotated[str, Flag("si or us.", "SYSTEM")] = "si"
    calibration: Annotated[
        "CalibrationSource",
        Flag("A calibration.json whose rig sets the answer's level.", "FILE", typed_as=str | None),
    ] = None
