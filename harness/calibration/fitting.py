"""Fits one model's constants to one kind of data."""

import math
from collections.abc import Sequence

import numpy as np

from harness.calibration.fitted_model import Fit, FittedConstant, Interval, PowerLaw, Residual
from harness.calibration.least_squares import LeastSquares, reported
from harness.calibration.observations import TRACED, Observation
from harness.calibration.record import Refusal
from harness.calibration.regression import Folds, Regression, is_identifiable
from harness.calibration.variables import VARIABLES
from harness.design.point import Design
from harness.models.base import RANGE_VARIABLES, Constant, Model, NotApplicable
from postproc.field import Array

FEWEST_FOLDS = 4
LEAST_VARIATION = 1.05
LEAST_INFLUENCE = 0.05  # of the first constant on the answer, in logs
MOST_FOLDS = 60
CLOSURE_VARIABLES = ("b/D", "vane_angle_deg")


def _starting_values(model: Model, designs: Sequence[Design]) -> dict[str, float]:
    if model.traced:
        return {constant.name: float(index == 0) for index, constant in enumerate(model.constants)}
    return {
        c.name: float(np.mean([c.textbook(d) or float(i == 0) for d in designs]))
        for i, c in enumerate(model.constants)
    }


def answer_of(model: Model, design: Design, values: dict[str, float] | None) -> float | None:
    try:
        value = reported(model, model.estimate(design, values).value)
    except NotApplicable:
        return None
    return value if value > 0 else None


def _shape(design: Design) -> tuple[float, ...]:
    sizes = [m(design) for name, m in VARIABLES.items() if "/D" in name or "angle" in name]
    return tuple(round(math.log(size or 1.0), 2) for size in (*sizes, design.geometry.scroll_wrap))


def _folds(observations: list[Observation], values: list[float]) -> tuple[Folds, str | None]:
    for kind, keys in (
        ("geometry", [_shape(o.design) for o in observations]),
        ("case", list(zip(values, range(len(values)), strict=True))),
    ):
        folds = np.unique(np.array(keys), axis=0, return_inverse=True)[1].ravel()
        if folds.max() + 1 > MOST_FOLDS:
            return folds % 10, f"ten folds, by {kind}"
        if folds.max() + 1 >= FEWEST_FOLDS:
            return folds, f"leave one {kind} out"
    return folds, None


def _usable(
    model: Model, observations: Sequence[Observation], quantity: str, start: dict[str, float]
) -> dict[int, float]:
    """One flow that was tracked with several dusts has one pressure drop, not several."""
    found: dict[object, tuple[int, float]] = {}
    for index, observation in enumerate(observations):
        value, design = observation.value(quantity), observation.design
        if value and answer_of(model, design, start):
            repeat = (
                index
                if observation.fidelity == "measured"
                else (design.geometry, design.flow_rate, design.gas, value)
            )
            found.setdefault(repeat, (index, value))
    return dict(found.values())


def _why_unidentifiable(constant: Constant, designs: list[Design], slopes: Array) -> str | None:
    if constant.needs:
        values = [RANGE_VARIABLES[constant.needs][1](design) for design in designs]
        if max(values) < LEAST_VARIATION * min(values):
            return f"the data have only one {constant.needs}; vary it by 5 % or more"
    if is_identifiable(slopes):
        return None
    remedy = f"vary the {constant.needs} on its own" if constant.needs else "no data can"
    return f"the data cannot tell it from the model's other constants; {remedy}"


