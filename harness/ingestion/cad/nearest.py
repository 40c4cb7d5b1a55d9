"""The geometry of a spec that is nearest to a surface, and the words for what it leaves out."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from harness.design.families import FAMILIES
from harness.design.geometry import DipLeg, DustBin, Geometry, Point, Vanes
from harness.ingestion.inlets import inlet_warnings, with_inlet
from harness.meshing.wedge import DIP_LEG_LENGTH
from harness.spec.shape import DEFAULT_FINDER_THICKNESS, THINNEST
from postproc.field import Array, Mask
from postproc.frame import Frame
from postproc.inference.openings import Inlet
from postproc.surfaces.axis import axis_of
from postproc.surfaces.body import Body, body_of
from postproc.surfaces.inlets import ducts_of, vanes_of
from postproc.surfaces.triangles import distances, scatter
from postproc.warning_codes.surfaces import NOT_IN_A_SPEC, SURFACE_ASSUMED

# In body diameters. A part that is further than this from the spec's shape is named.
MOST_DISTANCE = 0.02
LEAST_STRAY_AREA = 0.03  # in their squares
SHORTEST_LEG = 0.101  # that a spec takes, once rounded
_POINTS = 200_000


@dataclass(frozen=True)
class Nearest:
    """`strays` are points of the surface that the geometry lacks, as radius and depth."""

    geometry: Geometry
    body: Body
    inlet: Inlet | None
    strays: Array
    warnings: list[str]


def _leg(body: Body) -> float:
    """The length of a straight pipe under the cone, down to the bin or to the surface's end."""
    outline = body.outline
    radii = outline.wall_radius(np.linspace(outline.cone_depth, outline.floor_depth, 20))
    length = outline.floor_depth - outline.cone_depth
    is_leg = np.ptp(radii) < MOST_DISTANCE * outline.diameter
    return (
        length if is_leg and (body.bin is None or length > SHORTEST_LEG * outline.diameter) else 0.0
    )


def _dip_leg(body: Body) -> DipLeg | None:
    """The one that our own CFD adds, which `cyclone stl` writes, is not the design's."""
    length, size = _leg(body), body.outline.diameter
    is_ours = body.bin is None and abs(length / size - DIP_LEG_LENGTH) <= MOST_DISTANCE
    if is_ours or length <= SHORTEST_LEG * size:
        return None
    return DipLeg(2 * body.outline.wall[-1][1], length)


def _wall(body: Body) -> tuple[Point, ...]:
    """To the cone's foot, or with a bin to that. A spec's wall has no flat step."""
    outline = body.outline
    points = list(outline.wall)
    if _leg(body):
        points = [p for p in points if p[0] < outline.cone_depth - 0.05 * outline.diameter]
        points.append((outline.cone_depth, outline.wall[-1][1]))
    wall = points[:1]
    for (_, upper), (depth, radius) in pairwise(points):
        least = max(0.21 * abs(radius - upper), 1e-3 * body.outline.diameter)
        wall.append((max(depth, wall[-1][0] + least), radius))
    return tuple(wall)


def spec_line(geometry: Geometry, pipe_height: float) -> Array:
    """The section, as radius and depth, from the outlet pipe's top to the floor's centre."""
    bore, hub, lip = geometry.outlet_radius, geometry.hub_radius, geometry.vortex_finder_length
    taper = geometry.lip_radius - bore
    line = [(bore, -pipe_height), (bore, 0.0), (bore + taper, lip), (hub + taper, lip), (hub, 0.0)]
    line += [(radius, depth) for depth, radius in (*geometry.wall, *geometry.wall_below_cone)]
    return np.array([*line, (0.0, line[-1][1])])


def _of_inlet(points: Array, frame: Frame, inlet: Inlet | None, geometry: Geometry) -> Mask:
    """The points on the ducts, the scrolls or the vanes, which are judged apart."""
    radius, _, depth = frame.cylindrical(points)
    margin = MOST_DISTANCE * geometry.diameter
    chosen = (depth < margin) & (radius > geometry.hub_radius - margin) & bool(geometry.vanes)
    chosen &= radius < geometry.radius + margin
    for mouth in inlet.mouths if inlet else ():
        duct, offsets = mouth.duct, points - mouth.duct.centre
        across = np.cross(frame.basis[2], duct.direction)
        reach = max(duct.width, (duct.end or duct).width) / 2 + 2 * margin
        tall = max(duct.height, (duct.end or duct).height) / 2 + 2 * margin
        chosen |= (
            (np.abs(offsets @ across) < reach)
            & (np.abs(offsets @ np.cross(duct.direction, across)) < tall)
            & (radius > geometry.radius - margin)
        )
        in_band = np.abs(depth - mouth.depth) < tall
        chosen |= in_band & (radius > geometry.radius) & (radius < mouth.outer_arm + margin)
    return chosen


