"""The best design by the expected answer of `predict`, with no CFD."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from harness.optimisation.maximiser import maximise
from harness.optimisation.record import Contender, Optimisation, Step
from harness.optimisation.sensitivity import effects_at
from harness.optimisation.space import Point, Space
from harness.optimisation.trials import by_merit, front_of, margins
from harness.optimisation.winner import contender, gains, limit_checks, with_best
from postproc.field import Array
from postproc.warning_codes.search import IDLE_VARIABLE

_FRONT_POINTS = 15
_SHOWN = 256
_INFEASIBLE = 1e3  # more than any logarithm


def _logs(space: Space, points: Sequence[Point]) -> Array:
    return np.array([space.expected(point) for point in points])


def _excess(space: Space, logs: Array) -> Array:
    return np.asarray(np.maximum(-margins(space, logs)[0], 0).sum(1))


def _is_feasible(space: Space, point: Point) -> bool:
    return space.allows(point) and not _excess(space, _logs(space, [point]))[0]


def _least(
    space: Space, cost: Callable[[Array], Array], seeds: Sequence[Point], generations: int
) -> Point:
    def score(points: Sequence[Point]) -> Array:
        logs = _logs(space, points)
        excess = _excess(space, logs)
        return -np.where(excess > 0, _INFEASIBLE + excess, cost(logs))

    rng = np.random.default_rng(space.goal.seed)
    return maximise(space, score, seeds, rng, generations) or seeds[0]


def _optima(space: Space) -> list[Point]:
    """Of each objective, and between two of them."""
    generations = 40 + 10 * len(space.variables)
    ends = [
        # A trace of the other objective settles ties.
        _least(space, lambda logs, w=weights: logs[:, : len(w)] @ w, space.pool, generations)  # type: ignore[misc]
        for weights in ([[1.0]] if len(space.goal.minimise) == 1 else [[1, 1e-3], [1e-3, 1]])
    ]
    if len(ends) == 1:
        return ends
    (first, last), found = _logs(space, ends)[:, :2], list(ends)
    spans = np.maximum(abs(last - first), 1e-9)
    for aim in np.linspace(first, last, _FRONT_POINTS)[1:-1]:
        found.append(
            _least(
                space,
                lambda logs, aim=aim: ((logs[:, :2] - aim) / spans).max(1),  # type: ignore[misc]
                space.pool + found,
                generations // 4,
            )
        )
    return found


def _idle(space: Space) -> list[int]:
    """The variables that no model in use depends on."""

    def matters(index: int, point: Point, other: Point) -> bool:
        moved = space.expected((*point[:index], other[index], *point[index + 1 :]))
        return moved is not None and not np.allclose(moved, _logs(space, [point])[0], 0, 1e-9)

    pairs = list(zip(space.pool[:32], space.pool[1:33], strict=False))
    return [
        i for i in range(len(space.variables)) if pairs and not any(matters(i, *p) for p in pairs)
    ]


def _predicted(space: Space, point: Point, label: str) -> Contender:
    design = space.design(point, label)
    responses, expected, warnings = space.prior.predicted(design)
    return contender(
        design, "predicted", responses, warnings, expected, space.prior.judged(responses)
    )


def _step(space: Space, point: Point) -> Step:
    values = dict(
        zip(space.goal.quantities, np.exp(_logs(space, [point])[0]).tolist(), strict=True)
    )
    return Step("", 0, values, "feasible" if _is_feasible(space, point) else "infeasible")


def optimise_by_models(space: Space) -> tuple[Optimisation, Point | None]:
    idle, points = _idle(space), list[Point]()
    for point in _optima(space):
        kept = tuple(space.start[i] if i in idle else x for i, x in enumerate(point))
        points += [p for p in (kept, point) if _is_feasible(space, p)][:1]
    outcome = Optimisation(
        "models",
        list(space.goal.minimise),
        space.prior.names,
        _predicted(space, space.start, "start"),
        _is_feasible(space, space.start),
        history=[_step(space, point) for point in space.pool[:_SHOWN] + points],
        warnings=[
            IDLE_VARIABLE(
                f"The models take no account of {space.variables[index].key}, so they cannot choose it; it keeps its starting value where that is allowed."
            )
            for index in idle
        ],
        emission_unit=space.prior.emission_unit,
        whole_band=space.goal.whole_band,
    )
    if not points:
        return replace(outcome, limits=limit_checks(space, space.start_design, {})), None
    objectives = _logs(space, points)[:, : len(space.goal.minimise)]
    best = points[by_merit(objectives)[0]]
    design, front = space.design(best), front_of(objectives) if objectives.shape[1] == 2 else []
    responses = space.prior.predicted(design)[0]
    return replace(
        with_best(outcome, space, best, design, responses),
        best=_predicted(space, best, "best"),
        gain=gains(space.prior.predicted(space.start_design)[0], responses),
        front=[
            _predicted(space, points[row], "best" if points[row] == best else f"front-{number:02}")
            for number, row in enumerate(front, 1)
        ],
        effects=effects_at(space, best),
    ), best
