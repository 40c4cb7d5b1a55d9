"""Puts the inferences together: from a flow field to its frame, outline and inlet, and checks them."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from postproc.errors import InputError, NotMeasurable
from postproc.field import Array, Boundary, FlowField, Mask
from postproc.frame import Frame
from postproc.inference import axis, checks
from postproc.inference.averaging import mean_within
from postproc.inference.cuts import Cuts, cut
from postproc.inference.descriptions import described, underflow_notes
from postproc.inference.openings import (
    Inlet,
    inlet_from_patches,
    inlet_from_points,
    patches_by_flux,
)
from postproc.inference.placing import Hints, as_given, locate, shape_without_tube, turned_over
from postproc.inference.shape import Shape, shape_from_boundary
from postproc.inference.sketch import sketch_of
from postproc.meridian import MeridianField
from postproc.outline import Outline
from postproc.pressure import outlet_state
from postproc.warning_codes.measuring import NOT_MEASURED
from postproc.warning_codes.reading import PRESSURE_UNIT
from postproc.warning_codes.shape import (
    DENSITY_MISFIT,
    NO_INLET_PATCH,
    OUTLET_CHOICE,
    SECOND_INFLOW,
)

# More points than this at rest are not a mesh's wall nodes, but the space around the cyclone.
MOST_AT_REST = 0.45
_UPSIDE_DOWN = (
    "the gas outlet is at the other end; --axis must point to it, and --outlet-patch name it"
)


@dataclass
class Survey:
    """Without `has_finder`, only the vortex below the outline's stand-in for one can be measured."""

    frame: Frame
    meridian: MeridianField
    inlet: Inlet | None
    is_axisymmetric: bool
    has_finder: bool
    inferred: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    sketch: dict[str, Array] = field(default_factory=dict)


@dataclass
class _Openings:
    """`faces` are all but a sector's sides."""

    boundary: Boundary
    sector: axis.Sector | None
    faces: Mask
    inlets: list[str]
    outlets: list[str]

    @property
    def copies(self) -> float:
        return 2 * np.pi / self.sector.angle if self.sector else 1.0

    def middle(self, name: str) -> Array:
        return self.boundary.centres[self.boundary.faces_of(name)].mean(axis=0)

    def outflow(self, names: list[str]) -> float:
        flows = self.boundary.outflow
        return self.copies * sum(float(flows[self.boundary.faces_of(name)].sum()) for name in names)


def _openings(boundary: Boundary, hints: Hints) -> _Openings:
    sector = axis.find_sector(boundary)
    faces = ~sector.sides if sector else np.ones(len(boundary.centres), dtype=bool)
    inlets = patches_by_flux(boundary, faces, -1, hints.inlet_patch)
    outlets = patches_by_flux(boundary, faces, 1, hints.outlet_patch)
    return _Openings(boundary, sector, faces, inlets, outlets)


def _settle_pressure_unit(
    flow: FlowField, meridian: MeridianField, density: float, warnings: list[str]
) -> FlowField:
    """Where the file does not say whether its pressure is kinematic, the vortex does."""
    implied = checks.implied_density(meridian)
    if flow.kinematic is None:
        is_kinematic = abs(implied - 1) < min(abs(implied / density - 1), checks.DENSITY_TOLERANCE)
        flow = replace(
            flow, kinematic=is_kinematic and "pressure" not in flow.source.get("stated_gas", ())
        )
        meaning = (
            f"kinematic, and multiplied by {density:.4g} kg/m^3" if flow.kinematic else "pascals"
        )
        warnings.append(
            PRESSURE_UNIT(
                f"The file gives no pressure unit. By the vortex's radial equilibrium it is {meaning}; --pressure-unit overrides this."
            )
        )
        implied *= flow.pascals_per_unit(density)
        meridian.values["pressure"] *= flow.pascals_per_unit(density)
    if abs(implied / density - 1) > checks.DENSITY_TOLERANCE:
        warnings.append(
            DENSITY_MISFIT(
                f"Implausible: the pressure across the vortex fits a density of {implied:.3g} kg/m^3, not {density:.3g}. "
                "Check --density and --pressure-unit."
            )
        )
    return flow


