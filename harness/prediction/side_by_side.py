"""Every analytic model, side by side, for one stage or several in series."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from statistics import median
from typing import get_args

from harness.calibration.record import Calibration
from harness.design.dust import Dust
from harness.design.point import Design, parameters_of
from harness.models import all_models
from harness.models.base import Estimate, Model, ModelOutput, NotApplicable
from harness.models.design_rules import saltation_ratio
from harness.prediction.estimator import Estimator, Fits, ModelResult
from harness.prediction.model_warnings import warnings_of
from harness.prediction.record import Prediction, add_estimate, conditions_of, scaled
from harness.prediction.series import escaping, in_series
from postproc.warning_codes.measuring import NOT_MEASURED
from postproc.warning_codes.models import MODEL_NOT_APPLICABLE
from postproc.warning_codes.stored import code_of

_BATCH = 50


def predict_design(design: Design, calibration: Calibration | None = None) -> Prediction:
    return next(predict_designs([design], calibration, worded=0))


def predict_designs(
    designs: Iterable[Design],
    calibration: Calibration | None = None,
    *,
    only: Iterable[str] | None = None,
    brief: bool = False,
    worded: int = 20,
) -> Iterator[Prediction]:
    """By the models named in `only`. A `brief` one has no outlet distribution.

    The first `worded` cases have their conditions in words as well as in numbers.
    """
    fits, names = Fits(calibration) if calibration else None, set(only or ())
    # Efficiency first: a model's later stages see the dust that it let through.
    models = [
        model
        for quantity in reversed(get_args(ModelOutput))
        for model in all_models()
        if model.quantity == quantity and (only is None or model.name in names)
    ]
    numbered = enumerate(designs)
    while batch := list(islice(numbered, _BATCH)):
        singles = _singles([d for _, d in batch if not d.next_stage], models, fits, brief)
        for index, design in batch:
            prediction = _train(design, models, fits, brief) if design.next_stage else next(singles)
            prediction.swept = design.swept
            prediction.conditions = conditions_of(design, in_words=index < worded)
            yield prediction


class _Stage:
    """One cyclone's prediction, while the models fill it in."""

    def __init__(self, name: str, design: Design, fits: Fits | None, brief: bool) -> None:
        self.prediction = Prediction(name, parameters_of(design))
        self._design, self._brief, self._estimator = design, brief, Estimator(design, fits)
        self._estimators = [self._estimator]
        self._answers: list[ModelResult] = []
        self._refusals: list[str] = []

    def add(self, model: Model, dust: Dust | None) -> Estimate | None:
        estimator, prediction = self._estimator, self.prediction
        if dust is not self._design.dust:
            estimator = Estimator(replace(self._design, dust=dust), estimator.fits)
            self._estimators.append(estimator)
        try:
            answer = estimator.answer(model)
        except NotApplicable as reason:
            self._refusals.append(
                NOT_MEASURED("No cut size: the spec has no [dust] density.")
                if dust is None and model.quantity == "d50_um"
                else MODEL_NOT_APPLICABLE(f"{model.name} does not apply: {reason}.", model.name)
            )
            add_estimate(prediction, model, None, dust, self._brief)
            return None
        self._answers.append(answer)
        add_estimate(prediction, model, answer.estimate, dust, self._brief)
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


def _singles(
    designs: list[Design], models: list[Model], fits: Fits | None, brief: bool
) -> Iterator[Prediction]:
    """One model at a time over many designs, which keeps its code in the processor's cache."""
    stages = [_Stage(design.name, design, fits, brief) for design in designs]
    for model in models:
        for stage, design in zip(stages, designs, strict=True):
            stage.add(model, design.dust)
    return iter([stage.finished() for stage in stages])


def _train(design: Design, models: list[Model], fits: Fits | None, brief: bool) -> Prediction:
    stages = [
        _Stage(f"{design.name} stage {number}", stage, fits, brief)
        for number, stage in enumerate(stages_of(design), 1)
    ]
    whole = Prediction(design.name, parameters_of(design))
    dusts: dict[str, list[Dust | None]] = {}
    for model in models:
        inlets = dusts.setdefault(model.name, [design.dust] * len(stages))
        estimates = []
        for index, stage in enumerate(stages):
            estimate = stage.add(model, inlets[index])
            estimates.append(estimate)
            if estimate and estimate.grade and index + 1 < len(stages):
                inlets[index + 1] = escaping(inlets[index], estimate.grade)
        add_estimate(whole, model, in_series(model.quantity, estimates), design.dust, brief)
    each = [stage.finished() for stage in stages]
    warnings = [
        code_of(warning)(f"Stage {n}: {warning}")
        for n, p in enumerate(each, 1)
        for warning in p.warnings
    ]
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
