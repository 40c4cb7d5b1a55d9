"""Each variable's effect on the results, through the best design."""

from collections.abc import Callable, Sequence

import numpy as np

from harness.optimisation.record import Effect
from harness.optimisation.space import Point, Space
from postproc.field import Array

Predict = Callable[[Sequence[Point]], tuple[Array, Array]]
_PLACES = 41


def effects_at(space: Space, best: Point, predict: Predict | None = None) -> list[Effect]:
    """Without `predict`, of the models alone."""
    effects = []
    for index, variable in enumerate(space.variables):
        numbers = sorted({best[index], *map(variable.number_at, np.linspace(0, 1, _PLACES))})
        points = [(*best[:index], number, *best[index + 1 :]) for number in numbers]
        rows = [row for row, point in enumerate(points) if space.expected(point) is not None]
        logs = np.full((4 if predict else 1, len(points), len(space.goal.quantities)), np.nan)
        logs[0, rows] = [space.expected(points[row]) for row in rows]
        if predict:
            mean, deviation = predict([points[row] for row in rows])
            logs[1:, rows] = mean, mean - 1.96 * deviation, mean + 1.96 * deviation
        curves = {
            name: [[None if np.isnan(x) else float(f"{x:.5g}") for x in line] for line in lines]
            for name, lines in zip(
                space.goal.quantities, np.exp(logs).transpose(2, 0, 1), strict=True
            )
        }
        allowed = [space.allows(point) for point in points]
        effects.append(Effect(variable.key, variable.unit, best[index], numbers, allowed, curves))
    return effects
