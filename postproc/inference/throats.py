"""A duct's section where it reaches the body, which need not be that of its upstream end."""

from dataclasses import replace

import numpy as np

from postproc.errors import NotMeasurable
from postproc.field import Array, Boundary, FlowField, following_corners, some_rows
from postproc.frame import Frame
from postproc.inference.axis import unit
from postproc.inference.ducts import (
    Duct,
    apart,
    area_within,
    duct_of,
    outline_of_points,
    section_basis,
    wall_nodes,
)
from postproc.outline import Outline

THROAT = 0.55  # body diameters upstream of the axis, which is just clear of the barrel
MOST_SECTION_CHANGE = 0.08
_MOST_CHANGE_AMONG_POINTS = 0.2
_MOST_TURN = np.radians(10)
_SLAB = 0.15  # body diameters of duct whose points outline the throat
_RAYS = 0.01 + np.linspace(0, 2 * np.pi, 120, endpoint=False)


def length_before_throat(duct: Duct, frame: Frame, diameter: float) -> float:
    """0 for a duct too short to change."""
    length = float((frame.origin - duct.centre) @ duct.direction) - THROAT * diameter
    return length if length > 0.1 * diameter else 0.0


def _walls_around(boundary: Boundary, middle: Array, basis: Array, most: float) -> Array | None:
    """The ends of the walls that rays from `middle` meet first, in the plane of two rows of `basis`.

    None unless they close round it within the distance `most`.
    """
    local = (boundary.corners - middle) @ basis.T
    following, ahead = following_corners(boundary.corner_counts), local[:, 2] > 0
    first = np.flatnonzero(ahead != ahead[following])
    start, end = local[first], local[following[first]]
    points = start + (end - start) * start[:, 2:] / (start - end)[:, 2:]
    segments = (points[:, 0] + 1j * points[:, 1]).reshape(-1, 2)
    # Turned so that each ray is the real axis.
    one, other = (np.exp(-1j * _RAYS)[:, None] * ends for ends in segments.T)
    crosses = (one.imag > 0) != (other.imag > 0)
    share = np.divide(one.imag, (one - other).imag, out=np.zeros(one.shape), where=crosses)
    distance = one.real + share * (other - one).real
    distance[~crosses | (distance <= 0)] = np.inf
    hits = distance.min(axis=1, initial=np.inf) < most
    if hits.mean() < 0.97:
        return None
    met = segments[np.unique(distance[hits].argmin(axis=1))].ravel()
    return np.column_stack([met.real, met.imag])


def _rim(
    field: FlowField, middle: Array, basis: Array, duct: Duct, diameter: float, on_nodes: bool
) -> Array | None:
    """About `middle`. None if the duct has bent away from there."""
    from scipy.spatial import ConvexHull, QhullError

    try:
        if field.boundary is not None:
            ends = _walls_around(field.boundary, middle, basis, diameter)
            return None if ends is None else ends[ConvexHull(ends).vertices]
        local = (field.points - middle) @ basis.T
        slab = np.flatnonzero((local[:, 2] <= 0) & (local[:, 2] > -_SLAB * diameter))
        slab = slab[np.abs(local[slab, :2]).max(axis=1) < 1.3 * max(duct.height, duct.width)]
        # Another duct or a scroll may pass close by, but its gas runs another way.
        velocity = field.velocity[slab]
        gas = slab[velocity @ duct.direction > 0.9 * np.linalg.norm(velocity, axis=1)]
        resting = slab[~velocity.any(axis=1)]
        gas = np.union1d(gas, wall_nodes(field, resting, gas, duct.direction, basis[:2]))
        return outline_of_points(local[gas, :2], local[gas, 2], on_nodes=on_nodes)
    except (QhullError, ValueError, NotMeasurable):
        return None


def _approaches(field: FlowField, frame: Frame, outline: Outline) -> list[tuple[Array, Array]]:
    """The middle and the direction of each stream that heads for the body, just outside it."""
    rows = some_rows(len(field.points), 100_000)
    radius, azimuth, depth = frame.cylindrical(field.points[rows])
    near = (np.abs(radius / outline.diameter - 0.75) < 0.15) & (depth < outline.cone_depth / 2)
    rows, azimuth = rows[near], azimuth[near]
    coming = np.sum(unit(field.velocity[rows]) * frame.directions(azimuth)[0], axis=1) < -0.5
    groups = [rows[coming][group] for group in apart(azimuth[coming])] if coming.any() else []
    return [(field.points[g].mean(axis=0), unit(field.velocity[g].mean(axis=0))) for g in groups]


def _past_any_bend(duct: Duct, approaches: list[tuple[Array, Array]], frame: Frame) -> Duct:
    """The same section on the line along which the gas arrives, if that is not the end's own."""
    basis, half = section_basis(duct.direction, frame), np.array([duct.width, duct.height]) / 2
    if not approaches or any(
        direction @ duct.direction > np.cos(_MOST_TURN)
        and np.all(np.abs(basis @ (middle - duct.centre)) < half)
        for middle, direction in approaches
    ):
        return duct
    middle, direction = min(
        approaches, key=lambda line: float(np.sum((line[0] - duct.centre) ** 2))
    )
    return replace(duct, centre=middle, direction=direction, end=duct, bends=True)


def _at_the_throat(
    duct: Duct, field: FlowField, frame: Frame, diameter: float, on_nodes: bool
) -> Duct:
    if not (duct.bends or length_before_throat(duct, frame, diameter)):
        return duct
    before = (frame.origin - duct.centre) @ duct.direction - THROAT * diameter
    middle = duct.centre + before * duct.direction
    basis = np.vstack([section_basis(duct.direction, frame), duct.direction])
    if (rim := _rim(field, middle, basis, duct, diameter, on_nodes)) is None:
        return duct
    throat = duct_of(middle + rim @ basis[:2], duct.direction, area_within(rim), frame)
    change = max(abs(throat.height / duct.height - 1), abs(throat.width / duct.width - 1))
    if field.boundary is None:
        differs = change > _MOST_CHANGE_AMONG_POINTS
    else:
        differs = max(change, abs(throat.area / duct.area - 1)) > MOST_SECTION_CHANGE
    if not differs:
        return replace(duct, centre=throat.centre) if duct.bends else duct
    return replace(throat, flow_rate=duct.flow_rate, end=duct.end or duct, bends=duct.bends)


def at_the_body(
    ends: list[Duct], field: FlowField, frame: Frame, outline: Outline, *, on_nodes: bool
) -> list[Duct]:
    """Each duct as it is at its end, unless it bends or has another section at its throat."""
    approaches = _approaches(field, frame, outline)
    # Without a stream for each duct, one could be taken for its neighbour.
    approaches *= len(approaches) == len(ends)
    ducts = [_past_any_bend(end, approaches, frame) for end in ends]
    return [_at_the_throat(duct, field, frame, outline.diameter, on_nodes) for duct in ducts]
