"""Finds the inlet and the outlet: by the flux through each patch, or else from the points."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from postproc.errors import InputError, NotMeasurable
from postproc.field import Array, Boundary, FlowField, Mask, Rows, some_rows
from postproc.frame import Frame
from postproc.inference.axis import unit
from postproc.inference.ducts import Duct, apart, duct_of, ducts_among_points
from postproc.inference.mouths import Mouth, mouths_of
from postproc.inference.throats import at_the_body
from postproc.meridian import MeridianField
from postproc.outline import Outline
from postproc.pressure import InletState, inlet_state, outlet_state

MOST_DUCTS = 20  # a thinner sector is a wedge, whose inlet goes all round
LEAST_UNDERFLOW = 0.03  # of the inflow; bare points do not show less


@dataclass(frozen=True)
class Inlet:
    """A ring is a stand-in for a duct, on the barrel. `bottom` is the depth of the lower edge.

    `swirling` says that the gas turns already as it enters an annulus: the vanes are not meshed.
    `copies` of the ducts make up the full circle.
    """

    kind: Literal["duct", "ring", "annulus"]
    state: InletState
    bottom: float = 0.0
    mouths: tuple[Mouth, ...] = ()
    swirling: bool = False
    copies: float = 1.0

    @property
    def ducts(self) -> tuple[Duct, ...]:
        return tuple(mouth.duct for mouth in self.mouths)

    @property
    def count(self) -> int:
        return round(self.copies * len(self.mouths))

    @property
    def area(self) -> float | None:
        return self.copies * sum(duct.area for duct in self.ducts) or None

    @property
    def speed(self) -> float | None:
        return self.state.flow_rate / self.area if self.area else None


def patches_by_flux(
    boundary: Boundary, faces: Mask, sign: int, named: str | None, *, least: float = 0.1
) -> list[str]:
    """`sign` is 1 for outlets and -1 for inlets. A patch must carry `least` of what the busiest does."""
    if named:
        if named not in boundary.patch_names:
            raise InputError(
                f"There is no patch named {named}, only: {', '.join(boundary.patch_names)}."
            )
        return [named]
    count = len(boundary.patch_names)
    flux = np.bincount(boundary.patch[faces], sign * boundary.outflow[faces], count)
    # Gas runs along a wall whose values are those of the cells beside it, but hardly through it.
    along = np.bincount(
        boundary.patch[faces],
        (np.linalg.norm(boundary.velocity, axis=1) * np.linalg.norm(boundary.areas, axis=1))[faces],
        count,
    )
    flux[flux <= 0.01 * along] = 0
    return [
        name
        for name, flow in zip(boundary.patch_names, flux, strict=True)
        if flow > least * flux.max() > 0
    ]


def with_values_on(field: FlowField, names: list[str]) -> FlowField:
    """Patches that were exported without values take those of the nearest points."""
    from scipy.spatial import KDTree

    boundary = field.boundary
    assert boundary is not None
    faces = np.any([boundary.faces_of(name) for name in names], axis=0)
    velocity = boundary.velocity.copy()
    pressure = (
        np.full(len(faces), np.nan) if boundary.pressure is None else boundary.pressure.copy()
    )
    lacks_pressure = field.pressure is not None and not np.isfinite(pressure[faces]).all()
    if velocity[faces].any() and not lacks_pressure:
        return field
    moving = field.at(field.moving)
    nearest = KDTree(moving.points, balanced_tree=False).query(boundary.centres[faces])[1]
    if not velocity[faces].any():
        velocity[faces] = moving.velocity[nearest]
    if moving.pressure is not None and lacks_pressure:
        pressure[faces] = moving.pressure[nearest]
    return replace(field, boundary=replace(boundary, velocity=velocity, pressure=pressure))


def _of_ducts(
    ends: list[Duct],
    state: InletState,
    field: FlowField,
    frame: Frame,
    outline: Outline,
    *,
    on_nodes: bool = False,
    copies: float = 1.0,
) -> Inlet:
    ducts = at_the_body(ends, field, frame, outline, on_nodes=on_nodes)
    mouths = mouths_of(ducts, field, frame, outline, copies)
    bottom = max(mouth.bottom for mouth in mouths)
    return Inlet("duct", state, bottom, mouths, copies=copies)


def _duct_of_faces(field: FlowField, faces: Rows, frame: Frame, size: float) -> Duct:
    """The duct runs as the gas in it does, since its patch may be cut askew."""
    boundary = field.boundary
    assert boundary is not None
    inward = -boundary.areas[faces].sum(axis=0)
    corners = boundary.corners_of(np.isin(np.arange(len(boundary.patch)), faces))
    reach = np.linalg.norm(np.ptp(corners, axis=0))
    some = some_rows(len(field.points), 100_000)
    near = some[np.linalg.norm(field.points[some] - corners.mean(axis=0), axis=1) < reach]
    near = near[frame.cylindrical(field.points[near])[0] > 1.25 * size]
    velocity = field.velocity[near] if len(near) >= 4 else boundary.velocity[faces]
    direction = unit(velocity.mean(axis=0))
    if not 0.5 < direction @ unit(inward) < np.cos(np.radians(4)):
        direction = unit(inward)
    duct = duct_of(corners, direction, float(inward @ direction), frame)
    return replace(duct, flow_rate=-float(boundary.outflow[faces].sum()))


def inlet_from_patches(
    field: FlowField,
    names: list[str],
    frame: Frame,
    outline: Outline,
    *,
    density: float,
    copies: float,
) -> Inlet:
    field = with_values_on(field, names)
    boundary = field.boundary
    assert boundary is not None
    faces = np.any([boundary.faces_of(name) for name in names], axis=0)
    if boundary.outflow[faces].sum() >= 0:
        raise NotMeasurable(f"no gas enters through {', '.join(names)}")
    state = inlet_state(field, faces, density=density, copies=copies)
    radius, azimuth, _ = frame.cylindrical(boundary.centres[faces])
    sizes, normals = np.linalg.norm(boundary.areas[faces], axis=1), unit(boundary.areas[faces])
    outward, around, up = frame.directions(azimuth)

    def mean(values: Array) -> float:
        return float(np.average(values, weights=sizes))

    size = outline.diameter / 2
    if mean(np.sum(normals * up, axis=1)) > 0.7:
        swirl = mean(np.sum(boundary.velocity[faces] * around, axis=1))
        return Inlet(
            "annulus", state, swirling=swirl > 0.15 * state.flow_rate / copies / sizes.sum()
        )
    is_on_barrel = mean(np.sum(normals * outward, axis=1)) > 0.99 and mean(radius) < 1.1 * size
    if is_on_barrel or copies > MOST_DUCTS:
        return Inlet("ring", state, float(frame.cylindrical(boundary.corners_of(faces))[2].max()))
    groups = [np.flatnonzero(faces)[group] for group in apart(azimuth, least=0.0)]
    ducts = [_duct_of_faces(field, group, frame, size) for group in groups]
    return _of_ducts(ducts, state, field, frame, outline, copies=copies)


def _state(
    field: FlowField, chosen: Rows, weights: Array, flow_rate: float, density: float
) -> InletState:
    if field.pressure is None:
        return InletState(flow_rate, None, None)
    static = field.pressure[chosen] * field.pascals_per_unit(density)
    total = static + density * np.sum(field.velocity[chosen] ** 2, axis=1) / 2
    return InletState(flow_rate, *(float(np.average(p, weights=weights)) for p in (static, total)))


def underflow_among_points(meridian: MeridianField, flow_rate: float, density: float) -> float:
    """What runs down the foot of the cone, if that is steady along it or the outlet pipe lacks it."""
    outline, flows = meridian.outline, []
    for depth in outline.cone_depth - np.array([0.05, 0.15, 0.25]) * outline.diameter:
        span = outline.spans(depth)[0]
        radii = (np.arange(100) + 0.5) / 100 * span[1]
        flows.append(
            -2 * np.pi * span[1] / 100 * (meridian.row(depth, span, radii)["axial"] @ radii)
        )
    flow, lacking = (
        float(np.median(flows)),
        flow_rate - outlet_state(meridian, density=density).flow_rate,
    )
    return (
        flow
        if flow > LEAST_UNDERFLOW * flow_rate and (lacking > flow / 2 or np.ptp(flows) < 0.3 * flow)
        else 0.0
    )


def inlet_from_points(
    field: FlowField,
    at_rest: Mask,
    frame: Frame,
    meridian: MeridianField,
    *,
    density: float,
    on_nodes: bool,
) -> Inlet:
    """The far ends of the ducts if there are any, or else the outermost gas beside the vortex finder."""
    outline = meridian.outline
    if found := ducts_among_points(field, at_rest, frame, outline, on_nodes=on_nodes):
        ducts = [duct for duct, _, _ in found]
        flow = sum(duct.flow_rate for duct in ducts)
        weights = np.concatenate([duct.area * shares for duct, _, shares in found])
        state = _state(
            field, np.concatenate([rows for _, rows, _ in found]), weights, flow, density
        )
        underflow = underflow_among_points(meridian, flow, density)
        leaving = outlet_state(meridian, density=density).flow_rate + underflow
        # A few centres outline a round duct no better than they give the pipe's flow, so both count.
        is_rough = not on_nodes and field.boundary is None and ducts[0].section != "rectangular"
        share = (1 + leaving / flow) / 2 if is_rough and abs(leaving / flow - 1) < 0.1 else 1.0
        ducts = [duct.enlarged(float(share)) for duct in ducts]
        state = replace(state, flow_rate=float(share * flow), underflow=underflow)
        return _of_ducts(ducts, state, field, frame, outline, on_nodes=on_nodes)
    flow = outlet_state(meridian, density=density).flow_rate
    radius, azimuth, depth = frame.cylindrical(field.points)
    _, around, up = frame.directions(azimuth)
    beside = (
        (depth >= 0) & (depth <= outline.finder_depth) & (radius > outline.finder_radii(depth)[1])
    )
    beside &= ~at_rest
    if not beside.any():
        raise NotMeasurable("the inlet was not found")
    top = np.flatnonzero(beside & (depth <= np.quantile(depth[beside], 0.1)))
    swirl, axial = (
        np.average(np.sum(field.velocity[top] * direction[top], axis=1), weights=radius[top])
        for direction in (around, up)
    )
    if -axial * np.pi * (outline.diameter**2 / 4 - outline.finder_outer_radius**2) > 0.7 * flow:
        state = _state(field, top, np.ones(len(top)), flow, density)
        return Inlet("annulus", state, swirling=bool(abs(swirl) > 0.15 * abs(axial)))
    ring = np.flatnonzero(beside & (radius >= 0.99 * radius[beside].max()))
    return Inlet(
        "ring", _state(field, ring, np.ones(len(ring)), flow, density), outline.finder_depth
    )
