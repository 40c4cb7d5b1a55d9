"""The data that a calibration is fitted to: solved cases, ingested ones and measurement tables."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from harness.calibration.drops import Drop
from harness.calibration.rig_table import read_rig
from harness.design.dust import overall_efficiency
from harness.design.point import Design
from harness.models.barth import traced_cut_size
from harness.results.result import CaseResult, numerics_of
from harness.spec.document import Document
from postproc.warning_codes.cfd import SOLVED_SMOOTH
from postproc.warning_codes.stored import code_of

TRACED = "traced_d50_um"
# Nearer to 0 or 1 than this, an efficiency traces only the far tail of the dust.
TRACEABLE = 5e-4
# Relative standard uncertainties, where a case gives none.
ASSUMED_UNCERTAINTY = {"measured": 0.05, "simulated": 0.01}
_CFD = ("axisymmetric", "3d")


@dataclass(frozen=True)
class Observation:
    """`values` and their 95 % `uncertainty` are keyed and scaled as a result's are.

    `drop` says which drop stands under `pressure_drop_pa`, once one has been chosen. `grade`
    is a measured grade curve: diameters in micrometres, each with its efficiency. `place` is the
    file and row of a measurement.
    """

    case: str
    design: Design
    fidelity: str
    turbulence_model: str | None
    values: dict[str, float]
    uncertainty: dict[str, float] = field(default_factory=dict)
    origin: str = ""
    has_closure: bool = False
    remarks: dict[str, Any] = field(default_factory=dict)
    numerics_revision: int | None = None
    is_ingested: bool = False
    drop: Drop | None = None
    grade: tuple[tuple[float, float], ...] = ()
    place: str = ""

    @property
    def variant(self) -> str | None:
        """How the CFD's set-up departs from the validated one."""
        return None if self.fidelity == "measured" else self.design.cfd.variant

    @property
    def has_dust_friction(self) -> bool:
        is_our_cfd = self.fidelity in _CFD and not self.is_ingested
        return is_our_cfd and self.design.cfd.dust_friction

    def as_run(self) -> "Observation":
        """CFD without dust friction is dust-free, whatever concentration its spec names."""
        dust = self.design.dust
        if self.fidelity not in _CFD or self.has_dust_friction or not (dust and dust.concentration):
            return self
        return replace(self, design=replace(self.design, dust=replace(dust, concentration=None)))

    def value(self, quantity: str) -> float | None:
        dust, efficiency = self.design.dust, self.values.get("overall_efficiency", 0.0)
        if (
            quantity == TRACED
            and dust
            and dust.distribution
            and TRACEABLE < efficiency < 1 - TRACEABLE
        ):
            return 1e6 * traced_cut_size(dust.distribution, efficiency)
        return self.values.get(quantity)

    def relative_error(self, quantity: str) -> float:
        dust = self.design.dust
        if quantity == TRACED and "overall_efficiency" in self.uncertainty and dust:
            assert dust.distribution
            middle, half = (t["overall_efficiency"] for t in (self.values, self.uncertainty))
            coarse, fine = (
                traced_cut_size(dust.distribution, min(max(end, TRACEABLE), 1 - TRACEABLE))
                for end in (middle - half, middle + half)
            )
            return max(math.log(coarse / fine) / 4, 1e-4)
        if quantity in self.uncertainty:
            return max(self.uncertainty[quantity] / self.values[quantity] / 2, 1e-4)
        return ASSUMED_UNCERTAINTY["measured" if self.fidelity == "measured" else "simulated"]

    @property
    def fingerprint(self) -> str:
        """Tells whether a measurement was in a fit, whichever table it came from."""
        numbers = (
            self.design.geometry.diameter,
            self.design.inlet_velocity,
            *(v for name, v in sorted(self.values.items()) if name != "grade_slope"),
        )
        return " ".join(f"{number:.3g}" for number in numbers)


def reason_to_leave_out(result: CaseResult) -> str | None:
    if result.status == "failed" or result.doubts:
        return (result.doubts or result.warnings or ["Failed."])[0]
    if result.design is None:
        return "Its inlet's area or its gas is not known; ingest it with a spec."
    if result.profiles and "vortex_exponent" not in result.values:
        return "It has no free vortex."
    return None


def _as_tracked(result: CaseResult) -> dict[str, float]:
    """The fall-out in a CFD case's efficiency is a model's own figure, so no model is fitted to it."""
    values, dust = dict(result.values), result.design.dust if result.design else None
    if values.pop("loading_fallout", 0.0):
        values.pop("overall_efficiency", None)
        if result.grade_curve and dust and dust.distribution:
            tracked = result.grade_curve.efficiency_at
            values["overall_efficiency"] = overall_efficiency(dust.distribution, tracked)
    return values


def observe(
    results: Iterable[CaseResult], origin: str = ""
) -> tuple[list[Observation], dict[str, str]]:
    """Also returns the reason for each case that cannot be used. Each stage in series is a case."""
    observations, left_out = [], {}
    for result in (stage for case in results for stage in (case, *case.stages[1:])):
        if (reason := reason_to_leave_out(result)) or result.design is None:
            left_out[result.case] = reason or ""
            continue
        fidelity, cfd = result.provenance.get("fidelity", "profiles"), result.design.cfd
        has_closure = fidelity == "axisymmetric" and not (
            cfd.inlet_constriction or cfd.vane_exit_angle
        )
        model = result.provenance.get("turbulence_model", "of unknown model")
        design = result.design
        if SOLVED_SMOOTH in map(code_of, result.warnings):
            design = replace(design, geometry=replace(design.geometry, roughness=0.0))
        observations.append(
            Observation(
                result.case,
                design,
                fidelity,
                model,
                _as_tracked(result),
                result.uncertainty,
                origin,
                has_closure,
                numerics_revision=numerics_of(result),
                is_ingested=result.status == "ingested",
            )
        )
    return observations, left_out


def observe_rig(
    path: Path, base: Document | None = None, base_path: Path | None = None
) -> tuple[list[Observation], list[str]]:
    """One row a measurement. Also returns what was taken for what, ignored or filled in."""
    points, notes = read_rig(path, base or {}, base_path or path)
    observations = [
        Observation(
            point.design.name,
            point.design,
            "measured",
            None,
            point.values,
            point.uncertainty,
            path.name,
            remarks=point.remarks,
            grade=point.grade,
            place=f"{path.name}, row {point.line}",
        )
        for point in points
    ]
    return observations, notes


def read_measurements(
    path: Path, base: Document | None = None, base_path: Path | None = None
) -> list[Observation]:
    """For the tables that we ship, whose reading needs no notes."""
    return observe_rig(path, base, base_path)[0]
