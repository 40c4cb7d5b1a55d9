"""From a mean flow to a case's result. Our own cases and ingested ones both come through here."""

from typing import TYPE_CHECKING

from harness.design.dust import UNIT_DENSITY, Dust, overall_efficiency
from harness.design.gas import Gas
from harness.design.point import Design
from harness.models import find_model
from harness.models.alexander import alexander_coefficient
from harness.models.muschelknautz import loading_fallout
from harness.results.error_band import cfd_spread, shipped_model_errors
from harness.results.result import CaseResult, Status
from postproc.field import Array
from postproc.measurements import Measurements
from postproc.meridian import MeridianField
from postproc.tracking.grade import GradeCurve, grade_curve
from postproc.warning_codes.measuring import NOT_MEASURED
from postproc.warning_codes.tracking import (
    ASSUMED_MIXING_LENGTH,
    LOADING_FALLOUT,
    LOADING_IGNORED,
    NO_DISPERSION,
    UNDECIDED_PARTICLES,
)

if TYPE_CHECKING:  # it loads numba, which a result without a dust does not need
    from postproc.tracking.particles import Suspension, Tracker

MOST_UNDECIDED = 0.05
# Above this, in kg/kg, dust slows the vortex.
HEAVIEST_ONE_WAY_LOADING = 0.01

TRACKING_CLOSURE = (
    "one-way, through the azimuthal mean; a Langevin model with eddy time 0.3 k/epsilon, "
    "shortened across the vortex by its rotation and scaled for the core's precession, which is "
    "fitted to measured cut sizes; a particle is collected where its own drift "
    "takes it to the outer wall or the floor, and is never re-entrained"
)

# The constant that each case implies: the model it belongs to and the quantity that it scales.
_IMPLIED = {
    "k_shepherd_lapple": ("shepherd-lapple", "pressure_drop_pa", 1.0),
    "k_texas": ("texas", "pressure_drop_pa", 1.0),
    "cut_point_correction": ("barth", "d50_um", 1e6),
}


def suspension_of(gas: Gas, dust: Dust) -> "Suspension":
    from postproc.tracking.particles import Suspension

    return Suspension(dust.stokes_density, gas.density, gas.viscosity, gas.mean_free_path)


def tracker_of(result: CaseResult) -> "Tracker | None":
    """For drawing paths. Without a dust it can draw streamlines only."""
    from postproc.tracking.particles import Tracker

    if result.meridian is None or "flow_rate_m3_s" not in result.values:
        return None
    if None in result.provenance.get("gas", {}).values():
        return None
    gas = result.design.gas if result.design else Gas(**result.provenance["gas"])
    dust = (result.design.dust if result.design else None) or Dust(
        result.provenance.get("dust_density_kg_m3") or UNIT_DENSITY
    )
    return Tracker(
        result.meridian,
        result.values["flow_rate_m3_s"],
        suspension_of(gas, dust),
        seed=1,
        coarseness=2.5,
    )


def _turbulence_warnings(values: dict[str, Array]) -> list[str]:
    if "radial_stress" not in values:
        return [
            NO_DISPERSION(
                "The data hold no k or R, so particles were tracked without turbulent dispersion: the grade curve is too sharp."
            )
        ]
    if "dissipation" not in values:
        return [
            ASSUMED_MIXING_LENGTH(
                "The data hold no epsilon, omega or nut, so tracking assumed a mixing length of 0.025 D."
            )
        ]
    return []


def measure_separation(
    found: Measurements,
    meridian: MeridianField,
    gas: Gas,
    dust: Dust,
    *,
    particles_per_size: int,
    seed: int,
) -> GradeCurve:
    from postproc.tracking.particles import Tracker

    tracker = Tracker(meridian, found.values["flow_rate_m3_s"], suspension_of(gas, dust), seed)
    found.warnings += _turbulence_warnings(meridian.values)
    curve = grade_curve(tracker, particles_per_size)
    found.values["undecided_share"] = curve.undecided_share
    if curve.undecided_share > MOST_UNDECIDED:
        found.warnings.append(
            UNDECIDED_PARTICLES(
                f"{curve.undecided_share:.0%} of the particles were neither collected nor escaped; "
                "the grade curve leaves them out."
            )
        )
    with found.attempt("cut size"):
        d50, error = 1e6 * curve.d50, 1e6 * curve.d50_sampling_error
        for name, ratio in (("d50_um", 1.0), ("d50_aerodynamic_um", dust.aerodynamic_ratio)):
            found.values[name], found.uncertainty[name] = ratio * d50, ratio * error
    with found.attempt("grade-curve slope"):
        found.values["grade_slope"] = curve.slope
    add_overall_efficiency(found, dust, curve)
    return curve


