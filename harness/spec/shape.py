"""Builds a geometry from its section of the spec, refusing impossible shapes."""

import math
from dataclasses import replace
from itertools import pairwise

from harness.design.families import DIMENSIONS, FAMILIES
from harness.design.geometry import DipLeg, DustBin, Geometry, Point, Vanes
from harness.spec.ducts import check_ducts, inlet_kind, scroll_wrap
from harness.spec.fields import Problem
from harness.spec.limits import Limits
from harness.spec.schema import CycloneSection, VanesSection

DEFAULT_FINDER_THICKNESS = 0.015  # these three are in body diameters
THINNEST = 0.002
NARROWEST_GAP = 0.02
STEEPEST_TAPER = math.radians(30)  # of a vortex finder's wall, from the axis
_WALL_KEYS = ("barrel_height", "total_height", "dust_outlet_diameter")
_INLET_KEYS = ("inlet_height", "inlet_width")


def build_geometry(section: CycloneSection) -> Geometry:
    """Problems name their key relative to the section."""
    diameter = section.diameter
    limits = Limits(diameter)
    inlet = inlet_kind(section)
    sizes = _dimensions(section, limits)
    thickness = DEFAULT_FINDER_THICKNESS * diameter
    if section.vortex_finder_thickness is not None:
        thickness = section.vortex_finder_thickness.metres(diameter)
        limits.between("vortex_finder_thickness", thickness, THINNEST, 0.25)
    vanes, dust_bin = section.vanes, section.dust_bin
    if vanes and vanes.hub_diameter:
        if section.vortex_finder_thickness:
            raise Problem(
                "vanes.hub_diameter", "and vortex_finder_thickness set the same thing; keep one"
            )
        hub, pipe = vanes.hub_diameter.metres(diameter), sizes["outlet_diameter"]
        limits.at_least(
            "vanes.hub_diameter", hub, pipe + 2 * THINNEST * diameter, "to hold the outlet pipe"
        )
        limits.at_most(
            "vanes.hub_diameter", hub, (1 - 2 * NARROWEST_GAP) * diameter, "to leave an annulus"
        )
        thickness = (hub - pipe) / 2
    geometry = Geometry(
        wall=_listed_wall(section, limits) if section.wall else _straight_wall(sizes, limits),
        outlet_diameter=sizes["outlet_diameter"],
        vortex_finder_length=sizes["vortex_finder_length"],
        vortex_finder_thickness=thickness,
        inlet_height=sizes.get("inlet_height"),
        inlet_width=sizes.get("inlet_width"),
        vanes=_vanes(vanes, diameter, sizes["outlet_diameter"] / 2 + thickness) if vanes else None,
        dust_bin=DustBin(dust_bin.diameter.metres(diameter), dust_bin.height.metres(diameter))
        if dust_bin
        else None,
        roughness=section.roughness,
        inlet=inlet,
        inlets=section.inlets or 1,
        scroll_wrap=scroll_wrap(section) if inlet == "scroll" else None,
    )
    geometry = replace(
        geometry,
        vortex_finder_lip_diameter=_lip_diameter(section, geometry, limits),
        dip_leg=_dip_leg(section, geometry, limits),
    )
    _check_vortex_finder(geometry, limits)
    _check_inlet(geometry, limits)
    _check_dust_bin(geometry, limits)
    limits.at_most("roughness", geometry.roughness, 0.05 * diameter, "or it is no longer roughness")
    return geometry


def _vanes(section: VanesSection, diameter: float, hub_radius: float) -> Vanes:
    overlap = section.overlap or Vanes.overlap
    if section.chord:
        if section.overlap:
            raise Problem("vanes.chord", "and overlap set the same thing; keep one")
        one_pitch = math.pi * (diameter / 2 + hub_radius) / section.count / math.cos(section.angle)
        overlap, limits = section.chord.metres(diameter) / one_pitch, Limits(diameter)
        limits.between(
            "vanes.chord", overlap * one_pitch, 0.3 * one_pitch / diameter, 3 * one_pitch / diameter
        )
    return Vanes(
        section.count,
        section.angle,
        section.thickness.metres(diameter),
        section.shape,
        section.open_area,
        overlap,
        section.edges,
    )


def _dimensions(section: CycloneSection, limits: Limits) -> dict[str, float]:
    replaced = dict.fromkeys(_WALL_KEYS if section.wall else (), "wall")
    replaced |= dict.fromkeys(_INLET_KEYS if section.vanes else (), "vanes")
    sizes = {}
    if section.inlet_diameter:
        replaced |= dict.fromkeys(_INLET_KEYS, "inlet_diameter")
        sizes = dict.fromkeys(_INLET_KEYS, section.inlet_diameter.metres(section.diameter))
        limits.between("inlet_diameter", sizes["inlet_width"], NARROWEST_GAP, 20)
    for key in DIMENSIONS:
        given = getattr(section, key)
        if key in replaced:
            if given is not None:
                raise Problem(key, f"has no meaning beside {replaced[key]}; remove one of the two")
            continue
        if given is None and section.family is None:
            raise Problem(key, "is missing; give it, or a family to take it from")
        ratios = FAMILIES.get(section.family or "", {})
        sizes[key] = given.metres(section.diameter) if given else ratios[key] * section.diameter
        limits.between(key, sizes[key], NARROWEST_GAP, 20)
    return sizes


