"""Finds the roof, the wall and the vortex finder, from boundary faces or else from the points."""

from dataclasses import replace

import numpy as np

from postproc.errors import NotMeasurable
from postproc.field import Array, Boundary, FlowField, Mask
from postproc.frame import Frame
from postproc.inference.axis import unit
from postproc.meridian import azimuthal_mean
from postproc.outline import Outline


def _by_depth(depth: Array, spacing: float) -> list[Array]:
    """Index groups, top to bottom, each no deeper than `spacing`."""
    order = np.argsort(depth)
    bins = ((depth[order] - depth.min()) / spacing).astype(int)
    return np.split(order, np.flatnonzero(np.diff(bins)) + 1)


def _outline(
    depth: Array,
    radius: Array,
    floor: float,
    finder: tuple[float, float, float],
    pipe_height: float,
) -> Outline:
    """From samples of the outer wall below the roof."""
    body = float(np.median(radius[: max(3, len(radius) // 12)]))
    radius = np.where(np.abs(radius / body - 1) < 0.01, body, radius)
    radius[0] = body
    # The cone ends at the narrowest place; a dip leg or a bin may follow.
    neck = int(np.argmax(radius <= 1.01 * radius.min()))
    is_last = neck >= len(radius) - 1 or radius[neck] >= 0.99 * body
    slope = (radius[-1] - radius[-2]) / (depth[-1] - depth[-2]) if is_last else 0.0
    points = [
        (0.0, body),
        *zip(depth.tolist(), radius.tolist(), strict=True),
        (floor, float(radius[-1] + slope * (floor - depth[-1]))),
    ]
    cone_depth = floor if is_last else float(depth[neck - 1] + depth[neck]) / 2
    wall = _simplified([p for p in points[:-1] if p[0] < floor] + points[-1:], 0.002 * body)
    return Outline(tuple(wall), cone_depth, *finder, pipe_height, "tangential")


def _simplified(points: list[tuple[float, float]], tolerance: float) -> list[tuple[float, float]]:
    depth, radius = np.array(points).T
    misses = np.abs(radius - np.interp(depth, depth[[0, -1]], radius[[0, -1]]))
    worst = int(np.argmax(misses))
    if misses[worst] <= tolerance or worst in (0, len(points) - 1):
        return [points[0], points[-1]]
    return _simplified(points[: worst + 1], tolerance)[:-1] + _simplified(points[worst:], tolerance)


def _moved(frame: Frame, depth: float) -> Frame:
    return replace(frame, origin=tuple((np.array(frame.origin) - depth * frame.basis[2]).tolist()))


def shape_from_boundary(
    boundary: Boundary, faces: Mask, frame: Frame
) -> tuple[Frame, Outline] | None:
    """The frame is moved to the roof. None if the faces show no vortex finder."""
    radius, azimuth, depth = frame.cylindrical(boundary.centres[faces])
    sizes, normals = np.linalg.norm(boundary.areas[faces], axis=1), unit(boundary.areas[faces])
    outward, around, up = (np.sum(normals * d, axis=1) for d in frame.directions(azimuth))
    revolved = np.abs(around) < 0.15
    outside = revolved & (outward < -0.95)
    if not outside.any():
        return None
    hub = _weighted_median(radius[outside], sizes[outside])
    outside &= np.abs(radius / hub - 1) < 0.05
    inside = (
        revolved
        & (outward > 0.95)
        & (radius < 1.02 * hub)
        & (depth <= depth[outside].max() + 0.01 * hub)
    )
    lid = revolved & (up > 0.5) & (radius > 1.02 * hub) & (depth < depth[outside].max())
    if not inside.any() or not lid.any():
        return None
    roof = _weighted_median(depth[lid], sizes[lid])
    # Meshed vanes stand above the roof, so the roof is where they end.
    on_vanes = (
        ~revolved
        & (np.abs(up) > 0.1)
        & (radius > 1.02 * hub)
        & (radius < 0.95 * radius[lid].max())
        & (depth < depth[outside].max())
        & (np.abs(outward) < 0.6)
    )
    if sizes[on_vanes].sum() > 0.3 * sizes[lid].sum():
        roof = float(depth[on_vanes].max())
    rows = np.unique(np.round(depth[outside] / (0.01 * hub))) * 0.01 * hub
    rim = (up > 0.9) & (radius < hub) & (depth > rows[-1] - 0.01 * hub) & (depth < rows[-1] + hub)
    lip = (
        float(np.median(depth[rim]))
        if rim.any()
        else rows[-1] + (rows[-1] - rows[-2] if len(rows) > 1 else 0.0) / 2
    )
    wall = np.flatnonzero(
        revolved & (outward > 0.2) & (depth > roof) & ((radius > 1.02 * hub) | (depth > lip))
    )
    groups = [wall[group] for group in _by_depth(depth[wall], hub / 20)] if len(wall) else []
    if len(groups) < 3:
        return None
    pipe = _weighted_median(radius[inside], sizes[inside])
    top = depth[(radius < hub)].min()
    outline = _outline(
        np.array([np.median(depth[g]) for g in groups]) - roof,
        np.array([np.median(radius[g]) for g in groups]),
        float(depth.max() - roof),
        (pipe, max(hub, pipe * (1 + 1e-4)), float(lip - roof)),
        float(max(roof - top, 0.0)),
    )
    return _moved(frame, roof), outline


def _weighted_median(values: Array, weights: Array) -> float:
    order = np.argsort(values)
    return float(values[order][np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)])


def _reach(radius: Array, azimuth: Array) -> float:
    """How far most sectors extend; the inlet duct widens only a few. Half a cell is added."""
    reach = np.zeros(13)
    np.maximum.at(reach, ((azimuth + np.pi) * 6 / np.pi).astype(int), radius)
    outermost = float(np.quantile(reach[reach > 0], 0.4, method="lower"))
    within = radius[radius < 0.992 * outermost]
    return outermost + (min(outermost - within.max(), 0.1 * outermost) / 2 if len(within) else 0.0)


def shape_from_points(field: FlowField, frame: Frame) -> tuple[Frame, Outline]:
    """Good to about half a cell. The pipe above the roof shows the vortex finder's radius."""
    radius, azimuth, depth = frame.cylindrical(field.points)
    size = float(np.quantile(radius, 0.9))
    groups = _by_depth(
        depth, max(size / 15, 400 * np.ptp(depth) / len(depth) if np.ptp(azimuth) > 4 else 0.0)
    )
    if len(groups) < 8:
        raise NotMeasurable("the points cover too little of the axis")
    levels = np.array([depth[g].mean() for g in groups])
    reach = np.array([_reach(radius[g], azimuth[g]) for g in groups])
    first = int(np.argmax(reach > 0.85 * reach[: len(reach) * 2 // 3].max()))
    if first == 0:
        raise NotMeasurable(
            "no outlet pipe stands above the roof to show the vortex finder; give --outlet-diameter and --vortex-finder-length, or a spec"
        )
    pipe = float(np.median(reach[:first]))
    annulus = np.flatnonzero((radius > 1.15 * pipe) & (depth > levels[first - 1]))
    roof = (
        float(
            depth[annulus].min()
            + min(
                depth[radius < pipe][depth[radius < pipe] < depth[annulus].min() - 0.01 * pipe].max(
                    initial=-np.inf
                ),
                depth[annulus].min(),
            )
        )
        / 2
    )
    floor = float(depth.max() + (levels[-1] - levels[-2]) / 2)
    outline = _outline(
        levels[first:] - roof,
        reach[first:],
        floor - roof,
        (pipe, pipe * (1 + 1e-4), 0.0),
        float(roof - depth.min()),
    )
    frame = _moved(frame, roof)
    return frame, replace(outline, finder_depth=_lip_from_flow(field, frame, outline))


def _lip_from_flow(field: FlowField, frame: Frame, outline: Outline) -> float:
    """Inside the vortex finder the whole flow goes up; below its lip, less does."""
    meridian = azimuthal_mean(
        field, frame, replace(outline, finder_depth=outline.cone_depth / 2), density=1.0
    )
    radii = (np.arange(40) + 0.5) / 40 * outline.finder_radius
    depths = np.linspace(0, outline.cone_depth / 2, 120)
    flows = np.array(
        [meridian.row(z, (0.0, outline.finder_radius), radii)["axial"] @ radii for z in depths]
    )
    below = np.flatnonzero(flows < 0.85 * np.median(flows[:6]))
    return float(depths[max(below[0] - 1, 1)] if len(below) else depths[len(depths) // 4])


def shape_below_roof(
    field: FlowField, frame: Frame, finder_radius: float, finder_depth: float
) -> tuple[Frame, Outline]:
    """For points that stop at the roof, with the vortex finder given."""
    radius, azimuth, depth = frame.cylindrical(field.points)
    roof = float(depth.min())
    groups = _by_depth(depth, max(finder_radius / 8, 400 * np.ptp(depth) / len(depth)))
    if len(groups) < 3:
        raise NotMeasurable("the points cover too little of the axis")
    levels, reach = np.array(
        [(depth[g].mean() - roof, _reach(radius[g], azimuth[g])) for g in groups]
    ).T
    finder = (finder_radius, finder_radius * (1 + 1e-4), finder_depth)
    return _moved(frame, roof), _outline(
        levels + 1e-9, reach, float(np.ptp(depth)) + 2e-9, finder, 0.0
    )
