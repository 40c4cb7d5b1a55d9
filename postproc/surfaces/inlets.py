"""The inlet ducts of a surface, by the straight walls that leave its barrel; or else its vanes."""

from dataclasses import dataclass, replace

import numpy as np

from postproc.field import Array, FlowField, Mask
from postproc.frame import Frame, as_vector
from postproc.inference.axis import unit
from postproc.inference.ducts import Duct, duct_of, section_basis
from postproc.inference.mouths import mouths_of
from postproc.inference.openings import Inlet
from postproc.inference.throats import MOST_SECTION_CHANGE
from postproc.pressure import InletState
from postproc.surfaces.body import Body
from postproc.surfaces.triangles import Scatter, crossings, section

MOST_DUCTS = 8
# These are in body radii. A duct is measured where ingestion measures it, or else at its end.
_THROAT, _FARTHEST, _SHORTEST_WALL, _STRAIGHT = 1.1, 2.3, 0.2, 0.008
_RAYS = np.array([[np.cos(a), np.sin(a)] for a in (np.arange(180) + 0.37) * np.pi / 90])


@dataclass(frozen=True)
class SeenVanes:
    """`angle` is at mid-span, in radians from the plane normal to the axis."""

    count: int
    angle: float
    thickness: float


def _longest_line(segments: Array, size: float) -> tuple[Mask, Array]:
    """Which segments lie on it, and its direction away from the axis."""
    steps = segments[:, 1] - segments[:, 0]
    lengths = np.linalg.norm(steps, axis=1)
    tries = np.cumsum(lengths).searchsorted((np.arange(150) + 0.5) / 150 * lengths.sum())

    def on(point: Array, along: Array) -> Mask:
        near = (np.abs((segments - point) @ [-along[1], along[0]]) < _STRAIGHT * size).all(axis=1)
        return np.asarray(near & (np.abs(steps @ along) > 0.95 * lengths))

    lines = (on(segments[i, 0], unit(steps[i])) for i in np.unique(tries))
    chosen = max(lines, key=lambda line: float(lengths @ line))
    middle = np.average(segments[chosen].mean(axis=1), axis=0, weights=lengths[chosen])
    ends = ((segments[chosen] - middle) * lengths[chosen, None, None] ** 0.5).reshape(-1, 2)
    along = np.linalg.eigh(ends.T @ ends)[1][:, 1]
    return chosen, along * (np.sign(middle @ along) or 1.0)


def _middle_of_duct(segments: Array, wall: Array, upstream: Array, size: float) -> Array | None:
    """A point between this wall and the one that faces it, clear of the body."""
    along, across = wall @ upstream, upstream[::-1] * [-1, 1]
    across *= np.sign(np.mean(wall @ across))
    arm = float(np.mean(wall @ across))
    meets_body = np.linalg.norm(wall, axis=2).min() < 1.1 * size or along.min() < 0.3 * size
    if not meets_body or np.ptp(along) < _SHORTEST_WALL * size:
        return None
    is_parallel = np.abs(unit(segments[:, 1] - segments[:, 0]) @ upstream) > 0.94
    end = along.max() - 0.02 * size
    for place in np.linspace(min(_THROAT * size, end), end, 8):
        walls = crossings(segments[is_parallel], place * upstream, across)
        walls = walls[(np.abs(walls - arm) < 1.15 * size) & (walls > -0.05 * size)]
        if len(walls) > 1 and np.diff(walls).max() > 0.04 * size:
            gap = int(np.argmax(np.diff(walls)))
            return np.asarray(place * upstream + walls[gap : gap + 2].mean() * across)
    return None


