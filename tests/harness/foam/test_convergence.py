"""Stopping as soon as the answer is known, on histories whose end is known."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from harness.foam.convergence import settled_by
from harness.foam.monitors import Sample
from harness.foam.plan import plan_case
from tests.support import VANES, design

PLAN = plan_case(design())


def first_settled(history, plan=PLAN):
    """`history` gives the share of the final value at a time in residence times."""
    samples, schedule = [], plan.schedule
    for step in range(schedule.steps_per_write, 10**4, schedule.steps_per_write):
        time = step * schedule.time_step
        share = history(time / plan.design.residence_time)
        samples.append(Sample(time, 700 * share, 27 * share, 30.0))
        if found := settled_by(samples, plan):
            return found, share
    return None, None


def test_a_start_that_is_already_right_stops_after_a_window_and_a_half():
    found, _ = first_settled(lambda _: 1.0)
    assert found.window_steps == PLAN.schedule.window_steps
    assert found.end_step == pytest.approx(1.5 * found.window_steps, abs=found.steps_per_write)


@given(offset=st.floats(-0.3, 0.3), decay=st.floats(0.1, 0.6))
def test_a_vortex_that_spins_up_is_stopped_within_one_per_cent_of_its_end(offset, decay):
    _, share = first_settled(lambda time: 1 + offset * math.exp(-time / decay))
    assert share == pytest.approx(1, abs=0.01)


def test_a_steady_drift_is_never_called_settled():
    assert first_settled(lambda time: math.exp(0.03 * time)) == (None, None)


def test_the_lull_before_a_vaned_vortex_responds_is_not_taken_for_its_end():
    plan = plan_case(design(cyclone={"vanes": VANES}))
    _, share = first_settled(lambda time: 1 - 0.04 * math.exp(-max(time - 0.55, 0) / 0.4), plan)
    assert share == pytest.approx(1, abs=0.01)
