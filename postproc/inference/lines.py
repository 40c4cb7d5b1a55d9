"""Radial profiles from data that cover only a line, or one plane across the axis."""

import numpy as np

from postproc.errors import NotMeasurable
from postproc.field import Array, FlowField
from postproc.frame import Frame
from postproc.inference import axis
from postproc.profiles import Profile
from postproc.readers.traverses import Traverse

FEWEST_POINTS = 6


def partial_traverse(field: FlowField) -> Traverse | None:
    """None if the points span the cyclone's length, and so show its shape."""
    if len(field.points) < FEWEST_POINTS:
        raise NotMeasurable(f"a profile takes {FEWEST_POINTS} points, not {len(field.points)}")
    points, velocity = axis.sample_of(field)
    filled, directions = axis.spread_of(points)
    if filled == 1:
        return _along_line(points, velocity, directions[0])
    through = np.abs(velocity @ directions[2]).sum() / (
        np.linalg.norm(velocity, axis=1).sum() + 1e-300
    )
    if filled == 3 or through > 0.55:
        return None
    if through < 1e-6:
        raise NotMeasurable("this is a flat 2-D flow, with no velocity out of its plane")
    return _across_plane(points, velocity, directions[2])


def _along_line(points: Array, velocity: Array, direction: Array) -> Traverse:
    """Of the two components across the line, the swirl is the stronger."""
    frame = Frame(axis=tuple(direction))
    across = velocity @ frame.basis[:2].T
    position = points @ direction
    order = np.argsort(position)
    position, across = position[order], across[order]
    strongest = np.linalg.eigh(across.T @ across)[1][:, 1]
    swirl = across @ strongest
    if np.abs(swirl).mean() < 2 * np.abs(velocity @ direction).mean():
        raise NotMeasurable("the gas moves along this line about as much as across it")
    if min(swirl.max(), -swirl.min()) > 0.3 * np.abs(swirl).max():
        first, last = sorted((int(swirl.argmax()), int(swirl.argmin())))
        between = slice(first, last + 1)
        rising = np.maximum.accumulate(swirl[between] * np.sign(swirl[last]))
        return Traverse(position - np.interp(0, rising, position[between]), swirl)
    if np.abs(position).min() > 0.25 * np.ptp(position):
        raise NotMeasurable("the line neither crosses the axis nor starts from it at zero")
    # On half a diameter the axial flow is not told from the swirl by symmetry.
    return Traverse(position, across[:, np.argmax(np.abs(across).sum(axis=0))])


def _across_plane(points: Array, velocity: Array, normal: Array) -> Traverse:
    centre = axis.vortex_centre(points, velocity, Frame(axis=tuple(normal)))
    frame = axis.oriented(points, velocity, centre, normal, keep_up=False)
    axis.check_round(frame, points)
    radius, azimuth, _ = frame.cylindrical(points)
    _, around, up = frame.directions(azimuth)
    ring = np.unique(
        (radius / radius.max() * min(60, len(radius) ** 0.5)).astype(int), return_inverse=True
    )[1]
    means = [
        np.bincount(ring, values) / np.bincount(ring)
        for values in (radius, np.sum(velocity * around, axis=1), np.sum(velocity * up, axis=1))
    ]
    return Traverse(means[0], means[1], means[2])


def profile_of(line: Traverse, wall_radius: float | None) -> Profile:
    """The two halves of a diameter are averaged, whichever sign the far half was given."""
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
    return Profile(line.depth, wall_radius or float(radius.max()), radius[covered], swirl, axial)
