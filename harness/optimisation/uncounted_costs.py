"""What a solved winner costs that its search did not count."""

from harness.models.design_rules import rule_warnings
from harness.results.result import CaseResult

_STATIC, _TOTAL = "pressure_drop_pa", "pressure_drop_total_pa"
_NOTABLE_RISE = 1.1


def uncounted_costs(start: CaseResult, best: CaseResult) -> list[str]:
    """Tracking has no re-entrainment, and the static drop leaves out the inlet's velocity pressure."""
    assert best.design is not None
    found = [
        f"{best.case}: {warning} `limits` can hold it to saltation_ratio and design_rules."
        for warning in rule_warnings(best.design, best.values.get(_STATIC))
    ]
    if all(case.values.get(drop, 0.0) > 0 for case in (start, best) for drop in (_STATIC, _TOTAL)):
        static, total = (best.values[drop] / start.values[drop] for drop in (_STATIC, _TOTAL))
        if total > _NOTABLE_RISE * static:
            found.append(
                f"{best.case}: Its total-pressure drop, which the fan must give, is {best.values[_TOTAL]:.0f} Pa "
                f"against the start's {start.values[_TOTAL]:.0f} Pa. The search counts the static drop only, "
                "which a faster inlet lowers; `limits` can hold inlet_velocity."
            )
    return found
