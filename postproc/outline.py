"""A cyclone's section in the meridian plane: what measuring needs to know of its shape."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from postproc.field import Array, Mask


@dataclass(frozen=True)
class Outline:
    """Lengths in metres. Depth runs down from the roof, so the outlet pipe has negative depth.

    `wall` holds (depth, radius) points from the roof to the floor; a step is two points at
    one depth. `cone_depth` is the depth of the dust outlet.

    The vortex finder's radii are those at the roof. With `finder_lip_radius`, its bore runs straight
    from there to that radius at its lip, and its wall keeps its thickness.
    """

    wall: tuple[tuple[float, float], ...]
    cone_depth: float
    finder_radius: float
    finder_outer_radius: float
    finder_depth: float
    pipe_height: float
    entry: Literal["tangential", "axial"]
    inlet_height: float = 0.0
    finder_lip_radius: float | None = None

    @property
    def diameter(self) -> float:
        return 2 * float(self.wall_radius(0.0))

    @property
    def floor_depth(self) -> float:
        return self.wall[-1][0]

    @property
    def largest_radius(self) -> float:
        return max(radius for _, radius in self.wall)

    def wall_radius(self, depth: ArrayLike) -> Array:
        depths, radii = np.array(self.wall).T
        return np.interp(np.asarray(depth, dtype=float), depths, radii)

    @property
    def finder_slope(self) -> float:
        """How much the vortex finder's radii grow with depth."""
        return (
            (self.finder_lip_radius or self.finder_radius) - self.finder_radius
        ) / self.finder_depth

    def finder_radii(self, depth: ArrayLike) -> tuple[Array, Array]:
        """Its inner and outer radius: above the roof the pipe's, and below the lip the lip's."""
        growth = self.finder_slope * np.clip(np.asarray(depth, dtype=float), 0, self.finder_depth)
        return self.finder_radius + growth, self.finder_outer_radius + growth

    def finder_line(self, height: float) -> list[tuple[float, float]]:
        """(radius, depth) points down its bore from this height above the roof, and up its outside."""
        inner, outer = map(float, self.finder_radii(self.finder_depth))
        return [
            (self.finder_radius, -height),
            *([(self.finder_radius, 0.0)] if self.finder_slope else []),
            (inner, self.finder_depth),
            (outer, self.finder_depth),
            (self.finder_outer_radius, 0.0),
        ]

    def spans(self, depth: float) -> list[tuple[float, float]]:
        """The radial intervals that hold gas at this depth, from the axis outward."""
        wall = float(self.wall_radius(depth))
        if depth < 0:
            return [(0.0, self.finder_radius)]
        if depth <= self.finder_depth:
            inner, outer = map(float, self.finder_radii(depth))
            return [(0.0, inner), (outer, wall)]
        return [(0.0, wall)]

    def holds_gas(self, radius: Array, depth: Array) -> Mask:
        in_body = (depth >= 0) & (depth <= self.floor_depth) & (radius <= self.wall_radius(depth))
        return in_body | ((depth < 0) & (radius <= self.finder_radius))
