"""Least squares on the logarithm of a model's answer."""

import math
from dataclasses import dataclass, field

import numpy as np

from harness.calibration.fitted_model import sensitivities
from harness.calibration.regression import Folds, Regression, regress, select_terms
from harness.design.point import Design
from harness.models.base import Model, NotApplicable
from postproc.field import Array

# A term that needs more than these is making up for the model's form, and will not extrapolate.
STEEPEST_POWER = 3.0
GREATEST_SHIFT = math.log(10)
SETTLED = 1e-4  # as a share, of any answer or of the sum of squares
MOST_PULL = 0.01  # on any answer, in logs
MOST_REWEIGHTINGS, MOST_TRIALS = 4, 6


def _moved(parameters: Array, terms: list[int], step: Array) -> Array:
    moved = parameters.copy()
    moved[terms] += step
    return moved


def reported(model: Model, value: float) -> float:
    return 1e6 * value if model.quantity == "d50_um" else value


@dataclass
class LeastSquares:
    """Parameters are the log of the first constant, the other constants, then the exponents.

    `linear` has the misses and slopes at the start, for a model that its first constant scales.
    `barred` are the parameters that the data cannot identify.
    """

    model: Model
    designs: list[Design]
    target: Array
    errors: Array
    logs: Array
    start: dict[str, float]
    linear: tuple[Array, Array] | None = None
    barred: list[int] = field(default_factory=list)
    # The solver comes back to the same points, and each costs many estimates.
    _evaluated: dict[tuple[bytes, bytes], tuple[Array, Array]] = field(default_factory=dict)

    @property
    def origin(self) -> Array:
        level, *others = self.start.values()
        return np.array([math.log(level), *others, *np.zeros(self.logs.shape[1])])

    def values(self, parameters: Array, row: int) -> dict[str, float]:
        count = len(self.start)
        level = math.exp(min(max(parameters[0] + self.logs[row] @ parameters[count:], -30), 30))
        return dict(zip(self.start, [level, *parameters[1:count].tolist()], strict=True))

    def _is_linear_at(self, parameters: Array) -> bool:
        others = slice(1, len(self.start))
        return self.linear is not None and np.array_equal(parameters[others], self.origin[others])

    def linearised(self, parameters: Array, rows: Folds) -> tuple[Array, Array]:
        """The misses in logs, and their slopes. Raises NotApplicable outside the model's domain."""
        if self.linear and self._is_linear_at(parameters):
            misses, slopes = self.linear
            return misses[rows] - slopes[rows] @ (parameters - self.origin), slopes[rows]
        key = parameters.tobytes(), rows.tobytes()
        if key not in self._evaluated:
            self._evaluated[key] = self._evaluate(parameters, rows)
        return self._evaluated[key]

    def _evaluate(self, parameters: Array, rows: Folds) -> tuple[Array, Array]:
        table = []
        for row in rows:
            values = self.values(parameters, row)
            result = self.model.estimate(self.designs[row], values).value
            slope = sensitivities(self.model, self.designs[row], values, result)
            table.append(
                [
                    self.target[row] - math.log(reported(self.model, result)),
                    *slope,
                    *(slope[0] * self.logs[row]),
                ]
            )
        return np.array(table)[:, 0], np.array(table)[:, 1:]

    def solve(self, parameters: Array, terms: list[int], rows: Folds) -> tuple[Array, Regression]:
        """The weights hang on the scatter that the fit leaves, so the two are found in turn."""
        is_linear = self._is_linear_at(parameters) and not any(
            0 < term < len(self.start) for term in terms
        )
        for _ in range(MOST_REWEIGHTINGS):
            misses, slopes = self.linearised(parameters, rows)
            fit = regress(slopes[:, terms], misses, self.errors[rows])
            if is_linear or np.abs(slopes[:, terms] @ fit.coefficients).max() < SETTLED:
                return _moved(parameters, terms, fit.coefficients), fit
            step = self._best_step(parameters, terms, rows, fit.weights)
            if np.abs(slopes[:, terms] @ step).max() < SETTLED:
                break
            parameters = _moved(parameters, terms, step)
        return parameters, fit

    def _best_step(self, parameters: Array, terms: list[int], rows: Folds, weights: Array) -> Array:
        from scipy.optimize import least_squares

        roots = np.sqrt(weights)

        def weighted(step: Array) -> tuple[Array, Array]:
            try:
                misses, slopes = self.linearised(_moved(parameters, terms, step), rows)
            except (NotApplicable, ValueError):  # scipy then takes a shorter step
                return np.full(len(rows), np.inf), np.zeros((len(rows), len(terms)))
            return roots * misses, -roots[:, None] * slopes[:, terms]

        found = least_squares(
            lambda step: weighted(step)[0],
            np.zeros(len(terms)),
            lambda step: weighted(step)[1],
            ftol=SETTLED,
            max_nfev=MOST_TRIALS,
        )
        return np.array(found.x)

    def _is_against_an_edge(self, parameters: Array, terms: list[int], rows: Folds) -> bool:
        """Whether the data still pull at the fit, which only the model's domain has stopped."""
        misses, slopes = self.linearised(parameters, rows)
        pull = slopes[:, terms] @ regress(slopes[:, terms], misses, self.errors[rows]).coefficients
        return bool(np.abs(pull).max() > MOST_PULL)

    def fitted(
        self, parameters: Array, required: list[int], rows: Folds, folds: Folds | None
    ) -> tuple[Array, list[int], Regression]:
        parameters, fit = self.solve(parameters, required, rows)
        if folds is None:
            return parameters, required, fit
        misses, slopes = self.linearised(parameters, rows)
        slopes = np.where(np.isin(np.arange(len(parameters)), self.barred), 0.0, slopes)
        chosen = select_terms(slopes, misses, self.errors[rows], folds[rows], required)
        for count in range(len(chosen), len(required), -1):
            terms = sorted(chosen[:count])
            richer, better = self.solve(parameters, terms, rows)
            is_tame = np.all(np.abs(richer[len(self.start) :]) <= STEEPEST_POWER)
            if (
                is_tame
                and abs(richer[0] - parameters[0]) <= GREATEST_SHIFT
                and better.scatter <= fit.scatter
                and not self._is_against_an_edge(richer, terms, rows)
            ):
                return richer, terms, better
        return parameters, required, fit
