"""What the models predict for one case, in the units and names that the user sees."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from harness.calibration.drops import Drop
from harness.calibration.fitted_model import Interval
from harness.design.dust import Dust, overall_efficiency, penetration_and_percentiles
from harness.design.point import Design
from harness.models.base import Estimate, Model
from harness.results.expected import Expected, expected_in_brief
from harness.spec.echo import conditions_as_read
from postproc.warning_codes.stored import warning_lists

ByModel = dict[str, float | None]
_OUTLET_SHARES = np.array([1, 5, 10, 16, 25, 50, 75, 84, 90, 95, 99]) / 100
_UNDERSIZE: list[float] = _OUTLET_SHARES.tolist()


@dataclass
class Prediction:
    """`expected` is the one answer: what a test of the built cyclone should measure.

    Each other quantity maps a model's name to its value, or to None where it does not apply.

    With stages in series, the figures are the whole train's, `vortex_exponent` and `details`
    are the first stage's, and `stages` has each stage alone. By quantity and model, `calibrated`
    names the data that a fit came from, `intervals` has the fit's own 95 % prediction interval,
    and `error_band` the range in which a measurement should fall. `calibrated_drop` says which
    pressure drop each calibrated model predicts. `conditions` are the gas, flow and dust as they
    were read, and `ranked_by` names the models by which the cases were ranked or filtered.
    `grade_curve` has `diameter_um`, and at those sizes the `efficiency` of each model and of
    "expected".
    """

    case: str
    parameters: dict[str, Any]
    swept: dict[str, Any] = field(default_factory=dict)
    pressure_drop_pa: ByModel = field(default_factory=dict)
    vortex_exponent: ByModel = field(default_factory=dict)
    d50_um: ByModel = field(default_factory=dict)
    d50_aerodynamic_um: ByModel = field(default_factory=dict)
    overall_efficiency: ByModel = field(default_factory=dict)
    outlet_concentration_kg_m3: ByModel = field(default_factory=dict)
    outlet_distribution: dict[str, dict[str, list[float]] | None] = field(default_factory=dict)
    intervals: dict[str, dict[str, Interval | None]] = field(default_factory=dict)
    calibrated: dict[str, dict[str, str]] = field(default_factory=dict)
    saltation_ratio: float | None = None
    details: dict[str, dict[str, float]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    stages: list["Prediction"] = field(default_factory=list)
    error_band: dict[str, dict[str, Interval | None]] = field(default_factory=dict)
    calibrated_drop: dict[str, Drop | None] = field(default_factory=dict)
    conditions: dict[str, Any] = field(default_factory=dict)
    ranked_by: dict[str, str] = field(default_factory=dict)
    expected: Expected = field(default_factory=dict)
    grade_curve: dict[str, Any] | None = None

    @property
    def calibration_titles(self) -> list[str]:
        tables = [table for part in (self, *self.stages) for table in part.calibrated.values()]
        return list(dict.fromkeys(title for table in tables for title in table.values()))

    def __repr__(self) -> str:
        return f"<Prediction {self.case}: {expected_in_brief(self.expected)}; warnings: {len(self.warnings)}>"

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        stages = [stage.summary() for stage in self.stages]
        rest = asdict(replace(self, warnings=[], stages=[]))
        return (
            {"case": self.case, "expected": None}
            | rest
            | warning_lists(self.warnings)
            | {"stages": stages}
        )


def add_estimate(
    prediction: Prediction, model: Model, estimate: Estimate | None, dust: Dust | None, brief: bool
) -> None:
    name = model.name
    if estimate and estimate.details:
        prediction.details.setdefault(name, {}).update(estimate.details)
    if model.quantity != "d50_um":
        getattr(prediction, model.quantity)[name] = estimate.value if estimate else None
        return
    d50 = aerodynamic = efficiency = concentration = outlet = None
    if estimate and dust:
        d50 = 1e6 * estimate.value
        aerodynamic = d50 * dust.aerodynamic_ratio
        if estimate.grade and dust.distribution:
            if brief:
                left, sizes = 1 - overall_efficiency(dust.distribution, estimate.grade), None
            else:
                left, sizes = penetration_and_percentiles(
                    dust.distribution, estimate.grade, _OUTLET_SHARES
                )
            efficiency, concentration = 1 - left, dust.concentration and left * dust.concentration
            if sizes is not None:
                outlet = {
                    "undersize": _UNDERSIZE.copy(),
                    "diameter_um": (1e6 * sizes).tolist(),
                }
    prediction.d50_um[name], prediction.d50_aerodynamic_um[name] = d50, aerodynamic
    prediction.overall_efficiency[name] = efficiency
    prediction.outlet_concentration_kg_m3[name] = concentration
    prediction.outlet_distribution[name] = outlet


def conditions_of(design: Design, *, in_words: bool) -> dict[str, Any]:
    """Actual values in SI, for all tubes together. The words cost as much as a prediction."""
    gas, dust, rate = design.gas, design.dust, design.flow_rate * design.tubes
    concentration = dust.concentration if dust else None
    return {
        "flow_rate_m3_s": rate,
        "mass_flow_kg_s": rate * gas.density,
        "temperature_k": gas.temperature,
        "pressure_pa": gas.pressure,
        "gas_density_kg_m3": gas.density,
        "viscosity_pa_s": gas.viscosity,
        "dust_concentration_kg_m3": concentration,
        "dust_loading_kg_kg": concentration and design.loading,
        "as_read": conditions_as_read(design) if in_words else None,
    }


def scaled(ends: Interval | None, factor: float) -> Interval | None:
    return (factor * ends[0], factor * ends[1]) if ends else None
