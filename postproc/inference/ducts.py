"""The inlet ducts: how many, which way they run, their section, and the gas in them."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from postproc.field import Array, Boundary, FlowField, Mask, Rows
from postproc.frame import Frame
from postproc.inference.axis import unit
from postproc.inference.edges import wall_height
from postproc.outline import Outline

_APART = np.radians(12)  # the least gap between two ducts, seen from the axis


@dataclass(frozen=True)
class Duct:
    """Its section is normal to `direction`, the flow's. `centre` is that of the section.

    That is its upstream end's, unless it `bends` or has another at the body. Then `end` has that.
    """

    centre: Array
    direction: Array
    area: float
    height: float
    width: float
    section: Literal["rectangular", "round", "other"]
    flow_rate: float = 0.0
    end: "Duct | None" = None
    bends: bool = False

    @property
    def is_circle(self) -> bool:
        return self.section == "round" and self.height == self.width

    @property
    def section_in_words(self) -> str:
        if self.is_circle:
            return f"a circle {self.width:.3g} m across"
        names = {"rectangular": "a rectangle", "round": "an oval", "other": "an irregular section"}
        return f"{names[self.section]} {self.height:.3g} m high and {self.width:.3g} m wide"

    @property
    def fill(self) -> float:
        """1 for a rectangle, and pi/4 for a circle."""
        return self.area / (self.height * self.width)

    def enlarged(self, share: float) -> "Duct":
        """With this share of its area."""
        height, width = self.height * share**0.5, self.width * share**0.5
        area, flow_rate = share * self.area, share * self.flow_rate
        return replace(self, area=area, height=height, width=width, flow_rate=flow_rate)


def apart(azimuth: Array, least: float = 0.1) -> list[Rows]:
    """Index groups of points that stand apart round the axis. Each has over `least` of the most."""
    order = np.argsort(azimuth)
    gaps = np.diff(azimuth[order], append=azimuth[order[0]] + 2 * np.pi)
    start = int(np.argmax(gaps)) + 1
    order, gaps = np.roll(order, -start), np.roll(gaps, -start)
    groups = np.split(order, np.flatnonzero(gaps[:-1] > _APART) + 1)
    return [group for group in groups if len(group) > least * max(map(len, groups))]


def section_basis(direction: Array, frame: Frame) -> Array:
    """Rows across and up the duct."""
    across = unit(np.cross(frame.basis[2], direction))
    return np.array([across, np.cross(direction, across)])


def duct_of(rim: Array, direction: Array, area: float, frame: Frame) -> Duct:
    """`rim` has points on the walls of its upstream end."""
    basis = section_basis(direction, frame)
    flat = rim @ basis.T
    (width, height), middle = np.ptp(flat, axis=0), (flat.min(axis=0) + flat.max(axis=0)) / 2
    centre = middle @ basis + (rim @ direction).mean() * direction
    # How far the section reaches into its corners: 2 for a rectangle and 1.41 for a circle.
    scaled = 2 * (flat - middle) / [width, height]
    corners = np.mean([np.max(scaled @ [x, y]) for x in (-1, 1) for y in (-1, 1)])
    fill = area / (height * width)
    # On a stepped or chamfered rim the extremes overstate the section, which its area does not.
    if corners > 1.72 and fill > 0.85:
        return Duct(centre, direction, area, float(height), float(area / height), "rectangular")
    if corners <= 1.72 and fill > 0.65:
        scale = np.sqrt(fill / (np.pi / 4))
        is_circle = abs(height / width - 1) < 0.15
        height, width = (np.sqrt(height * width),) * 2 if is_circle else (height, width)
        return Duct(centre, direction, area, float(scale * height), float(scale * width), "round")
    return Duct(centre, direction, area, float(height), float(width), "other")


def _upstream_faces(boundary: Boundary, duct: Duct, frame: Frame, place: float) -> Mask:
    """The duct's own faces, upstream of this place along its direction."""
    offsets = boundary.centres - duct.centre
    near = np.abs(offsets @ section_basis(duct.direction, frame).T) < (
        np.array([duct.width, duct.height]) / 2 + 0.6 * min(duct.width, duct.height)
    )
    return near.all(axis=1) & ((boundary.centres - frame.origin) @ duct.direction < place)


def section_at(boundary: Boundary, duct: Duct, frame: Frame, place: float) -> float:
    """The faces upstream of a section and the section itself close a volume, so their areas cancel."""
    faces = _upstream_faces(boundary, duct, frame, place)
    return float(-boundary.areas[faces].sum(axis=0) @ duct.direction)


def outline_of_points(flat: Array, along: Array, *, on_nodes: bool) -> Array:
    """The corners of a duct's section: the hull of its points, moved out to the walls."""
    from scipy.spatial import ConvexHull

    hull = flat[ConvexHull(flat).vertices]
    if on_nodes:
        return hull
    middle, half = (hull.min(axis=0) + hull.max(axis=0)) / 2, np.ptp(hull, axis=0) / 2
    # Each side has its own cells, so each is moved by what the middle of that side shows.
    ends = np.zeros((2, 2))
    for axis in (0, 1):
        other = flat[:, 1 - axis] - middle[1 - axis]
        strip = np.abs(other) <= max(0.45 * half[1 - axis], 1.01 * np.abs(other).min())
        for end, sign in enumerate((-1, 1)):
            across = np.column_stack([other[strip], along[strip]])
            height = wall_height(across, sign * flat[strip, axis])
            ends[end, axis] = sign * max(height, sign * middle[axis] + half[axis])
    return ends.mean(axis=0) + (hull - middle) / half * np.ptp(ends, axis=0) / 2


