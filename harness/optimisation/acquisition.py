"""Chooses the next cases: by expected improvement, times the chance of meeting the limits."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import erfcx, log_ndtr, ndtr

from harness.optimisation.maximiser import WORST, maximise
from harness.optimisation.space import Point, Space
from harness.optimisation.surrogate import Surrogate
from harness.optimisation.trials import Trial, front_of, margins
from postproc.field import Array

CLOSING_SHARE = 0.25  # of the solves: these stay near the best, and inside the limits
_CLOSING_SPREAD, _CLOSING_CAUTION = 0.5, 2.0
_NEAREST = 0.003  # share of a range: a case nearer than this to another would repeat it
_GENERATIONS = 20


def log_improvement(target: Array | float, mean: Array, deviation: Array) -> Array:
    """Of the expected shortfall of a normal variable below `target`; exact far into the tail.

    >>> round(float(np.exp(log_improvement(0.0, np.zeros(1), np.ones(1))[0])), 4)
    0.3989
    """
    z = np.maximum((target - mean) / deviation, -1e4)
    above, below = np.maximum(z, 0), np.minimum(z, 0)
    near = np.log(np.exp(-(above**2) / 2) / np.sqrt(2 * np.pi) + above * ndtr(above))
    tail = -(below**2) / 2 + np.log(1 / np.sqrt(2 * np.pi) + below / 2 * erfcx(-below / np.sqrt(2)))
    return np.asarray(np.log(deviation) + np.where(z > 0, near, tail))


def log_area_gained(front: Array, corner: Array, mean: Array, deviation: Array) -> Array:
    """Of the area that a point is expected to add between a front of two objectives and `corner`."""
    front = np.minimum(front[front_of(front)], corner)
    edges, ceilings = np.append(front[:, 0], corner[0]), np.append(corner[1], front[:, 1])
    widths = np.diff(np.exp(log_improvement(edges, mean[:, :1], deviation[:, :1])), prepend=0)
    heights = np.exp(log_improvement(ceilings, mean[:, 1:], deviation[:, 1:]))
    return np.asarray(np.log(np.maximum((widths * heights).sum(1), 1e-300)))


def choose_batch(
    space: Space, trials: Sequence[Trial], pending: Sequence[Point], size: int, spent: int
) -> list[Point]:
    """`pending` are chosen and not solved. `spent` counts the solves so far, with those.

    The batch is short if the ranges hold no more designs.
    """
    surrogate, batch = Surrogate(space, trials), list[Point]()
    for point in pending:
        surrogate.believe(point)
    for number in range(spent, spent + size):
        is_closing = number >= (1 - CLOSING_SHARE) * space.goal.solves
        rng = np.random.default_rng([space.goal.seed, number])
        chosen = _choose(space, surrogate, trials, [*pending, *batch], is_closing, rng)
        if chosen is None:
            break
        batch.append(chosen)
        surrogate.believe(chosen)
    return batch


def _choose(
    space: Space,
    surrogate: Surrogate,
    trials: Sequence[Trial],
    pending: Sequence[Point],
    is_closing: bool,
    rng: np.random.Generator,
) -> Point | None:
    count, noise = len(space.goal.minimise), surrogate.noise
    taken = [*(trial.point for trial in trials), *pending]
    rivals = [trial.point for trial in trials if trial.is_feasible(space)]
    rivals += _expected_feasible(space, surrogate, [p for p in pending if space.allows(p)])
    # Smoothed values, so that one lucky d50 does not set a mark that nothing can beat.
    to_beat = surrogate.predict(rivals)[0][:, :count] if rivals else np.empty((0, count))
    corner = _corner(space, surrogate) if count == 2 else None
    places = space.shares(taken)

    def score(points: Sequence[Point]) -> Array:
        mean, deviation = surrogate.predict(points)
        inside, columns = margins(space, mean)
        chance = log_ndtr(inside / np.hypot(deviation, noise)[:, columns]).sum(1)
        if corner is not None:
            gain = log_area_gained(to_beat, corner, mean[:, :2], deviation[:, :2])
        elif rivals:
            spread = deviation[:, 0] * (_CLOSING_SPREAD if is_closing else 1.0)
            gain = log_improvement(to_beat.min(), mean[:, 0], spread)
        else:
            gain = -3 * mean[:, 0]
        total = gain + chance * (_CLOSING_CAUTION if is_closing else 1.0)
        is_new = cdist(space.shares(points), places, "chebyshev").min(1) > _NEAREST
        return np.where(is_new, total + surrogate.log_chance_of_solving(points), WORST)

    around = np.repeat(places[-24:], 4, axis=0)
    neighbours = map(space.point_at, around + rng.normal(0, 0.04, around.shape))
    return maximise(space, score, [*space.pool, *neighbours], rng, _GENERATIONS)


def _expected_feasible(space: Space, surrogate: Surrogate, points: Sequence[Point]) -> list[Point]:
    if not points:
        return []
    inside, _ = margins(space, surrogate.predict(points)[0])
    return [point for point, row in zip(points, inside, strict=True) if (row >= 0).all()]


def _corner(space: Space, surrogate: Surrogate) -> Array:
    """A little beyond the worst of each objective along the front that is expected."""
    points = _expected_feasible(space, surrogate, space.pool) or space.pool
    expected = surrogate.predict(points)[0][:, :2]
    front = expected[front_of(expected)]
    return np.asarray(front.max(0) + 0.1 * np.ptp(front, axis=0) + 0.05)
