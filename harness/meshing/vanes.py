"""Guide vanes in the annulus above the roof.

A mesh sheared to follow a 20 degree vane would be 70 degrees out of square. So the mesh stays
upright, its rows are as tall as makes the vanes run along the cells' diagonals, and the cells
that a vane cuts become prisms.
"""

import math

import numpy as np

from harness.geometry import Geometry
from harness.meshing.section import Labels
from postproc.field import Array

APPROACH = 0.3  # these two are in body diameters
CLEARANCE = 0.06
CURVED_ENTRY_ANGLE = math.radians(65)
_STEEPEST_ROW = 0.5


class VaneRow:
    """`heights` is by level, ring and azimuth, from the roof up to the inlet."""

    def __init__(self, geometry: Geometry, radii: Array, around: int) -> None:
        vanes = geometry.vanes
        assert vanes is not None
        self.around, self.pitch = around, around // vanes.count
        self.rows = max(2, round(vanes.overlap * self.pitch))
        middle = (geometry.radius + geometry.hub_radius) / 2
        angles = np.full(self.rows + 1, vanes.angle)
        if vanes.shape == "curved":
            angles += (
                max(CURVED_ENTRY_ANGLE - vanes.angle, 0.0) * np.linspace(0, 1, self.rows + 1) ** 2
            )
        step = 2 * math.pi * middle / around * np.tan(angles)
        rise = np.append(0.0, np.cumsum((step[1:] + step[:-1]) / 2))
        # A flat vane keeps its angle along the span by being taller at the tip.
        taper = 0.0 if vanes.shape == "twisted" else min(1.0, 2 * _STEEPEST_ROW * middle / rise[-1])
        stretch = (radii / middle) ** taper

        local = np.arctan(np.outer(np.tan(angles), stretch * middle / radii))
        blocked = np.clip(
            vanes.thickness * vanes.count / (2 * math.pi * radii * np.sin(local)), 0.02, 0.8
        )
        self.solid = int(np.clip(round(blocked.mean() * self.pitch), 1, self.pitch - 2))
        shift = self._shift(blocked) * np.outer(step, stretch)[:, :, None]
        blades = np.outer(rise - rise[-1] / 2, stretch)[:, :, None] + shift
        blades += CLEARANCE * geometry.diameter + step[0] - blades.min()

        self.gap = max(2, round(blades[0].mean() / (1.5 * step[0] + 0.01 * geometry.diameter)))
        top = blades.max() + APPROACH * geometry.diameter
        below = np.linspace(0, 1, self.gap + 1)[:-1, None, None] * blades[0]
        above = blades[-1] + np.linspace(0, 1, 7)[1:, None, None] ** 1.4 * (top - blades[-1])
        self.heights = np.concatenate([below, blades, above])

    def _shift(self, blocked: Array) -> Array:
        """In rows: moves the nodes so that the solid diagonals are as thick as a vane."""
        diagonal = ((np.arange(self.rows + 1)[:, None] + np.arange(self.around)) % self.pitch)[
            :, None, :
        ]
        thick = blocked[:, :, None] * self.pitch
        inside = diagonal * thick / self.solid
        outside = thick + (diagonal - self.solid) * (self.pitch - thick) / (self.pitch - self.solid)
        shift = np.where(diagonal <= self.solid, inside, outside) - diagonal
        return shift - shift.mean(axis=2, keepdims=True)

    def cells(self, nodes: Labels) -> list[Labels]:
        """Hexahedra and prisms, from nodes that are indexed as `heights` is."""
        level, ring, azimuth = (index.ravel() for index in np.indices(nodes[1:, 1:].shape))
        among_vanes = (level >= self.gap) & (level < self.gap + self.rows)
        diagonal = level - self.gap + azimuth
        lower, upper = (
            ~among_vanes | ((diagonal + half) % self.pitch >= self.solid) for half in (0, 1)
        )

        def corners(chosen: np.ndarray, *offsets: tuple[int, int, int]) -> Labels:
            return np.column_stack(
                [
                    nodes[level + up, ring + out, (azimuth + on) % self.around][chosen]
                    for up, out, on in offsets
                ]
            )

        def swept(chosen: np.ndarray, *shape: tuple[int, int]) -> Labels:
            """A polygon of (up, onward) corners, swept outward across one ring."""
            return corners(chosen, *((up, out, on) for out in (0, 1) for up, on in shape))

        return [
            swept(lower & upper, (0, 0), (0, 1), (1, 1), (1, 0)),
            np.vstack(
                [
                    swept(lower & ~upper, (0, 0), (0, 1), (1, 0)),
                    swept(upper & ~lower, (0, 1), (1, 1), (1, 0)),
                ]
            ),
        ]
