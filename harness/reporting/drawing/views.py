"""A cyclone's elevation and plan. The roof's centre is the origin of both."""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from harness.design.geometry import Geometry
from harness.meshing.blade import Blade
from harness.reporting.drawing.marks import Dimension, Line, Mark, Pen, Text, box, circle
from postproc.field import Array

# How much of the outlet pipe and of a duct is shown, in body diameters. A spec gives neither length.
_PIPE, _DUCT = 0.25, 0.8
_STEP = 2.6  # text sizes from one dimension's line to the next


def vane_surface(shape: Geometry, across: int = 2, along: int = 41) -> tuple[Array, Array, Array]:
    """Radius, azimuth and height of a vane's middle, from its trailing edge and from the hub."""
    radii = np.linspace(shape.hub_radius, shape.radius, across)
    blade, places = Blade(shape, radii), np.linspace(0, 1, along)
    azimuth, height = (blade.face(places, -1) + blade.face(places, 1)) / 2
    return np.broadcast_to(radii, height.shape), azimuth, height - height.min()


def vane_height(shape: Geometry) -> float:
    """Vanes stand on the plane from which depths count. 0 without them."""
    return float(vane_surface(shape)[2].max()) if shape.vanes else 0.0


def elevation(shape: Geometry, pen: Pen) -> list[Mark]:
    """A section through the axis, looking along the first duct."""
    rim, size = vane_height(shape), pen.size
    top = rim + _PIPE * shape.diameter
    wall = [complex(r, -depth) for depth, r in (*shape.wall, *shape.wall_below_cone)]
    lip = complex(shape.lip_radius, -shape.vortex_finder_length)
    bore = [complex(shape.outlet_radius, top), shape.outlet_radius, lip]
    outside = [point + shape.vortex_finder_thickness for point in reversed(bore)]
    roof = complex(shape.radius, rim) if shape.vanes else complex(shape.hub_radius)
    marks: list[Mark] = []
    for half in ([roof, *wall], bore + outside):
        marks += [Line(half), Line([-complex(point).conjugate() for point in half])]
    floor = wall[-1]
    seams = wall[1:] if len(shape.wall) < 12 else wall[len(shape.wall) - 1 :]
    marks += [Line([-p.conjugate(), p], "thin") for p in (*seams, lip, bore[0])]
    if shape.dust_bin:
        marks.append(Line([-floor.conjugate(), floor]))
    marks.append(Line([1j * (top + size / 2), 1j * (floor.imag - size / 2)], "centre"))
    marks += _vanes_from_the_side(shape, rim) if shape.vanes else _mouths(shape)
    return [*marks, *_diameters(shape, pen, rim, top), *_heights(shape, pen, rim)]


def _mouths(shape: Geometry) -> Iterator[Line]:
    """Where the ducts that run along the line of sight meet the body."""
    assert shape.inlet_width and shape.inlet_height
    half = complex(shape.inlet_width, shape.inlet_height) / 2
    for side in (1, -1) if shape.inlets % 2 == 0 else (1,):
        middle = complex(side * shape.inlet_arm, half.imag - shape.inlet_depth)
        if shape.inlet == "round":
            yield circle(half.real, "hidden").moved(middle)
        else:
            yield box(middle - half, middle + half, "outline" if shape.scroll_wrap else "hidden")


def _vanes_from_the_side(shape: Geometry, rim: float) -> Iterator[Line]:
    """The tips of those on the near side."""
    assert shape.vanes
    _, azimuth, height = vane_surface(shape)
    yield from (
        Line([complex(-shape.radius, y), complex(shape.radius, y)], "thin") for y in (0, rim)
    )
    for vane in range(shape.vanes.count):
        angles = azimuth[:, -1] + 2 * math.pi * vane / shape.vanes.count
        near = np.flatnonzero(np.sin(angles) <= 1e-9)
        for run in np.split(near, np.flatnonzero(np.diff(near) > 1) + 1):
            if len(run) > 1:
                yield Line((shape.radius * np.cos(angles[run]) + 1j * height[run, -1]).tolist())


def _diameters(shape: Geometry, pen: Pen, rim: float, top: float) -> Iterator[Dimension]:
    def across(name: str, diameter: float, height: float, level: float) -> Dimension:
        ends = complex(-diameter / 2, height), complex(diameter / 2, height)
        beside = [radius for _, lid, floor, radius in _underparts(shape) if lid < -level < floor]
        wall = max(beside, default=0.0) if -level > shape.total_height else shape.radius
        clearance = 0.0 if name == "D" else wall - diameter / 2
        return Dimension(name, *ends, 1j * level, is_diameter=True, clearance=clearance)

    step, lip = _STEP * pen.size, -shape.vortex_finder_length
    yield across("De", shape.outlet_diameter, top, top + 0.6 * step)
    yield across("D", shape.diameter, rim, top + 1.6 * step)
    if shape.vortex_finder_lip_diameter:
        # A low inlet has its label under it, which this one must clear.
        taken = shape.inlet_depth + 4 * step if shape.inlet_depth < 3 * step else 0.0
        level = min(lip - step, -min(taken, shape.total_height / 2))
        yield across("lip", shape.vortex_finder_lip_diameter, lip, level)
    level = -shape.total_height - step
    yield across("B", shape.dust_outlet_diameter, -shape.total_height, level)
    for name, _, floor, radius in _underparts(shape):
        level = min(level, -floor) - step
        yield across(name, 2 * radius, -floor, level)


