"""A case of a search, with what came of it."""

from dataclasses import dataclass, field

import numpy as np

from harness.optimisation.responses import Responses
from harness.optimisation.space import Point, Space
from harness.results.result import CaseResult
from postproc.field import Array


@dataclass(frozen=True)
class Trial:
    """A sound one converged, is in no doubt, and has every quantity that the goal needs."""

    point: Point
    responses: Responses = field(default_factory=dict)
    is_sound: bool = False

    def is_feasible(self, space: Space) -> bool:
        return (
            self.is_sound
            and space.allows(self.point)
            and all(k.allows(self.responses[k.quantity].value) for k in space.goal.result_limits)
        )


def trial_of(space: Space, point: Point, result: CaseResult | None) -> Trial:
    if result is None:
        return Trial(point)
    responses = space.prior.judged(space.prior.solved(result))
    is_whole = set(space.goal.quantities) <= set(responses)
    return Trial(point, responses, result.status == "converged" and not result.doubts and is_whole)


def margins(space: Space, logs: Array) -> tuple[Array, list[int]]:
    """How far inside each limit on a result each row lies, and the limits' columns of `logs`."""
    limits = space.goal.result_limits
    columns = [space.goal.quantities.index(limit.quantity) for limit in limits]
    signs = np.array([1.0 if limit.is_upper else -1.0 for limit in limits])
    return signs * (np.log([limit.bound for limit in limits]) - logs[:, columns]), columns


def front_of(objectives: Array) -> list[int]:
    """The rows of two columns that no other beats in both, by the first column."""
    front: list[int] = []
    for row in np.lexsort(objectives.T[::-1]):
        if not front or objectives[row, 1] < objectives[front[-1], 1]:
            front.append(int(row))
    return front


def by_merit(objectives: Array) -> list[int]:
    """The best row first. Of two objectives: the front, from the row nearest to the best of both."""
    if objectives.shape[1] == 1:
        return [int(row) for row in np.argsort(objectives[:, 0], kind="stable")]
    front = front_of(objectives)
    ahead = objectives[front]
    distances = np.hypot(*((ahead - ahead.min(0)) / np.maximum(np.ptp(ahead, axis=0), 1e-12)).T)
    return [front[index] for index in np.argsort(distances, kind="stable")]
