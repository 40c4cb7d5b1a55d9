"""The data that a calibration is fitted to: solved cases, ingested ones and measurement tables."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from harness.calibration.drops import DROPS, Drop
from harness.design.point import Design
from harness.models.barth import traced_cut_size
from harness.results.numerics import numerics_of
from harness.results.result import CaseResult
from harness.spec.document import Document
from harness.spec.loading import design_at
from harness.spec.settings_table import REMARKS, read_settings
from postproc.errors import InputError
from postproc.units import to_si

TRACED = "traced_d50_um"
# Nearer to 0 or 1 than this, an efficiency traces only the far tail of the dust.
TRACEABLE = 5e-4
# Relative standard uncertainties, where a case gives none.
ASSUMED_UNCERTAINTY = {"measured": 0.05, "simulated": 0.01}
_CFD = ("axisymmetric", "3d")
# How the releases whose CFD took no roughness marked a case that had some.
_SOLVED_SMOOTH = "The CFD has smooth walls"
_MEASURED = {
    "pressure_drop": ("pressure_drop_pa", "pressure", 1.0),
    "pressure_drop_wall_tap": ("pressure_drop_wall_tap_pa", "pressure", 1.0),
    "pressure_drop_total": ("pressure_drop_total_pa", "pressure", 1.0),
    "d50": ("d50_um", "length", 1e6),
    "vortex_exponent": ("vortex_exponent", "share", 1.0),
    "efficiency": ("overall_efficiency", "share", 1.0),
}
# Headings with the unit in their name, as in the measured data that we ship.
_ALIASES = {
    "family": ("cyclone.family", ""),
    "diameter_m": ("cyclone.diameter", "m"),
    "inlet_velocity_m_s": ("flow.inlet_velocity", "m/s"),
    "gas_density_kg_m3": ("gas.density", "kg/m^3"),
    "particle_density_kg_m3": ("dust.density", "kg/m^3"),
    "pressure_drop_pa": ("pressure_drop", "Pa"),
    "pressure_drop_wall_tap_pa": ("pressure_drop_wall_tap", "Pa"),
    "pressure_drop_total_pa": ("pressure_drop_total", "Pa"),
    "d50_um": ("d50", "um"),
    "efficiency_pct": ("efficiency", "%"),
}


@dataclass(frozen=True)
class Observation:
    """`values` and their 95 % `uncertainty` are keyed and scaled as a result's are.

    `drop` says which drop stands under `pressure_drop_pa`, once one has been chosen. `grade`
    is a measured grade curve: diameters in micrometres, each with its efficiency.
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
            *(v for _, v in sorted(self.values.items())),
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


def observe(
    results: Iterable[CaseResult], origin: str = ""
) -> tuple[list[Observation], dict[str, str]]:
    """Also returns the reason for each case that cannot be used."""
    observations, left_out = [], {}
    for result in results:
        if (reason := reason_to_leave_out(result)) or result.design is None:
            left_out[result.case] = reason or ""
            continue
        fidelity, cfd = result.provenance.get("fidelity", "profiles"), result.design.cfd
        has_closure = fidelity == "axisymmetric" and not (
            cfd.inlet_constriction or cfd.vane_exit_angle
        )
        model = result.provenance.get("turbulence_model", "of unknown model")
        design = result.design
        if any(warning.startswith(_SOLVED_SMOOTH) for warning in result.warnings):
            design = replace(design, geometry=replace(design.geometry, roughness=0.0))
        observations.append(
            Observation(
                result.case,
                design,
                fidelity,
                model,
                result.values,
                result.uncertainty,
                origin,
                has_closure,
                numerics_revision=numerics_of(result),
                is_ingested=result.status == "ingested",
            )
        )
    return observations, left_out


def read_measurements(
    path: Path, base: Document | None = None, base_path: Path | None = None
) -> list[Observation]:
    """One row a measurement: keys of the spec, over `base`, and what was measured."""
    columns = (*_MEASURED, *(f"{name}_uncertainty" for name in _MEASURED), *REMARKS)
    observations = []
    for line, row in read_settings(path, columns, _ALIASES):
        place = f"{path}, row {line}"
        values, uncertainty = _measured(row, "", place), _measured(row, "_uncertainty", place)
        if not values:
            raise InputError(
                f"{place}: nothing is measured. Add a value under one of: {', '.join(_MEASURED)}."
            )
        settings = {"name": f"{path.stem[:60]} row {line}"} | {
            key: value for key, value in row.items() if key not in columns
        }
        design = design_at(base or {}, settings, base_path or path, place)
        if "d50_um" in values and design.dust is None:
            raise InputError(f"{place}: a d50 needs dust.density, in a column or in --spec.")
        remarks = {key: row[key] for key in REMARKS if key in row}
        drops = set(DROPS.values())
        for name, (key, _, _) in _MEASURED.items():
            if key in uncertainty and key not in values and values.keys() & drops and key in drops:
                raise InputError(
                    f"{place}: {name}_uncertainty is given, but {name} is not. "
                    "Name an uncertainty's column after its drop's."
                )
        uncertainty = {key: value for key, value in uncertainty.items() if key in values}
        observations.append(
            Observation(
                design.name,
                design,
                "measured",
                None,
                values,
                uncertainty,
                path.name,
                remarks=remarks,
            )
        )
    return observations


def _measured(row: dict[str, Any], suffix: str, place: str) -> dict[str, float]:
    found = {}
    for name, (quantity, kind, scale) in _MEASURED.items():
        if (given := row.get(name + suffix)) is not None:
            try:
                found[quantity] = scale * to_si(given, kind)
            except ValueError as error:
                raise InputError(
                    f"{place}: {name + suffix} = {given}: {error}, or in the heading's brackets."
                ) from None
            if (
                not 0
                < found[quantity]
                <= (1.5 if quantity == "vortex_exponent" else 1 if kind == "share" else 1e7)
            ):
                raise InputError(
                    f"{place}: {name + suffix} = {given}: must be above zero and possible; write a percentage with %."
                )
    return found
