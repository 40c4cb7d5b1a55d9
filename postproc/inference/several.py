"""Parts a mesh of several cyclones with parallel axes into a field for each."""

from dataclasses import dataclass, replace

import numpy as np

from postproc.field import Array, Boundary, FlowField, Mask, some_rows
from postproc.frame import Frame, as_vector
from postproc.inference.axis import spread_of, unit

_POINTS = 20_000
_TRIES = 1000
_NEIGHBOURS = 250
LEAST_CIRCLING = 0.8
_SIDES = 12


@dataclass(frozen=True)
class Vortex:
    """`radius` is about that of the gas that turns with it."""

    frame: Frame
    radius: float

    def nearness(self, points: Array) -> Array:
        return self.frame.cylindrical(points)[0] / self.radius


def _centres(points: Array, velocity: Array, direction: Array) -> list[Frame]:
    """Seen along the axis, the gas circles a vortex's centre: Graftieaux's first criterion."""
    from scipy.spatial import KDTree

    across = Frame(axis=as_vector(direction)).basis[:2]
    flat, speed, tries = points @ across.T, velocity @ across.T, some_rows(len(points), _TRIES)
    distance, near = KDTree(points).query(points[tries], _NEIGHBOURS)
    arms, speeds = flat[near] - flat[tries, None], speed[near]
    turning = (arms[..., 0] * speeds[..., 1] - arms[..., 1] * speeds[..., 0]).sum(axis=1)
    most = (np.linalg.norm(arms, axis=2) * np.linalg.norm(speeds, axis=2)).sum(axis=1)
    circling, apart = turning / (most + 1e-300), 2 * np.median(distance[:, -1])
    found, left = [], np.abs(circling) > LEAST_CIRCLING
    while left.any():
        best = int(np.argmax(np.abs(circling) * left))
        core = left & (np.linalg.norm(flat[tries] - flat[tries[best]], axis=1) < apart)
        if core.sum() >= 3:
            centre = as_vector(points[tries[core]].mean(axis=0))
            found.append(Frame(centre, as_vector(direction), int(np.sign(circling[best]))))
        left &= ~core
    return found


def _radius(points: Array, velocity: Array, frame: Frame, room: float) -> float:
    radius, azimuth, _ = frame.cylindrical(points)
    swirl = np.sum(unit(velocity) * frame.directions(azimuth)[1], axis=1)
    turns, side = (swirl > 0.7) & (radius < room), (azimuth * _SIDES / (2 * np.pi)) // 1
    reaches = [np.quantile(radius[turns & (side == s)], 0.95) for s in np.unique(side[turns])]
    return float(np.median(reaches)) if len(reaches) >= _SIDES else 0.0


def vortices_in(field: FlowField) -> list[Vortex]:
    """Empty unless there are several. They are in the order of their places."""
    rows = some_rows(len(field.points), _POINTS)
    rows = rows[field.velocity[rows].any(axis=1)]
    points, velocity = field.points[rows], field.velocity[rows]
    if len(rows) < 10 * _NEIGHBOURS or spread_of(points)[0] < 3:
        return []
    # Swirl is alike in the two directions across the axes, so theirs is the odd one out.
    strengths, directions = np.linalg.eigh(unit(velocity).T @ unit(velocity))
    is_last_odd = strengths[1] < strengths[::2].mean() and strengths[2] > 1.3 * strengths[1]
    frames = _centres(points, velocity, directions[:, 2 if is_last_odd else 0])
    frames = frames or _centres(points, velocity, directions[:, 0 if is_last_odd else 2])
    if len(frames) < 2:
        return []
    origins = np.array([frame.origin for frame in frames])
    rooms = [np.sort(frame.cylindrical(origins)[0])[1] for frame in frames]
    vortices = [
        Vortex(frame, radius)
        for frame, room in zip(frames, rooms, strict=True)
        if 0 < (radius := _radius(points, velocity, frame, room)) < 0.85 * room
    ]
    along = np.argmax(np.ptp(origins - np.outer(origins @ frames[0].axis, frames[0].axis), axis=0))
    return sorted(vortices, key=lambda v: v.frame.origin[along]) if len(vortices) > 1 else []


def _part_of(boundary: Boundary, faces: Mask, *, with_inlets: bool) -> Boundary:
    """An opening that the part holds only some of is taken as closed."""
    count = len(boundary.patch_names)
    is_open = np.bincount(boundary.patch[~faces], minlength=count) == 0
    is_open &= with_inlets | (np.bincount(boundary.patch, boundary.outflow, count) > 0)
    return replace(
        boundary,
        centres=boundary.centres[faces],
        areas=boundary.areas[faces],
        velocity=(boundary.velocity * is_open[boundary.patch, None])[faces],
        pressure=None if boundary.pressure is None else boundary.pressure[faces],
        patch=boundary.patch[faces],
        corners=boundary.corners_of(faces),
        corner_counts=boundary.corner_counts[faces],
    )


def part_round(
    field: FlowField, vortices: list[Vortex], index: int, *, with_inlets: bool = True
) -> FlowField:
    """All that is nearer to this vortex than to any other, for their sizes."""

    def is_own(points: Array) -> Mask:
        own = vortices[index].nearness(points)
        return np.asarray(np.all([own <= other.nearness(points) for other in vortices], axis=0))

    boundary = field.boundary and _part_of(
        field.boundary, is_own(field.boundary.centres), with_inlets=with_inlets
    )
    return replace(
        field.at(is_own(field.points)), boundary=boundary, source=field.source | {"is_part": True}
    )
