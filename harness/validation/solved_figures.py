"""The CFD's figures for the published points, as validation-cfd.json keeps them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from harness.calibration.observations import Observation
from harness.results.result import CaseResult
from harness.validation.model_error import Miss
from harness.validation.published import is_counted

Figures = dict[str, Any]

FORMAT_VERSION = 2
NOT_SOLVED: Figures = {"values": {}, "status": "not solved"}
# Each figure of the CFD that has a band of its own, and the measurement that it is set beside.
COMPARED = {
    "pressure_drop_pa": "pressure_drop_pa",
    "pressure_drop_wall_tap_pa": "pressure_drop_pa",
    "d50_um": "d50_um",
}
KEPT = (
    *COMPARED,
    "pressure_drop_total_pa",
    "grade_slope",
    "overall_efficiency",
    "peak_tangential_velocity_m_s",
    "vortex_exponent",
)


def figures_of(result: CaseResult, point: Observation) -> Figures:
    """None of a case that is in doubt. `grade_efficiency` is at the measured curve's sizes."""
    kept = () if result.doubts else KEPT
    figures: Figures = {
        "case": result.case,
        "status": result.status,
        "solver": result.provenance.get("solver"),
        "values": {name: result.values[name] for name in kept if name in result.values},
    }
    if kept and (curve := result.grade_curve):
        figures["grade_curve"] = {
            "diameter_um": (1e6 * curve.diameter).round(5).tolist(),
            "efficiency": curve.efficiency.round(5).tolist(),
        }
    if kept and point.grade and result.grade_curve:
        sizes = 1e-6 * np.array(point.grade)[:, 0]
        figures["grade_efficiency"] = result.grade_curve.efficiency_at(sizes).round(4).tolist()
    return figures


def misses_of(quantity: str, solved: Sequence[tuple[str, Observation, Figures]]) -> list[Miss]:
    return [
        Miss(
            data_set,
            point.remarks.get("laboratory", data_set),
            point.design,
            math.log(point.values[COMPARED[quantity]] / figures["values"][quantity]),
        )
        for data_set, point, figures in solved
        if is_counted(data_set)
        and COMPARED[quantity] in point.values
        and quantity in figures["values"]
    ]
