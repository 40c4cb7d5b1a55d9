"""How each duct meets the body: where round the axis, how far out and down, and by what scroll."""

from dataclasses import dataclass, replace

import numpy as np

from postproc.field import Array, FlowField
from postproc.frame import Frame
from postproc.inference.ducts import Duct
from postproc.outline import Outline

# Of a duct's width. A slot has none outside the barrel, and a scroll all.
LEAST_OUTSIDE_FOR_SCROLL = 0.6
# These two are shares of the scroll's greatest width.
_CLOSED = 0.05
_MOST_UNEVEN = 0.2
_BINS = 36


@dataclass(frozen=True)
class Mouth:
    """Where a duct passes the axis: the `azimuth`, the `arm` and the `depth` of its middle.

    `outside` is the share of its width that lies beyond the barrel. A scroll's `wrap` is that of
    the even spiral that holds as much gas, and `is_even` says that its wall is close to that spiral.
    """

    duct: Duct
    azimuth: float
    arm: float
    depth: float
    slope: float
    outside: float
    wrap: float | None = None
    is_even: bool = True

    @property
    def is_scroll(self) -> bool:
        return self.outside > LEAST_OUTSIDE_FOR_SCROLL

    @property
    def outer_arm(self) -> float:
        return self.arm + self.duct.width / 2

    @property
    def top(self) -> float:
        return self.depth - self.duct.height / 2

    @property
    def bottom(self) -> float:
        return self.depth + self.duct.height / 2


def _mouth(duct: Duct, frame: Frame, radius: float) -> Mouth:
    (x, y, z), (dx, dy, dz) = (
        frame.basis @ (duct.centre - frame.origin),
        frame.basis @ duct.direction,
    )
    level = np.hypot(dx, dy)
    arm, upstream = (x * dy - y * dx) / level, -(x * dx + y * dy) / level
    return Mouth(
        duct,
        float(np.arctan2(-dx, dy)),
        float(arm),
        float(-z - upstream * dz / level),
        float(np.arctan2(-dz, level)),
        float((arm - radius) / duct.width + 0.5),
    )


def _outermost(turn: Array, radius: Array) -> tuple[Array, Array]:
    """The point that lies farthest out on each side of the axis."""
    order = np.argsort(-radius)
    side = (turn[order] * _BINS / (2 * np.pi)).astype(int)
    rows = order[np.unique(side, return_index=True)[1]]
    return turn[rows], radius[rows]


def _scroll_wall(
    field: FlowField, frame: Frame, outline: Outline, mouth: Mouth, mouths: list[Mouth], span: float
) -> tuple[Array, Array]:
    """Angles on from the duct, and the scroll's width at each as a share of that at the duct."""
    boundary, size = field.boundary, outline.diameter / 2
    radius, azimuth, depth = frame.cylindrical(boundary.corners if boundary else field.points)
    turn = (azimuth - mouth.azimuth) % span
    # Cells' centres fall as far short of the scroll's wall as they do of the wall below it.
    below = np.abs(depth - max(other.bottom for other in mouths) - 0.6 * size) < 0.4 * size
    beyond = _outermost(turn[below], radius[below] - outline.wall_radius(depth[below]))[1]
    gap = (radius - (np.median(beyond) if len(beyond) else 0.0) - size) / (mouth.outer_arm - size)
    rows = np.flatnonzero((np.abs(depth - mouth.depth) < 0.52 * mouth.duct.height) & (gap < 1.3))
    for other in mouths:
        before = (other.azimuth - azimuth[rows]) % span
        across = radius[rows] * np.cos(before)
        rows = rows[(before > np.pi / 2) | (across < other.arm - 0.65 * other.duct.width)]
    turn, gap = _outermost(turn[rows], gap[rows])
    return np.append(0.0, turn), np.append(1.0, gap)


def _with_wrap(
    mouth: Mouth, mouths: list[Mouth], field: FlowField, frame: Frame, outline: Outline, span: float
) -> Mouth:
    """`span` is the angle of the mesh, after which it repeats."""
    ahead = [(other.azimuth - mouth.azimuth) % span for other in mouths]
    room = min((angle for angle in ahead if angle > 0.3), default=span)
    turn, gap = _scroll_wall(field, frame, outline, mouth, mouths, span)
    turn, gap = turn[turn < room], gap[turn < room]
    # On a coarse mesh some sides have no point by the wall, which their neighbours show.
    padded = np.pad(gap, (0, 2), constant_values=-np.inf)
    on_wall = (gap > np.maximum(padded[1:-1], padded[2:]) - 2 * _CLOSED) | (turn == 0)
    turn, gap = turn[on_wall], gap[on_wall]
    closed = np.flatnonzero(gap < _CLOSED)
    count, end = (closed[0], turn[closed[0]]) if len(closed) else (len(gap), room)
    turn, gap = turn[:count], gap[:count]
    area = np.sum((gap + np.append(gap[1:], 0.0)) / 2 * np.diff(turn, append=end))
    wrap = float(np.clip(2 * area, 0.02, room))
    is_even = np.quantile(np.abs(gap - np.maximum(1 - turn / wrap, 0)), 0.85) < _MOST_UNEVEN
    return replace(
        mouth, wrap=float(wrap if is_even else min(wrap, max(end, 0.02))), is_even=bool(is_even)
    )


def mouths_of(
    ducts: list[Duct], field: FlowField, frame: Frame, outline: Outline, copies: float
) -> tuple[Mouth, ...]:
    """The largest first."""
    largest_first = sorted(ducts, key=lambda duct: -duct.area)
    mouths = [_mouth(duct, frame, outline.diameter / 2) for duct in largest_first]
    return tuple(
        _with_wrap(mouth, mouths, field, frame, outline, 2 * np.pi / copies)
        if mouth.is_scroll
        else mouth
        for mouth in mouths
    )
