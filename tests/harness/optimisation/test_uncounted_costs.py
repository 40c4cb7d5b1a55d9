"""A winner's costs that its search did not count."""

from harness import CaseResult
from harness.optimisation.winner import broken_rules
from tests.support import design


def test_a_fast_inlet_is_named_for_its_saltation():
    slow, fast = (
        CaseResult("a", "converged", design(flow={"inlet_velocity": speed}))
        for speed in ("12 m/s", "26 m/s")
    )
    assert broken_rules(slow) == []
    (saltation,) = broken_rules(fast)
    assert "re-entrained" in saltation and "saltation_ratio" in saltation
