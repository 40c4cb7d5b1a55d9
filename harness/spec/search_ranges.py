"""[optimise.vary]: the keys that a search may set, and their ranges."""

import math
from dataclasses import dataclass
from typing import Any

from harness.spec.fields import Problem
from harness.spec.sweep import Range, axis_of, flatten

MOST_VARIABLES = 12
_STEPS = 250  # at least, across a range: fine enough to follow a limit, and still easy to read
_FIXED = ("tracking.", "cfd.ranks", "format_version")


@dataclass(frozen=True)
class Variable:
    """Its numbers are in the unit that was typed. A share runs from 0 at `low` to 1 at `high`."""

    key: str
    low: float
    high: float
    unit: str
    logarithmic: bool
    whole: bool

    def number_at(self, share: float) -> float:
        if not 0 < share < 1:
            return self.low if share <= 0 else self.high
        if self.logarithmic:
            number = self.low * (self.high / self.low) ** share
            step = number * math.log(self.high / self.low) / _STEPS
        else:
            number, step = (
                self.low + share * (self.high - self.low),
                (self.high - self.low) / _STEPS,
            )
        decimals = 0 if self.whole else -math.floor(math.log10(step))
        return min(max(round(float(number), decimals), self.low), self.high)

    def share_of(self, number: float) -> float:
        if self.logarithmic:
            return math.log(max(number / self.low, 1e-3)) / math.log(self.high / self.low)
        return (number - self.low) / (self.high - self.low)

    def typed(self, number: float) -> Any:
        """As it would stand in a spec."""
        if self.whole:
            return round(number)
        return f"{number:.10g} {self.unit}" if self.unit else number


def read_variables(section: Any) -> tuple[Variable, ...]:
    if not isinstance(section, dict) or not section:
        raise Problem(
            "optimise.vary",
            'must list the keys to vary, such as "cyclone.outlet_diameter" = { from = "0.4 D", to = "0.6 D" }',
        )
    given = flatten(section)
    if len(given) > MOST_VARIABLES:
        raise Problem("optimise.vary", f"has {len(given)} keys; the limit is {MOST_VARIABLES}")
    return tuple(_variable(key, value) for key, value in given.items())


def _variable(key: str, given: Any) -> Variable:
    place = f"optimise.vary.{key}"
    if not isinstance(given, dict) or not {"from", "to"} <= set(given) <= {"from", "to", "scale"}:
        raise Problem(
            place, "must be a range of numbers, { from = ..., to = ... }, with scale if wanted"
        )
    if key.startswith(_FIXED):
        raise Problem(place, "is no part of the design, and cannot be varied")
    try:
        axis = axis_of(key, given)
    except Problem as problem:
        raise Problem(place, problem.reason) from None
    assert isinstance(axis, Range)
    low, high = sorted((axis.start, axis.end))
    if high - low <= 1e-6 * abs(high):
        raise Problem(place, "from and to are equal; to fix a key, set it in its own section")
    if axis.whole and (low % 1 or high % 1 or axis.unit):
        raise Problem(place, "from and to must be whole numbers")
    return Variable(key, low, high, axis.unit, axis.logarithmic, axis.whole)