def area_within(corners: Array) -> float:
    x, y = (corners - corners.mean(axis=0)).T
    return float(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2)


def _clearance(flat: Array, hull: Array) -> Array:
    """How far inside the hull each point is."""
    sides, spokes = unit(np.roll(hull, -1, axis=0) - hull), flat[:, None] - hull
    return np.min(sides[:, 0] * spokes[..., 1] - sides[:, 1] * spokes[..., 0], axis=1)


def wall_nodes(field: FlowField, resting: Rows, gas: Rows, direction: Array, basis: Array) -> Rows:
    """Those of the nodes at rest that bound this gas in a duct, and not that of anything close by."""
    from scipy.spatial import KDTree

    if not len(resting):
        return resting
    flat = field.points @ basis.T
    low, high = flat[gas].min(axis=0), flat[gas].max(axis=0)
    beyond = np.maximum(low - flat, flat - high).max(axis=1) / (high - low).max()
    resting, moving = resting[beyond[resting] < 1.2], np.flatnonzero(field.moving & (beyond < 2))
    tree = KDTree(field.points[moving], balanced_tree=False)
    nearest = moving[tree.query(field.points[resting])[1]]
    return resting[(beyond[nearest] < 0.1) & (unit(field.velocity[nearest]) @ direction > 0.5)]


def _area_weights(flat: Array, hull: Array) -> Array:
    """Each point's share of the section, so that fine cells at a wall do not outvote the rest."""
    from scipy.spatial import KDTree

    low, high = hull.min(axis=0), hull.max(axis=0)
    grid = low + (high - low) * (np.indices((80, 80)).reshape(2, -1).T + 0.5) / 80
    grid = grid[_clearance(grid, hull) >= 0]
    return np.bincount(KDTree(flat).query(grid)[1], minlength=len(flat)) / len(grid)


def ducts_among_points(
    field: FlowField, at_rest: Mask, frame: Frame, outline: Outline, *, on_nodes: bool
) -> list[tuple[Duct, Rows, Array]]:
    """Each duct, with the points at its upstream end and their shares of its section."""
    radius, azimuth, depth = frame.cylindrical(field.points)
    size = outline.diameter / 2
    outside = np.flatnonzero((radius > 1.08 * size) & (depth < outline.cone_depth / 2) & ~at_rest)
    inward = -np.sum(unit(field.velocity[outside]) * frame.directions(azimuth[outside])[0], axis=1)
    # Gas in a scroll circles the axis, and gas in an outlet duct moves away from it.
    coming = outside[inward > 0.35]
    found = []
    for group in apart(azimuth[coming]) if len(coming) >= 4 else []:
        members = coming[group]
        farther = members[radius[members] >= np.median(radius[members])]
        direction = unit(field.velocity[farther].mean(axis=0))
        if duct := _duct_at(field, at_rest, frame, members, direction, on_nodes):
            found.append(duct)
    return found


def _duct_at(
    field: FlowField, at_rest: Mask, frame: Frame, members: Rows, direction: Array, on_nodes: bool
) -> tuple[Duct, Rows, Array] | None:
    basis, along = section_basis(direction, frame), (field.points - frame.origin) @ direction
    start, length = along[members].min(), np.ptp(along[members])
    end = start + 0.35 * length + 1e-9 * abs(start)
    members = members[along[members] <= end]
    flat = field.points[members] @ basis.T
    extent = np.ptp(flat, axis=0)
    if len(members) < 4 or extent.min() < 0.02 * extent.max():
        return None
    resting = np.flatnonzero(at_rest & (along <= end) & (along >= start - 0.2 * length))
    walls = field.points[wall_nodes(field, resting, members, direction, basis)] @ basis.T
    rim = outline_of_points(np.vstack([flat, walls]), along[members], on_nodes=on_nodes)
    place = start + np.dot(frame.origin, direction)
    duct = duct_of(rim @ basis + place * direction, direction, area_within(rim), frame)
    if field.boundary is not None:
        faces = _upstream_faces(field.boundary, duct, frame, end)
        if (area := section_at(field.boundary, duct, frame, end)) > 0:
            duct = duct_of(field.boundary.corners_of(faces), direction, area, frame)
    # Where the inlet meets a wall, an export gives the nodes a mean of the two.
    is_clear = _clearance(flat, rim) > 0.003 * duct.width
    if len(walls) and is_clear.any():
        members, flat = members[is_clear], flat[is_clear]
    shares = _area_weights(flat, rim)
    flow_rate = float(duct.area * shares @ field.velocity[members] @ direction)
    return replace(duct, flow_rate=flow_rate), members, shares
