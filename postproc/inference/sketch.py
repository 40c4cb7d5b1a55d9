"""The user's own geometry in the frame that was found, small enough to store and to draw."""

import numpy as np

from postproc.field import Array, FlowField, some_rows
from postproc.inference.axis import unit
from postproc.inference.cuts import Cuts
from postproc.inference.inlet_edges import inlet_edges
from postproc.inference.openings import Inlet
from postproc.inference.shape import Shape
from postproc.pressure import outlet_plane_height
from postproc.profiles import station_depths

MOST_DRAWN = 6000
MOST_SEGMENTS = 20_000


def _thinned(rows: Array) -> Array:
    return rows[some_rows(len(rows), MOST_DRAWN)].astype(np.float32)


def _found(shape: Shape) -> dict[str, Array]:
    outline = shape.outline
    inner, outer = outline.finder_radius, outline.finder_outer_radius
    line = outline.finder_line(outline.pipe_height) if shape.has_finder else [(0.0, 0.0)]
    line += [(radius, depth) for depth, radius in outline.wall] + [(0.0, outline.floor_depth)]
    depths = station_depths(outline)
    found = {
        "outline": np.array(line),
        "circles": np.array([outline.diameter / 2, inner, outer]),
        "stations": np.column_stack([depths, outline.wall_radius(depths)]),
    }
    plane = np.array([[-outlet_plane_height(outline), inner]])
    return found | ({"outlet_plane": plane} if shape.has_finder else {})


def sketch_of(
    field: FlowField, shape: Shape, cuts: Cuts | None, roof: float, inlet: Inlet | None
) -> dict[str, Array]:
    """In metres. `roof` is its depth in the frame of the cuts.

    `section` has segments of the boundary, or else points, and `outline` the line found, as radius
    and depth. `stations` and `outlet_plane` have depths and radii. `plan` has points from above,
    and `circles` the radii found there. `ducts` has each duct's upstream end as x, y, depth,
    height and width, and its direction's x and y. `inlet_edges` has the segments of the ducts and
    scrolls found, as x, y and depth.
    """
    frame = shape.frame
    points = field.boundary.centres if field.boundary else field.points
    some = some_rows(len(points), 200_000)
    local = (points[some] - frame.origin) @ frame.basis.T
    # The basis turns with the gas; the plan is as seen from above.
    local *= [1, frame.sense, -1]
    if cuts is None:
        section = _thinned(np.column_stack([np.hypot(local[:, 0], local[:, 1]), local[:, 2]]))
    else:
        section = np.stack([cuts.radius, cuts.depth - roof], axis=2)
        sides = np.unique(cuts.side)
        every = int(np.ceil(len(section) / MOST_SEGMENTS))
        section = section[np.isin(cuts.side, sides[::every])].astype(np.float32)
    sketch = {"section": section} | _found(shape)
    if inlet and inlet.kind == "ring":
        radius = shape.outline.diameter / 2
        sketch["ducts"] = np.array([[radius, 0, inlet.bottom / 2, inlet.bottom, 0, 0, 0]])
    if inlet and inlet.ducts:
        upper = (local[:, 2] > -inlet.bottom / 2) & (local[:, 2] < inlet.bottom)
        if field.boundary:  # the roof would hide the walls
            up = unit(field.boundary.areas[some]) @ frame.basis[2]
            upper &= np.abs(up) < 0.7
        sketch["plan"] = _thinned(local[upper, :2])
        turned = frame.basis * [[1], [frame.sense], [-1]]
        sketch["ducts"] = np.array(
            [
                [*turned @ (d.centre - frame.origin), d.height, d.width, *turned[:2] @ d.direction]
                for d in (duct.end or duct for duct in inlet.ducts)
            ]
        )
        edges = inlet_edges(inlet.mouths, frame, shape.outline.diameter / 2)
        sketch["inlet_edges"] = edges * [1, frame.sense, -1]
    return sketch
