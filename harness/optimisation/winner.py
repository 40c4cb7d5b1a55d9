"""Judges a best design: its gain, the limits, what else it costs, and what keeps it from being better."""

import math
from collections.abc import Sequence
from dataclasses import replace

from harness.calibration.variables import variables_of
from harness.design.point import Design, parameters_of, stages_of
from harness.models.design_rules import rule_warnings
from harness.optimisation.record import Contender, Gain, LimitCheck, Optimisation
from harness.optimisation.responses import FAN, Responses
from harness.optimisation.space import Point, Space, limited_value
from harness.prediction.levels import shipped_levels
from harness.prediction.trends import DROP
from harness.results.expected import Expected, value_of
from harness.results.result import CaseResult
from harness.results.validated_range import (
    unmeasured_features,
    widening_at,
    widening_in_words,
    worth_naming,
)
from harness.spec.search_limits import RESULTS
from postproc.warning_codes.installation import STAGE_SEARCHED
from postproc.warning_codes.search import DUTY_DIFFERS, TOTAL_DROP_RISES
from postproc.warning_codes.stored import code_of

NEAR_BOUND = 0.02  # share of a range
NEAR_LIMIT = 0.03  # share of a limit
_NOTABLE_RISE = 1.1


def contender(
    design: Design,
    status: str,
    responses: Responses,
    warnings: Sequence[str],
    expected: Expected,
    judged: Responses,
) -> Contender:
    given = {name: responses.get(name) for name in ("d50_um", "pressure_drop_pa", "penetration")}
    values = {name: r.value if r else None for name, r in given.items()}
    return Contender(
        design.name,
        status,
        design.swept,
        values["pressure_drop_pa"],
        values["d50_um"],
        values["penetration"],
        {name: r.band if r else None for name, r in given.items()},
        {name: (r.value * r.statistical_error or None) if r else None for name, r in given.items()},
        parameters_of(design),
        list(warnings),
        expected,
        {name: response.value for name, response in judged.items()},
    )


def gains(start: Responses, best: Responses) -> dict[str, Gain]:
    found = {}
    for name in (name for name in RESULTS.values() if name in start and name in best):
        before, after = start[name], best[name]
        ratio, error, exceeds, overlap = after.value / before.value, None, None, None
        if before.own_error is not None and after.own_error is not None:
            spread = math.hypot(
                before.own_error, before.statistical_error, after.own_error, after.statistical_error
            )
            # The errors are of logarithms; what counts is the side towards no gain.
            error = ratio * abs(math.expm1(spread if ratio <= 1 else -spread))
            exceeds = abs(1 - ratio) > error
        if before.band and after.band:
            overlap = after.band[1] >= before.band[0] and before.band[1] >= after.band[0]
        found[name] = Gain(1 - ratio, error, exceeds, overlap)
    return found


def limit_checks(space: Space, design: Design, responses: Responses) -> list[LimitCheck]:
    checks = []
    for limit in space.goal.limits:
        response = responses.get(limit.quantity)
        value = (
            (response.value if response else None)
            if limit.is_on_result
            else limited_value(space.stage(design), limit)
        )
        is_whole = response and response.band and space.goal.is_held_whole(limit.quantity)
        nearest = response.band[1] if is_whole and response and response.band else value
        checks.append(
            LimitCheck(
                limit.text,
                limit.quantity,
                limit.bound,
                value,
                None if value is None else limit.allows(value),
                all(map(limit.allows, response.band)) if response and response.band else None,
                nearest is not None and abs(nearest / limit.bound - 1) <= NEAR_LIMIT,
            )
        )
    return checks


def _on_bounds(space: Space, point: Point) -> dict[str, str]:
    shares = zip(space.variables, space.shares([point])[0], strict=True)
    return {
        variable.key: "lower" if share < 0.5 else "upper"
        for variable, share in shares
        if abs(share - 0.5) >= 0.5 - NEAR_BOUND
    }


def _obstacles(space: Space, point: Point) -> list[str]:
    found, shares = dict[str, None](), space.shares([point])[0]
    for index, variable in enumerate(space.variables):
        step = max(NEAR_BOUND, variable.whole / (variable.high - variable.low))
        for moved in (shares[index] - step, shares[index] + step):
            found[
                space.obstacle((*point[:index], variable.number_at(moved), *point[index + 1 :]))
            ] = None
    return [obstacle for obstacle in found if obstacle]


def _duty_warnings(start: Design, best: Design) -> list[str]:
    before, after = (design.tubes * design.flow_rate for design in (start, best))
    if math.isclose(before, after, rel_tol=1e-3):
        return []
    return [
        DUTY_DIFFERS(
            f"The best design carries {after:.3g} m^3/s and the starting one {before:.3g} m^3/s, so they do not do the same duty. To fix the flow, give flow.rate and do not vary it."
        )
    ]


def _series_notes(space: Space) -> list[str]:
    if space.start_design.next_stage is None:
        return []
    return [
        STAGE_SEARCHED(
            f"The expected figures are of all the stages together. The shapes that are drawn, and any limits on dimensions, are of stage {space.goal.index + 1}."
        )
    ]


def with_best(
    outcome: Optimisation, space: Space, point: Point, design: Design, responses: Responses
) -> Optimisation:
    """Adds what can be said of the best design whether it was solved or predicted."""
    return replace(
        outcome,
        limits=limit_checks(space, design, responses),
        stage=space.goal.index + 1 if design.next_stage else None,
        on_bounds=_on_bounds(space, point),
        obstacles=_obstacles(space, point),
        validated_range={
            name: _range_of_tests(name, space.stage(design))
            for name in ("pressure_drop_pa", "d50_um")
            if name in responses and responses[name].band
        },
        warnings=[
            *outcome.warnings,
            *_series_notes(space),
            *_duty_warnings(space.start_design, design),
            *_fan_warnings(outcome, space, responses),
        ],
        shapes={
            "start": space.stage(space.start_design).geometry,
            "best": space.stage(design).geometry,
        },
    )


def _range_of_tests(quantity: str, design: Design) -> str:
    outside = shipped_levels().levels[quantity].outside(variables_of(design)) | unmeasured_features(
        design
    )
    if not (ways := worth_naming(outside)):
        return "within the validated range"
    return widening_in_words(widening_at(outside.values()), ways)


def _fan_warnings(outcome: Optimisation, space: Space, best: Responses) -> list[str]:
    """A faster inlet lowers the static drop, and the fan pays for it."""
    drop, fan = (outcome.start.value(name) for name in (DROP, FAN))
    if FAN in space.goal.quantities or not (drop and fan and {DROP, FAN} <= set(best)):
        return []
    if best[FAN].value / fan <= _NOTABLE_RISE * max(best[DROP].value / drop, 1.0):
        return []
    return [
        TOTAL_DROP_RISES(
            f"The best design needs {best[FAN].value:.0f} Pa of the fan, against the start's {fan:.0f} Pa. "
            "The static drop leaves out its faster inlet; `limits` can hold fan_pressure."
        )
    ]


def broken_rules(best: CaseResult, index: int = 0) -> list[str]:
    """Of the stage at `index`."""
    assert best.design is not None
    return [
        code_of(warning)(
            f"{best.case}: {warning} `limits` can hold it to saltation_ratio and design_rules."
        )
        for warning in rule_warnings(stages_of(best.design)[index], value_of(best.expected, DROP))
    ]