def _duct_at(triangles: Array, point: Array, direction: Array, frame: Frame) -> Duct | None:
    """The section round a point in the gas. None if walls do not close it in."""
    basis = section_basis(direction, frame)
    segments = (section(triangles, direction, float(direction @ point)) - point) @ basis.T
    centre = np.zeros(2)
    for _ in range(2):
        hits = (crossings(segments, centre, ray) for ray in _RAYS)
        reach = np.array([found[found > 0].min(initial=np.inf) for found in hits])
        met = np.isfinite(reach)
        if met.mean() < 0.97:
            return None
        rim = centre + reach[met, None] * _RAYS[met]
        centre = (rim.min(axis=0) + rim.max(axis=0)) / 2
    x, y = rim.T
    area = float(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
    duct = duct_of(point + rim @ basis, direction, area, frame)
    if duct.section == "rectangular":  # between its flat sides, whatever the corners
        aside = centre + 0.0137 * duct.width  # a mesh may have a seam on the middle line
        width, height = (_gap(crossings(segments, aside, ray)) for ray in np.eye(2))
        duct = replace(duct, height=height, width=width, area=height * width)
    return replace(duct, flow_rate=duct.area)


def _gap(walls: Array) -> float:
    return float(walls[walls > 0].min(initial=np.inf) - walls[walls < 0].max(initial=-np.inf))


def _duct(
    triangles: Array, point: Array, direction: Array, length: float, frame: Frame
) -> Duct | None:
    """With its slope, and its end's section if that differs. It runs on for `length` upstream."""
    duct = _duct_at(triangles, point, direction, frame)
    if duct is None:
        return None
    run = max(min(length, duct.width), 0.0) or -0.1 * duct.width
    other = _duct_at(triangles, duct.centre - run * direction, direction, frame)
    if other and other.section == duct.section and abs(other.area / duct.area - 1) < 0.02:
        slope = float((duct.centre - other.centre) @ frame.basis[2]) / run
        if abs(slope) > 0.02 and abs(run) > 0.05 * duct.width:
            direction = unit(direction + slope * frame.basis[2])
            return _duct_at(triangles, duct.centre, direction, frame) or duct
    end = _duct_at(triangles, duct.centre - length * direction, direction, frame)
    if end and (end.section != duct.section or abs(end.area / duct.area - 1) > MOST_SECTION_CHANGE):
        return replace(duct, end=end)
    return duct


def ducts_of(triangles: Array, surface: Scatter, body: Body) -> tuple[Frame, Inlet | None]:
    """Also returns the frame with the sense in which the ducts turn the gas."""
    frame, outline = body.frame, body.outline
    size, (x, y, up), origin = outline.diameter / 2, frame.basis, np.array(frame.origin)
    radius, _, depth = frame.cylindrical(surface.points)
    beside = (radius > 1.05 * outline.wall_radius(depth)) & (radius < _FARTHEST * size)
    beside &= (np.abs(surface.normals @ up) < 0.7) & (depth > 0) & (depth < outline.cone_depth / 2)
    beside &= radius > np.quantile(radius[beside], 0.9) * 0.8 if beside.any() else False
    if beside.sum() < 20:
        return frame, None
    level = float(np.median(depth[beside]))
    plan = (section(triangles, up, up @ origin - level) - origin) @ np.array([x, y]).T
    reach = np.linalg.norm(plan, axis=2)
    plan = plan[(reach.max(axis=1) > 1.02 * size) & (reach.min(axis=1) < _FARTHEST * size)]
    plan = plan[np.linalg.norm(plan[:, 1] - plan[:, 0], axis=1) > 1e-9 * size]
    left, ducts = plan, list[Duct]()
    for _ in range(3 * MOST_DUCTS):
        if not len(left):
            break
        chosen, upstream = _longest_line(left, size)
        middle = _middle_of_duct(left, left[chosen], upstream, size)
        if middle is not None:
            length = (left[chosen] @ upstream).max() - middle @ upstream - 0.02 * size
            point, direction = origin + middle @ [x, y] - level * up, -upstream @ [x, y]
            duct = _duct(triangles, point, direction, length, frame)
            if duct and all(np.linalg.norm(duct.centre - d.centre) > d.width for d in ducts):
                ducts.append(duct)
                off = np.abs((left - middle) @ (upstream[::-1] * [-1, 1])).max(axis=1)
                chosen |= (off < 0.7 * duct.width) & ((left @ upstream).max(axis=1) > 0)
        left = left[~chosen]
    if not ducts:
        return frame, None
    largest = max(ducts, key=lambda duct: duct.area)
    turning = np.cross(largest.centre - origin, largest.direction) @ up
    frame = Frame(frame.origin, as_vector(up), 1 if turning > 0 else -1)
    walls = FlowField(surface.points, np.zeros_like(surface.points))
    mouths = mouths_of(ducts, walls, frame, outline, 1.0)
    return frame, Inlet("duct", InletState(0.0, None, None), mouths[0].bottom, mouths)


def vanes_of(triangles: Array, body: Body) -> SeenVanes | None:
    """By two circles at mid-span, a little above the vanes' lower ends."""
    frame, outline = body.frame, body.outline
    (x, y, up), origin = frame.basis, np.array(frame.origin)
    radius = (outline.finder_outer_radius + outline.diameter / 2) / 2

    def faces(height: float) -> Array:
        plan = (section(triangles, up, up @ origin + height) - origin) @ np.array([x, y]).T
        off = np.linalg.norm(plan, axis=2) - radius
        met = (off[:, 0] > 0) != (off[:, 1] > 0)
        share = (off[met, 0] / (off[met, 0] - off[met, 1]))[:, None]
        points = (1 - share) * plan[met, 0] + share * plan[met, 1]
        return np.asarray(np.sort(np.arctan2(points[:, 1], points[:, 0])))

    height, rise = 0.06 * outline.diameter, 0.004 * outline.diameter
    lower, upper = faces(height), faces(height + rise)
    if len(lower) < 3 or len(lower) != len(upper):
        return None
    gaps = np.diff(lower, append=lower[0] + 2 * np.pi)
    is_thin = gaps.min() > 0.9 * gaps.max()
    # The two faces of a vane move round alike, so the nearest in each sense gives the turn.
    moves = (upper[:, None] - lower + np.pi) % (2 * np.pi) - np.pi
    shifts = [np.diagonal(np.roll(moves, shift, axis=0)) for shift in range(-2, 3)]
    turn = min((abs(s.mean()) for s in shifts if np.ptp(s) < 0.5 * abs(s.mean())), default=None)
    if turn is None:
        return None
    angle = float(np.arctan2(rise, radius * turn))
    thickness = 0.0 if is_thin else radius * np.sort(gaps)[: len(gaps) // 2].mean() * np.sin(angle)
    return SeenVanes(len(lower) if is_thin else len(lower) // 2, angle, float(thickness))
