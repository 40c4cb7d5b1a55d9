"""What the published measurements say of the expected answer's level and band.

`cyclone validate` fits this, and cases/expected.json keeps it. Offsets and half-widths are in
natural logarithms. See docs/expected-method.md.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal

from harness.calibration.grade_fit import SHIPPED_LEVELS
from harness.files import read_versioned
from harness.models.real_curve import CurveShape
from harness.results.validated_range import Range, distances_of, widening_at

# Where the trend comes from: the shipped calibration, or the design's own CFD.
Source = Literal["predict", "run"]
Variables = Mapping[str, float | None]
FORMAT_VERSION = 1


@dataclass(frozen=True)
class StandIn:
    """A model that is calibrated to the CFD, and stands in for it where nothing is solved.

    `power_laws` has each variable's exponent and reference. Under `least_reynolds`, where the
    calibration ends, the value goes as the Reynolds number to the `viscous_power`. `error` is the
    root mean square of its misses of the CFD.
    """

    model: str
    constants: dict[str, float]
    power_laws: dict[str, tuple[float, float]]
    least_reynolds: float
    viscous_power: float = 0.0
    error: float = 0.0

    def power(self, variables: Variables) -> float:
        """The logarithm of what multiplies the model's first constant."""
        power = 0.0
        for name, (exponent, reference) in self.power_laws.items():
            power += exponent * math.log((variables[name] or reference) / reference)
        return power

    def viscous(self, variables: Variables) -> float:
        share = (variables["reynolds_number"] or math.inf) / self.least_reynolds
        return self.viscous_power * math.log(share) if share < 1 else 0.0


@dataclass(frozen=True)
class VaneLevel:
    """Of the vaned cyclones that were measured, whose `diameters` span this."""

    offset: dict[str, float]
    half_width: dict[str, float]
    range: Range
    diameters: tuple[float, float]

    def trust(self, diameter: float) -> float:
        """One rig speaks for its own size, by half for twice that, and by a fifth for four times."""
        beyond = max(self.diameters[0] / diameter, diameter / self.diameters[1], 1.0)
        return 1 / (1 + math.log2(beyond) ** 2)


@dataclass(frozen=True)
class Level:
    """Of one quantity. `offset` and `half_width` are by source, for the tangential inlets in `range`.

    There, the `textbook` model at its own offset has `textbook_share` of the answer.
    """

    offset: dict[str, float]
    half_width: dict[str, float]
    range: Range
    textbook: str | None = None
    textbook_share: float = 0.0
    textbook_offset: float = 0.0
    vanes: VaneLevel | None = None

    def outside(self, variables: Variables) -> dict[str, float]:
        """How far the design lies from the measured ones, in each way that it does."""
        if not variables["vane_angle_deg"]:
            return distances_of(variables, self.range)
        if self.vanes:
            return distances_of(variables, self.vanes.range)
        return distances_of(variables, self.range) | {"vanes": 1.0}

    def share_at(self, steps: float) -> float:
        """The textbook was shown to help only near the measurements, and fades a step beyond them."""
        return self.textbook_share / (1 + max(steps - 1, 0.0) ** 2)

    def tangential(
        self, source: str, trend: float, textbook: float | None, steps: float
    ) -> tuple[float, float]:
        """The logarithm of the expected value, and its half-width, `steps` outside the range."""
        value = trend + self.offset[source]
        if textbook is not None:
            value += self.share_at(steps) * (textbook + self.textbook_offset - value)
        return value, self.half_width[source] * widening_at([steps])

    def vaned(
        self, source: str, trend: float, diameter: float, steps: float
    ) -> tuple[float, float]:
        """What is not taken of the vaned rig's level goes into the band."""
        if self.vanes is None:
            return self.tangential(source, trend, None, steps)
        gap, trust = self.vanes.offset[source] - self.offset[source], self.vanes.trust(diameter)
        half = self.vanes.half_width[source]
        return (
            trend + self.offset[source] + trust * gap,
            max(half * widening_at([steps]), math.hypot(half, (1 - trust) * gap)),
        )


@dataclass(frozen=True)
class Levels:
    """`stand_ins` are by quantity and entry: the nearest to the CFD, then one that always applies.

    `tail_half_width` is that of the logarithm of the curve's tail.
    """

    stand_ins: dict[str, dict[str, list[StandIn]]]
    levels: dict[str, Level]
    curve: CurveShape
    tail_half_width: float


def _level(stored: dict[str, Any]) -> Level:
    return replace(Level(**stored), vanes=stored["vanes"] and VaneLevel(**stored["vanes"]))


@cache
def shipped_levels() -> Levels:
    stored = read_versioned(SHIPPED_LEVELS, "expected answer", FORMAT_VERSION)
    return Levels(
        {
            quantity: {entry: [StandIn(**one) for one in some] for entry, some in entries.items()}
            for quantity, entries in stored["stand_ins"].items()
        },
        {quantity: _level(level) for quantity, level in stored["levels"].items()},
        CurveShape(**stored["curve"]),
        stored["tail_half_width"],
    )
