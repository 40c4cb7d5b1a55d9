"""The scroll inlet of the 3-D mesh: layers of cells that follow its spiral wall in to the barrel."""

import math
from itertools import pairwise

import numpy as np

from harness.design.geometry import Geometry
from harness.meshing.duct import Duct, stacked, straight_duct
from harness.meshing.section import Labels, grid_quads
from postproc.field import Array

_THINNEST = 0.3  # of a layer: one that tapers below this joins its neighbour


def _cells_along(geometry: Geometry, around: int) -> int:
    """A spiral that ran right up to the next tongue would cut that duct's inner wall."""
    assert geometry.scroll_wrap and geometry.inlet_width
    step, wrap = 2 * math.pi / around, geometry.scroll_wrap
    clearance = 0.6 * geometry.inlet_width / (geometry.radius * wrap)
    return min(round(wrap / step), around // geometry.inlets - math.ceil(clearance / step))


def scroll_duct(
    points: Array, wall: Labels, geometry: Geometry, wall_cell: float, spacing: float
) -> Duct:
    """`wall` has the barrel's nodes by level and by azimuth, from the tongue on the x axis."""
    along, width = _cells_along(geometry, wall.shape[1]), geometry.inlet_sides[1]
    layer = width / min(max(3, round(width / wall_cell)), along)
    new: list[Array] = []
    columns = []  # for each azimuth: by level, and inward from the spiral
    for index, gap in enumerate(np.linspace(width, 0, along + 1)):
        count = max(math.ceil(gap / layer - _THINNEST), int(index < along))
        base = points[wall[:, index]]
        outward = base * [1, 1, 0] / np.hypot(*base[:, :2].T)[:, None]
        added = base[:, None] + (gap - layer * np.arange(count))[:, None] * outward[:, None]
        labels = len(points) + sum(map(len, new)) + np.arange(added.size // 3)
        columns.append(np.column_stack([labels.reshape(len(wall), count), wall[:, index]]))
        new.append(added.reshape(-1, 3))
    groups = []
    for wider, narrower in pairwise(columns):
        shared = narrower.shape[1]
        if shared > 1:
            strips = np.stack([wider[:, :shared], narrower], axis=1)
            groups.append(stacked([grid_quads(strip) for strip in strips]))
        if wider.shape[1] > shared:
            tips = np.column_stack([wider[:, -1], wider[:, -2], narrower[:, -1]])
            groups.append(stacked(list(tips[:, None])))
    spiral = Duct(np.vstack(new), groups, np.empty(0, dtype=np.int64))
    everything = np.vstack([points, spiral.points])
    return spiral.then(straight_duct(everything, columns[0][:, ::-1], geometry.diameter, spacing))
