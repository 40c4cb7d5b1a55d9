"""The cross-section of the 3-D mesh: rings of quadrilaterals round a core."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from postproc.field import Array

Labels = NDArray[np.int64]
CORE_SHARE = 0.55  # of the vortex finder's radius
_ROUNDNESS = 0.55


@dataclass(frozen=True)
class Section:
    """A whole circle with a square core. Ring 0 is the core's rim. `around` is a multiple of 4, and node 0 is at -45 degrees."""

    around: int
    rings: int

    @property
    def angles(self) -> Array:
        return 2 * np.pi * np.arange(self.around) / self.around - np.pi / 4

    @cached_property
    def _square(self) -> Labels:
        side = self.around // 4 + 1
        return np.arange(side**2).reshape(side, side)

    @cached_property
    def nodes(self) -> Labels:
        """By ring and azimuth."""
        square = self._square
        rim = np.concatenate([square[-1, :-1], square[:0:-1, -1], square[0, :0:-1], square[:-1, 0]])
        outer = square.size + np.arange(self.rings * self.around).reshape(self.rings, self.around)
        return np.vstack([rim, outer])

    @property
    def size(self) -> int:
        return int(self.nodes.max()) + 1

    def core(self, radius: float) -> Array:
        """The core's nodes: a square, rounded so that its corners are not too sharp."""
        line = np.linspace(-1, 1, len(self._square))
        x, y = np.meshgrid(line, line, indexing="ij")
        disc = np.stack([x * np.sqrt(1 - y**2 / 2), y * np.sqrt(1 - x**2 / 2)], axis=-1)
        return radius * (
            _ROUNDNESS * disc + (1 - _ROUNDNESS) * 0.85 * np.stack([x, y], axis=-1)
        ).reshape(-1, 2)

    def core_cells(self) -> list[Labels]:
        return [grid_quads(self._square)]

    def closed(self, nodes: Labels) -> Labels:
        """Nodes by azimuth, with the first repeated after the last where the two are neighbours."""
        return np.concatenate([nodes, nodes[..., :1]], axis=-1)

    def ring_quads(self, first: int, last: int) -> Labels:
        return grid_quads(self.closed(self.nodes[first : last + 1]))


@dataclass(frozen=True)
class Sector(Section):
    """One of `copies` slices, astride the x axis.

    The core's arcs have fewer cells toward the axis, where a plain fan's would be too thin.
    """

    copies: int
    core_rings: int

    def _arc_angles(self, cells: int) -> Array:
        return np.linspace(-1, 1, cells + 1) * np.pi / self.copies

    @property
    def angles(self) -> Array:
        return self._arc_angles(self.around // self.copies)

    @cached_property
    def _arcs(self) -> list[Labels]:
        """The core's nodes, from the one on the axis to the rim's."""
        count, across = self.core_rings, self.around // self.copies
        sizes = [math.ceil(arc * across / count) + 1 for arc in range(count + 1)]
        return np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])

    @cached_property
    def nodes(self) -> Labels:
        rim = self._arcs[-1]
        return rim + len(rim) * np.arange(self.rings + 1)[:, None]

    def core(self, radius: float) -> Array:
        radii = np.linspace(0, radius, len(self._arcs))
        return np.vstack(
            [
                r * on_circle(self._arc_angles(len(arc) - 1))
                for r, arc in zip(radii, self._arcs, strict=True)
            ]
        )

    def core_cells(self) -> list[Labels]:
        strips = []
        for inner, outer in pairwise(self._arcs):
            facing = inner[np.linspace(0, len(inner) - 1, len(outer)).round().astype(int)]
            strips.append(grid_quads(np.stack([facing, outer])))
        quads = np.vstack(strips)
        pointed = quads[:, 0] == quads[:, 3]
        return [quads[pointed, :3], quads[~pointed]]

    def closed(self, nodes: Labels) -> Labels:
        return nodes


def grid_quads(nodes: Labels) -> Labels:
    """Anticlockwise, if the first index turns toward the second anticlockwise."""
    return np.stack(
        [nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=-1
    ).reshape(-1, 4)


def on_circle(angles: Array) -> Array:
    return np.column_stack([np.cos(angles), np.sin(angles)])


def turned(points: Array, angle: float) -> Array:
    """Anticlockwise about the axis. The points may be flat or in space."""
    flat = (points[..., 0] + 1j * points[..., 1]) * np.exp(1j * angle)
    return np.concatenate([np.stack([flat.real, flat.imag], axis=-1), points[..., 2:]], axis=-1)
