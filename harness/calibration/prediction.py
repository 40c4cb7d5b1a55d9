"""Every analytic model, side by side, for one stage or several in series."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from statistics import median
from typing import Any, get_args

import numpy as np

from harness.calibration.answers import Answer, Estimator, Fits
from harness.calibration.cautions import uncalibrated_notes, warnings_of
from harness.calibration.drops import Drop
from harness.calibration.fitted_model import Interval
from harness.calibration.record import Calibration
from harness.calibration.series import escaping, in_series
from harness.design.dust import Dust, penetration_and_percentiles
from harness.design.point import Design, parameters_of
from harness.models import all_models
from harness.models.base import Estimate, Model, NotApplicable, Quantity
from harness.models.design_rules import saltation_ratio

ByModel = dict[str, float | None]
_OUTLET_SHARES = np.array([1, 5, 10, 16, 25, 50, 75, 84, 90, 95, 99]) / 100


@dataclass
class Prediction:
    """Each quantity maps a model's name to its value, or to None where it does not apply.

    With stages in series, the figures are the whole train's, `vortex_exponent` and `details`
    are the first stage's, and `stages` has each stage alone. By quantity and model, `calibrated`
    names the data that a fit came from, `intervals` has the fit's own 95 % prediction interval,
    and `error_band` the range in which a measurement should fall. `calibrated_drop` says which
    pressure drop each calibrated model predicts.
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

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return asdict(self)


def predict_design(design: Design, calibration: Calibration | None = None) -> Prediction:
    return next(predict_designs([design], calibration))


def predict_designs(
    designs: Iterable[Design], calibration: Calibration | None = None
) -> Iterator[Prediction]:
    """Quicker than one at a time, with a calibration."""
    fits = Fits(calibration) if calibration else None
    return (_train(d, fits) if d.next_stage else _single(d, fits) for d in designs)


@cache
def _models() -> list[Model]:
    """Efficiency first: a model's later stages see the dust that it let through."""
    order = get_args(Quantity)[::-1]
    return sorted(all_models(), key=lambda model: order.index(model.quantity))


class _Stage:
    """One cyclone's prediction, while the models fill it in."""

    def __init__(self, name: str, design: Design, fits: Fits | None) -> None:
        self.prediction = Prediction(name, parameters_of(design))
        self._design, self._fits, self._estimator = design, fits, Estimator(design, fits)
        self._estimators = [self._estimator]
        self._answers: list[Answer] = []
        self._refusals: list[str] = []

    def add(self, model: Model, dust: Dust | None) -> Estimate | None:
        estimator, prediction = self._estimator, self.prediction
        if dust is not self._design.dust:
            estimator = Estimator(replace(self._design, dust=dust), self._fits)
            self._estimators.append(estimator)
        try:
            answer = estimator.answer(model)
        except NotApplicable as reason:
            self._refusals.append(
                "No cut size: the spec has no [dust] density."
                if dust is None and model.quantity == "d50_um"
                else f"{model.name} does not apply: {reason}."
            )
            _record(prediction, model, None, dust)
            return None
        self._answers.append(answer)
        _record(prediction, model, answer.estimate, dust)
        if answer.data:
            name, quantity = model.name, model.quantity
            scale = 1e6 if quantity == "d50_um" else 1.0
            prediction.calibrated.setdefault(quantity, {})[name] = answer.title
            prediction.intervals.setdefault(quantity, {})[name] = scaled(answer.interval, scale)
            prediction.error_band.setdefault(quantity, {})[name] = scaled(answer.band, scale)
            if quantity == "pressure_drop_pa":
                prediction.calibrated_drop[name] = answer.data.drop
        return answer.estimate

    def finished(self) -> Prediction:
        prediction, design = self.prediction, self._design
        drops = [drop for drop in prediction.pressure_drop_pa.values() if drop]
        prediction.saltation_ratio = saltation_ratio(design)
        notes = warnings_of(self._estimators, self._answers, median(drops) if drops else None)
        prediction.warnings = notes + list(dict.fromkeys(self._refusals))
        return prediction