def _by_patches(
    flow: FlowField, openings: _Openings, shape: Shape, density: float, warnings: list[str]
) -> Inlet:
    """Whatever gas crosses the boundary in the lower half of the body is the underflow."""
    boundary, outline = openings.boundary, shape.outline
    flowing = {
        name
        for sign in (1, -1)
        for name in patches_by_flux(boundary, openings.faces, sign, None, least=0.002)
    }
    depths = {name: shape.frame.cylindrical(openings.middle(name)[None])[2][0] for name in flowing}
    low = sorted(name for name in flowing if depths[name] > outline.cone_depth / 2)
    openings.inlets = [name for name in openings.inlets if name not in low] or openings.inlets
    low = [name for name in low if name not in openings.inlets]
    openings.outlets = [name for name in openings.outlets if name not in low]
    inlet = inlet_from_patches(
        flow, openings.inlets, shape.frame, outline, density=density, copies=openings.copies
    )
    if low and openings.outlets:
        warnings.append(
            OUTLET_CHOICE(
                f"The gas outlet is {', '.join(openings.outlets)}, and {', '.join(low)} the dust outlet."
            )
        )
    for name in sorted(flowing - {*low, *openings.inlets, *openings.outlets}):
        if (share := -openings.outflow([name]) / inlet.state.flow_rate) > 0.005:
            warnings.append(
                SECOND_INFLOW(
                    f"Another {share:.1%} of gas enters through {name}, which the inlet and its flow rate leave out."
                )
            )
    return replace(inlet, state=replace(inlet.state, underflow=openings.outflow(low)))


def _with_entry(outline: Outline, inlet: Inlet | None) -> Outline:
    if inlet and inlet.kind == "annulus":
        return replace(outline, entry="axial")
    bottom = inlet.bottom if inlet and inlet.bottom > 0 else outline.finder_depth
    is_at_lip = abs(bottom / outline.finder_depth - 1) < 0.02
    return replace(outline, inlet_height=outline.finder_depth if is_at_lip else bottom)


def _imbalance(seen: Survey, density: float) -> float:
    """Between a duct and the outlet pipe; 0 where there is nothing to compare."""
    if not (seen.inlet and seen.inlet.ducts):
        return 0.0
    state = seen.inlet.state
    try:
        leaving = outlet_state(seen.meridian, density=density).flow_rate + state.underflow
    except NotMeasurable:
        return 0.0
    return abs(leaving / state.flow_rate - 1)


def survey(flow: FlowField, hints: Hints, *, density: float) -> Survey:
    """Raises NotMeasurable if the flow is not a cyclone's."""
    from scipy.spatial import QhullError

    at_rest = np.zeros(len(flow.points), bool) if flow.on_nodes is False else ~flow.moving
    if MOST_AT_REST < at_rest.mean() < 1 and flow.boundary is None:
        flow, at_rest = flow.at(~at_rest), at_rest[~at_rest]
    at_rest &= 0.01 < at_rest.mean() < 1
    on_nodes = bool(flow.on_nodes or at_rest.any())
    try:
        seen = _survey(flow, hints, at_rest, density, on_nodes)
    except (InputError, NotMeasurable):
        raise
    except (ValueError, IndexError, QhullError) as error:  # some part of a cyclone had no points
        raise NotMeasurable(
            f"the points do not make out a cyclone's shape ({error})"[:200]
        ) from error
    # Nodes that move on the walls look like cells' centres, but for the flow that they then carry.
    if flow.on_nodes is None and not on_nodes and (imbalance := _imbalance(seen, density)) > 0.04:
        other = _survey(flow, hints, at_rest, density, True)
        seen = other if 0 < _imbalance(other, density) < min(0.03, imbalance - 0.04) else seen
    if seen.inlet and hints.flow_rate:
        state = replace(seen.inlet.state, flow_rate=hints.flow_rate)
        seen.inlet = replace(seen.inlet, state=state)
        seen.inferred |= {"flow_rate_m3_s": hints.flow_rate, "inlet_velocity_m_s": seen.inlet.speed}
    return seen


def _cuts(openings: _Openings, frame: Frame) -> Cuts:
    angle = openings.sector.angle if openings.sector else None
    return cut(openings.boundary, openings.faces, frame, angle)


