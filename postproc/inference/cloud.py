"""Finds the roof, the wall and the vortex finder from bare points: cells' centres or a mesh's nodes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from postproc.errors import NotMeasurable
from postproc.field import Array, FlowField, Mask
from postproc.frame import Frame
from postproc.inference.edges import wall_height
from postproc.inference.shape import CLEAR_OF_BEND, Shape, shape_of
from postproc.inference.walls import Wall, roughness, round_radius, wall_of
from postproc.meridian import azimuthal_mean
from postproc.outline import Outline
from postproc.warning_codes.shape import FINDER_LENGTH_UNCLEAR, SHAPE_FROM_POINTS

SIDES = 12
_POINTS_PER_LEVEL = 280
MOST_LIP_ERROR = 0.05


@dataclass(frozen=True)
class Cloud:
    """Points about an axis. `levels` are the depths of slabs, and `reaches` their radii by side."""

    radius: Array
    azimuth: Array
    depth: Array
    on_nodes: bool
    levels: Array
    reaches: list[Array]

    def side_wall(self, chosen: Mask) -> float:
        """The radius of the round wall that bounds these points."""
        radius = self.radius[chosen]
        if self.on_nodes:
            return float(np.median(radius[radius > 0.985 * np.quantile(radius, 0.98)]))
        outer = chosen & (self.radius > 0.5 * radius.max())
        across = np.column_stack([radius.max() * self.azimuth[outer], self.depth[outer]])
        return wall_height(across, self.radius[outer])

    def level_wall(self, chosen: Mask, sign: int) -> float:
        """The depth of the floor under these points, or with `sign` -1 of the roof over them."""
        radius, azimuth, height = (
            self.radius[chosen],
            self.azimuth[chosen],
            sign * self.depth[chosen],
        )
        if self.on_nodes:
            return sign * float(np.median(_greatest(azimuth, height)))
        across = radius[:, None] * np.column_stack([np.cos(azimuth), np.sin(azimuth)])
        return sign * wall_height(across, height)


def _greatest(azimuth: Array, values: Array) -> Array:
    """On each side of the axis that has points."""
    greatest = np.full(SIDES, -np.inf)
    np.maximum.at(greatest, (azimuth * SIDES / (2 * np.pi) + 0.513).astype(int) % SIDES, values)
    return greatest[np.isfinite(greatest)]


def _dips(values: Sequence[float], share: float) -> Mask:
    """Those below this share of what stands both just before and just after them."""
    padded = np.pad(values, 2, mode="reflect")
    pairs = np.maximum(padded[:-1], padded[1:])
    return padded[2:-2] < share * np.minimum(pairs[:-3], pairs[3:])


def cloud_of(points: Array, frame: Frame, *, on_nodes: bool) -> Cloud:
    radius, azimuth, depth = frame.cylindrical(points)
    turn = azimuth + 2 * np.pi
    is_solid = len(_greatest(turn, radius)) > 4
    least = _POINTS_PER_LEVEL * np.ptp(depth) / len(depth) if is_solid else 0.0
    spacing = max(float(np.quantile(radius, 0.9)) / 15, least)
    slab = ((depth - depth.min()) / spacing).astype(int)
    order = np.argsort(slab, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(slab[order])) + 1)
    reaches = [_greatest(turn[group], radius[group]) for group in groups]
    # A slab that only grazes a row of points misses the wall on some sides.
    usual = np.median([len(reach) for reach in reaches])
    whole = np.flatnonzero(
        (np.array([len(reach) for reach in reaches]) >= 0.9 * usual)
        & ~_dips([len(group) for group in groups], 0.4)
        & ~_dips([reach.min() for reach in reaches], 0.72)
    )
    if len(whole) < 8:
        raise NotMeasurable("the points cover too little of the axis")
    levels = [depth[groups[i]][radius[groups[i]] >= 0.97 * reaches[i].min()].mean() for i in whole]
    return Cloud(radius, turn, depth, on_nodes, np.array(levels), [reaches[i] for i in whole])


def _first_level_of_body(cloud: Cloud) -> int:
    """Going down, the gas widens abruptly at the roof and at a bin. The body is the largest part."""
    reach = np.array([np.sort(r)[len(r) // 4] for r in cloud.reaches])
    # Several ducts or a scroll widen most sides, but the body is no wider than just below them.
    noise = roughness(cloud.reaches)
    for level in range(len(reach) - 2, -1, -1):
        if np.isnan(round_radius(cloud.reaches[level], noise)):
            reach[level] = min(reach[level], reach[level + 1 : level + 4].max())
    parts = np.split(np.arange(len(reach)), np.flatnonzero(reach[1:] > 1.25 * reach[:-1]) + 1)
    body = max(parts, key=lambda part: np.sum(reach[part] ** 2 * np.gradient(cloud.levels)[part]))
    return int(body[np.argmax(reach[body] > 0.85 * reach[body].max())])


def body_from_points(cloud: Cloud) -> tuple[float, Wall]:
    """The roof's depth and the wall."""
    first, radius, depth = _first_level_of_body(cloud), cloud.radius, cloud.depth
    levels, reaches = cloud.levels[first:], cloud.reaches[first:]
    rough = wall_of(levels - depth.min(), reaches, float(np.ptp(depth)))
    size = rough.points[0][1]
    above = cloud.reaches[first - 1].min() if first else 0.0
    annulus = (radius > max(0.7 * size, (above + size) / 2)) & (radius < size)
    annulus &= np.abs(depth - levels[0]) < 0.6 * size
    annulus &= depth > (cloud.levels[max(first - 2, 0)] if first else -np.inf)
    roof = cloud.level_wall(annulus, -1)
    lowest = depth > depth.max() - max(0.6 * size, 3 * (levels[-1] - levels[-2]))
    floor = cloud.level_wall(lowest & (radius <= np.quantile(radius[lowest], 0.6)), 1)
    floor = max(floor, float(levels[-1]) + 1e-6 * size)
    # The outermost points fall short of the wall by what they do on the lower half of the barrel.
    near = np.flatnonzero(
        [abs(reach.max() - size) < 0.01 * size + rough.noise for reach in reaches]
    )
    shortfall = 0.0
    if len(near) >= 3:
        near = near[len(near) // 2 - 1 :]
        barrel = (depth >= levels[near[0]]) & (depth <= levels[near[-1]]) & (radius < 1.1 * size)
        shortfall = max(cloud.side_wall(barrel) - np.mean([reaches[i].mean() for i in near]), 0.0)
    elif not cloud.on_nodes and np.ptp(reaches[0]) > 0.1 * size:
        # A scroll hides the whole barrel, so the top of the cone is set upright to stand in for it.
        down, wall = depth - depth.min(), np.array(rough.points)
        upright = replace(cloud, radius=radius * size / np.interp(down, *wall.T))
        cone = (np.abs(down - wall[1, 0] - size) < 0.7 * size) & (upright.radius < 1.1 * size)
        shortfall = max(upright.side_wall(cone) - size, 0.0)
    below = np.flatnonzero(levels > roof)
    return roof, wall_of(
        levels[below] - roof, [reaches[i] + shortfall for i in below], floor - roof
    )


def _pipe(cloud: Cloud, roof: float, wall: Wall) -> tuple[float, float] | None:
    """The radius of the pipe above the roof, and how far up it runs straight."""
    size = wall.points[0][1]
    # Not by the slabs' own reach: a sloping duct or a vane passage may stand beside the pipe.
    above = np.flatnonzero(cloud.levels < roof - 0.02 * size)[::-1]
    radii = np.array([np.median(cloud.reaches[i]) for i in above])
    if not len(above) or not radii[:3].min() < 0.9 * size:
        return None
    reach = float(np.median(radii[:4][radii[:4] < 0.9 * size]))
    tolerance = max(0.04 * reach, wall.noise)
    # On coarse cells each side falls short by its own amount, which the mean evens out.
    sides = [cloud.reaches[i][cloud.reaches[i] < max(0.9 * size, 1.2 * reach)] for i in above]
    straight = [
        len(r) > 0.6 * len(cloud.reaches[i])
        and abs(r.mean() - reach) < tolerance
        and r.max() < reach + 2 * tolerance
        for i, r in zip(above, sides, strict=True)
    ]
    count = next((n for n in range(1, len(above)) if not any(straight[n : n + 2])), len(above))
    top = cloud.levels[above[count - 1]]
    inside = (cloud.radius < reach + 2 * tolerance) & (cloud.depth < roof - 0.02 * size)
    ends = count == len(above) and above[-1] == 0
    top = cloud.depth[inside].min() if ends else top
    radius = cloud.side_wall(inside & (cloud.depth >= top - 1e-6 * size))
    return radius, float(roof - top - (0.0 if ends else CLEAR_OF_BEND * radius))


def _lip_from_wall_nodes(
    cloud: Cloud, at_rest: Mask, roof: float, pipe: float, size: float
) -> tuple[float, float, float] | None:
    """The outer radius, the length and its error, from the nodes on the vortex finder."""
    depth = cloud.depth - roof
    on_tube = at_rest & (np.abs(cloud.radius - pipe) < min(0.45 * pipe, 0.6 * (size - pipe)))
    rows = np.sort(depth[on_tube & (depth > 0.02 * size)])
    if len(rows) < 4:
        return None
    # Further down, the cone passes through the same radius.
    breaks = np.flatnonzero(np.diff(rows) > 0.45 * size)
    on_tube &= (depth > 0.02 * size) & (depth <= rows[breaks[0] if len(breaks) else -1])
    length = float(np.median(_greatest(cloud.azimuth[on_tube], depth[on_tube])))
    return float(np.quantile(cloud.radius[on_tube], 0.8)), length, 0.0


def _lip_from_gap(
    cloud: Cloud, roof: float, pipe: float, size: float
) -> tuple[float, float, float] | None:
    """No cell's centre lies in the vortex finder's wall or close to it, as some do below its lip."""
    radius, depth = cloud.radius, cloud.depth - roof
    near = (np.abs(radius - pipe) < 0.5 * pipe) & (depth > 0)
    radii = np.sort(radius[near & (depth < 0.35 * size)])
    spans = np.flatnonzero((radii[1:] > 0.97 * pipe) & (radii[:-1] < 1.05 * pipe))
    if not len(spans):
        return None
    widest = spans[np.argmax(np.diff(radii)[spans])]
    inner, outer = radii[widest : widest + 2]
    off = np.abs(radius - (inner + outer) / 2) / (outer - inner)
    gap = np.flatnonzero(near & (off < 0.25))
    gap = gap[np.argsort(depth[gap])]
    within = depth[gap]
    if not len(within) or outer - inner < 0.01 * pipe:
        return None
    # The last cells beside a snapped lip are bent toward it, so the first full row is what counts.
    # A row goes round the axis, unlike the odd cells where a wide duct meets the vortex finder.
    groups = np.split(gap, np.flatnonzero(np.diff(within) > 0.025 * size) + 1)
    sides = np.array([len(_greatest(cloud.azimuth[group], depth[group])) for group in groups])
    rows = [depth[groups[i]] for i in np.flatnonzero(sides > 0.4 * sides.max())[:5]]
    full = next(row for row in rows if len(row) >= 0.7 * np.median([len(row) for row in rows]))
    full = full if max(map(np.ptp, rows)) < 0.06 * size else within  # tetrahedra have no rows
    first = float(np.median(full[full < full[0] + 0.04 * size]))
    beside = np.sort(depth[near & (off < 2.5) & (depth < first - 0.02 * size)])
    if not len(beside):
        return None
    row = first - float(np.median(beside[beside > beside[-1] - 0.02 * size]))
    return max(outer - (pipe - inner), pipe), first - row / 2, row / 4


def _lip_from_flow(field: FlowField, frame: Frame, outline: Outline) -> float:
    """Inside the vortex finder the whole flow goes up; below its lip, less does."""
    meridian = azimuthal_mean(
        field, frame, replace(outline, finder_depth=outline.cone_depth / 2), density=1.0
    )
    radii = (np.arange(40) + 0.5) / 40 * outline.finder_radius
    depths = np.linspace(0, outline.cone_depth / 2, 80)
    flows = np.array(
        [meridian.row(z, (0.0, outline.finder_radius), radii)["axial"] @ radii for z in depths]
    )
    below = np.flatnonzero(flows < 0.85 * np.median(flows[:5]))
    return float(depths[max(below[0] - 1, 1)] if len(below) else depths[len(depths) // 4])


def shape_from_points(
    field: FlowField, frame: Frame, cloud: Cloud, at_rest: Mask, length: float | None
) -> Shape | None:
    """None if no pipe stands above the roof. `length` is the vortex finder's, if it is given."""
    roof, wall = body_from_points(cloud)
    if (found := _pipe(cloud, roof, wall)) is None:
        return None
    (pipe, height), size = found, wall.points[0][1]
    lip = (
        _lip_from_wall_nodes(cloud, at_rest, roof, pipe, size)
        if at_rest.any()
        else _lip_from_gap(cloud, roof, pipe, size)
    )
    shape = shape_of(frame, roof, wall, (pipe, lip[0] if lip else pipe, length or size), height)
    shape.warnings.append(
        SHAPE_FROM_POINTS("The shape was taken from the points, to about a quarter of a cell.")
    )
    if length:
        return shape
    if lip and at_rest.any():
        return replace(shape, outline=replace(shape.outline, finder_depth=lip[1]))
    by_flow = _lip_from_flow(field.at(~at_rest), shape.frame, shape.outline)
    if lip is None or not -0.25 * size < by_flow - lip[1] < 0.8 * size:
        lip, known = (pipe, by_flow, np.inf), "could be told only from the flow"
    else:
        known = f"is known only to {lip[2]:.2g} m, the rows of points being far apart"
    if lip[2] > MOST_LIP_ERROR * lip[1]:
        shape.warnings.append(
            FINDER_LENGTH_UNCLEAR(
                f"Doubtful: the vortex finder's length, {lip[1]:.3g} m, {known}. Give --vortex-finder-length or a --spec."
            )
        )
    return replace(shape, outline=replace(shape.outline, finder_depth=lip[1]))