def _strays(points: Array, area: float, body: Body, geometry: Geometry) -> tuple[Array, list[str]]:
    """`area` is that which each point stands for."""
    radius, _, depth = body.frame.cylindrical(points)
    places, size = np.column_stack([radius, depth]), geometry.diameter
    top = body.outline.pipe_height
    is_off = distances(places, spec_line(geometry, top)) > MOST_DISTANCE * size
    is_off &= distances(places, np.array([(0, -top), (geometry.outlet_radius, -top)])) > 0.03 * size
    # Nor is a finder without thickness a stray, or the leg that our own CFD adds.
    outline = body.outline
    is_off &= distances(places, np.array(outline.finder_line(top))) > MOST_DISTANCE * size
    if _leg(body) and not geometry.dip_leg:
        leg = [(r, z) for z, r in outline.wall] + [(0.0, outline.floor_depth)]
        is_off &= distances(places, np.array(leg)) > MOST_DISTANCE * size
    above = (depth < 0) & (radius < geometry.radius) | (depth < -0.25 * size)
    below = depth > geometry.total_height
    inside = ~above & ~below & (radius < body.outline.wall_radius(depth))
    named, warnings = np.zeros(len(points), dtype=bool), []
    for part, where, such_as in (
        (above, "above the roof", "a bend or a widening of the outlet pipe, or a domed roof"),
        (inside, "inside the body", "an insert, a shaped roof or a shaped vortex finder"),
        (~above & ~below & ~inside, "outside the wall", "a flange, a branch or a bend in a duct"),
        (below, "below the dust outlet", "a hopper, or a vortex stabiliser"),
    ):
        if (stray := is_off & part).sum() * area > LEAST_STRAY_AREA * size**2:
            named |= stray
            first, last = np.sort(np.abs(np.quantile(depth[stray], [0.01, 0.99])))
            warnings.append(
                NOT_IN_A_SPEC(
                    f"The spec leaves out {stray.sum() * area:.2g} m^2 of surface {where}, {first:.3g} to "
                    f"{last:.3g} m from the roof: perhaps {such_as}. It is red in the picture."
                )
            )
    return places[named], warnings


def _body_warnings(body: Body) -> list[str]:
    outline, warnings = body.outline, []
    if body.has_thin_finder:
        warnings.append(
            SURFACE_ASSUMED(
                f"The vortex finder has no thickness in the surface; the spec's is {DEFAULT_FINDER_THICKNESS:g} D."
            )
        )
    if body.roof_spread > 0.05 * outline.diameter:
        warnings.append(
            NOT_IN_A_SPEC(
                "The roof is not level: it may be helical. The spec's is flat, at its highest point."
            )
        )
    return warnings


def nearest_to(triangles: Array) -> Nearest:
    """The triangles are in metres. Raises NotMeasurable if they are not a cyclone's."""
    surface = scatter(triangles, _POINTS)
    body = body_of(triangles, surface, axis_of(surface))
    frame, inlet = ducts_of(triangles, surface, body)
    body, outline, warnings = replace(body, frame=frame), body.outline, _body_warnings(body)
    size, usual = outline.diameter, FAMILIES["stairmand-he"]
    thickness = max(outline.finder_outer_radius - outline.finder_radius, 1.01 * THINNEST * size)
    geometry = Geometry(
        _wall(body),
        2 * outline.finder_radius,
        outline.finder_depth,
        DEFAULT_FINDER_THICKNESS * size if body.has_thin_finder else thickness,
        usual["inlet_height"] * size,
        usual["inlet_width"] * size,
        dust_bin=body.bin and DustBin(2 * body.bin[0], body.bin[1]),
        vortex_finder_lip_diameter=outline.finder_lip_radius and 2 * outline.finder_lip_radius,
        dip_leg=_dip_leg(body),
    )
    if inlet:
        geometry = with_inlet(geometry, inlet)
        warnings += inlet_warnings(inlet, size, geometry)
    elif seen := vanes_of(triangles, body):
        vanes = Vanes(seen.count, seen.angle, max(seen.thickness, THINNEST * size))
        geometry = replace(geometry, inlet_height=None, inlet_width=None, vanes=vanes)
        warnings.append(
            SURFACE_ASSUMED(
                f"The vanes' angle, {math.degrees(seen.angle):.3g} deg, and thickness are those at mid-span near "
                "their lower ends. Their shape, overlap and edges are not read: check them."
            )
        )
    else:
        warnings.append(
            SURFACE_ASSUMED(
                "No inlet duct or vanes were found. The spec has a Stairmand's slot: enter your own."
            )
        )
    points = surface.points[~_of_inlet(surface.points, frame, inlet, geometry)]
    strays, notes = _strays(points, surface.area / _POINTS, body, geometry)
    return Nearest(geometry, body, inlet, strays, warnings + notes)