def fit_model(
    model: Model,
    observations: Sequence[Observation],
    *,
    insist_on: Sequence[str] = (),
    power_laws: bool = True,
) -> tuple[Fit | None, list[Refusal]]:
    """None if there is nothing to fit it to. The constants in `insist_on` are fitted if they can be."""
    quantity, start = (
        TRACED if model.traced else model.quantity,
        _starting_values(model, [o.design for o in observations]),
    )
    usable = _usable(model, observations, quantity, start)
    if not usable:
        return None, []
    data = [observations[index] for index in usable]
    designs, rows = [o.design for o in data], np.arange(len(data))
    variables = {
        name: np.log([measure(d) or 1.0 for d in designs])
        for name, measure in VARIABLES.items()
        if power_laws
    }
    variables = {
        name: x
        for name, x in variables.items()
        if np.ptp(x) > 0.05 and len(np.unique(x.round(2))) >= 3
    }
    logs = np.array([x - x.mean() for x in variables.values()]).reshape(len(variables), len(data)).T
    problem = LeastSquares(
        model,
        designs,
        np.log(list(usable.values())),
        np.array([o.relative_error(quantity) for o in data]),
        logs,
        start,
    )
    misses, slopes = problem.linearised(problem.origin, rows)
    if np.allclose(slopes[:, 0], 1, atol=1e-4) and not model.traced:
        problem.linear = (
            misses,
            np.column_stack([np.ones(len(data)), slopes[:, 1 : len(start)], logs]),
        )

    required, refusals = [0], []
    for index, constant in enumerate(model.constants[1:], start=1):
        if reason := _why_unidentifiable(constant, designs, slopes[:, [*required, index]]):
            refusals.append(Refusal(model.name, model.quantity, constant.name, reason))
            problem.barred.append(index)
        elif model.traced or constant.name in insist_on:
            required.append(index)
    if model.traced and refusals:
        return None, refusals

    folds, method = _folds(data, list(usable.values()))
    choosing = folds if method and power_laws else None
    parameters, terms, regression = problem.fitted(problem.origin, required, rows, choosing)
    if problem.linearised(parameters, rows)[1][:, 0].mean() < LEAST_INFLUENCE:
        reason = "the model's other terms already exceed the data, so the best value is next to nothing; fit a narrower range of shapes"
        return None, [
            *refusals,
            Refusal(model.name, model.quantity, model.constants[0].name, reason),
        ]
    left_out: list[float | None] = [None] * len(data)
    # The choice of terms is made afresh for each fold, or the error would flatter it.
    level = problem.solve(problem.origin, required, rows)[0]
    for fold in np.unique(folds) if method else ():
        without = problem.fitted(level, required, rows[folds != fold], choosing)[0]
        for row in rows[folds == fold]:
            left_out[row] = answer_of(model, designs[row], problem.values(without, row))
    residuals = [
        Residual(
            o.case,
            observed,
            answer_of(model, o.design, None),
            answer_of(model, o.design, problem.values(parameters, row)) or 0.0,
            left_out[row],
        )
        for row, (o, observed) in enumerate(zip(data, usable.values(), strict=True))
    ]
    references = {name: math.exp(x.mean()) for name, x in variables.items()}
    independent = int(folds.max() + 1) if method == "leave one geometry out" else len(data)
    return _record(
        model, data, parameters, terms, regression, references, residuals, method, independent
    ), refusals


def relative_error(residuals: list[Residual], key: str, statistic: str = "median") -> float | None:
    errors = [
        abs(getattr(r, key) / r.observed - 1) for r in residuals if getattr(r, key) is not None
    ]
    return float(getattr(np, statistic)(errors)) if errors else None


def _record(
    model: Model,
    data: list[Observation],
    parameters: Array,
    terms: list[int],
    regression: Regression,
    references: dict[str, float],
    residuals: list[Residual],
    method: str | None,
    independent: int,
) -> Fit:
    from scipy.stats import t as student

    # Cases of one shape share the model's error, so only shapes count as independent.
    freedom, count = independent - len(terms), len(model.constants)
    factor = float(student.ppf(0.975, freedom)) if freedom > 0 else None
    covariance = regression.covariance * len(data) / independent

    def interval(term: int) -> Interval | None:
        if factor is None:
            return None
        half = factor * math.sqrt(max(covariance[terms.index(term), terms.index(term)], 0.0))
        ends = parameters[term] - half, parameters[term] + half
        return (
            (math.exp(max(ends[0], -50)), math.exp(min(ends[1], 50)))
            if term == 0
            else (float(ends[0]), float(ends[1]))
        )

    constants = {}
    for term in (term for term in terms if term < count):
        published = {model.constants[term].textbook(o.design) for o in data}
        value = math.exp(parameters[0]) if term == 0 else float(parameters[term])
        constants[model.constants[term].name] = FittedConstant(
            value, interval(term), published.pop() if len(published) == 1 else None
        )
    laws = {
        name: PowerLaw(float(parameters[term]), interval(term), reference)
        for term, (name, reference) in enumerate(references.items(), count)
        if term in terms
    }
    misses = [math.log(r.left_out / r.observed) ** 2 for r in residuals if r.left_out]
    errors = np.array([o.relative_error(TRACED if model.traced else model.quantity) for o in data])
    own = np.mean(errors**2)
    explained = own * len(terms) / len(data) + own + regression.scatter**2 * len(terms) / len(data)
    scatter = max(
        regression.scatter,
        math.sqrt(max(float(np.mean(misses) - explained), 0.0)) if misses else 0.0,
    )
    leans = any(o.has_closure for o in data)
    notes = [
        f"Its trend with {name} is largely that of the wedge's own inlet closure."
        for name in laws
        if leans and name in CLOSURE_VARIABLES
    ]
    if factor is None:
        notes.append("There are too few cases for intervals.")
    return Fit(
        model.name,
        model.quantity,
        constants,
        laws,
        covariance.tolist() if factor else None,
        float(scatter) if factor else None,
        factor,
        method,
        relative_error(residuals, "textbook"),
        relative_error(residuals, "left_out"),
        relative_error(residuals, "left_out", "max"),
        leans,
        residuals,
        notes,
        float(np.median(errors)),
    )
