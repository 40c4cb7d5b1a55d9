"""The expected answer as text, for the terminal and the reports."""

from collections.abc import Sequence
from typing import NamedTuple

from harness.reporting.tables import figure
from harness.results.expected import ENDS, Expected, has_figures

COLUMNS = ("", "expected", "95 % range")
RANGE_NOTE = "A test of the built cyclone should fall in the range 95 times in 100."
EMISSION_NOTE = "For a permit, use the top of the emission's range, or a test."
# What stands for one Pa, W and kg/h, in SI and in US units.
_PRESSURE = (("Pa", 1.0), ("inH2O", 1 / 249.089))
_POWER = (("kW", 1e-3), ("hp", 1 / 745.7))
_RATE = (("kg/h", 1.0), ("lb/h", 1 / 0.45359237))
_IN_A_LIST = ("pressure_drop_pa", "fan_pressure_pa", "d50_um", "penetration", "emission")


class Shown(NamedTuple):
    label: str
    value: str
    range: str


def emission_label(unit: str) -> str:
    """
    >>> emission_label("mg/m3"), emission_label("mg/Nm3 dry")
    ('emission (mg/m3 actual)', 'emission (mg/Nm3 dry)')
    """
    from harness.spec.emission import is_per_actual_volume

    return f"emission ({unit}{' actual' * is_per_actual_volume(unit)})"


def shown(expected: Expected, *, us: bool = False) -> dict[str, Shown]:
    """Those figures that it has, by name."""
    from harness.prediction.fan import FAN_EFFICIENCY

    (pressure, per_pa), (power, per_w), (rate, per_kg) = _PRESSURE[us], _POWER[us], _RATE[us]
    emission = expected.get("emission")
    efficiency = (expected.get("fan_power_w") or {}).get("efficiency")
    fan = (
        f"at {100 * efficiency:g} % efficiency"
        if efficiency
        else f"if {100 * FAN_EFFICIENCY:g} % efficient"
    )
    labels = {
        "pressure_drop_pa": (f"pressure drop ({pressure})", per_pa),
        "fan_pressure_pa": (f"fan pressure ({pressure})", per_pa),
        "fan_power_w": (f"fan power ({power}), {fan}", per_w),
        "d50_um": ("cut size d50 (um)", 1.0),
        "penetration": ("dust that escapes (%)", 100.0),
        "emission": (emission_label(emission["unit"]) if emission else "", 1.0),
        "emission_kg_h": (f"emission ({rate})", per_kg),
    }
    found = {}
    for name, (label, scale) in labels.items():
        if ends := expected.get(name):
            value, low, high = (figure(scale * ends[end]) for end in ENDS)
            found[name] = Shown(label, value, f"{low} to {high}")
    return found


def rows_of_one(expected: Expected, *, us: bool = False) -> list[list[str]]:
    return [list(row) for row in shown(expected, us=us).values()]


def columns_of_many(
    answers: Sequence[Expected], *, us: bool = False, with_ranges: bool = True
) -> dict[str, list[str]]:
    """A cell for each answer, by heading. Emissions in different units have a column each."""
    columns: dict[tuple[int, str], list[str]] = {}
    for row, expected in enumerate(answers):
        for name, (label, value, ends) in shown(expected, us=us).items():
            if name in _IN_A_LIST:
                if (key := (_IN_A_LIST.index(name), label)) not in columns:
                    columns[key] = ["-"] * len(answers)
                columns[key][row] = f"{value} ({ends})" if with_ranges else value
    return {label: cells for (_, label), cells in sorted(columns.items())}


def bases(answers: Sequence[Expected]) -> list[str]:
    """What the first answer rests on, and every reason for which one is missing."""
    given = list(dict.fromkeys(answer["basis"] for answer in answers if has_figures(answer)))
    missing = dict.fromkeys(answer["basis"] for answer in answers if not has_figures(answer))
    first = [f"For the first: {given[0]}"] if len(given) > 1 else given
    return [*first, *missing]
