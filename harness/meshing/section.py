"""The cross-section of the 3-D mesh: a square core inside rings of quadrilaterals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from postproc.field import Array

Labels = NDArray[np.int64]
CORE_SHARE = 0.55  # of the vortex finder's radius
_ROUNDNESS = 0.55


@dataclass(frozen=True)
class Section:
    """Ring 0 is the core's rim. `around` is a multiple of 4, and node 0 is at -45 degrees."""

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

    def core_quads(self) -> Labels:
        return grid_quads(self._square)

    def ring_quads(self, first: int, last: int) -> Labels:
        rings = self.nodes[first : last + 1]
        return grid_quads(np.column_stack([rings, rings[:, 0]]))


def grid_quads(nodes: Labels) -> Labels:
    """Anticlockwise, if the first index turns toward the second anticlockwise."""
    return np.stack(
        [nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=-1
    ).reshape(-1, 4)


def on_circle(angles: Array) -> Array:
    return np.column_stack([np.cos(angles), np.sin(angles)])
