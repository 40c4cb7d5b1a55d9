"""The round inlet of the 3-D mesh: a pipe whose outer side is tangent to the barrel.

A rectangle of the barrel's wall faces is bent to the curve in which the two meet, and a square
grid is bent to the pipe's section. The thin tail of the opening, beside the tangent, would make
slivers, so the barrel's own cells swell into it.
"""

import math

import numpy as np

from harness.design.geometry import ROOF_GAP, Geometry
from harness.meshing.duct import Duct, stacked, straight_duct
from harness.meshing.section import Labels, grid_quads
from postproc.field import Array
from postproc.outline import Outline

CELLS_ACROSS = 6  # the fewest, at medium resolution
_DIAGONAL = math.sqrt(0.5)


def with_pipe_rows(depths: Array, geometry: Geometry, outline: Outline, across: int) -> Array:
    """The mesh's levels, with one at the pipe's crown and enough beside it."""
    bottom = outline.inlet_height
    rows = max(across, int(np.count_nonzero((depths > 0) & (depths < bottom))))
    even = np.linspace(ROOF_GAP * geometry.diameter, bottom, rows + 1)[:-1]
    fixed = np.array([depth for depth, _ in outline.wall if 0 < depth <= bottom])
    clear = np.abs(even[:, None] - fixed).min(axis=1) > 0.4 * (even[1] - even[0])
    below = depths > bottom * (1 + 1e-9)
    return np.concatenate([depths[depths <= 0], np.sort([*even[clear], *fixed]), depths[below]])


def _opening(geometry: Geometry, rows: int, columns: int) -> Array:
    """The nodes at which the pipe's grid ends, by level and from the tongue outward."""
    radius, half = geometry.radius, geometry.inlet_sides[1] / 2
    down, out = np.meshgrid(
        np.linspace(-1, 1, rows + 1), np.linspace(-1, 1, columns + 1), indexing="ij"
    )
    squeeze = np.sqrt(1 - down**2 / 2)
    on_barrel = radius - half + half * out * np.where(out < 0, squeeze, _DIAGONAL)
    return np.stack(
        [
            radius - half + half * out * squeeze,
            -np.sqrt(radius**2 - on_barrel**2),
            half - geometry.inlet_depth - half * down * np.sqrt(1 - out**2 / 2),
        ],
        axis=-1,
    )


def _polar(points: Array) -> Array:
    x, y, z = np.moveaxis(points, -1, 0)
    return np.stack([np.hypot(x, y), np.arctan2(y, x), z], axis=-1)


def _cartesian(polar: Array) -> Array:
    radius, angle, z = np.moveaxis(polar, -1, 0)
    return np.stack([radius * np.cos(angle), radius * np.sin(angle), z], axis=-1)


def _shift_to(targets: Array, polar: Array) -> Array:
    """From polar places to Cartesian ones, in polar form and by the shorter way round."""
    shift = _polar(targets) - polar
    shift[..., 1] = np.angle(np.exp(1j * shift[..., 1]))
    return shift


def _wall_shift(
    wall: Array, opening: Array, top: int, geometry: Geometry, outline: Outline
) -> Array:
    """How far each node of the wall moves, in polar form. The opening starts at column 0."""
    (levels, around), (rows, columns) = wall.shape[:2], opening.shape[:2]
    patch = np.s_[top : top + rows, :columns]
    shift = _shift_to(opening, wall[patch])
    spare = (around // geometry.inlets - columns + 1) / 2
    column = (np.arange(around) + int(spare)) % around - int(spare)
    nearest = np.clip(column, 0, columns - 1)
    shift = shift[np.clip(np.arange(levels) - top, 0, rows - 1)][:, nearest]
    shift *= np.maximum(1 - np.abs(column - nearest) / spare, 0)[:, None]
    depth, bottom = -wall[:, :1, 2], outline.inlet_height
    room = outline.cone_depth - bottom
    shift[..., 1] *= np.interp(depth, [bottom, bottom + min(2 * geometry.radius, room)], [1, 0])
    shift[..., 2] *= np.interp(depth, [bottom, bottom + min(bottom, room)], [1, 0]) * (depth > 0)
    shift[..., 0] = outline.wall_radius(depth - shift[..., 2]) - outline.wall_radius(depth)
    shift[..., 0] *= shift[..., 2] != 0

    moved, half = _cartesian(wall + shift), geometry.inlet_sides[1] / 2
    rise = moved[..., 2] + geometry.inlet_depth - half
    side = geometry.radius - half + np.sqrt(np.maximum(half**2 - rise**2, 0))
    tail = (column >= columns) & (column < columns + spare) & (moved[..., 1] < 0)
    moved[..., 0] = np.where(
        tail & (abs(rise) < half), np.maximum(moved[..., 0], side), moved[..., 0]
    )
    moved[patch] = opening
    return _shift_to(moved, wall)


def round_duct(
    points: Array,
    rings: Labels,
    hub: int,
    geometry: Geometry,
    outline: Outline,
    across: int,
    spacing: float,
) -> Duct:
    """Moves the body's `points`. `rings` has their labels by level, ring and azimuth, out to the wall."""
    depths, step = -points[rings[:, -1, 0], 2], 2 * math.pi / rings.shape[2]
    top, last = np.searchsorted(
        depths, [1e-9 * outline.diameter, outline.inlet_height * (1 - 1e-9)]
    )
    tongue, end = _polar(_opening(geometry, 2, 1))[1, :, 1]
    columns = max(across, round((end - tongue) / step))
    opening = _opening(geometry, int(last - top), columns)
    first = _polar(opening)[..., 1].mean() - columns * step / 2
    rings = np.roll(rings, -round((first + math.pi / 4) / step), axis=2)

    body = _polar(points[rings])
    shift = _wall_shift(body[:, -1], opening, int(top), geometry, outline)
    radii = body[..., 0].copy()
    for axis, held in enumerate((hub, 0, hub)):
        share = (radii - radii[:, [held]]) / (radii[:, [-1]] - radii[:, [held]])
        body[..., axis] += np.maximum(share, 0) * shift[:, None, :, axis]
    points[rings] = _cartesian(body)

    # Grid lines run upstream from every node of the opening, which is the grid's diagonal.
    grid = np.repeat(opening[:, :, None], columns + 1, axis=2)
    grid[..., 1] = opening[:, None, :, 1]
    nodes = len(points) + np.arange(grid.size // 3).reshape(grid.shape[:3])
    diagonal = np.arange(columns + 1)
    nodes[:, diagonal, diagonal] = rings[top : last + 1, -1, : columns + 1]
    outward, downstream = np.indices((columns, columns)).reshape(2, -1)
    quads = [grid_quads(level) for level in nodes]
    groups = [
        stacked([level[downstream < outward] for level in quads]),
        stacked([level[downstream == outward, :3] for level in quads]),
    ]
    corner = Duct(grid.reshape(-1, 3), groups, np.empty(0, dtype=np.int64))
    everything = np.vstack([points, corner.points])
    return corner.then(straight_duct(everything, nodes[:, :, 0], geometry.diameter, spacing))
