"""The vortex finder, the roof, the wall and any bin, as rays from the axis meet a surface.

So the surface may be open or closed, face either way, and have walls of any thickness or none.
"""

from dataclasses import dataclass, replace

import numpy as np

from postproc.errors import NotMeasurable
from postproc.field import Array
from postproc.frame import Frame, as_vector
from postproc.inference.cuts import SIDES, Cuts
from postproc.inference.shape import edge, finder_bore, shape_of
from postproc.inference.walls import wall_of
from postproc.outline import Outline
from postproc.surfaces.triangles import Scatter, section

_LEVELS = 600
_MOST_SIDES = 0.6 * SIDES
_LEAST_JUMP = 1.12  # of the radius, from a vortex finder's bore to the wall or a neck to its bin


@dataclass(frozen=True)
class Body:
    """The frame's origin is at the roof, and the outline ends at the dust outlet.

    `bin` is a radius and a height. `sections` has segments as radius and depth. `roof_spread` is
    how far the roof's depth varies round the axis.
    """

    frame: Frame
    outline: Outline
    bin: tuple[float, float] | None
    has_thin_finder: bool
    roof_spread: float
    sections: Array


def _cuts(triangles: Array, frame: Frame) -> Cuts:
    origin, (x, y, up), parts, sides = np.array(frame.origin), frame.basis, [], []
    for plane in range(SIDES // 2):
        angle = 0.0317 + 2 * np.pi * plane / SIDES  # off a mesh's own lines
        outward = np.cos(angle) * x + np.sin(angle) * y
        normal = np.cross(up, outward)
        flat = (section(triangles, normal, normal @ origin) - origin) @ np.array([outward, -up]).T
        for half, sign in enumerate((1, -1)):
            parts.append((flat * [sign, 1])[(sign * flat[..., 0] > 0).any(axis=1)])
            sides.append(np.full(len(parts[-1]), 2 * plane + half))
    segments, side = np.concatenate(parts), np.concatenate(sides)
    return Cuts(segments[..., 0], segments[..., 1], side, np.ones(len(side), dtype=bool), SIDES)


def _first_beyond(cuts: Cuts, depth: float, least: float = 0.0) -> Array:
    """The radius of the first wall beyond `least`, on each side that has one."""
    radius, side, _ = cuts.crossings(depth)
    first = np.full(SIDES, np.inf)
    np.minimum.at(first, side[radius > least], radius[radius > least])
    return first[np.isfinite(first)]


def _ring(cuts: Cuts, depth: float, least: float = 0.0) -> float:
    first = _first_beyond(cuts, depth, least)
    return float(np.median(first)) if len(first) > _MOST_SIDES else np.nan


def _sideways(cuts: Cuts, depth: float) -> Cuts:
    """For rays that rise from this depth: their crossings are heights, at a radius."""
    return replace(cuts, radius=depth - cuts.depth, depth=cuts.radius)


def _lip(cuts: Cuts, levels: Array, bores: Array) -> tuple[float, int] | None:
    """The volume below it and its level: the gas widens there to a wall that stands above it too."""
    found = []
    for level in np.flatnonzero(bores[3:] > _LEAST_JUMP * bores[:-3]).tolist():
        wall = bores[level + 3]
        above = levels[level] - 0.12 * wall
        beside = _first_beyond(cuts, above, (bores[level] + 3 * wall) / 4)
        is_tube = _ring(cuts, above) < wall / _LEAST_JUMP and len(beside) > _MOST_SIDES
        # A rod or a stabiliser on the axis is closed at its end.
        ends = _sideways(cuts, levels[level]).crossings(bores[level] / 2)[0]
        is_open = np.sum(np.abs(ends) < max(0.3 * wall, 3 * (levels[1] - levels[0]))) < _MOST_SIDES
        if is_tube and is_open and bores[level] > 0.1 * wall:
            found.append((float(np.nansum(bores[level:] ** 2)), level))
    return max(found, default=None)


def _roof(
    cuts: Cuts, surface: Scatter, frame: Frame, lip: float, hub: float, barrel: float
) -> tuple[float, float]:
    """Its depth and its spread. Under vanes, as in a spec, it is where they end."""
    heights = _first_beyond(_sideways(cuts, lip), (hub + barrel) / 2, 0.02 * barrel)
    if len(heights) <= _MOST_SIDES:  # open at the top
        heights = lip - cuts.depth[np.abs(cuts.radius - barrel) < 0.05 * barrel].min(keepdims=True)
    radius, azimuth, depth = frame.cylindrical(surface.points)
    _, around, up = (np.sum(surface.normals * d, axis=1) for d in frame.directions(azimuth))
    on_vanes = (np.abs(radius - (hub + barrel) / 2) < 0.1 * (barrel - hub)) & (depth < lip)
    on_vanes &= (np.abs(around) > 0.15) & (np.abs(up) > 0.1)
    annulus = 0.2 * np.pi * (barrel**2 - hub**2)
    is_all_round = len(np.unique(azimuth[on_vanes] * 4 / np.pi // 1)) >= 7
    if is_all_round and on_vanes.mean() * surface.area > 1.3 * annulus:
        return float(depth[on_vanes].max()), 0.0
    low, high = np.quantile(heights, [0.1, 0.9])
    is_level = high - low < 0.1 * barrel
    return float(lip - (np.median(heights) if is_level else heights.max())), float(high - low)


def _walls_below(cuts: Cuts, levels: Array, barrel: float) -> list[Array]:
    """Each level's follows on from the last, past anything that stands on the axis."""
    reaches, last = [], barrel
    for level in levels:
        reach = _first_beyond(cuts, level, 0.7 * last)
        reach = reach if len(reach) > _MOST_SIDES else cuts.reach(level)
        if len(reach) <= _MOST_SIDES:
            break
        reaches.append(reach)
        last = float(np.median(reach))
    return reaches


def _floor_and_bin(
    cuts: Cuts, levels: Array, barrel: float
) -> tuple[list[Array], float, tuple[float, float] | None]:
    """The wall's reach at each level down to the dust outlet, that outlet's depth, and any bin."""
    reaches, step = _walls_below(cuts, levels, barrel), levels[1] - levels[0]
    radii = np.array([np.median(reach) for reach in reaches])
    last = levels[len(reaches) - 1]
    floor = edge(lambda z: len(cuts.reach(z)) > _MOST_SIDES, last, last + step)
    widens = (radii[2:] > _LEAST_JUMP * radii[:-2] + 2 * step) & (radii[:-2] < 0.95 * barrel)
    if not widens.any():
        return reaches, floor, None
    neck = int(np.argmax(widens))
    between = (radii[neck] + radii[neck + 2]) / 2
    top = edge(
        lambda z: _ring(cuts, z, 0.7 * radii[neck]) < between, levels[neck], levels[neck + 2]
    )
    # Anything shallower than a spec's least bin is a flange or a plate.
    dust_bin = (float(np.median(radii[neck + 2 :])), floor - top)
    return reaches[: neck + 1], top, dust_bin if floor - top > 0.2 * barrel else None


def body_of(triangles: Array, surface: Scatter, frame: Frame) -> Body:
    """`frame` may point either way; the vortex finder settles which is up."""
    cuts = _cuts(triangles, frame)
    levels = cuts.depth.min() + (np.arange(_LEVELS) + 0.5013) / _LEVELS * np.ptp(cuts.depth)
    bores = np.array([_ring(cuts, level) for level in levels])
    turned = Frame(frame.origin, as_vector(-np.array(frame.axis)))
    ways = [
        (frame, cuts, levels, bores),
        (turned, replace(cuts, depth=-cuts.depth), -levels[::-1], bores[::-1]),
    ]
    lips = [_lip(*way[1:]) or (0.0, -1) for way in ways]
    if (index := max(lips)[1]) < 0:
        raise NotMeasurable("it shows no vortex finder, a tube that reaches down into a round body")
    frame, cuts, levels, bores = ways[lips.index(max(lips))]
    barrel, step = float(bores[index + 3]), levels[1] - levels[0]
    between = (bores[index] + 3 * barrel) / 4
    lip = edge(lambda z: _ring(cuts, z) < between, levels[index], levels[index + 3])
    near_lip = lip - 0.12 * barrel
    bore = _ring(cuts, near_lip)
    outside = _ring(cuts, near_lip, 1.002 * _first_beyond(cuts, near_lip).max())
    is_thin = not outside < 0.94 * barrel
    roof, spread = _roof(cuts, surface, frame, lip, bore if is_thin else outside, barrel)
    beside = levels[(levels > roof) & (levels < lip)]
    clear = (levels > roof + 0.1 * bore) & (levels < max(lip - 0.3 * bore, (roof + lip) / 2))
    if not clear.any():
        raise NotMeasurable("its vortex finder is too short to measure")
    pipe, at_lip, _ = finder_bore(levels[clear], bores[clear], roof, lip, 0.0)
    hubs = [_ring(cuts, z, 1.002 * _first_beyond(cuts, z).max(initial=0)) for z in levels[clear]]
    thickness = 0.0 if is_thin else float(np.nanmedian(hubs - bores[clear]))
    hub = np.interp(beside, [roof, lip], [pipe, at_lip or pipe]) + thickness
    upper = [
        _first_beyond(cuts, z, r + 0.3 * (barrel - r)) for z, r in zip(beside, hub, strict=True)
    ]
    below = levels[levels > lip + step]
    lower, floor, dust_bin = _floor_and_bin(cuts, below, barrel)
    depths, reaches = np.append(beside, below[: len(lower)]), upper + lower
    wall = wall_of(depths - roof, reaches, floor - roof)
    straight = np.abs(bores[levels < roof - 0.05 * pipe][::-1] / pipe - 1) < 0.03
    height = step * (np.argmin(np.append(straight, False)) + 0.5) + 0.05 * pipe
    shape = shape_of(frame, roof, wall, (pipe, pipe + thickness, lip - roof), height)
    sections = np.stack([cuts.radius, cuts.depth - roof], axis=2)
    outline = replace(shape.outline, finder_lip_radius=at_lip)
    return Body(shape.frame, outline, dust_bin, is_thin, spread, sections)
