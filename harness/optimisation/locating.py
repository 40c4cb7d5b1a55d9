"""Where a given design lies among the variables of a search."""

from contextlib import suppress
from typing import Any

from harness.design.gas import STANDARD_AIR_DENSITY
from harness.design.point import Design
from harness.spec.document import Document
from harness.spec.search_ranges import Variable
from postproc.units import KINDS, conversion, from_si, split_quantity, to_si


def number_in(design: Design, variable: Variable, document: Document) -> float | None:
    """In the variable's unit. None if neither the design nor what was typed tells."""
    diameter, kind = design.geometry.diameter, _kind_of(variable.unit)
    value = _held(design, variable.key)
    typed = design.swept.get(variable.key, _follow(document, variable.key))
    if value is None and typed is not None:
        with suppress(ValueError):
            number, unit = split_quantity(str(typed))
            value = number * diameter if _is_relative(unit) else to_si(typed, kind or "share")
    if not isinstance(value, int | float):
        return None
    if _is_relative(variable.unit):
        value /= diameter
    elif kind:
        value = from_si(value, variable.unit, kind)
    return float(f"{value:.10g}")


def _is_relative(unit: str) -> bool:
    return unit.lstrip("*x ").upper() == "D"


def _kind_of(unit: str) -> str | None:
    if _is_relative(unit):
        return "length"
    # An angle has no dimension, so a percentage would pass for one.
    for kind in ("share",) if unit in ("", "%") else KINDS:
        with suppress(ValueError):
            conversion(unit, kind)
            return kind
    return None


def _held(design: Design, key: str) -> Any:
    """In SI, whether it was typed or came from a family or a default."""
    rate = design.tubes * design.flow_rate
    derived = {
        "cyclone.tubes": design.tubes,
        "cyclone.vanes.hub_diameter": 2 * design.geometry.hub_radius,
        "flow.inlet_velocity": design.inlet_velocity,
        "flow.rate": rate,
        "flow.standard_rate": rate * design.gas.density / STANDARD_AIR_DENSITY,
    }
    return derived.get(key, _follow(design, key.replace("cyclone.", "geometry.", 1)))


def _follow(value: Any, key: str) -> Any:
    for part in key.split("."):
        if isinstance(value, list | tuple):
            value = value[int(part)] if part.isdigit() and int(part) < len(value) else None
        else:
            value = value.get(part) if isinstance(value, dict) else getattr(value, part, None)
    return value
