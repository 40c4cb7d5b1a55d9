"""Measures a case that we solved, from the solver's files."""

import math
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from harness.analysis import TRACKING_CLOSURE, measure_separation, result_of
from harness.design import Design
from harness.foam.case import CasePlan, plan_case
from harness.foam.convergence import Convergence, judge
from harness.foam.state import SolveState
from harness.foam.validity import cfd_warnings
from harness.foam.wedge import WEDGE_ANGLE
from harness.result import CaseResult
from postproc.frame import Frame
from postproc.measure import Measurements, measure_flow
from postproc.meridian import azimuthal_mean
from postproc.pressure import InletState, inlet_state
from postproc.readers.openfoam import read_openfoam


def failed_case(design: Design, state: SolveState | None, reason: str) -> CaseResult:
    warnings = [f"Failed, so nothing was measured: {reason}."]
    provenance = _provenance(plan_case(design), state) if state else {}
    return CaseResult(design.name, "failed", design, warnings=warnings, provenance=provenance)


def measure_case(plan: CasePlan, folder: Path, state: SolveState) -> CaseResult:
    plan = replace(plan, schedule=state.schedule)
    design, density = plan.design, plan.design.gas.density
    field = read_openfoam(folder)
    assert field.boundary is not None
    meridian = azimuthal_mean(field, Frame(), plan.wedge.outline, density=density)
    patch = inlet_state(
        field, field.boundary.faces_of("inlet"), density=density, copies=2 * math.pi / WEDGE_ANGLE
    )
    assert patch.static_pressure is not None and patch.total_pressure is not None
    inlet = InletState(
        design.flow_rate,
        patch.static_pressure + plan.inlet.static_rise,
        patch.total_pressure + plan.inlet.total_rise,
    )
    found = measure_flow(meridian, inlet, density=density)
    convergence = judge(folder, plan)
    _add_uncertainty(found, convergence)
    if state.status == "unconverged":
        found.warnings.insert(0, f"Unconverged: {state.reason}.")
    found.warnings += [f"It {retry}." for retry in state.retries]
    found.warnings += cfd_warnings(design, found.values["peak_tangential_velocity_m_s"])
    curve = None
    if design.dust is None:
        found.warnings.append("No cut size: the spec has no [dust] density.")
    else:
        curve = measure_separation(
            found, meridian, design.gas, design.dust, **asdict(design.tracking)
        )
    result = result_of(
        design.name, "converged" if state.status == "converged" else "unconverged", found, design
    )
    result.grade_curve, result.meridian, result.history = curve, meridian, convergence.history
    result.provenance = _provenance(plan, state) | {
        "averaging_window_s": [plan.schedule.averaging_start, plan.schedule.end_time],
        "convergence": {
            name: {k: v for k, v in asdict(window).items() if math.isfinite(v)}
            for name, window in convergence.statistics.items()
        },
    }
    return result


def _add_uncertainty(found: Measurements, convergence: Convergence) -> None:
    drop, swirl = convergence.statistics["pressure_drop"], convergence.statistics["peak_swirl"]
    for name, value in found.values.items():
        window = drop if name.startswith("pressure_drop") else swirl
        if name.startswith(("pressure_drop", "peak_tangential")):
            found.uncertainty[name] = abs(value * window.uncertainty / window.mean)


def _provenance(plan: CasePlan, state: SolveState) -> dict[str, Any]:
    return {
        "solver": state.solver,
        **asdict(plan.design.cfd),
        "entry": plan.design.entry,
        "closures": plan.inlet.statements | {"tracking": TRACKING_CLOSURE},
        "mesh": {
            "cells": plan.wedge.cell_count,
            "wedge_angle_deg": round(math.degrees(WEDGE_ANGLE), 6),
        },
        "time_step_s": state.schedule.time_step,
        "solver_seconds": round(state.seconds, 1),
        "retries": state.retries,
        "started_from": state.started_from,
    }
