"""Radial profiles from data that cover only a line, or one plane across the axis."""

from dataclasses import replace

import numpy as np

from postproc.errors import NotMeasurable
from postproc.field import Array, FlowField
from postproc.frame import Frame, Vector, as_vector
from postproc.inference import axis
from postproc.profiles import Profile
from postproc.readers.traverses import FEWEST_POINTS, Traverse, parallel_lines

# A traverse that stops further from the wall than this is taken to be in the cone.
LEAST_REACH = 0.8
MOST_LOPSIDED = 0.1  # the mean departure of the swirl from its ring's
LEAST_TURNING = 0.85  # of the speed within a plane


def partial_traverses(
    field: FlowField, up: Vector | None = None, origin: Vector | None = None
) -> list[Traverse]:
    """Empty if the points span the cyclone's length, and so show its shape."""
    if len(field.points) < FEWEST_POINTS:
        raise NotMeasurable(f"a profile takes {FEWEST_POINTS} points, not {len(field.points)}")
    if lines := parallel_lines(field.points):
        points = field.points - (origin or 0.0)
        return [_along_line(points[rows], field.velocity[rows], along, up) for rows, along in lines]
    points, velocity = axis.sample_of(field)
    filled, directions = axis.spread_of(points)
    if filled == 3:
        return []
    through = np.abs(velocity @ directions[2]).sum() / (
        np.linalg.norm(velocity, axis=1).sum() + 1e-300
    )
    moving = velocity.any(axis=1)  # a masked vector is written as zeros
    points, velocity = points[moving], velocity[moving]
    if not (1e-6 < through <= 0.55 or _turns_in_plane(points, velocity, directions[2])):
        if through > 0.55:
            return []
        raise NotMeasurable(
            "this is a flat 2-D flow, with no velocity out of its plane and no vortex within it"
        )
    line = _across_plane(points, velocity, up or as_vector(directions[2]), origin)
    return [line if through > 1e-6 else replace(line, axial=None)]


def _turns_in_plane(points: Array, velocity: Array, normal: Array) -> bool:
    """In a plane across the axis the gas circles one point, however fast it passes through."""
    if len(points) < FEWEST_POINTS:
        return False
    frame = Frame(axis=as_vector(normal))
    frame = replace(frame, origin=as_vector(axis.vortex_centre(points, velocity, frame)))
    radius, azimuth, _ = frame.cylindrical(points)
    swirl = np.sum(velocity * frame.directions(azimuth)[1], axis=1)
    speed = np.linalg.norm(velocity @ frame.basis[:2].T, axis=1)
    return bool(abs(swirl.sum()) > LEAST_TURNING * speed.sum() and radius.min() < np.ptp(radius))


def _along_line(points: Array, velocity: Array, direction: Array, up: Vector | None) -> Traverse:
    """Unless the axis is given, the swirl is the stronger of the two components across the line."""
    basis = Frame(axis=as_vector(direction)).basis[:2]
    across = velocity @ basis.T
    around = np.linalg.eigh(across.T @ across)[1][:, 1] @ basis
    swirl = velocity @ around
    if up is not None:
        around = np.cross(axis.unit(np.array(up)), direction)
        if np.linalg.norm(around) < 0.95:
            raise NotMeasurable("the line is not at right angles to --axis")
    elif min(swirl.max(), -swirl.min()) <= 0.3 * np.abs(swirl).max():
        # On half a diameter the axial flow is not told from the swirl by symmetry.
        around = basis[np.argmax(np.abs(across).sum(axis=0))]
    swirl = velocity @ axis.unit(around)
    if np.abs(swirl).mean() < 2 * np.abs(velocity @ direction).mean():
        raise NotMeasurable("the gas moves along this line about as much as across it")
    return Traverse(points @ direction, swirl, velocity @ np.cross(direction, axis.unit(around)))


def _across_plane(
    points: Array, velocity: Array, normal: Vector, origin: Vector | None
) -> Traverse:
    centre = np.array(origin or axis.vortex_centre(points, velocity, Frame(axis=normal)))
    along = axis.unit(np.array(normal))
    in_plane = velocity - np.outer(velocity @ along, along)
    frame = axis.oriented(points, in_plane, centre, along, keep_up=True)
    radius, azimuth, _ = frame.cylindrical(points)
    _, around, up = frame.directions(azimuth)
    ring = np.unique(
        (radius / radius.max() * min(80, 2 * len(radius) ** 0.5)).astype(int), return_inverse=True
    )[1]
    means = [
        np.bincount(ring, values) / np.bincount(ring)
        for values in (radius, np.sum(velocity * around, axis=1), np.sum(velocity * up, axis=1))
    ]
    # A shadow or a camera's frame hides part of a round body, whose swirl is still symmetric.
    swirl = np.sum(velocity * around, axis=1)
    if np.abs(swirl - np.interp(radius, means[0], means[1])).mean() > MOST_LOPSIDED * swirl.mean():
        axis.check_round(frame, points)
    return Traverse(means[0], means[1], means[2])


def profile_of(line: Traverse, wall_radius: float | None, *, is_local: bool = False) -> Profile:
    """The two halves of a diameter are averaged, whichever sign the far half was given.

    Axial velocity is made positive in the sense in which the inner gas moves. Unless
    `is_local`, `wall_radius` is the barrel's, and a traverse in the cone ends at a nearer wall.
    """
    radius = np.unique(np.abs(line.position))
    if len(radius) < FEWEST_POINTS // 2 or len(line.position) < FEWEST_POINTS:
        raise NotMeasurable(f"a profile takes {FEWEST_POINTS} points, not {len(line.position)}")
    radius = radius[radius > 0]
    halves = [
        half for half in (line.position > 0, line.position < 0) if half.sum() >= FEWEST_POINTS // 2
    ]

    def folded(values: Array, signed: bool) -> list[Array]:
        curves = []
        for half in halves:
            places, same = np.unique(np.abs(line.position[half]), return_inverse=True)
            means = np.bincount(same, values[half]) / np.bincount(same)
            means *= np.sign(means.sum()) if signed else 1.0
            curves.append(np.interp(radius, places, means, left=np.nan, right=np.nan))
        return curves

    swirls = folded(line.swirl, signed=True)
    covered = np.isfinite(swirls).any(axis=0)
    if not covered.any():
        raise NotMeasurable("there are too few points on either side of the axis")
    if len(swirls) == 2 and np.nansum(np.abs(swirls[0] - swirls[1])) > 0.2 * np.nansum(
        np.abs(swirls[0] + swirls[1])
    ):
        raise NotMeasurable("the two sides of the axis do not match, as they would in a vortex")
    swirl = np.nanmean(np.array(swirls)[:, covered], axis=0)
    axial = (
        None
        if line.axial is None
        else np.nanmean(np.array(folded(line.axial, signed=False))[:, covered], axis=0)
    )
    if not swirl.max() > 0:
        raise NotMeasurable("the gas does not turn")
    radius, reach = radius[covered], float(radius.max())
    if axial is not None and np.ptp(axial) > 0:
        outer = radius > 0.7 * reach
        if not outer.all() and axial[outer].mean() > axial[~outer].mean():
            axial = -axial
    meets_wall = swirl[-1] < 0.75 * np.interp(0.9 * reach, radius, swirl)
    is_nearer = reach < (0.97 if meets_wall else LEAST_REACH) * (wall_radius or np.inf)
    wall = wall_radius if wall_radius and (is_local or not is_nearer) else reach
    return Profile(line.depth, wall, radius, swirl, axial)
