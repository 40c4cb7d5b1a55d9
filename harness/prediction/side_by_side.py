"""Every analytic model, side by side, for one stage or several in series."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import get_args

from harness.calibration.record import Calibration
from harness.design.dust import Dust, GradeEfficiency
from harness.design.point import Design, parameters_of, stages_of
from harness.models import all_models
from harness.models.base import Estimate, Model, ModelOutput, NotApplicable
from harness.models.design_rules import saltation_ratio
from harness.prediction.estimator import Estimator, Fits, ModelResult
from harness.prediction.expectation import Expectation, Expecter
from harness.prediction.grade_table import grade_table
from harness.prediction.model_warnings import warnings_of
from harness.prediction.record import Prediction, add_estimate, conditions_of, scaled
from harness.prediction.series import escaping, in_series
from harness.results.expected import Expected, value_of
from postproc.field import Array
from postproc.warning_codes.measuring import NOT_MEASURED
from postproc.warning_codes.models import MODEL_NOT_APPLICABLE
from postproc.warning_codes.stored import code_of

_BATCH = 50
Grades = dict[str, GradeEfficiency | None]


def predict_design(design: Design, calibration: Calibration | None = None) -> Prediction:
    return next(predict_designs([design], calibration, worded=0))


def predict_designs(
    designs: Iterable[Design],
    calibration: Calibration | None = None,
    *,
    only: Iterable[str] | None = None,
    brief: bool = False,
    worded: int = 20,
    sizes: Array | None = None,
) -> Iterator[Prediction]:
    """The expected answer, and the models named in `only`. A `brief` one has no outlet distribution.

    The first `worded` cases have their conditions in words as well as in numbers, and a grade
    curve. With `sizes`, every case has its curve, at those.
    """
    fits, names = Fits(calibration) if calibration else None, set(only or ())
    expecter = Expecter(calibration)
    # Efficiency first: a model's later stages see the dust that it let through.
    models = [
        model
        for quantity in reversed(get_args(ModelOutput))
        for model in all_models()
        if model.quantity == quantity and (only is None or model.name in names)
    ]
    numbered = enumerate(designs)
    while batch := list(islice(numbered, _BATCH)):
        expectations = [expecter.of_design(design) for _, design in batch]
        singles = _singles([d for _, d in batch if not d.next_stage], models, fits, brief)
        for (index, design), expectation in zip(batch, expectations, strict=True):
            if design.next_stage:
                prediction, grades = _train(design, expectation, models, fits, brief)
            else:
                stage = next(singles)
                prediction, grades = stage.finished(expectation.answer), stage.grades
            prediction.swept = design.swept
            prediction.conditions = conditions_of(design, in_words=index < worded)
            if index < worded or sizes is not None:
                prediction.grade_curve = grade_table(expectation, grades, sizes)
            yield prediction


class _Stage:
    """One cyclone's prediction, while the models fill it in."""

    def __init__(self, name: str, design: Design, fits: Fits | None, brief: bool) -> None:
        self.prediction = Prediction(name, parameters_of(design))
        self._design, self._brief, self._estimator = design, brief, Estimator(design, fits)
        self._estimators = [self._estimator]
        self._answers: list[ModelResult] = []
        self._refusals: list[str] = []
        self.grades: Grades = {}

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
            if model.quantity == "d50_um":
                self.grades[model.name] = None
            return None
        self._answers.append(answer)
        add_estimate(prediction, model, answer.estimate, dust, self._brief)
        if answer.estimate.grade:
            self.grades[model.name] = answer.estimate.grade
        if answer.data:
            name, quantity = model.name, model.quantity
            scale = 1e6 if quantity == "d50_um" else 1.0
            prediction.calibrated.setdefault(quantity, {})[name] = answer.title
            prediction.intervals.setdefault(quantity, {})[name] = scaled(answer.interval, scale)
            prediction.error_band.setdefault(quantity, {})[name] = scaled(answer.band, scale)
            if quantity == "pressure_drop_pa":
                prediction.calibrated_drop[name] = answer.data.drop
        return answer.estimate

    def finished(self, expected: Expected) -> Prediction:
        prediction, design = self.prediction, self._design
        prediction.expected, prediction.saltation_ratio = expected, saltation_ratio(design)
        notes = warnings_of(self._estimators, self._answers, value_of(expected, "pressure_drop_pa"))
        prediction.warnings = notes + list(dict.fromkeys(self._refusals))
        return prediction


def _singles(
    designs: list[Design], models: list[Model], fits: Fits | None, brief: bool
) -> Iterator[_Stage]:
    """One model at a time over many designs, which keeps its code in the processor's cache."""
    stages = [_Stage(design.name, design, fits, brief) for design in designs]
    for model in models:
        for stage, design in zip(stages, designs, strict=True):
            stage.add(model, design.dust)
    return iter(stages)


def _train(
    design: Design, expectation: Expectation, models: list[Model], fits: Fits | None, brief: bool
) -> tuple[Prediction, Grades]:
    stages = [
        _Stage(f"{design.name} stage {number}", stage, fits, brief)
        for number, stage in enumerate(stages_of(design), 1)
    ]
    whole = Prediction(design.name, parameters_of(design), expected=expectation.answer)
    grades: Grades = {}
    dusts: dict[str, list[Dust | None]] = {}
    for model in models:
        inlets = dusts.setdefault(model.name, [design.dust] * len(stages))
        estimates = []
        for index, stage in enumerate(stages):
            estimate = stage.add(model, inlets[index])
            estimates.append(estimate)
            if estimate and estimate.grade and index + 1 < len(stages):
                inlets[index + 1] = escaping(inlets[index], estimate.grade)
        together = in_series(model.quantity, estimates)
        add_estimate(whole, model, together, design.dust, brief)
        if model.quantity == "d50_um":
            grades[model.name] = together.grade if together else None
    answers = expectation.stages or [expectation.answer] * len(stages)
    each = [stage.finished(answer) for stage, answer in zip(stages, answers, strict=True)]
    warnings = [
        code_of(warning)(f"Stage {n}: {warning}", getattr(warning, "model", None))
        for n, p in enumerate(each, 1)
        for warning in p.warnings
    ]
    _add_drop_bands(whole, each)
    whole = replace(whole, stages=each, warnings=warnings, saltation_ratio=each[0].saltation_ratio)
    return whole, grades


def _add_drop_bands(whole: Prediction, stages: list[Prediction]) -> None:
    """The stages share their errors, so the ends of their bands add."""
    for name in whole.pressure_drop_pa:
        given = [stage.error_band.get("pressure_drop_pa", {}).get(name) for stage in stages]
        if len(bands := [band for band in given if band]) == len(stages):
            low, high = map(sum, zip(*bands, strict=True))
            whole.error_band.setdefault("pressure_drop_pa", {})[name] = (low, high)
