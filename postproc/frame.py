"""Cylindrical coordinates about a cyclone's axis."""

from dataclasses import dataclass

import numpy as np

from postproc.field import Array

Vector = tuple[float, float, float]


def as_vector(values: Array) -> Vector:
    x, y, z = (float(value) + 0.0 for value in values)
    return x, y, z


@dataclass(frozen=True)
class Frame:
    """`origin` is on the axis at the roof and `axis` points up, to the gas outlet.

    `sense` is 1 if the gas turns anticlockwise seen from above, else -1. Swirl is counted
    positive in the sense of rotation.
    """

    origin: Vector = (0.0, 0.0, 0.0)
    axis: Vector = (0.0, 0.0, 1.0)
    sense: int = 1

    @property
    def basis(self) -> Array:
        """Rows x, y, z, with z along the axis and x turning toward y with the gas."""
        up = np.array(self.axis) / np.linalg.norm(self.axis)
        across = np.eye(3)[np.argmin(np.abs(up))]
        across = across - up * (across @ up)
        across /= np.linalg.norm(across)
        return np.array([across, self.sense * np.cross(up, across), up])

    def cylindrical(self, points: Array) -> tuple[Array, Array, Array]:
        """Radius, azimuth and depth below the roof."""
        x, y, z = self.basis @ (points - np.array(self.origin)).T
        return np.hypot(x, y), np.arctan2(y, x), -z

    def directions(self, azimuth: Array) -> tuple[Array, Array, Array]:
        """Radial, tangential and upward unit vectors."""
        x, y, z = self.basis
        cos, sin = np.cos(azimuth)[:, None], np.sin(azimuth)[:, None]
        return cos * x + sin * y, cos * y - sin * x, np.broadcast_to(z, (len(azimuth), 3))
