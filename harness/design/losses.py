"""The losses of the plenums, ducts and elbows around a cyclone."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Loss:
    """A `pressure` in Pa, or a `coefficient` on a velocity pressure.

    The velocity is that of the whole flow through `area`, or else that in the first stage's inlet.
    """

    name: str
    coefficient: float | None = None
    pressure: float | None = None
    area: float | None = None