def add_overall_efficiency(found: Measurements, dust: Dust, curve: GradeCurve) -> None:
    if dust.distribution is None:
        found.warnings.append(
            NOT_MEASURED(
                "No overall efficiency: the dust has no size distribution. Give its sizes under [dust] in a spec."
            )
        )
    else:
        found.values["overall_efficiency"] = overall_efficiency(
            dust.distribution, curve.efficiency_at
        )


def add_loading(found: Measurements, design: Design, *, is_ingested: bool = False) -> None:
    """Tracking has caught the coarse end that falls out. It lacks the fines that a heavy dust sweeps out."""
    if "overall_efficiency" in found.values and design.loading:
        fallout, tracked = loading_fallout(design), found.values["overall_efficiency"]
        found.values["loading_fallout"] = fallout.share
        if fallout.swept:
            whole = fallout.swept + (1 - fallout.swept) * tracked
            found.values["overall_efficiency"] = max(whole, fallout.share)
            found.warnings.append(
                LOADING_FALLOUT(
                    f"The overall efficiency includes the {fallout.swept:.0%} of the fine dust that falls out with so heavy "
                    f"a loading, which is a formula and not CFD; tracking alone gives {tracked:.2%}."
                )
            )
    if design.loading <= HEAVIEST_ONE_WAY_LOADING:
        return
    if is_ingested:
        found.warnings.append(
            LOADING_IGNORED(
                f"The spec's loading of {design.loading:.3g} kg/kg slows a vortex, but the data do not say whether this one carried dust. "
                "It is measured as it stands, and a calibration takes any ingested field as dust-free."
            )
        )
    elif not design.cfd.dust_friction:
        found.warnings.append(
            LOADING_IGNORED(
                f"A loading of {design.loading:.3g} kg/kg slows the vortex, but this flow is of clean gas. "
                "cfd.dust_friction = true solves it with the dust's wall friction."
            )
        )


def add_implied_constants(found: Measurements, design: Design) -> None:
    """The Euler number, and each model's constant that would reproduce this case."""
    scales = {"euler": ("pressure_drop_pa", design.inlet_velocity_pressure)}
    for name, (model, quantity, unit) in _IMPLIED.items():
        if quantity in found.values:
            scales[name] = (
                quantity,
                unit * find_model(model, quantity).estimate(design, {name: 1.0}).value,
            )
    for name, (quantity, scale) in scales.items():
        for table in (found.values, found.uncertainty):
            if quantity in table:
                table[name] = table[quantity] / scale
    if "vortex_exponent" in found.values:
        found.values["alexander_c"] = alexander_coefficient(
            found.values["vortex_exponent"], design.geometry.diameter, design.gas.temperature
        )


def result_of(name: str, status: Status, found: Measurements, design: Design | None) -> CaseResult:
    if design is not None:
        add_implied_constants(found, design)
        add_loading(found, design, is_ingested=status == "ingested")
    return CaseResult(
        name,
        status,
        design,
        found.values,
        found.uncertainty,
        found.warnings,
        profiles=found.profiles,
        fits=found.fits,
    )


def add_error_bands(result: CaseResult) -> None:
    """To a case that we have just solved. One that is in doubt gets none."""
    design = result.design
    if design is None or result.doubts:
        return
    for name, value in result.values.items():
        if value > 0 and (spread := cfd_spread(name, design)):
            statistical = result.uncertainty.get(name, 0.0) / value
            result.error_band[name] = spread.plus(statistical).around(value)
    result.provenance["error_bands"] = {
        label: shipped_model_errors()[name].basis(design)
        for label, name in (("pressure_drops", "pressure_drop_pa"), ("cut_size", "d50_um"))
        if name in result.error_band
    }
