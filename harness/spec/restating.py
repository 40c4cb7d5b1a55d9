"""From a design back to a spec's document, by which it is checked and varied."""

import math
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import Any

from harness.design.dust import Dust, Lognormal, RosinRammler, SizeTable
from harness.design.families import DIMENSIONS, FAMILIES
from harness.design.gas import Gas, air_density, air_viscosity
from harness.design.point import Design
from harness.spec.building import design_at
from harness.spec.document import Document, with_value
from harness.spec.values import from_python
from postproc.errors import InputError

_WALL_KEYS = ("barrel_height", "total_height", "dust_outlet_diameter")
_FIX = 'harness.vary(design, {"gas.temperature": "350 degC"})'


def check_design(design: Design) -> None:
    """Holds a design that was made or altered by hand to the limits of a spec."""
    if typed_document(design) is None:
        _restated_and_checked(design)


def document_of(design: Design) -> Document:
    """As typed, if that still gives this design, and else from its numbers."""
    return typed_document(design) or _restated_and_checked(design)


def typed_document(design: Design) -> Document | None:
    document = design.origin.document
    if not document:
        return None
    with suppress(InputError, TypeError, AttributeError):
        document = document | {"cfd": _given(design.cfd), "tracking": _given(design.tracking)}
        if "file" in document.get("dust", {}):
            document = with_value(document, "dust.file", _table_as_typed(design, document))
        if _difference(design, design_at(document, {}, Path(), "")) is None:
            return document
    return None


def _table_as_typed(design: Design, document: Document) -> SizeTable:
    dust = design.dust
    if dust is None or not isinstance(dust.distribution, SizeTable):
        raise InputError("The design no longer has a table of sizes.")
    is_aerodynamic = str(document["dust"].get("basis")).strip().lower() == "aerodynamic"
    scale = dust.aerodynamic_ratio if is_aerodynamic else 1.0
    return replace(
        dust.distribution, diameters=tuple(scale * size for size in dust.distribution.diameters)
    )


def _restated_and_checked(design: Design) -> Document:
    place = f"Design {design.name}"
    if design.stale_property:
        raise InputError(
            f"{place}: the gas's temperature or pressure was replaced, but its "
            f"{design.stale_property} is still the old one. Use {_FIX}, which works it out anew."
        )
    try:
        document = _restated(design, place)
        part = _difference(design, design_at(document, {}, Path(), place))
    except InputError as error:
        raise InputError(
            f"{error}\nMend that value, or make the change with harness.vary."
        ) from None
    except (TypeError, AttributeError, LookupError, ArithmeticError, ValueError):
        part = "one of its parts"
    if part or not isinstance(design.name, str):
        raise InputError(
            f"{place}: {part or 'name'} is of the wrong type, or does not fit the rest. "
            f"Change a design as in {_FIX}."
        )
    return document


def _restated(design: Design, place: str) -> Document:
    later, stage = [], design.next_stage
    while stage:
        later.append(_cyclone(stage))
        stage = stage.next_stage
    sections = {
        "cyclone": _cyclone(design),
        "stage": later,
        "gas": _gas(design.gas),
        "flow": {"rate": design.flow_rate * design.tubes},
        "dust": design.dust and _dust(design.dust),
        "cfd": _given(design.cfd),
        "tracking": _given(design.tracking),
    }
    document = from_python(sections, place)
    if design.dust and isinstance(design.dust.distribution, SizeTable):
        document["dust"]["file"] = design.dust.distribution
    return document


def _given(settings: Any) -> dict[str, Any]:
    values = {key: value for key, value in vars(settings).items() if value is not None}
    if "vane_exit_angle" in values:
        values["vane_exit_angle"] = f"{values['vane_exit_angle']} rad"
    return values


def _cyclone(design: Design) -> dict[str, Any]:
    shape, vanes, dust_bin = design.geometry, design.geometry.vanes, design.geometry.dust_bin

    def relative(length: float) -> str:
        return f"{length / shape.diameter:.14g} D"

    ratios = FAMILIES.get(design.family or "", {})
    sizes = {key: getattr(shape, key) for key in (*DIMENSIONS, "vortex_finder_thickness")}
    section: dict[str, Any] = {"family": design.family, "diameter": shape.diameter}
    radii = [radius for _, radius in shape.wall]
    if radii[0] != radii[1] or len(radii) > 3 or (len(radii) == 3 and radii[2] >= radii[0]):
        sizes |= dict.fromkeys(_WALL_KEYS)
        section["wall"] = [[relative(depth), relative(radius)] for depth, radius in shape.wall]
    if shape.inlet == "round":
        sizes |= {"inlet_height": None, "inlet_width": None, "inlet_diameter": shape.inlet_width}
    for key, size in sizes.items():
        if size is not None and not math.isclose(size / shape.diameter, ratios.get(key, math.inf)):
            section[key] = relative(size)
    if vanes:
        section["vanes"] = vars(vanes) | {"thickness": relative(vanes.thickness)}
    else:
        section |= {"inlet": shape.inlet, "inlets": shape.inlets, "scroll_wrap": shape.scroll_wrap}
    if dust_bin:
        section["dust_bin"] = {key: relative(size) for key, size in vars(dust_bin).items()}
    return section | {"roughness": shape.roughness, "tubes": design.tubes}


def _gas(gas: Gas) -> dict[str, Any]:
    """What is not that of dry air is given outright."""
    section: dict[str, Any] = {"temperature": gas.temperature, "pressure": gas.pressure}
    if gas.temperature > 0:
        if not _same(gas.density, air_density(gas.temperature, gas.pressure)):
            section["density"] = gas.density
        if not _same(gas.viscosity, air_viscosity(gas.temperature)):
            section["viscosity"] = gas.viscosity
    return section


def _dust(dust: Dust) -> dict[str, Any]:
    section, sizes = vars(dust) | {"distribution": None}, dust.distribution
    if isinstance(sizes, Lognormal):
        return section | {"mmd": sizes.mmd, "gsd": sizes.gsd}
    if isinstance(sizes, RosinRammler):
        return section | {"rosin_rammler_size": sizes.size, "rosin_rammler_spread": sizes.spread}
    return section


def _same(one: Any, other: Any) -> bool:
    if one == other:
        return True
    if is_dataclass(one) and type(one) is type(other):
        return all(_same(getattr(one, f.name), getattr(other, f.name)) for f in fields(one))
    if isinstance(one, tuple | list) and isinstance(other, tuple | list):
        return len(one) == len(other) and all(map(_same, one, other))
    return isinstance(one, float) and isinstance(other, float) and math.isclose(one, other)


def _difference(design: Design, built: Design, later: bool = False) -> str | None:
    """The first part that is not as a spec makes it."""
    parts = ("geometry", "gas", "flow_rate", "tubes", "family")
    for part in parts if later else (*parts, "dust", "cfd", "tracking"):
        if not _same(getattr(design, part), getattr(built, part)):
            return part
    if design.next_stage and built.next_stage:
        inner = _difference(design.next_stage, built.next_stage, later=True)
        return inner and f"next_stage.{inner}"
    return "next_stage" if design.next_stage or built.next_stage else None
