"""One model's fitted constants, and what they predict for a design."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from harness.calibration.variables import VARIABLES
from harness.design.point import Design
from harness.models.base import Estimate, Model, ModelOutput, NotApplicable

Interval = tuple[float, float]


@dataclass(frozen=True)
class FittedConstant:
    """Intervals are at 95 %, and None where the data leave no degree of freedom."""

    value: float
    interval: Interval | None
    textbook: float | None


@dataclass(frozen=True)
class PowerLaw:
    """The model's first constant is multiplied by (variable/reference)^exponent."""

    exponent: float
    interval: Interval | None
    reference: float


@dataclass(frozen=True)
class Residual:
    """`left_out` is the prediction of a fit that never saw this case's shape."""

    case: str
    observed: float
    textbook: float | None
    calibrated: float
    left_out: float | None


@dataclass(frozen=True)
class Fit:
    """`covariance` is of the log of the first constant, the other constants, then the exponents.

    `scatter` is the standard deviation, in logs, of what the fitted model does not explain.
    `data_error` is the cases' own standard uncertainty, likewise. The other errors are medians of
    the absolute relative error.
    """

    model: str
    quantity: ModelOutput
    constants: dict[str, FittedConstant]
    power_laws: dict[str, PowerLaw]
    covariance: list[list[float]] | None
    scatter: float | None
    student_t: float | None
    cross_validation: str | None
    textbook_error: float | None
    left_out_error: float | None
    worst_left_out_error: float | None
    leans_on_closure: bool
    residuals: list[Residual]
    notes: list[str] = field(default_factory=list)
    data_error: float | None = None

    @cached_property
    def _values(self) -> dict[str, float]:
        return {name: constant.value for name, constant in self.constants.items()}

    @cached_property
    def _covariances(self) -> list[tuple[int, int, float]]:
        """Each pair once. For so small a matrix, plain sums are quicker than numpy."""
        matrix = self.covariance or []
        return [
            (i, j, matrix[i][j] + matrix[j][i] if i != j else matrix[i][i])
            for i in range(len(matrix))
            for j in range(i + 1)
        ]

    def estimate(
        self, model: Model, design: Design, variables: Mapping[str, float | None] | None = None
    ) -> tuple[Estimate, Interval | None]:
        """With the 95 % prediction interval. `variables` are the design's, if already at hand."""
        values = self._values.copy()
        logs, power = [], 0.0
        for name, law in self.power_laws.items():
            size = variables[name] if variables else VARIABLES[name](design)
            logs.append(math.log((size or law.reference) / law.reference))
            power += law.exponent * logs[-1]
        values[model.constants[0].name] *= math.exp(power)
        estimate = model.estimate(design, values)
        if (
            self.covariance is None
            or self.scatter is None
            or self.student_t is None
            or estimate.value <= 0
        ):
            return estimate, None
        gradient = sensitivities(model, design, values, estimate.value)
        for x in logs:
            gradient.append(gradient[0] * x)
        variance = self.scatter**2
        for row, column, covariance in self._covariances:
            variance += covariance * gradient[row] * gradient[column]
        spread = math.exp(min(self.student_t * math.sqrt(variance), 20))
        return estimate, (estimate.value / spread, estimate.value * spread)


def sensitivities(
    model: Model, design: Design, values: dict[str, float], result: float
) -> list[float]:
    """Of the log of the result: to the log of the first constant, and to each of the others."""
    if len(values) == 1 and model.constants[0].is_factor and result > 0:
        return [1.0]
    step, slopes = 1e-6, []
    for index, (name, value) in enumerate(values.items()):
        moved = model.estimate(
            design, values | {name: value + step * (1.0 if index else value)}
        ).value
        if min(moved, result) <= 0:
            raise NotApplicable("it gives no positive value")
        slopes.append(math.log(moved / result) / step)
    return slopes
