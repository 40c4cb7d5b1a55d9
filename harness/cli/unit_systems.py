"""Shows values in SI or US units."""

from enum import StrEnum
from typing import Annotated

import typer

from harness.reporting.tables import with_interval


class System(StrEnum):
    SI = "si"
    US = "us"


Units = Annotated[
    System, typer.Option(case_sensitive=False, help="Of the tables. JSON is always SI.")
]
_SHOWN = {
    "pressure": ("Pa", "inH2O"),
    "velocity": ("m/s", "fpm"),
    "length": ("m", "in"),
    "density": ("mg/m^3", "gr/ft^3"),
}


class Display:
    def __init__(self, system: System) -> None:
        self.is_us = system == System.US
        self.unit = {kind: pair[system == System.US] for kind, pair in _SHOWN.items()}

    def __call__(
        self, value: float | None, kind: str, interval: tuple[float, float] | None = None
    ) -> str:
        from postproc.units import from_si

        factor = from_si(1.0, self.unit[kind], kind)
        return with_interval(
            None if value is None else factor * value,
            (factor * interval[0], factor * interval[1]) if interval else None,
        )


def percentage(share: float | None) -> str:
    """No cyclone catches everything, so rounding must not say that one does."""
    if share is None:
        return "-"
    return ">99.99" if share > 0.9999 else f"{100 * share:.2f}"
