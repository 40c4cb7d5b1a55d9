"""The search's logic, on formulas that stand in for the CFD. test_search.py has the real solver."""

import numpy as np
import pytest

from harness.optimisation.acquisition import choose_batch, log_area_gained, log_improvement
from harness.optimisation.conclusion import ranked
from harness.optimisation.responses import Response
from harness.optimisation.surrogate import Surrogate
from harness.optimisation.trials import Trial
from harness.optimisation.winner import gains
from tests.harness.optimisation.problems import HEIGHT, OUTLET, WIDTH, between, space_of
from tests.support import VANES

LIMIT = {"pressure_drop": "1000 Pa"}
TWO = {OUTLET: between(0.35, 0.65), WIDTH: between(0.14, 0.26)}


def stand_in(outlet, width):
    """At 1000 Pa its d50 is least with the widest inlet, where the models prefer the narrowest."""
    return 1.3 * (outlet / 0.5) ** 1.5 * (width / 0.2) ** 0.3, 1200 * (0.5 / outlet) ** 2 * (
        0.2 / width
    )


def trial(point, d50, drop):
    return Trial(
        point, {"d50_um": Response(d50, 0.025), "pressure_drop_pa": Response(drop, 0.003)}, True
    )


def searched(space, formula, fails=lambda *_: False):
    trials, noise = [], np.random.default_rng(space.goal.seed)
    while len(trials) < space.goal.solves:
        first = [] if trials else [space.start]
        batch = first + choose_batch(space, trials, first, 2 - len(first), len(trials) + len(first))
        if not batch:
            break
        for point in batch:
            values = formula(*point) * np.exp(noise.normal(0, [0.013, 0.002]))
            trials.append(Trial(point) if fails(*point) else trial(point, *values))
    return trials, ranked(space, Surrogate(space, trials), trials)


@pytest.mark.parametrize("seed", [1, 2])
def test_it_finds_an_optimum_on_a_limit_and_a_bound_against_the_models(seed):
    _, (best, *_) = searched(space_of(TWO, limits=LIMIT, solves=12, seed=seed), stand_in)
    exact = (0.5 * (1.2 * 0.2 / 0.26) ** 0.5, 0.26)
    assert stand_in(*best)[0] == pytest.approx(stand_in(*exact)[0], rel=0.02)
    assert 980 < stand_in(*best)[1] < 1005


def test_a_seed_gives_its_own_batch_of_distinct_possible_shapes():
    vary = TWO | {HEIGHT: between(0.3, 3)}  # an inlet over 1.5 D is taller than the barrel
    spaces = [space_of(vary, limits=LIMIT, solves=24, seed=seed) for seed in (1, 1, 2)]
    one, again, other = (choose_batch(space, [], [space.start], 3, 1) for space in spaces)
    assert one == again and len(set(one)) == 3 and spaces[0].pool != spaces[2].pool
    assert all(point[2] <= 1.5 for point in one + other)


def test_it_learns_where_cases_fail():
    space = space_of(TWO, limits=LIMIT, solves=16)
    trials, (best, *_) = searched(space, stand_in, fails=lambda _, width: width > 0.23)
    assert sum(not trial.is_sound for trial in trials) <= 7
    assert 0.2 < best[1] <= 0.23


def test_whole_numbers_stay_whole_and_run_out():
    space = space_of(
        {"cyclone.vanes.count": between(6, 9, "")}, solves=10, cyclone={"vanes": VANES}
    )
    trials, order = searched(space, lambda count: (3 + (count - 7) ** 2, 900))
    assert sorted(trial.point for trial in trials) == [(6,), (7,), (8,), (9,)]
    assert space.settings(order[0]) == {"cyclone.vanes.count": 7}


def test_two_objectives_give_a_spread_front():
    space = space_of(minimise=["d50", "pressure_drop"], solves=8)
    _, front = searched(space, lambda outlet: stand_in(outlet, 0.2))
    outlets = sorted(outlet for (outlet,) in front)
    assert len(outlets) == 8 and np.diff([0.35, *outlets, 0.65]).max() < 0.08
    assert front[0][0] == pytest.approx((0.35 * 0.65) ** 0.5, abs=0.04)


def test_one_lucky_case_does_not_win_and_a_doubtful_one_never():
    space, outlets = space_of(), np.arange(0.4, 0.6, 0.01).round(2)
    trials = [trial((x,), stand_in(x, 0.2)[0] * (0.955 if x == 0.41 else 1), 900) for x in outlets]
    assert min(trials, key=lambda t: t.responses["d50_um"].value).point == (0.41,)
    trials.append(Trial((0.35,), trial((0.35,), 0.1, 900).responses, is_sound=False))
    assert ranked(space, Surrogate(space, trials), trials)[0] == (0.4,)


def test_the_expected_gains_are_those_of_sampling():
    mean, deviation = np.array([[0.4, 0.6]]), np.array([[0.3, 0.2]])
    drawn = np.random.default_rng(1).normal(mean, deviation, (200_000, 2))
    shortfall = np.exp(log_improvement(0.1, mean[:, 0], deviation[:, 0]))
    assert shortfall == pytest.approx(np.maximum(0.1 - drawn[:, 0], 0).mean(), rel=0.03)
    to_corner = np.maximum(1 - drawn, 0).prod(1) - np.maximum(1 - np.maximum(drawn, 0.5), 0).prod(1)
    area = np.exp(log_area_gained(np.array([[0.5, 0.5]]), np.ones(2), mean, deviation))
    assert area == pytest.approx(to_corner.mean(), rel=0.02)
    # Far in the tail it tends to the density over z squared.
    tail = log_improvement(0.0, np.array([60.0]), np.ones(1))
    assert tail == pytest.approx(-1800 - np.log(3600 * (2 * np.pi) ** 0.5), abs=0.01)


@pytest.mark.parametrize(("best", "exceeds"), [(0.96, False), (0.8, True)])
def test_a_gain_is_held_against_the_errors_of_both_cases(best, exceeds):
    start, winner = ({"d50_um": Response(x, 0.03, 0.04, (0.9 * x, 1.6 * x))} for x in (1.0, best))
    gain = gains(start, winner)["d50_um"]
    assert (gain.share, gain.error) == pytest.approx((1 - best, best * np.expm1(0.05 * 2**0.5)))
    assert (gain.exceeds_error, gain.error_bands_overlap) == (exceeds, True)
