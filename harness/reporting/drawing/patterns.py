"""Flat patterns: the shapes to cut from sheet, for the surfaces that the gas touches."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from harness.design.geometry import Geometry, Point
from harness.reporting.drawing.marks import Dimension, Line, Mark, Pen, Text, box, captioned, extent
from harness.reporting.drawing.views import spiral, vane_height, vane_surface

# A wall of more straight stretches than this is a curve, which is spun or moulded and not rolled.
MOST_COURSES = 8


def courses(shape: Geometry) -> list[tuple[Point, Point]]:
    """The wall's straight stretches, from the roof down."""
    corners = [shape.wall[0]]
    for middle, below in pairwise(shape.wall[1:]):
        before, after = complex(*middle) - complex(*corners[-1]), complex(*below) - complex(*middle)
        if abs(cmath.phase(after / before)) > 1e-6:
            corners.append(middle)
    return list(pairwise([*corners, shape.wall[-1]]))


def patterns(shape: Geometry, pen: Pen) -> Iterator[list[Mark]]:
    stretches = courses(shape)
    for number, ((top, upper), (bottom, lower)) in enumerate(stretches, 1):
        if len(stretches) <= MOST_COURSES:
            name = "Barrel" if math.isclose(upper, lower) else "Cone"
            name += f", course {number}" if len(stretches) > 2 else ""
            holes = list(_openings(shape)) if number == 1 and has_openings(shape) else []
            yield _rolled(name, upper, lower, bottom - top, pen, holes)
    length = shape.vortex_finder_length
    yield _rolled(
        "Vortex finder, below the roof", shape.outlet_radius, shape.lip_radius, length, pen
    )
    if shape.vanes:
        yield _vane(shape, pen)
        yield _rolled("Casing of the vanes", shape.radius, shape.radius, vane_height(shape), pen)
    if shape.scroll_wrap and shape.inlet_height:
        length = float(np.abs(np.diff(spiral(shape))).sum())
        count = f", {shape.inlets} off" if shape.inlets > 1 else ""
        yield captioned(_strip(length, shape.inlet_height, pen), pen, f"Scroll's wall{count}")
    if leg := shape.dip_leg:
        yield _rolled("Dip leg", leg.diameter / 2, leg.diameter / 2, leg.length, pen)
    if tub := shape.dust_bin:
        yield _rolled("Bin's wall", tub.diameter / 2, tub.diameter / 2, tub.height, pen)


def has_openings(shape: Geometry) -> bool:
    """Whether the ducts' openings all lie in the top course, and that is a cylinder."""
    (_, upper), (depth, lower) = courses(shape)[0]
    fits = math.isclose(upper, lower) and shape.inlet_depth <= depth * (1 + 1e-9)
    return fits and not shape.vanes


def _openings(shape: Geometry) -> Iterator[Line]:
    """On the barrel's pattern, seen from outside, as far from its seam as they can be."""
    radius, width = shape.radius, shape.inlet_sides[1]
    span = radius * (shape.scroll_wrap or math.acos(1 - width / radius))
    hole = box(-span, -1j * shape.inlet_depth, "cut-out")
    if shape.inlet == "round":
        rim = width / 2 * (np.exp(2j * np.pi * np.arange(120) / 120) + complex(-1, 1))
        along = -radius * np.arccos(np.minimum(1 + rim.real / radius, 1))
        hole = replace(hole, points=(along + 1j * (rim.imag - shape.inlet_depth)).tolist())
    pitch = 2 * math.pi * radius / shape.inlets
    for duct in range(shape.inlets):
        yield hole.moved(span / 2 + pitch * (duct + 0.5 - shape.inlets / 2))


def _strip(width: float, height: float, pen: Pen) -> list[Mark]:
    left, right, gap = complex(-width / 2), complex(width / 2), 1.5 * pen.size
    return [
        box(left, right - 1j * height, "pattern"),
        Dimension("", left, right, 1j * gap),
        Dimension("", left - 1j * height, left, left - gap, is_upright=True),
    ]


def _rolled(
    name: str, upper: float, lower: float, height: float, pen: Pen, holes: list[Line] | None = None
) -> list[Mark]:
    """Of a cylinder or a cone, with these radii at its ends."""
    if math.isclose(upper, lower):
        marks = [*_strip(2 * math.pi * upper, height, pen), *(holes or ())]
        seen = []
        if holes:
            low, high = extent(holes[:1], pen)
            size = f"{pen.number((high - low).real)} by {pen.number((high - low).imag)}"
            seen = [f"seen from outside; cut out {size}, as dashed"]
        return captioned(marks, pen, name, f"rolls to Ø{pen.number(2 * upper)}", *seen)
    slant, wide = math.hypot(height, upper - lower), max(upper, lower)
    outer = slant * wide / abs(upper - lower)
    inner, angle = outer - slant, 2 * math.pi * wide / outer
    ways = [1j * cmath.exp(0.5j * angle * side) for side in (1, 0, -1)]
    bulge = math.tan(angle / 8)
    corners = [outer * way for way in ways] + [inner * way for way in reversed(ways)]
    sector = Line(corners, "pattern", True, [-bulge, -bulge, 0, bulge, bulge, 0])
    chord = Dimension("chord", corners[0], corners[2], 1j * (outer + 1.5 * pen.size))
    return captioned(
        [sector, chord],
        pen,
        name,
        f"radii {pen.number(outer)} and {pen.number(inner)}, over {math.degrees(angle):.2f}°",
        f"rolls to Ø{pen.number(2 * upper)} and Ø{pen.number(2 * lower)}",
    )


def _apex(start: complex, end: complex, from_start: float, from_end: float) -> complex:
    """Of the triangle on the left of the line from `start` to `end`."""
    base = abs(end - start)
    along = (from_start**2 - from_end**2 + base**2) / (2 * base)
    return start + (end - start) / base * complex(
        along, math.sqrt(max(from_start**2 - along**2, 0))
    )


def _vane(shape: Geometry, pen: Pen) -> list[Mark]:
    """Laid out triangle by triangle, which keeps the lengths of its four edges."""
    assert shape.vanes
    radius, azimuth, height = vane_surface(shape, along=121)
    places = np.stack([radius * np.cos(azimuth), radius * np.sin(azimuth), height], axis=-1)
    hubs, tips = [0j], [complex(math.dist(*places[0]))]
    for (hub, tip), (next_hub, next_tip) in pairwise(places):
        tips.append(_apex(hubs[-1], tips[-1], math.dist(hub, next_tip), math.dist(tip, next_tip)))
        hubs.append(
            _apex(hubs[-1], tips[-1], math.dist(hub, next_hub), math.dist(next_tip, next_hub))
        )
    middle = len(hubs) // 2
    upright = 1j * cmath.exp(-1j * cmath.phase(tips[middle] - hubs[middle]))
    blank = Line([upright * (p - hubs[middle]) for p in tips + hubs[::-1]], "pattern", True)
    low, high = extent([blank], pen)
    blank = blank.moved(-(low + high).real / 2)
    ends = [
        Text(blank.points[index] + side * (pen.width(word) / 2 + pen.size), word)
        for index, side, word in ((0, 1, "trailing"), (len(tips) - 1, -1, "leading"))
    ]
    hub_edge, tip_edge = (pen.number(float(np.abs(np.diff(edge)).sum())) for edge in (hubs, tips))
    return captioned(
        [blank, *ends],
        pen,
        f"Vane, {shape.vanes.count} off",
        f"edge on the hub {hub_edge}, on the casing {tip_edge}",
        f"trailing edge {pen.number(abs(tips[0]))}; form it to fit both",
    )
