"""Finds the inlet and the outlet: by the flux through each patch, or else from the points."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from postproc.errors import InputError, NotMeasurable
from postproc.field import Boundary, FlowField, Mask
from postproc.frame import Frame
from postproc.inference.axis import unit
from postproc.outline import Outline
from postproc.pressure import InletState, inlet_state


@dataclass(frozen=True)
class Inlet:
    """A ring is a stand-in for a duct, on the barrel. `speed` and `height` are a duct's own.

    `swirling` says that the gas turns already as it enters an annulus: the vanes are not meshed.
    """

    kind: Literal["duct", "ring", "annulus"]
    state: InletState
    bottom: float = 0.0
    speed: float | None = None
    height: float | None = None
    swirling: bool = False


def patches_by_flux(boundary: Boundary, faces: Mask, sign: int, named: str | None) -> list[str]:
    """`sign` is 1 for outlets and -1 for inlets."""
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
        if flow > 0.1 * flux.max() > 0
    ]


def inlet_from_patches(
    field: FlowField, names: list[str], frame: Frame, *, density: float, copies: float
) -> Inlet:
    boundary = field.boundary
    assert boundary is not None
    faces = np.any([boundary.faces_of(name) for name in names], axis=0)
    if boundary.outflow[faces].sum() >= 0:
        raise NotMeasurable(f"no gas enters through {', '.join(names)}")
    state = inlet_state(field, faces, density=density, copies=copies)
    _, azimuth, depth = frame.cylindrical(boundary.centres[faces])
    sizes, normals = np.linalg.norm(boundary.areas[faces], axis=1), unit(boundary.areas[faces])
    outward, around, up = frame.directions(azimuth)

    def mean(values: np.ndarray) -> float:
        return float(np.average(values, weights=sizes))

    speed = state.flow_rate / (copies * sizes.sum())
    if mean(np.sum(normals * up, axis=1)) > 0.7:
        return Inlet(
            "annulus",
            state,
            swirling=mean(np.sum(boundary.velocity[faces] * around, axis=1)) > 0.15 * speed,
        )
    middle = mean(depth)
    rows = len(np.unique(np.round(depth / (1e-3 * sizes.sum() ** 0.5))))
    # The spread of an even strip, allowing for its being sampled at face centres.
    height = (
        float(np.sqrt(12 * mean((depth - middle) ** 2) / (1 - 1 / max(rows, 2) ** 2))) or 2 * middle
    )
    if mean(np.sum(normals * outward, axis=1)) > 0.99:
        return Inlet("ring", state, middle + height / 2)
    return Inlet("duct", state, middle + height / 2, float(speed), height)


def inlet_from_points(
    field: FlowField, frame: Frame, outline: Outline, flow_rate: float, *, density: float
) -> Inlet:
    """The far end of a duct if there is one, or else the outermost gas beside the vortex finder."""
    radius, azimuth, depth = frame.cylindrical(field.points)
    _, around, up = frame.directions(azimuth)
    body, kind = outline.diameter / 2, "ring"
    outside = (
        (radius > 1.08 * outline.wall_radius(depth))
        & (depth > -0.1 * body)
        & (depth < outline.cone_depth / 2)
    )
    beside = (depth >= 0) & (depth <= outline.finder_depth) & (radius > outline.finder_outer_radius)
    if outside.sum() >= 4:
        upstream = -field.points @ unit(field.velocity[outside].mean(axis=0))
        chosen, kind = outside & (upstream >= np.quantile(upstream[outside], 0.8)), "duct"
    elif beside.any():
        top = beside & (depth <= np.quantile(depth[beside], 0.1))
        annulus = np.pi * (body**2 - outline.finder_outer_radius**2)
        entering = (
            -np.average(np.sum(field.velocity[top] * up[top], axis=1), weights=radius[top])
            * annulus
        )
        chosen, kind = (
            (top, "annulus")
            if entering > 0.7 * flow_rate
            else (beside & (radius >= 0.99 * radius[beside].max()), "ring")
        )
    else:
        raise NotMeasurable("the inlet was not found")
    velocity = field.velocity[chosen]
    static, total = None, None
    if field.pressure is not None:
        static = float(field.pressure[chosen].mean()) * field.pascals_per_unit(density)
        total = static + density * float(np.sum(velocity**2, axis=1).mean()) / 2
    state = InletState(flow_rate, static, total)
    if kind == "duct":
        height = float(depth[chosen].max() + max(depth[chosen].min(), 0.0))
        return Inlet("duct", state, height, float(np.linalg.norm(velocity.mean(axis=0))), height)
    if kind == "ring":
        return Inlet("ring", state, outline.finder_depth)
    swirl, axial = (
        abs(np.sum(velocity * direction[chosen], axis=1).mean()) for direction in (around, up)
    )
    return Inlet("annulus", state, swirling=bool(swirl > 0.15 * axial))