def _straight_wall(sizes: dict[str, float], limits: Limits) -> tuple[Point, ...]:
    barrel, total, dust_outlet = (sizes[key] for key in _WALL_KEYS)
    radius = limits.diameter / 2
    limits.at_most("dust_outlet_diameter", dust_outlet, limits.diameter, "the body diameter")
    if dust_outlet >= limits.diameter * (1 - 1e-9):
        limits.at_most("barrel_height", barrel, total, "the total height")
        return ((0.0, radius), (total, radius))
    cone = 0.2 * (radius - dust_outlet / 2)
    limits.at_most("barrel_height", barrel, total - cone, "to leave a cone within total_height")
    return ((0.0, radius), (barrel, radius), (total, dust_outlet / 2))


def _listed_wall(section: CycloneSection, limits: Limits) -> tuple[Point, ...]:
    diameter = section.diameter
    points = [
        (depth.metres(diameter), radius.metres(diameter)) for depth, radius in section.wall or ()
    ]
    if points[0][0] != 0 or abs(points[0][1] / diameter - 0.5) > 0.0025:
        raise Problem(
            "wall.0", 'must be ["0 D", "0.5 D"]: the points are (depth, radius) from the roof'
        )
    points[0] = (0.0, diameter / 2)
    for index, ((above, upper), (depth, radius)) in enumerate(pairwise(points), start=1):
        key = f"wall.{index}"
        least = above + max(0.2 * abs(radius - upper), 1e-4 * diameter)
        limits.at_least(
            key, depth, least, "in depth: the wall must run downward, with no flat step"
        )
        limits.at_most(key, depth, 20 * diameter, "in depth")
        limits.at_least(key, radius, NARROWEST_GAP / 2 * diameter, "in radius")
        limits.at_most(key, radius, diameter, "in radius")
    return tuple(points)


def _lip_diameter(section: CycloneSection, geometry: Geometry, limits: Limits) -> float | None:
    """None for a straight finder, however that was written."""
    key, given = "vortex_finder_lip_diameter", section.vortex_finder_lip_diameter
    pipe = geometry.outlet_diameter
    if given is None or math.isclose(lip := given.metres(geometry.diameter), pipe):
        return None
    reach = 2 * geometry.vortex_finder_length * math.tan(STEEPEST_TAPER)
    why = f"for the finder's wall to lean by no more than {math.degrees(STEEPEST_TAPER):.0f} deg"
    limits.at_least(key, lip, pipe / 2, "half of outlet_diameter")
    limits.at_least(key, lip, pipe - reach, why)
    limits.at_most(key, lip, pipe + reach, why)
    return lip


def _dip_leg(section: CycloneSection, geometry: Geometry, limits: Limits) -> DipLeg | None:
    if (given := section.dip_leg) is None:
        return None
    size, neck = geometry.diameter, geometry.dust_outlet_diameter
    leg = DipLeg(given.diameter.metres(size) if given.diameter else neck, given.length.metres(size))
    # A rounding may leave it a little under the dust outlet.
    if not math.isclose(leg.diameter, neck, rel_tol=2e-3):
        why = "the dust outlet's; for a narrower leg, make dust_outlet_diameter smaller too"
        limits.at_least("dip_leg.diameter", leg.diameter, neck, why)
    limits.between("dip_leg.diameter", leg.diameter, NARROWEST_GAP, 2)
    limits.between("dip_leg.length", leg.length, 0.1, 20)
    return leg


def _check_vortex_finder(geometry: Geometry, limits: Limits) -> None:
    gap, length = NARROWEST_GAP * geometry.diameter, geometry.vortex_finder_length
    widest = 2 * (geometry.radius - geometry.vortex_finder_thickness - gap)
    limits.at_most("outlet_diameter", geometry.outlet_diameter, widest, "to fit inside the barrel")
    limits.at_most(
        "vortex_finder_lip_diameter", 2 * geometry.lip_radius, widest, "to fit inside the barrel"
    )
    key = "vortex_finder_length"
    limits.at_most(key, length, geometry.total_height - 10 * gap, "to end above the dust outlet")
    meets = geometry.depth_where_wall_meets(geometry.hub_radius + gap)
    if geometry.vortex_finder_lip_diameter:
        outside = geometry.lip_radius + geometry.vortex_finder_thickness
        for depth, radius in geometry.wall_between(0.0, length):
            needed = geometry.hub_radius + (outside - geometry.hub_radius) * depth / length + gap
            if radius < needed * (1 - 1e-9):
                raise Problem(
                    key,
                    "takes the tapered finder too near to the cone; shorten it, or narrow its lip",
                )
    else:
        limits.at_most(key, length, meets, "to clear the cone")


def _check_inlet(geometry: Geometry, limits: Limits) -> None:
    vanes = geometry.vanes
    if vanes is None:
        check_ducts(geometry, limits)
        return
    most = 0.9 * geometry.vane_pitch
    limits.at_most("vanes.thickness", vanes.thickness, most, "to leave a passage between the vanes")
    if vanes.open_area is not None and vanes.open_area > geometry.annulus_area:
        raise Problem(
            "vanes.open_area", f"must be at most {geometry.annulus_area:.4g} m^2, the whole annulus"
        )


def _check_dust_bin(geometry: Geometry, limits: Limits) -> None:
    if geometry.dust_bin is not None:
        width = geometry.dust_bin.diameter
        limits.at_least(
            "dust_bin.diameter", width, geometry.dust_outlet_diameter, "the dust outlet's"
        )
        if geometry.dip_leg:
            limits.at_least("dust_bin.diameter", width, geometry.dip_leg.diameter, "the dip leg's")
        limits.between("dust_bin.diameter", width, NARROWEST_GAP, 5)
        limits.between("dust_bin.height", geometry.dust_bin.height, 0.1, 10)
