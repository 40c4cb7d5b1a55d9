"""The outer wall as a line of few corners, from how far the gas reaches on each side of the axis."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from postproc.errors import NotMeasurable
from postproc.field import Array

MOST_UNROUND = 0.2  # the spread of the wall's radius round the axis; a square has 0.33
Point = tuple[float, float]


@dataclass(frozen=True)
class Wall:
    """`points` run from the roof to the floor. `noise` is how far the mesh strays from round."""

    points: tuple[Point, ...]
    cone_depth: float
    noise: float


def roughness(reaches: Sequence[Array]) -> float:
    """How much the reach varies round the axis where no duct is: steps, facets or sampling."""
    ordered = [np.sort(reach) for reach in reaches if len(reach)]
    spreads = np.array([r[-1 - len(r) // 10] - r[len(r) // 10] for r in ordered])
    if np.quantile(spreads / [r[len(r) // 2] for r in ordered], 0.35) > MOST_UNROUND:
        raise NotMeasurable("the region that the gas turns in is not round")
    return float(np.quantile(spreads, 0.4))


def round_radius(reach: Array, noise: float) -> float:
    """Of the sides that no duct widens. NaN if there are few, as in a full scroll."""
    if not len(reach):
        return np.nan
    least = np.sort(reach)[len(reach) // 6]
    agree = np.abs(reach - least) <= max(0.012 * least, 1.3 * noise)
    # A slice has only two sides, and a scroll may widen both.
    needed = 1.0 if len(reach) <= 2 else 0.35 if noise < 0.03 * least else 0.6
    return float(reach[agree].mean()) if agree.mean() >= needed else np.nan


def wall_of(depth: Array, reaches: Sequence[Array], floor: float) -> Wall:
    """`depth` is below the roof. Where the wall is not round, that of the barrel is carried on."""
    if len(depth) < 4:
        raise NotMeasurable("the data cover too little of the axis")
    noise = roughness(reaches)
    radius = np.array([round_radius(reach, noise) for reach in reaches])
    is_top_round = np.isfinite(radius[: max(2, len(radius) // 20)]).any()
    depth, radius = depth[np.isfinite(radius)], radius[np.isfinite(radius)]
    if len(depth) < 4:
        raise NotMeasurable("the region that the gas turns in is not round")
    count = max(3, len(radius) // 12)
    body = float(np.median(radius[:count]))
    tolerance = max(0.004 * body, 0.5 * noise)
    if not is_top_round and min(radius[0] - body, body - radius[count]) > 2 * tolerance:
        body = float(radius[0])  # the cone starts just under a scroll
    # A mesh rounds the corners at the floor and the roof, and the latter is no neck.
    kept = (depth < floor - 0.04 * body) | (np.arange(len(depth)) < 4)
    kept &= (depth > 0.15 * body) | (radius >= 0.95 * body)
    depth, radius = depth[kept], radius[kept]
    end = _neck(depth, radius, body, tolerance)
    neck = int(np.searchsorted(depth, end, side="right")) - 1
    is_last = end > depth[-1] - 0.15 * body or radius[neck] >= body - 2 * tolerance
    cone_depth = floor if is_last else end
    barrel = _barrel_depth(depth[: neck + 1], radius[: neck + 1], body, tolerance)
    if barrel is None:
        barrel = float(depth[np.abs(radius - body) <= 2 * tolerance].max(initial=0.0))
        barrel = floor if barrel >= depth[-1] else barrel
    below = depth > barrel
    points = [(barrel, body), *zip(depth[below].tolist(), radius[below].tolist(), strict=True)]
    if barrel < floor:
        last = depth >= min(depth[-1] - 0.3 * body, depth[-2])
        slope = np.polyfit(depth[last], radius[last], 1)[0] if is_last else 0.0
        points.append((floor, float(max(radius[-1] + slope * (floor - depth[-1]), 0.01 * body))))
    corners = ([(0.0, body)] if barrel > 0 else []) + _simplified(points, tolerance)
    return Wall(tuple(corners), cone_depth, noise)


def _neck(depth: Array, radius: Array, body: float, tolerance: float) -> float:
    """The depth at which the cone ends: a dip leg, a bin and its hopper may follow."""
    narrowest = np.minimum.accumulate(radius)
    widens = (radius > narrowest + 0.1 * body) & (narrowest < 0.9 * body)
    count = int(np.argmax(widens)) if widens.any() else len(radius)
    depth, radius = depth[:count], radius[:count]
    excess = (radius - radius.min()) / max(3 * tolerance, 0.03 * body)
    first = int(np.argmax(excess <= 1))
    cone = (np.arange(count) < first) & (excess < 8) & (radius < body - 2 * tolerance)
    end = depth[first]
    if cone.sum() >= 2 and (line := np.polyfit(depth[cone], radius[cone], 1))[0] < 0:
        leg = np.median(radius[(first + count) // 2 :])
        end = np.clip((leg - line[1]) / line[0], depth[first - 1], depth[-1])
    # Without a leg, the cone runs on to the last level.
    return float(end if depth[-1] - end > 0.15 * body else depth[-1])


def _barrel_depth(depth: Array, radius: Array, body: float, tolerance: float) -> float | None:
    """Where the top of the cone, carried on straight, meets the barrel."""
    narrowing = (body - radius) / max(body - radius[-1], tolerance)
    in_barrel = np.flatnonzero(radius > body - 2 * tolerance)
    top = (np.arange(len(depth)) > in_barrel.max(initial=-1)) & (narrowing < 0.5)
    if top.sum() < 3 or not len(in_barrel):
        return None
    slope, start = np.polyfit(depth[top], radius[top], 1)
    return float(np.clip((body - start) / slope, 0.0, depth[top][0])) if slope < 0 else None


def _simplified(points: list[Point], tolerance: float) -> list[Point]:
    if len(points) < 3:
        return points
    depth, radius = np.array(points).T
    misses = np.abs(radius - np.interp(depth, depth[[0, -1]], radius[[0, -1]]))
    worst = int(np.argmax(misses))
    if misses[worst] <= tolerance or worst in (0, len(points) - 1):
        return [points[0], points[-1]]
    return _simplified(points[: worst + 1], tolerance)[:-1] + _simplified(points[worst:], tolerance)
