"""Gaussian processes of how far the CFD lies from the models, in logarithms."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_ndtr
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, DotProduct, Matern, WhiteKernel

from harness.optimisation.space import Point, Space
from harness.optimisation.trials import Trial
from postproc.field import Array

# The difference that is expected before any case is solved, from the shipped fits' scatter.
_DIFFERENCE = {
    "pressure_drop_pa": 0.06,
    "fan_pressure_pa": 0.06,
    "d50_um": 0.2,
    "penetration": 1.0,
    "emission": 1.0,
}
_TRUST = 0.7  # the standard deviation of each hyperparameter's logarithm about its first guess
_MOST_TUNED_ON = 120


def _kernel(difference: float, dimensions: int) -> Any:
    """A level, a slope for each variable, a smooth rest, and the mesh's jumps from shape to shape."""
    return (
        ConstantKernel((2 * difference) ** 2, "fixed")
        + ConstantKernel((1.5 * difference) ** 2, (1e-8, 1e3)) * DotProduct(0.0, "fixed")
        + ConstantKernel(difference**2, (1e-8, 1e3))
        * Matern([1.0] * dimensions, (0.05, 50), nu=2.5)
        + WhiteKernel((0.08 * difference) ** 2, (1e-9, 1e2))
    )


def _most_probable(cost: Callable[..., Any], guess: Array, bounds: Array) -> tuple[Array, float]:
    """The likelihood of a handful of cases runs to extremes, so the first guesses act as a prior."""

    def with_prior(logs: Array) -> tuple[float, Array]:
        (value, gradient), offset = cost(logs), (logs - guess) / _TRUST
        return value + offset @ offset / 2, gradient + offset / _TRUST

    found = minimize(with_prior, guess, jac=True, bounds=bounds, method="L-BFGS-B", tol=1e-4)
    return found.x, found.fun


@dataclass
class _Process:
    kernel: Any
    places: Array
    values: Array
    variances: Array
    _fitted: Any = field(init=False)

    def __post_init__(self) -> None:
        self._fitted = GaussianProcessRegressor(self.kernel, alpha=self.variances, optimizer=None)
        if len(self.values):
            self._fitted.fit(self.places, self.values)

    def predict(self, places: Array) -> tuple[Array, Array]:
        """Of the smooth part: the white noise is the kernel's last term."""
        mean, deviation = self._fitted.predict(places, return_std=True)
        smooth = np.maximum(deviation**2 - self.kernel.k2.noise_level, 1e-10)
        return np.reshape(mean, -1), np.sqrt(smooth).reshape(-1)

    def believing(self, place: Array) -> "_Process":
        return _Process(
            self.kernel,
            np.vstack([self.places, place]),
            np.append(self.values, self.predict(place)[0]),
            np.append(self.variances, np.median(self.variances) if len(self.values) else 1e-8),
        )


def _tuned(kernel: Any, places: Array, values: Array, variances: Array) -> _Process:
    if len(values) > 2:
        last = slice(-_MOST_TUNED_ON, None)
        tuner = GaussianProcessRegressor(kernel, alpha=variances[last], optimizer=_most_probable)
        kernel = tuner.fit(places[last], values[last]).kernel_
    return _Process(kernel, places, values, variances)


class Surrogate:
    """Arrays have a row for each point, and a column for each of the goal's quantities."""

    def __init__(self, space: Space, trials: Sequence[Trial]) -> None:
        self._space = space
        sound = [trial for trial in trials if trial.is_sound]
        points = [trial.point for trial in sound]
        self._processes = [
            _tuned(
                _kernel(_DIFFERENCE[name], len(space.variables)),
                self._places(points),
                np.log([trial.responses[name].value for trial in sound]) - expected,
                np.array([(t.responses[name].statistical_error / 1.96) ** 2 for t in sound]) + 1e-8,
            )
            for name, expected in zip(space.goal.quantities, self._expected(points).T, strict=True)
        ]
        self._failures = None
        if len(sound) < len(trials):
            self._failures = _Process(
                Matern(0.2 * math.sqrt(len(space.variables)), nu=1.5) + WhiteKernel(0.02),
                self._places([trial.point for trial in trials]),
                np.array([not trial.is_sound for trial in trials], float),
                np.zeros(len(trials)),
            )

    def _places(self, points: Sequence[Point]) -> Array:
        return self._space.shares(points) - 0.5

    def _expected(self, points: Sequence[Point]) -> Array:
        rows = np.array([self._space.expected(point) for point in points])
        return rows.reshape(len(points), len(self._space.goal.quantities))

    def predict(self, points: Sequence[Point]) -> tuple[Array, Array]:
        """The mean and the standard deviation of each logarithm, free of noise."""
        places = self._places(points)
        means, deviations = np.array([p.predict(places) for p in self._processes]).transpose(
            1, 2, 0
        )
        return self._expected(points) + means, deviations

    @property
    def noise(self) -> Array:
        """The standard deviation of one more solve about the smooth value."""
        return np.sqrt(
            [
                p.kernel.k2.noise_level + (np.median(p.variances) if len(p.values) else 0.0)
                for p in self._processes
            ]
        )

    def log_chance_of_solving(self, points: Sequence[Point]) -> Array:
        """Low near failed cases, and lower where several have failed."""
        if self._failures is None:
            return np.zeros(len(points))
        failed, _ = self._failures.predict(self._places(points))
        return np.asarray(log_ndtr((0.4 - failed) / 0.12))

    def believe(self, point: Point) -> None:
        """Takes a case that is not solved yet to come out as expected, so that the next differs."""
        self._processes = [p.believing(self._places([point])) for p in self._processes]
