"""The expected answer by which a search judges a design, before it is solved and after."""

from dataclasses import replace

from harness.calibration.record import Calibration
from harness.design.point import Design
from harness.models.base import NotApplicable
from harness.optimisation.responses import (
    Response,
    Responses,
    computed_responses,
    expected_responses,
    with_emission,
)
from harness.prediction.estimator import Estimator, Fits
from harness.prediction.expectation import Expecter
from harness.prediction.levels import shipped_levels
from harness.prediction.model_warnings import warnings_of
from harness.prediction.trends import CUT, DROP
from harness.results.expected import Expected, has_figures, value_of
from harness.results.result import CaseResult
from harness.spec.emission import inlet_unit
from harness.spec.optimise import Goal

_WITHOUT_ERRORS = dict.fromkeys((DROP, CUT), Response(1.0))


class Prior:
    """`emission_unit` is that of the goal's emission, if it has one."""

    def __init__(self, start: Design, goal: Goal, calibration: Calibration | None) -> None:
        self.calibration, self._goal, self._expecter = calibration, goal, Expecter(calibration)
        self._fits = Fits(calibration) if calibration else None
        quantities = (DROP, CUT) if start.dust else (DROP,)
        self._stand_ins = {q: shipped_levels().stand_ins[q][start.entry][0] for q in quantities}
        units = [limit.unit for limit in goal.limits if limit.unit] or [inlet_unit(start)]
        self.emission_unit = units[0] if "emission" in goal.quantities else None

    @property
    def names(self) -> dict[str, str]:
        """Of the calibrated models that give the trends."""
        return {quantity: stand_in.model for quantity, stand_in in self._stand_ins.items()}

    def values(self, design: Design) -> list[float]:
        """Of the goal's quantities, as the search judges them. Raises NotApplicable."""
        expectation = self._expecter.of_design(design)
        if not has_figures(expectation.answer):
            raise NotApplicable(expectation.answer["basis"])
        found = expected_responses(design, expectation, _WITHOUT_ERRORS)
        judged = self.judged(with_emission(found, design, self.emission_unit))
        return [judged[quantity].value for quantity in self._goal.quantities]

    def judged(self, responses: Responses) -> Responses:
        """Where a limit is on the whole band, its top stands for the value."""
        return {
            name: replace(r, value=r.band[1]) if r.band and self._goal.is_held_whole(name) else r
            for name, r in responses.items()
        }

    def predicted(self, design: Design) -> tuple[Responses, Expected, list[str]]:
        """With the answer that they come from, and its warnings."""
        expectation = self._expecter.of_design(design)
        errors = {q: Response(1.0, own_error=1.96 * s.error) for q, s in self._stand_ins.items()}
        found = with_emission(
            expected_responses(design, expectation, errors), design, self.emission_unit
        )
        drop = value_of(expectation.answer, DROP)
        return found, expectation.answer, warnings_of([Estimator(design, self._fits)], [], drop)

    def solved(self, result: CaseResult) -> Responses:
        """The expected values, or the computed ones of a case that has none."""
        assert result.design is not None
        found, expectation = computed_responses(result), self._expecter.of_result(result)
        if has_figures(expectation.answer):
            found = expected_responses(result.design, expectation, found)
        return with_emission(found, result.design, self.emission_unit)
