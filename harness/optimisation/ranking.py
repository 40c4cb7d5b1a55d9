"""Orders a search's cases, best first, so that luck in the tracking does not decide."""

from collections.abc import Sequence

from harness.optimisation.space import Point, Space
from harness.optimisation.surrogate import Surrogate
from harness.optimisation.trials import Trial, by_merit, margins


def ranked(space: Space, surrogate: Surrogate, trials: Sequence[Trial]) -> list[Point]:
    """The feasible cases by their smoothed values, to which their neighbours contribute.

    A case that may meet a limit on d50 or penetration only by luck comes after the others.
    """
    points = [trial.point for trial in trials if trial.is_feasible(space)]
    if not points:
        return []
    mean, deviation = surrogate.predict(points)
    inside, columns = margins(space, mean)
    is_noisy = [limit.quantity != "pressure_drop_pa" for limit in space.goal.result_limits]
    is_safe = [not any(row) for row in (inside < deviation[:, columns]) * is_noisy]
    order = by_merit(mean[:, : len(space.goal.minimise)])
    return [points[row] for row in sorted(order, key=lambda row: not is_safe[row])]