def _single(design: Design, fits: Fits | None) -> Prediction:
    stage = _Stage(design.name, design, fits)
    for model in _models():
        stage.add(model, design.dust)
    stage.prediction.swept = design.swept
    return stage.finished()


def _train(design: Design, fits: Fits | None) -> Prediction:
    stages = [
        _Stage(f"{design.name} stage {number}", stage, fits)
        for number, stage in enumerate(stages_of(design), 1)
    ]
    whole = Prediction(design.name, parameters_of(design), design.swept)
    dusts: dict[str, list[Dust | None]] = {}
    for model in _models():
        inlets = dusts.setdefault(model.name, [design.dust] * len(stages))
        estimates = []
        for index, stage in enumerate(stages):
            estimate = stage.add(model, inlets[index])
            estimates.append(estimate)
            if estimate and estimate.grade and index + 1 < len(stages):
                inlets[index + 1] = escaping(inlets[index], estimate.grade)
        _record(whole, model, in_series(model.quantity, estimates), design.dust)
    each = [stage.finished() for stage in stages]
    warnings = [f"Stage {n}: {warning}" for n, p in enumerate(each, 1) for warning in p.warnings]
    _add_drop_bands(whole, each)
    return replace(whole, stages=each, warnings=warnings, saltation_ratio=each[0].saltation_ratio)


def _add_drop_bands(whole: Prediction, stages: list[Prediction]) -> None:
    """The stages share their errors, so the ends of their bands add."""
    for name in whole.pressure_drop_pa:
        given = [stage.error_band.get("pressure_drop_pa", {}).get(name) for stage in stages]
        if len(bands := [band for band in given if band]) == len(stages):
            low, high = map(sum, zip(*bands, strict=True))
            whole.error_band.setdefault("pressure_drop_pa", {})[name] = (low, high)


def stages_of(design: Design) -> list[Design]:
    return [design, *stages_of(design.next_stage)] if design.next_stage else [design]


def calibrated_estimate(
    model: Model, design: Design, calibration: Calibration | None
) -> tuple[Estimate, Interval | None, str | None]:
    """With its interval and the data behind it, if it is calibrated, and its range's warnings."""
    estimator = Estimator(design, Fits(calibration) if calibration else None)
    answer = estimator.answer(model)
    unfitted = uncalibrated_notes([answer], design) if calibration else []
    notes = (*estimator.calibration_notes, *unfitted, *answer.notes)
    return replace(answer.estimate, warnings=notes), answer.interval, answer.title or None


def calibrated_band(
    model: Model, design: Design, calibration: Calibration | None
) -> Interval | None:
    """In SI. None if the model is not calibrated, or the error of its data is not known."""
    if calibration is None or calibration.fit_for(model, design) is None:
        return None
    return Estimator(design, Fits(calibration)).answer(model).band


def scaled(ends: Interval | None, factor: float) -> Interval | None:
    return (factor * ends[0], factor * ends[1]) if ends else None


def _record(
    prediction: Prediction, model: Model, estimate: Estimate | None, dust: Dust | None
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
            left, sizes = penetration_and_percentiles(
                dust.distribution, estimate.grade, _OUTLET_SHARES
            )
            efficiency, concentration = 1 - left, dust.concentration and left * dust.concentration
            if sizes is not None:
                outlet = {
                    "undersize": _OUTLET_SHARES.tolist(),
                    "diameter_um": (1e6 * sizes).tolist(),
                }
    prediction.d50_um[name], prediction.d50_aerodynamic_um[name] = d50, aerodynamic
    prediction.overall_efficiency[name] = efficiency
    prediction.outlet_concentration_kg_m3[name] = concentration
    prediction.outlet_distribution[name] = outlet
