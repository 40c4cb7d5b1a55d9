"""The limits of [optimise]: on results, on dimensions and on the saltation ratio."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter, ValidationError

from harness.design.families import DIMENSIONS
from harness.spec.document import Document, with_value
from harness.spec.emission import read_emission
from harness.spec.fields import Dimension, Problem, suggest, with_si_unit
from postproc.text import parse_number
from postproc.units import to_si

# What can be minimised, and its name in results.
RESULTS = {
    "d50": "d50_um",
    "pressure_drop": "pressure_drop_pa",
    "fan_pressure": "fan_pressure_pa",
    "penetration": "penetration",
    "emission": "emission",
}
LENGTHS = ("diameter", *DIMENSIONS, "inlet_diameter")
_KINDS = {
    "pressure_drop": ("pressure", 1.0),
    "fan_pressure": ("pressure", 1.0),
    "d50": ("length", 1e6),
    "penetration": ("share", 1.0),
    "efficiency": ("share", 1.0),
    "inlet_velocity": ("velocity", 1.0),
    "outlet_velocity": ("velocity", 1.0),
}
_SWITCHES = ("design_rules", "whole_band")
_NAMES = (*_KINDS, "emission", *LENGTHS, "saltation_ratio", *_SWITCHES)


@dataclass(frozen=True)
class Limit:
    """`bound` is in SI, in um for d50, in `unit` for an emission, or in body diameters if `relative`.

    `text` is as typed.
    """

    quantity: str
    bound: float
    is_upper: bool
    text: str
    relative: bool = False
    unit: str | None = None

    @property
    def is_on_result(self) -> bool:
        return self.quantity in RESULTS.values()

    def allows(self, value: float) -> bool:
        excess = value / self.bound - 1
        return (excess if self.is_upper else -excess) <= 1e-9


def with_si_limits(document: Document) -> Document:
    """For a spec given as a dict, in which a bare number is in SI."""
    section = document.get("optimise")
    limits = section.get("limits") if isinstance(section, dict) else None
    kinds = dict.fromkeys(LENGTHS, "length") | {name: kind for name, (kind, _) in _KINDS.items()}
    for key, given in _each_value(limits) if isinstance(limits, dict) else ():
        if kind := kinds.get(key.partition(".")[0]):
            document = with_value(document, f"optimise.limits.{key}", with_si_unit(given, kind))
    return document


def _each_value(limits: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, given in limits.items():
        ends = given if isinstance(given, dict) else {"": given}
        yield from ((f"{name}.{end}".rstrip("."), value) for end, value in ends.items())


def read_limits(section: Any) -> tuple[tuple[Limit, ...], bool, bool]:
    """With whether the design rules are limits too, and whether a result's whole band must keep to them."""
    if not isinstance(section, dict):
        raise Problem("optimise.limits", 'must be a table, such as { fan_pressure = "1 kPa" }')
    for name in _SWITCHES:
        if not isinstance(section.get(name, False), bool):
            raise Problem(f"optimise.limits.{name}", "must be true or false, without quotes")
    rules, whole_band = (section.get(name, False) for name in _SWITCHES)
    limits = [
        limit
        for name, given in section.items()
        if name not in _SWITCHES
        for limit in _limits_on(name, given)
    ]
    if whole_band and {limit.is_upper for limit in limits if limit.is_on_result} != {True}:
        raise Problem(
            "optimise.limits.whole_band",
            "needs a limit on a result, such as fan_pressure or emission, and takes no lower limit on one",
        )
    return tuple(limits), rules, whole_band


def _limits_on(name: str, given: Any) -> list[Limit]:
    place = f"optimise.limits.{name}"
    if name not in _NAMES:
        raise Problem(place, f"cannot be limited; {suggest(name, _NAMES)}")
    ends = given if isinstance(given, dict) else {"from" if name == "efficiency" else "to": given}
    if not ends or not set(ends) <= {"from", "to"}:
        raise Problem(place, "must be one value, or { from = ..., to = ... } with either or both")
    if name == "emission" and "from" in ends:
        raise Problem(place, "takes only an upper limit")
    try:
        limits = {end: _limit(name, typed, end == "to") for end, typed in ends.items()}
    except ValidationError as error:
        raise Problem(place, error.errors()[0]["msg"].removeprefix("Value error, ")) from None
    except ValueError as error:
        raise Problem(place, str(error)) from None
    if len(limits) == 2:
        least, most = sorted(limits.values(), key=lambda limit: limit.is_upper)
        if least.relative == most.relative and least.bound >= most.bound:
            raise Problem(place, "from must be less than to")
    return list(limits.values())


def _limit(name: str, typed: Any, is_upper: bool) -> Limit:
    text, relative = f"{name} at {'most' if is_upper else 'least'} {typed}", False
    if name == "emission":
        emission = read_emission(typed)
        return Limit(name, emission.value, is_upper, text, unit=emission.unit)
    if name in LENGTHS:
        extent = TypeAdapter(Dimension).validate_python(typed)
        bound, relative = extent.value, extent.relative
    elif name in _KINDS:
        kind, scale = _KINDS[name]
        bound = scale * to_si(typed, kind)
        if kind == "share" and bound >= 1:
            raise ValueError('must be below 100 %; write a percentage as "95 %"')
    else:
        bound = parse_number(str(typed))
    if not 0 < bound < float("inf"):
        raise ValueError("must be above zero")
    if name == "efficiency":
        return Limit("penetration", 1 - bound, not is_upper, text)
    return Limit(RESULTS.get(name, name), bound, is_upper, text, relative)
