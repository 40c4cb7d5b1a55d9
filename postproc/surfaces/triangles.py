"""Points on a surface, its sections, and rays within a section. No normal need point any one way."""

from dataclasses import dataclass

import numpy as np

from postproc.errors import NotMeasurable
from postproc.field import Array
from postproc.inference.axis import unit


@dataclass(frozen=True)
class Scatter:
    """Points spread evenly over the surface's `area`, and its unit normal at each."""

    points: Array
    normals: Array
    area: float


def scatter(triangles: Array, count: int) -> Scatter:
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    areas = np.cumsum(np.linalg.norm(normals, axis=1)) / 2
    if not areas[-1] > 0:
        raise NotMeasurable("its triangles have no area")
    random = np.random.default_rng(0)
    chosen = random.permutation(areas.searchsorted((np.arange(count) + 0.5) / count * areas[-1]))
    points = np.einsum("ij,ijk->ik", random.dirichlet(np.ones(3), count), triangles[chosen])
    return Scatter(points, unit(normals[chosen]), float(areas[-1]))


def section(triangles: Array, normal: Array, offset: float) -> Array:
    """The segments in which the plane `normal` . x = `offset` cuts them, by end and coordinate."""
    off = (triangles.reshape(-1, 3) @ normal).reshape(-1, 3) - offset
    ahead = off > 0
    cut = np.flatnonzero((ahead[:, 0] != ahead[:, 1]) | (ahead[:, 0] != ahead[:, 2]))
    corners, off, ahead = triangles[cut], off[cut], ahead[cut]
    face, first = np.nonzero(ahead != np.roll(ahead, -1, axis=1))
    second = (first + 1) % 3
    share = (off[face, first] / (off[face, first] - off[face, second]))[:, None]
    ends = (1 - share) * corners[face, first] + share * corners[face, second]
    return np.asarray(ends.reshape(-1, 2, 3))


def crossings(segments: Array, point: Array, direction: Array) -> Array:
    """How far from `point` a line meets each segment of a plane that it meets, in order."""
    along, off = ((segments - point) @ d for d in (direction, direction[::-1] * [-1, 1]))
    met = (off[:, 0] > 0) != (off[:, 1] > 0)
    (first, last), (before, after) = along[met].T, off[met].T
    return np.asarray(np.sort(first + (last - first) * before / (before - after)))


def distances(points: Array, line: Array) -> Array:
    """From points of a plane to a line of several corners."""
    least = np.full(len(points), np.inf)
    for start, step in zip(line, np.diff(line, axis=0), strict=False):
        share = np.clip((points - start) @ step / (step @ step + 1e-300), 0, 1)
        least = np.minimum(least, np.linalg.norm(points - start - share[:, None] * step, axis=1))
    return least
