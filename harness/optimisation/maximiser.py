"""Finds the allowed point with the highest score, on a bound or a limit if that is where it lies."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import differential_evolution

from harness.optimisation.space import OVERHANG, Point, Space
from postproc.field import Array

Score = Callable[[Sequence[Point]], Array]
WORST = -1e12


def maximise(
    space: Space, score: Score, seeds: Sequence[Point], rng: np.random.Generator, generations: int
) -> Point | None:
    """Evolves the best of `seeds`. None if every point scores WORST."""

    def scores(points: Sequence[Point]) -> Array:
        found, allowed = np.full(len(points), WORST), np.array([space.allows(p) for p in points])
        if allowed.any():
            found[allowed] = score([p for p, ok in zip(points, allowed, strict=True) if ok])
        return found

    dimensions = len(space.variables)
    fittest = np.argsort(-scores(seeds), kind="stable")[: 8 + 3 * dimensions]
    population = space.shares(
        [seeds[int(index)] for index in np.resize(fittest, 8 + 3 * dimensions)]
    )
    best = differential_evolution(
        lambda shares: -scores([space.point_at(row) for row in shares.T.tolist()]),
        [(-OVERHANG, 1 + OVERHANG)] * dimensions,
        init=population,
        maxiter=generations,
        recombination=0.9,
        tol=0,
        seed=rng,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    return space.point_at(best.x) if -best.fun > WORST else None
