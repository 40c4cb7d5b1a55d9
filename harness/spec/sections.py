"""Writes a design's numbers as the sections of a spec."""

import math
from dataclasses import replace
from typing import Any

from harness.design.dust import Dust, Lognormal, RosinRammler, SizeTable
from harness.design.families import DIMENSIONS, FAMILIES
from harness.design.gas import Gas
from harness.design.geometry import Geometry
from harness.design.mixture import dry_air, mixture
from harness.design.point import Design
from harness.spec.document import Document
from harness.spec.shape import THINNEST
from harness.spec.values import from_python

_WALL_KEYS = ("barrel_height", "total_height", "dust_outlet_diameter")
_FINDER_KEYS = ("vortex_finder_thickness", "vortex_finder_lip_diameter")
_FLATTEST = 0.201  # a little steeper than the flattest wall that a spec takes


def meshable(shape: Geometry) -> Geometry:
    """An ingested shape may have a baffle for a vortex finder, or a step. A spec may have neither."""
    wall = list(shape.wall)
    for index in range(1, len(wall)):
        (above, upper), (depth, radius) = wall[index - 1], wall[index]
        least = above + max(_FLATTEST * abs(radius - upper), 1.01e-4 * shape.diameter)
        if shape.wall[index - 1][0] <= depth < least:
            wall[index] = least, radius
    thickness = shape.vortex_finder_thickness
    if thickness >= 0:
        thickness = max(thickness, THINNEST * shape.diameter)
    return replace(shape, wall=tuple(wall), vortex_finder_thickness=thickness)


def document_from_numbers(design: Design, place: str) -> Document:
    later, stage = [], design.next_stage
    while stage:
        later.append(_cyclone(stage))
        stage = stage.next_stage
    sections = {
        "cyclone": _cyclone(design),
        "stage": later,
        "loss": [vars(loss) for loss in design.losses] or None,
        "fan": design.fan_efficiency and {"efficiency": design.fan_efficiency},
        "gas": _gas(design.gas),
        "flow": {"rate": design.flow_rate * design.tubes},
        "dust": design.dust and _dust(design.dust),
        "cfd": given_settings(design.cfd),
        "tracking": given_settings(design.tracking),
        "models": design.constants or None,
    }
    document = from_python(sections, place)
    if design.dust and isinstance(design.dust.distribution, SizeTable):
        document["dust"]["file"] = design.dust.distribution
    return document


def given_settings(settings: Any) -> dict[str, Any]:
    values = {key: value for key, value in vars(settings).items() if value is not None}
    if "vane_exit_angle" in values:
        values["vane_exit_angle"] = f"{values['vane_exit_angle']} rad"
    return values


def _cyclone(design: Design) -> dict[str, Any]:
    shape, vanes = design.geometry, design.geometry.vanes

    def relative(length: float) -> str:
        return f"{length / shape.diameter:.12g} D"

    ratios = FAMILIES.get(design.family or "", {})
    sizes = {key: getattr(shape, key) for key in (*DIMENSIONS, *_FINDER_KEYS)}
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
    for name, part in (("dip_leg", shape.dip_leg), ("dust_bin", shape.dust_bin)):
        if part:
            section[name] = {key: relative(size) for key, size in vars(part).items()}
    return section | {"roughness": shape.roughness, "tubes": design.tubes}


def _gas(gas: Gas) -> dict[str, Any]:
    """What does not follow from its composition, or else from dry air, is given outright."""
    section: dict[str, Any] = {"temperature": gas.temperature, "pressure": gas.pressure}
    if gas.temperature <= 0 or gas.pressure <= 0:
        return section
    usual = dry_air(gas.temperature, gas.pressure)
    if gas.composition:
        section["composition"] = dict(gas.composition)
        mixed = mixture(gas.composition, gas.temperature, gas.pressure)
        usual = mixed.density, mixed.viscosity
    own = zip(("density", "viscosity"), (gas.density, gas.viscosity), usual, strict=True)
    return section | {key: value for key, value, other in own if not math.isclose(value, other)}


def _dust(dust: Dust) -> dict[str, Any]:
    section, sizes = vars(dust) | {"distribution": None}, dust.distribution
    if isinstance(sizes, Lognormal):
        return section | {"mmd": sizes.mmd, "gsd": sizes.gsd}
    if isinstance(sizes, RosinRammler):
        return section | {"rosin_rammler_size": sizes.size, "rosin_rammler_spread": sizes.spread}
    return section
