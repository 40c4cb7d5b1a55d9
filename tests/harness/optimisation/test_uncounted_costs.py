"""A winner's costs that its search did not count."""

from harness import CaseResult
from harness.optimisation.winner import uncounted_costs
from tests.support import design


def solved(speed, static, total):
    values = {"pressure_drop_pa": static, "pressure_drop_total_pa": total}
    return CaseResult("a", "converged", design(flow={"inlet_velocity": speed}), values)


def test_a_fast_inlet_is_named_for_its_saltation_and_its_total_pressure():
    start = solved("12 m/s", 1130, 870)
    assert uncounted_costs(start, solved("12 m/s", 1400, 1100)) == []
    saltation, fan = uncounted_costs(start, solved("26 m/s", 1130, 1280))
    assert "re-entrained" in saltation and "1280 Pa against the start's 870 Pa" in fan
    assert uncounted_costs(CaseResult("b", "failed"), start) == []