def _upright(
    flow: FlowField, openings: _Openings | None, hints: Hints
) -> tuple[Frame, Cuts | None, Shape | None]:
    """The frame, and the boundary's cuts and shape in it. The vortex finder settles which way is up."""
    outlets = openings.outlets if openings else []
    outlet = openings.middle(outlets[0]) if openings and len(outlets) == 1 else None
    frame = locate(flow, hints, openings.sector if openings else None, outlet)
    is_told = hints.axis is not None or hints.outlet_patch is not None
    if openings is None:
        by_flow = axis.oriented(
            *axis.sample_of(flow), np.array(frame.origin), np.array(frame.axis), keep_up=False
        )
        if by_flow.sense != frame.sense and np.any(flow.velocity @ frame.axis):
            raise NotMeasurable(_UPSIDE_DOWN)
        return frame, None, None
    cuts = _cuts(openings, frame)
    if shape := shape_from_boundary(openings.boundary, openings.faces, frame, cuts):
        return frame, cuts, shape
    other = turned_over(frame)
    other_cuts = _cuts(openings, other)
    if not (shape := shape_from_boundary(openings.boundary, openings.faces, other, other_cuts)):
        return frame, cuts, None
    if is_told:
        raise NotMeasurable(_UPSIDE_DOWN)
    return other, other_cuts, shape


def _survey(flow: FlowField, hints: Hints, at_rest: Mask, density: float, on_nodes: bool) -> Survey:
    openings = _openings(flow.boundary, hints) if flow.boundary else None
    sector = openings.sector if openings else None
    frame, cuts, shape = _upright(flow, openings, hints)
    shape = as_given(
        shape or shape_without_tube(flow, frame, hints, cuts, at_rest, on_nodes=on_nodes), hints
    )
    warnings = list(shape.warnings)
    meridian = mean_within(flow, at_rest, shape, density)
    if flow.pressure is not None:
        flow = _settle_pressure_unit(flow, meridian, density, warnings)
    inlet = None
    try:
        if openings and openings.inlets:
            inlet = _by_patches(flow, openings, shape, density, warnings)
        elif shape.has_finder:
            inlet = inlet_from_points(
                flow, at_rest, shape.frame, meridian, density=density, on_nodes=on_nodes
            )
            warnings.append(
                NO_INLET_PATCH(
                    f"There is no inlet patch: the inlet's pressure is from the points in the {inlet.kind}, and the flow rate from the {'duct' if inlet.ducts else 'outlet pipe'}."
                )
            )
    except NotMeasurable as reason:
        warnings.append(NOT_MEASURED(f"No inlet: {reason}."))
    outline = _with_entry(shape.outline, inlet)
    shape = replace(shape, outline=outline)
    inferred = described(shape, inlet) | {
        "sector_deg": float(np.degrees(sector.angle)) if sector else None,
        "inlet_patches": openings.inlets if openings else [],
        "outlet_patches": openings.outlets if openings else [],
        "values_at": "nodes" if on_nodes else "cell centres",
        "kinematic_pressure": flow.kinematic,
    }
    warnings += underflow_notes(inferred)
    if openings:
        ratio = checks.volume_ratio(
            openings.boundary, openings.faces, shape.frame, outline, openings.copies
        )
        inferred["mesh_volume_over_outline"] = ratio
        warnings += checks.volume_doubts(ratio)
        if inlet and openings.inlets and (leaving := openings.outflow(openings.outlets)):
            warnings += checks.balance_doubts(inlet.state, leaving)
    else:
        warnings += checks.stray_doubts(flow, shape.frame, outline)
    # A duct that was cut off from the rest of a mesh has no end face to take its section from.
    is_cut = flow.source.get("is_part") and not inferred["inlet_patches"]
    warnings += (
        checks.duct_doubts(None if is_cut else flow.boundary, shape.frame, outline, inlet)
        if inlet
        else []
    )
    is_flat = axis.spread_of(axis.sample_of(flow)[0])[0] < 3
    roof = float(frame.cylindrical(np.array([shape.frame.origin]))[2][0])
    return Survey(
        shape.frame,
        meridian.with_outline(outline),
        inlet,
        is_flat or bool(sector and sector.angle < 0.3),
        shape.has_finder,
        inferred,
        warnings,
        sketch_of(flow, shape, cuts, roof, inlet),
    )
