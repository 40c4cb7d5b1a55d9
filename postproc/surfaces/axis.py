"""The axis of a surface that is mostly one of revolution: the line that most of its normals meet."""

import numpy as np

from postproc.errors import NotMeasurable
from postproc.field import Array
from postproc.frame import Frame, as_vector
from postproc.inference.axis import axis_of_rim, unit
from postproc.surfaces.triangles import Scatter

_POINTS = 3000
_STARTS = 24
LEAST_SHARE = 0.4  # of the area
# In the surface's size, by how much a normal may miss the axis. A flat facet's do so by its width.
_MISSES = (0.2, 0.1, 0.1, 0.05, 0.05, 0.03, 0.02, 0.02)


def _line_met(moments: Array, normals: Array, weights: Array) -> tuple[Array, Array]:
    """A normal meets the line of direction d and moment m where d . moment + m . normal = 0."""
    moments, normals = moments * weights[:, None], normals * weights[:, None]
    ridge = 1e-4 * weights @ weights * np.eye(3)  # a plain cylinder leaves m open along it
    to_moment = -np.linalg.solve(normals.T @ normals + ridge, normals.T @ moments)
    misses = moments + normals @ to_moment
    direction = np.linalg.eigh(misses.T @ misses)[1][:, 0]
    moment = to_moment @ direction
    return direction, moment - direction * (moment @ direction)


def axis_of(surface: Scatter) -> Frame:
    """Either end may be up."""
    middle = surface.points.mean(axis=0)
    size = 2 * float(np.linalg.eigvalsh(np.cov(surface.points.T))[0]) ** 0.5
    if not size > 1e-4 * surface.area**0.5:
        raise NotMeasurable("it is flat")
    points, normals = (surface.points[:_POINTS] - middle) / size, surface.normals[:_POINTS]
    moments, random, fits = np.cross(points, normals), np.random.default_rng(0), []
    for start in range(_STARTS):
        weights = np.where(random.random(len(points)) < (16 / len(points) if start else 1), 1, 1e-6)
        for most in _MISSES:
            direction, moment = _line_met(moments, normals, weights)
            misses = np.abs(moments @ direction + normals @ moment)
            weights = 1 / (1 + (misses / most) ** 2)
        fits.append((float(weights.mean()), float(np.mean(misses < 0.1)), direction, moment))
    _, share, direction, moment = max(fits, key=lambda fit: fit[0])
    if share < LEAST_SHARE:
        raise NotMeasurable(f"only {share:.0%} of it is round about one axis")
    point = middle + size * np.cross(direction, moment)
    point, direction = axis_of_rim(surface.points, point, direction)
    # A flat roof or floor gives the direction exactly.
    facing = surface.normals @ direction
    level = (surface.normals * np.sign(facing)[:, None])[np.abs(facing) > np.cos(0.01)]
    if len(level) > 0.01 * len(facing):
        point = point + direction * ((middle - point) @ direction)
        direction = unit(np.median(level, axis=0))
    return Frame(as_vector(point), as_vector(direction))
