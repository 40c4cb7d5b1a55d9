"""The slot inlet of the 3-D mesh, and the straight duct that every tangential inlet has.

The barrel's mesh swells into the corner between the duct and the barrel, and a straight block
joins it there. Its cells are thus never thin. The price is that the floor of that corner is a
45 degree ramp, not a step.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from harness.meshing.section import Labels, Section, grid_quads, on_circle, turned
from postproc.field import Array

DUCT_LENGTH = 1.0  # body diameters, from the plane through the axis
_CELLS_AROUND_PER_CELL_ACROSS = 10


@dataclass(frozen=True)
class Duct:
    """What one inlet adds to the mesh. The labels of `points` follow those of the body's."""

    points: Array
    groups: list[Labels]
    inlet: Labels

    def then(self, other: "Duct") -> "Duct":
        return Duct(np.vstack([self.points, other.points]), self.groups + other.groups, other.inlet)


@dataclass(frozen=True)
class Junction:
    """For each node round the wall: its angle, and its place when swollen, in body radii.

    `mouth` has the nodes that the first duct joins, from the tongue to the outer wall.
    """

    angles: Array
    swollen: Array
    mouth: Labels

    @property
    def ramp(self) -> float:
        return float(np.linalg.norm(self.swollen, axis=1).max() - 1)


def junction(section: Section, width: float, ducts: int) -> Junction:
    """`width` is in body radii. The first duct runs along +y, with its outer wall at x = 1."""
    reach = math.sqrt(1 - (1 - width) ** 2)
    tongue, corner = -math.acos(1 - width), -math.atan(reach)
    step, count = 2 * math.pi / section.around, section.around
    pitch, each = 2 * math.pi / ducts, count // ducts
    fewest = round(min(count / _CELLS_AROUND_PER_CELL_ACROSS, each / 4))
    across = max(fewest, round((corner - tongue) / step))
    along = min(max(2, round(-corner / step)), each - across - 2)
    first = round(((tongue + corner) / 2 + math.pi / 4) / step - across / 2)
    nodes = first + np.arange(count)
    mouth = np.column_stack([np.linspace(1 - width, 1, across + 1), np.full(across + 1, -reach)])
    side = np.column_stack([np.ones(along), np.linspace(-reach, 0, along + 1)[1:]])
    rest = np.linspace(0, tongue + pitch, each - across - along + 1)[1:-1]
    swollen = np.vstack([mouth, side, on_circle(rest)])
    angles = np.concatenate([np.arctan2(*swollen[: across + along + 1].T[::-1]), rest])
    swollen = np.vstack([turned(swollen, duct * pitch) for duct in range(ducts)])
    angles = np.add.outer(pitch * np.arange(ducts), angles).ravel()
    order = np.argsort(nodes % count)
    turns = 2 * math.pi * (nodes // count)
    return Junction((angles - turns)[order], swollen[order], nodes[: across + 1] % count)


def stacked(polygons: list[Labels]) -> Labels:
    """The cells between like polygons on each level, top first."""
    return np.vstack([np.hstack([below, above]) for above, below in pairwise(polygons)])


def straight_duct(points: Array, mouth: Labels, diameter: float, spacing: float) -> Duct:
    """Runs upstream, along -y, from the `mouth`: by level, top first, and then outward."""
    start = points[mouth][..., 1]
    layers = max(3, round((DUCT_LENGTH * diameter + start[0, 0]) / spacing))
    new = np.repeat(points[mouth][None], layers, axis=0)
    new[..., 1] = np.linspace(start, -DUCT_LENGTH * diameter, layers + 1)[1:]
    nodes = np.concatenate(
        [mouth[None], len(points) + np.arange(new.size // 3).reshape(new.shape[:3])]
    )
    cells = stacked([grid_quads(nodes[:, level]) for level in range(len(mouth))])
    return Duct(new.reshape(-1, 3), [cells], nodes[-1].ravel())
