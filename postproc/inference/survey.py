"""Puts the inferences together: from a flow field to its frame, outline and inlet."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from postproc.errors import NotMeasurable
from postproc.field import Array, FlowField
from postproc.frame import Frame, Vector
from postproc.inference import axis, shape
from postproc.inference.openings import (
    Inlet,
    inlet_from_patches,
    inlet_from_points,
    patches_by_flux,
)
from postproc.meridian import MeridianField, azimuthal_mean
from postproc.outline import Outline
from postproc.pressure import outlet_state
from postproc.profiles import profile_at, station_depths

DENSITY_TOLERANCE = 0.15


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


@dataclass
class Survey:
    frame: Frame
    meridian: MeridianField
    inlet: Inlet | None
    is_axisymmetric: bool
    inferred: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def _locate(
    flow: FlowField, hints: Hints, sector: axis.Sector | None, outlet: Array | None
) -> Frame:
    points, velocity = axis.sample_of(flow)
    filled, directions = axis.spread_of(points)
    if hints.axis is not None and hints.origin is not None:
        point, direction = np.array(hints.origin), np.array(hints.axis)
    elif sector:
        point, direction = sector.point, sector.direction
    elif filled == 2:
        point, direction = axis.axis_in_plane(points, velocity, directions)
    else:
        point, direction = axis.axis_of_volume(points, velocity)
        if flow.boundary is not None:
            point, direction = axis.axis_of_walls(flow.boundary, point, direction)
    if hints.axis is not None or hints.origin is not None:
        # The inferred line is turned about the middle of the data.
        point = (
            np.array(hints.origin)
            if hints.origin
            else point + direction * ((points.mean(axis=0) - point) @ direction)
        )
        direction = np.array(hints.axis) if hints.axis else direction
    if hints.axis is None and outlet is not None:
        direction = direction * (np.sign((outlet - points.mean(axis=0)) @ direction) or 1.0)
    frame = axis.oriented(
        points, velocity, point, direction, keep_up=hints.axis is not None or outlet is not None
    )
    axis.check_round(frame, points)
    return frame


def _shape(
    flow: FlowField, frame: Frame, faces: Any, hints: Hints, warnings: list[str]
) -> tuple[Frame, Outline]:
    found = shape.shape_from_boundary(flow.boundary, faces, frame) if flow.boundary else None
    if found is None:
        try:
            found = shape.shape_from_points(flow, frame)
            warnings.append(
                "The shape was taken from the points, to about half a cell, and the vortex finder's length from the flow."
            )
        except NotMeasurable:
            spare = hints.spare_finder or (None, None)
            radius, depth = hints.finder_radius or spare[0], hints.finder_depth or spare[1]
            if radius is None or depth is None:
                raise
            found = shape.shape_below_roof(flow, frame, radius, depth)
    frame, outline = found
    if hints.finder_radius:
        thickness = outline.finder_outer_radius - outline.finder_radius
        outline = replace(
            outline,
            finder_radius=hints.finder_radius,
            finder_outer_radius=hints.finder_radius + thickness,
        )
    outline = replace(outline, finder_depth=hints.finder_depth or outline.finder_depth)
    if not (
        0 < outline.finder_depth < outline.cone_depth
        and outline.finder_outer_radius < outline.wall_radius(outline.finder_depth)
    ):
        raise NotMeasurable(
            f"a vortex finder {2 * outline.finder_radius:.3g} m wide and {outline.finder_depth:.3g} m long does not fit "
            f"a body {outline.diameter:.3g} m wide; give --outlet-diameter and --vortex-finder-length"
        )
    return frame, outline


def implied_density(meridian: MeridianField) -> float:
    """From radial equilibrium, dp/dr = rho v_t^2/r. It is 1 for kinematic pressure."""
    ratios = []
    for depth in station_depths(meridian.outline):
        profile = profile_at(meridian, depth)
        assert profile.pressure is not None
        part = slice(20, 85)
        rise = (
            np.sum(
                (profile.tangential**2 / profile.radius)[part][1:]
                + (profile.tangential**2 / profile.radius)[part][:-1]
            )
            / 2
        )
        ratios.append(
            (profile.pressure[part][-1] - profile.pressure[part][0])
            / (rise * (profile.radius[1] - profile.radius[0]))
        )
    return float(np.median(ratios))


def _settle_pressure_unit(
    flow: FlowField, meridian: MeridianField, density: float, warnings: list[str]
) -> FlowField:
    """Where the file does not say whether its pressure is kinematic, the vortex does."""
    implied = implied_density(meridian)
    if flow.kinematic is None:
        flow = replace(
            flow, kinematic=abs(implied - 1) < min(abs(implied / density - 1), DENSITY_TOLERANCE)
        )
        meaning = (
            f"kinematic, and multiplied by {density:.4g} kg/m^3" if flow.kinematic else "pascals"
        )
        warnings.append(
            f"The file gives no pressure unit. By the vortex's radial equilibrium it is {meaning}; --pressure-unit overrides this."
        )
        implied *= flow.pascals_per_unit(density)
    if abs(implied / density - 1) > DENSITY_TOLERANCE:
        warnings.append(
            f"Implausible: the pressure across the vortex fits a density of {implied:.3g} kg/m^3, not {density:.3g}. "
            "Check --density and --pressure-unit."
        )
    return flow


def survey(flow: FlowField, hints: Hints, *, density: float) -> Survey:
    """Raises NotMeasurable if the flow is not a cyclone's."""
    boundary, inlets, outlets, outlet, sector, faces = flow.boundary, [], [], None, None, None
    if boundary is not None:
        sector = axis.find_sector(boundary)
        faces = ~sector.sides if sector else np.ones(len(boundary.centres), dtype=bool)
        inlets = patches_by_flux(boundary, faces, -1, hints.inlet_patch)
        outlets = patches_by_flux(boundary, faces, 1, hints.outlet_patch)
        if len(outlets) == 1:
            outlet = boundary.centres[boundary.faces_of(outlets[0])].mean(axis=0)
    warnings: list[str] = []
    frame, outline = _shape(flow, _locate(flow, hints, sector, outlet), faces, hints, warnings)
    meridian = azimuthal_mean(flow, frame, outline, density=density)
    if flow.pressure is not None:
        unit_was_unknown = flow.kinematic is None
        flow = _settle_pressure_unit(flow, meridian, density, warnings)
        if unit_was_unknown:
            meridian.values["pressure"] *= flow.pascals_per_unit(density)
    inlet = None
    try:
        if inlets:
            inlet = inlet_from_patches(
                flow,
                inlets,
                frame,
                density=density,
                copies=2 * np.pi / sector.angle if sector else 1.0,
            )
        else:
            inlet = inlet_from_points(
                flow,
                frame,
                outline,
                outlet_state(meridian, density=density).flow_rate,
                density=density,
            )
            warnings.append(
                f"There is no inlet patch: the inlet's pressure is from the points in the {inlet.kind}, and the flow rate from the outlet pipe."
            )
    except NotMeasurable as reason:
        warnings.append(f"No inlet: {reason}.")
    if inlet and hints.flow_rate:
        inlet = replace(inlet, state=replace(inlet.state, flow_rate=hints.flow_rate))
    if inlet and inlet.kind == "annulus":
        outline = replace(outline, entry="axial")
    else:
        bottom = inlet.bottom if inlet and inlet.bottom > 0 else outline.finder_depth
        outline = replace(
            outline,
            inlet_height=outline.finder_depth
            if abs(bottom / outline.finder_depth - 1) < 0.02
            else bottom,
        )
    inferred = {
        "axis": list(frame.axis),
        "roof_centre_m": list(frame.origin),
        "rotation": "anticlockwise from above" if frame.sense > 0 else "clockwise from above",
        "sector_deg": float(np.degrees(sector.angle)) if sector else None,
        "diameter_m": outline.diameter,
        "outlet_diameter_m": 2 * outline.finder_radius,
        "vortex_finder_length_m": outline.finder_depth,
        "total_height_m": outline.cone_depth,
        "dust_outlet_diameter_m": 2 * float(outline.wall_radius(outline.cone_depth)),
        "inlet": inlet.kind if inlet else None,
        "inlet_patches": inlets,
        "outlet_patches": outlets,
        "flow_rate_m3_s": inlet.state.flow_rate if inlet else None,
        "kinematic_pressure": flow.kinematic,
    }
    is_flat = axis.spread_of(axis.sample_of(flow)[0])[0] < 3
    return Survey(
        frame,
        meridian.with_outline(outline),
        inlet,
        is_flat or bool(sector and sector.angle < 0.3),
        inferred,
        warnings,
    )
