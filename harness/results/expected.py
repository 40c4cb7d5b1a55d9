"""The expected answer as it is printed and stored: what a test of the built cyclone should measure.

It maps each name of EXPECTED to its `value`, `low` and `high`, or to None, and `basis` to a sentence.
"""

from typing import Any

Expected = dict[str, Any]
ENDS = ("value", "low", "high")
# Each figure, with its label and unit. `emission` is in the unit of the inlet's dust, which it names.
EXPECTED = {
    "pressure_drop_pa": ("pressure drop", "Pa"),
    "fan_pressure_pa": ("fan pressure", "Pa"),
    "fan_power_w": ("fan power", "W"),
    "d50_um": ("cut size d50", "um"),
    "penetration": ("dust that escapes", ""),
    "emission": ("emission", None),
    "emission_mg_nm3_dry": ("emission", "mg/Nm3 dry"),
    "emission_kg_h": ("emission", "kg/h"),
}
EXPECTED_COLUMNS = [
    *(f"expected.{name}.{end}" for name in EXPECTED for end in ENDS),
    "expected.emission.unit",
    "expected.basis",
]
_NO_ENDS = (None, None, None)


def no_expected(reason: str = "it is given only for cases that cyclone has solved") -> Expected:
    return dict.fromkeys(EXPECTED) | {"basis": f"There is no expected answer: {reason}."}


def has_figures(expected: Expected) -> bool:
    return any(map(expected.get, EXPECTED))


def value_of(expected: Expected, name: str, end: str = "value") -> float | None:
    figure = expected.get(name)
    return figure[end] if figure else None


def expected_in_brief(expected: Expected) -> str:
    forms = {"pressure_drop_pa": "drop {:.4g} Pa", "d50_um": "d50 {:.3g} um"}
    known = [
        form.format(value_of(expected, name)) for name, form in forms.items() if expected.get(name)
    ]
    return f"expected {', '.join(known)}" if known else "no expected answer"


def expected_cells(expected: Expected) -> list[object]:
    """In the order of EXPECTED_COLUMNS."""
    cells: list[object] = []
    for figure in map(expected.get, EXPECTED):
        cells += (figure["value"], figure["low"], figure["high"]) if figure else _NO_ENDS
    return [*cells, (expected.get("emission") or {}).get("unit"), expected.get("basis")]
