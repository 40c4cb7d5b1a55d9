"""The tangential inlet of the 3-D mesh.

The barrel's mesh swells into the corner between the duct and the barrel, and a straight block
joins it there. Its cells are thus never thin. The price is that the floor of that corner is a
45 degree ramp, not a step.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from harness.meshing.section import Labels, Section, grid_quads, on_circle
from postproc.field import Array

DUCT_LENGTH = 1.0  # body diameters, from the plane through the axis
_CELLS_AROUND_PER_CELL_ACROSS = 10


@dataclass(frozen=True)
class Junction:
    """For each node round the wall: its angle, and its place when swollen, in body radii.

    `mouth` has the nodes that the duct joins, from the tongue to the outer wall.
    """

    angles: Array
    swollen: Array
    mouth: Labels

    @property
    def ramp(self) -> float:
        return float(np.linalg.norm(self.swollen, axis=1).max() - 1)


def junction(section: Section, width: float) -> Junction:
    """`width` is in body radii. The duct runs along +y, with its outer wall at x = 1."""
    reach = math.sqrt(1 - (1 - width) ** 2)
    tongue, corner = -math.acos(1 - width), -math.atan(reach)
    step, count = 2 * math.pi / section.around, section.around
    across = max(round(count / _CELLS_AROUND_PER_CELL_ACROSS), round((corner - tongue) / step))
    along = max(2, round(-corner / step))
    first = round(((tongue + corner) / 2 + math.pi / 4) / step - across / 2)
    nodes = first + np.arange(count)
    mouth = np.column_stack([np.linspace(1 - width, 1, across + 1), np.full(across + 1, -reach)])
    side = np.column_stack([np.ones(along), np.linspace(-reach, 0, along + 1)[1:]])
    rest = np.linspace(0, tongue + 2 * math.pi, count - across - along + 1)[1:-1]
    swollen = np.vstack([mouth, side, on_circle(rest)])
    angles = np.concatenate([np.arctan2(*swollen[: across + along + 1].T[::-1]), rest])
    order = np.argsort(nodes % count)
    turns = 2 * math.pi * (nodes // count)
    return Junction((angles - turns)[order], swollen[order], nodes[: across + 1] % count)


def duct_cells(
    points: Array, mouth: Labels, diameter: float, spacing: float
) -> tuple[Array, Labels, Labels]:
    """New points, the hexahedra and the inlet's nodes. `mouth` is by level, top first."""
    start = points[mouth[0, 0], 1]
    layers = max(3, round((DUCT_LENGTH * diameter + start) / spacing))
    new = np.repeat(points[mouth][None], layers, axis=0)
    new[..., 1] = np.linspace(start, -DUCT_LENGTH * diameter, layers + 1)[1:, None, None]
    nodes = np.concatenate(
        [mouth[None], len(points) + np.arange(new.size // 3).reshape(new.shape[:3])]
    )
    quads = [grid_quads(nodes[:, level]) for level in range(len(mouth))]
    return (
        new.reshape(-1, 3),
        np.vstack([np.hstack([below, above]) for above, below in pairwise(quads)]),
        nodes[-1].ravel(),
    )
