"""Whether a design's expected answer meets its limits."""

from dataclasses import dataclass
from typing import Literal

from harness.design.point import Design
from harness.optimisation.space import limited_value
from harness.reporting.expected_table import shown
from harness.reporting.tables import figure
from harness.results.expected import ENDS, Expected
from harness.spec.emission import Emission
from harness.spec.search_limits import LENGTHS, Limit

Outcome = Literal["pass", "fail", "unknown"]


@dataclass(frozen=True)
class Verdict:
    """`found` is the design's figure as text. `range_meets` is None for a figure with no range."""

    limit: str
    found: str
    outcome: Outcome
    range_meets: bool | None = None
    remark: str = ""


def verdict_of(
    limit: Limit, design: Design, stage: Design, expected: Expected, *, whole_band: bool, us: bool
) -> Verdict:
    """A limit on a dimension is on `stage`. Raises InputError if an emission has no dust to go by."""
    name, _, rest = limit.text.partition(" ")
    words = f"{name.replace('_', ' ')} {rest}"
    if not limit.is_on_result:
        if (value := limited_value(stage, limit)) is None:
            return Verdict(words, "-", "unknown", remark="the design has no such figure")
        unit = "D" if limit.relative else "m" if name in LENGTHS else "m/s" * ("velocity" in name)
        return Verdict(words, f"{figure(value)} {unit}", "pass" if limit.allows(value) else "fail")
    key = "penetration" if limit.unit else limit.quantity
    if not (ends := expected.get(key)):
        return Verdict(words, "-", "unknown", remark="there is no expected figure")
    scale = 1 / Emission(1.0, limit.unit).as_penetration(design) if limit.unit else 1.0
    value, low, high = (scale * ends[end] for end in ENDS)
    if limit.unit:
        found = f"{figure(value)} ({figure(low)} to {figure(high)})"
    elif name == "efficiency":
        found = "{:.2f} ({:.2f} to {:.2f}) %".format(*(100 * (1 - x) for x in (value, high, low)))
    else:
        label, middle, span = shown(expected, us=us)[key]
        found = f"{middle} ({span}) {label.partition('(')[2].rstrip(')')}"
    meets = [limit.allows(end) for end in (low, high)]
    if not limit.allows(value):
        remark = "though a test might meet it" if any(meets) else "over its whole range"
        return Verdict(words, found, "fail", False, remark)
    if all(meets):
        return Verdict(words, found, "pass", True, "over its whole range")
    if whole_band:
        return Verdict(words, found, "fail", False, "part of its range misses it")
    return Verdict(words, found, "pass", False, "but a test might miss it")
