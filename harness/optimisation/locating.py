"""Where a given design lies among the variables of a search."""

from contextlib import suppress
from typing import Any

from harness.design.gas import ATMOSPHERE
from harness.design.point import Design, stages_of
from harness.spec.conditions import actual_flow_rate
from harness.spec.document import Document, stage_of_key
from harness.spec.fields import Problem
from harness.spec.gas_state import build_gas
from harness.spec.plant_units import CONCENTRATION, FLOW_RATE, PRESSURE
from harness.spec.schema import GasSection
from harness.spec.search_ranges import Variable
from postproc.units import KINDS, conversion, from_si, split_quantity, to_si

# Their units' worth can depend on the gas or the site.
_IN_PLANT_UNITS = ("gas.pressure", "flow.rate", "flow.standard_rate", "dust.concentration")


def number_in(design: Design, variable: Variable, document: Document) -> float | None:
    """In the variable's unit. None if neither the design nor what was typed tells."""
    if variable.key in _IN_PLANT_UNITS:
        in_unit = _in_plant_unit(design, variable, document)
        return None if in_unit is None else float(f"{in_unit:.10g}")
    index, key = stage_of_key(variable.key)
    if index >= len(stages := stages_of(design)):
        return None
    diameter, kind = stages[index].geometry.diameter, _kind_of(variable.unit)
    value = _held(stages[index], key)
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


def _in_plant_unit(design: Design, variable: Variable, document: Document) -> float | None:
    """Reads one end of the range as the spec does, for this design's gas, and scales that."""
    end = max(variable.low, variable.high, key=abs)
    typed = variable.typed(end)
    own = (design.origin.document or document).get("gas", {})
    try:
        section = GasSection.model_validate(own)
        if variable.key == "gas.pressure":
            pressure = PRESSURE(typed)
            zero = (section.ambient_pressure or ATMOSPHERE) if pressure.gauge else 0.0
            return end * (design.gas.pressure - zero) / pressure.value
        state = build_gas(section)
        if variable.key == "dust.concentration":
            amount, held = CONCENTRATION(typed), design.dust.concentration if design.dust else None
            return (
                None
                if held is None
                else end * held * state.volume_of(amount, variable.key) / amount.value
            )
        rate = actual_flow_rate(FLOW_RATE(typed), variable.key, state)
    except (ValueError, Problem):
        return None
    return end * design.tubes * design.flow_rate / rate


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
    derived = {
        "cyclone.tubes": design.tubes,
        "cyclone.vanes.hub_diameter": 2 * design.geometry.hub_radius,
        "flow.inlet_velocity": design.inlet_velocity,
    }
    return derived.get(key, _follow(design, key.replace("cyclone.", "geometry.", 1)))


def _follow(value: Any, key: str) -> Any:
    for part in key.split("."):
        if isinstance(value, list | tuple):
            value = value[int(part)] if part.isdigit() and int(part) < len(value) else None
        else:
            value = value.get(part) if isinstance(value, dict) else getattr(value, part, None)
    return value
