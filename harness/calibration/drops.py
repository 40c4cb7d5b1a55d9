"""The pressure drops that a calibration can be fitted to."""

from typing import Literal

Drop = Literal["area-mean", "wall-tap", "total"]
DROPS: dict[Drop, str] = {
    "area-mean": "pressure_drop_pa",
    "wall-tap": "pressure_drop_wall_tap_pa",
    "total": "pressure_drop_total_pa",
}


def describe_drop(drop: Drop | None) -> str:
    return f"the {drop} drop" if drop else "the drop at the rig's own tap, which is not stated"
