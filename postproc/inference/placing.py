"""Places a field's cyclone: its axis, and its shape by the best evidence that the data give."""

from dataclasses import dataclass, replace

import numpy as np

from postproc.errors import NotMeasurable
from postproc.field import Array, FlowField, Mask
from postproc.frame import Frame, Vector, as_vector
from postproc.inference import axis
from postproc.inference.cloud import body_from_points, cloud_of, shape_from_points
from postproc.inference.cuts import Cuts
from postproc.inference.shape import Shape, body_from_boundary, shape_of
from postproc.warning_codes.shape import FINDER_LENGTH_UNCLEAR, SHAPE_AS_GIVEN
from postproc.warning_codes.stored import code_of

# In body diameters. With no vortex finder in the data, stations are placed as if it were this long.
USUAL_FINDER_LENGTH = 0.6


@dataclass(frozen=True)
class Hints:
    """What the user knows, in SI. It overrides what would be inferred.

    `spare_finder` is a radius and a depth that stand only if the data show none.
    """

    axis: Vector | None = None
    origin: Vector | None = None
    finder_radius: float | None = None
    finder_depth: float | None = None
    inlet_patch: str | None = None
    outlet_patch: str | None = None
    flow_rate: float | None = None
    spare_finder: tuple[float, float] | None = None


def locate(
    flow: FlowField, hints: Hints, sector: axis.Sector | None, outlet: Array | None
) -> Frame:
    """`outlet` is the middle of the gas outlet, if that is known."""
    points, velocity = axis.sample_of(flow)
    filled, directions = axis.spread_of(points)
    if hints.axis is not None and hints.origin is not None:
        point, direction = np.array(hints.origin), np.array(hints.axis)
    elif sector:
        point, direction = sector.point, sector.direction
    elif about := flow.source.get("components_about") if filled == 2 else None:
        point, direction = np.array(about["origin"]), np.array(about["axis"])
    elif filled == 2:
        point, direction = axis.axis_in_plane(points, velocity, directions)
    else:
        point, direction = axis.axis_of_volume(points, velocity)
        rim = flow.points if flow.boundary is None else flow.boundary.centres
        point, direction = axis.axis_of_rim(rim, point, direction)
    if hints.axis is not None or hints.origin is not None:
        # The inferred line is turned about the middle of the data.
        middle = point + direction * ((points.mean(axis=0) - point) @ direction)
        point = np.array(hints.origin) if hints.origin else middle
        direction = np.array(hints.axis) if hints.axis else direction
    if hints.axis is None and outlet is not None:
        direction = direction * (np.sign((outlet - points.mean(axis=0)) @ direction) or 1.0)
    return axis.oriented(
        points, velocity, point, direction, keep_up=hints.axis is not None or outlet is not None
    )


def turned_over(frame: Frame) -> Frame:
    return Frame(frame.origin, as_vector(-np.array(frame.axis)), -frame.sense)


def shape_without_tube(
    flow: FlowField, frame: Frame, hints: Hints, cuts: Cuts | None, at_rest: Mask, *, on_nodes: bool
) -> Shape:
    """Where no boundary shows the vortex finder: from the points, or else from what the user gave."""
    cloud = cloud_of(flow.points, frame, on_nodes=on_nodes)
    if shape := shape_from_points(flow, frame, cloud, at_rest, hints.finder_depth):
        if not (hints.spare_finder and code_of(shape.warnings[-1]) == FINDER_LENGTH_UNCLEAR):
            return shape
        outline = replace(shape.outline, finder_depth=hints.spare_finder[1])
        notes = [*shape.warnings[:-1], SHAPE_AS_GIVEN("The vortex finder's length is the spec's.")]
        return replace(shape, outline=outline, warnings=notes)
    roof, wall = body_from_boundary(cuts) if cuts else body_from_points(cloud)
    spare = hints.spare_finder or (None, None)
    radius, depth = hints.finder_radius or spare[0], hints.finder_depth or spare[1]
    size = 2 * wall.points[0][1]
    usual = min(USUAL_FINDER_LENGTH * size, wall.cone_depth / 3)
    shape = shape_of(frame, roof, wall, (radius or 1e-6 * size, 0.0, depth or usual), 0.0)
    if not (radius and depth):
        return replace(shape, has_finder=False)
    shape.warnings.append(
        SHAPE_AS_GIVEN("The data show no outlet pipe, so the vortex finder is the one given.")
    )
    return shape


def as_given(shape: Shape, hints: Hints) -> Shape:
    outline = shape.outline
    for option, given, found in (
        ("--outlet-diameter", hints.finder_radius, outline.finder_radius),
        ("--vortex-finder-length", hints.finder_depth, outline.finder_depth),
    ):
        if given and abs(given / found - 1) > 0.05:
            shape.warnings.append(
                SHAPE_AS_GIVEN(
                    f"{option} differs from what the data show by {given / found - 1:+.0%}, and was used."
                )
            )
    if hints.finder_radius:
        outer = hints.finder_radius + outline.finder_outer_radius - outline.finder_radius
        outline = replace(outline, finder_radius=hints.finder_radius, finder_outer_radius=outer)
    outline = replace(outline, finder_depth=hints.finder_depth or outline.finder_depth)
    if not (
        0 < outline.finder_depth < outline.cone_depth
        and outline.finder_radii(outline.finder_depth)[1]
        < outline.wall_radius(outline.finder_depth)
    ):
        raise NotMeasurable(
            f"a vortex finder {2 * outline.finder_radius:.3g} m wide and {outline.finder_depth:.3g} m long does not fit "
            f"a body {outline.diameter:.3g} m wide; give --outlet-diameter and --vortex-finder-length"
        )
    return replace(shape, outline=outline)