def _underparts(shape: Geometry) -> Iterator[tuple[str, float, float, float]]:
    """Each one's name, the depths of its ends, and its radius."""
    names = [name for name, part in (("leg", shape.dip_leg), ("bin", shape.dust_bin)) if part]
    corners = shape.wall_below_cone
    for name, (lid, radius), (floor, _) in zip(names, corners[::2], corners[1::2], strict=True):
        yield name, lid, floor, radius


def _heights(shape: Geometry, pen: Pen, rim: float) -> Iterator[Dimension]:
    step, body = _STEP * pen.size, shape.radius
    reach = body + (shape.inlet_sides[1] if shape.scroll_wrap else 0.0)
    widest = max(radius for _, radius in shape.wall)
    left = max(widest, reach if shape.inlets % 2 == 0 else 0.0)
    ends = {
        "S": complex(shape.lip_radius + shape.vortex_finder_thickness, shape.vortex_finder_length),
        "h": complex(body, shape.barrel_height),
        "H": complex(shape.dust_outlet_diameter / 2, shape.total_height),
    }
    for column, (name, end) in enumerate(ends.items()):
        if end.imag > 0:
            yield Dimension(name, -body, -end, -left - (column + 0.6) * step, is_upright=True)
    if shape.vanes:
        yield Dimension("vanes", complex(body, rim), body, body + step, is_upright=True)
    else:
        floor = complex(shape.inlet_arm if shape.inlet == "round" else reach, -shape.inlet_depth)
        crown = floor + 1j * (shape.inlet_height or 0.0)
        name, is_round = ("inlet", True) if shape.inlet == "round" else ("a", False)
        yield Dimension(name, crown, floor, max(reach, widest) + step, True, is_round)
    left = max([left, *(radius for _, radius in shape.wall_below_cone)])
    for column, (name, lid, depth, radius) in enumerate(_underparts(shape)):
        upper, lower = complex(-radius, -lid), complex(-radius, -depth)
        yield Dimension(name, upper, lower, -left - (1.6 - column) * step, is_upright=True)


def plan(shape: Geometry, pen: Pen) -> list[Mark]:
    """From above, where the gas turns anticlockwise."""
    reach = shape.radius + pen.size
    marks: list[Mark] = [circle(r) for r in (shape.radius, shape.hub_radius, shape.outlet_radius)]
    under = {radius for _, radius in (shape.wall[-1], *shape.wall_below_cone)} - {shape.radius}
    marks += [circle(r, "thin" if r > shape.radius else "hidden") for r in sorted(under)]
    marks += [Line([-reach * way, reach * way], "centre") for way in (1, 1j)]
    return [*marks, *(_vanes_from_above(shape) if shape.vanes else _ducts(shape, pen))]


def _vanes_from_above(shape: Geometry) -> Iterator[Line]:
    """Their leading edges, and their trailing edges under them."""
    assert shape.vanes
    radius, azimuth, _ = vane_surface(shape)
    for vane in range(shape.vanes.count):
        places = radius * np.exp(1j * (azimuth + 2 * math.pi * vane / shape.vanes.count))
        yield Line(places[-1].tolist())
        yield Line(places[0].tolist(), "hidden")


def spiral(shape: Geometry) -> list[complex]:
    """A scroll's outer wall, from its duct to the barrel."""
    assert shape.scroll_wrap
    share = np.linspace(0, 1, 181)
    radii = shape.radius + (1 - share) * shape.inlet_sides[1]
    return list((radii * np.exp(1j * share * shape.scroll_wrap)).tolist())


def _ducts(shape: Geometry, pen: Pen) -> Iterator[Mark]:
    width, size = shape.inlet_sides[1], pen.size
    arms = shape.inlet_arm - width / 2, shape.inlet_arm + width / 2
    length = max(_DUCT * shape.diameter, 1.15 * arms[1] if shape.inlets > 1 else 0.0)
    ends = [complex(arm, -length) for arm in arms]
    for duct in range(shape.inlets):
        turn = cmath.exp(2j * math.pi * duct / shape.inlets)
        for arm, end in zip(arms, ends, strict=True):
            meets = math.sqrt(max(shape.radius**2 - arm**2, 0.0))
            yield Line([turn * end, turn * complex(arm, -meets)])
        yield Line([turn * end for end in ends], "thin")
        if shape.scroll_wrap:
            yield Line([turn * point for point in spiral(shape)])
        tail = complex(shape.inlet_arm, -0.95 * length)
        tip, barb = tail + 0.3j * length, min(size, width / 2) * complex(0.35, -1)
        for stroke in ([tail, tip], [tip + barb, tip, tip - barb.conjugate()]):
            yield Line([turn * point for point in stroke], "thin")
    name, level = "inlet" if shape.inlet == "round" else "b", -1j * (length + _STEP * size)
    yield Dimension(name, ends[0], ends[1], level, is_diameter=shape.inlet == "round")
    if shape.scroll_wrap and not pen.letters:
        wrap = f"scroll of {math.degrees(shape.scroll_wrap):.4g}°"
        yield Text(1j * ((length if shape.inlets > 1 else arms[1]) + 1.5 * size), wrap)
