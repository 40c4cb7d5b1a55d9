"""The expected answer: what a test of the built cyclone should measure. See docs/expected.md."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from harness.calibration.record import Calibration
from harness.design.dust import Distribution
from harness.design.point import CfdSettings, Design, stages_of
from harness.models.base import NotApplicable
from harness.models.muschelknautz import swept_out
from harness.prediction.escape import Separation, log_cut_of, passing, penetration
from harness.prediction.fan import beyond_the_drop, fan_power, listed_losses
from harness.prediction.figures import Computed, Figure, figure_of
from harness.prediction.levels import Levels, shipped_levels
from harness.prediction.own_data import OwnData
from harness.prediction.trends import CUT, DROP, Trends
from harness.results.error_band import why_not_validated
from harness.results.expected import EXPECTED, Expected, no_expected
from harness.results.numerics import is_earlier, numerical_error
from harness.results.result import CaseResult, numerics_of
from harness.spec.emission import ACTUAL, DRY_NORMAL, RATE, inlet_dust_in, inlet_unit
from harness.spec.fields import Problem
from postproc.field import Array

Ends = tuple[float, float, float]  # the value, and its band
_VALIDATED = CfdSettings()


@dataclass
class Expectation:
    """`answer` is of the whole series. `stages` has each one's answer, if there are several."""

    answer: Expected
    separations: list[Separation] = field(default_factory=list)
    stages: list[Expected] = field(default_factory=list)

    def leverage(self, sizes: Distribution) -> float:
        """By how many parts what escapes grows, for each that the cut size does."""
        step = 0.05
        return (
            penetration([s._replace(cut_half_width=step) for s in self.separations], sizes).of_cut
            / step
        )

    def efficiency_at(self, diameter: Array) -> Array:
        """Of a design that has a dust."""
        return np.asarray(1 - passing(self.separations, np.log(diameter))[0])


@dataclass(slots=True)
class _Stage:
    """`design` has the concentration that reaches it."""

    design: Design
    is_solved: bool
    drop: Figure
    cut: Figure | None = None
    separation: Separation | None = None


class Expecter:
    """With a calibration, its rig sets the level and its own CFD the trends."""

    def __init__(
        self, calibration: Calibration | None = None, levels: Levels | None = None
    ) -> None:
        self._levels = levels or shipped_levels()
        self._own = OwnData(calibration) if calibration else None

    def of_design(self, design: Design, *computed: Mapping[str, Computed]) -> Expectation:
        """`computed` is the CFD of each stage in turn, as far as there is any."""
        try:
            return self._of_series(design, computed)
        except NotApplicable as reason:
            return Expectation(no_expected(str(reason)))

    def of_result(self, result: CaseResult) -> Expectation:
        for number, stage in enumerate(result.stages, 1):
            if reason := _why_none(stage):
                return Expectation(no_expected(reason.replace("the case", f"stage {number}")))
        if reason := _why_none(result):
            return Expectation(no_expected(reason))
        assert result.design
        return self.of_design(result.design, *map(self._computed, result.stages or [result]))

    def _computed(self, result: CaseResult) -> dict[str, Computed]:
        assert result.design
        cfd, computed = result.design.cfd, {}
        for name in (DROP, CUT):
            if (value := result.values.get(name, 0.0)) > 0:
                own = numerical_error(name, cfd.fidelity, cfd.resolution)
                usual = numerical_error(name, _VALIDATED.fidelity, _VALIDATED.resolution)
                statistical = result.uncertainty.get(name, 0.0) / value
                variance = max(own**2 - usual**2, 0.0) + statistical**2
                if cfd.turbulence_model != _VALIDATED.turbulence_model:
                    variance += self._levels.levels[name].half_width["run"] ** 2
                computed[name] = Computed(value, math.sqrt(variance))
        return computed

    def _of_series(self, design: Design, computed: Sequence[Mapping[str, Computed]]) -> Expectation:
        stages, each, entering = list[_Stage](), [], 1.0
        for index, stage in enumerate(stages_of(design)):
            if stages:
                dust = design.dust and replace(
                    design.dust,
                    concentration=design.dust.concentration
                    and entering * design.dust.concentration,
                )
                # A later stage is solved in clean gas.
                cfd = replace(stage.cfd, dust_friction=False)
                stage = replace(stage, dust=dust, cfd=cfd, origin=design.origin)
            stages.append(self._stage(stage, computed[index] if index < len(computed) else {}))
            escape = self._escape(stages)
            if design.next_stage:
                # Of the dust that reaches the stage; the band is that of all the stages so far.
                own = escape and (min(escape[0] / entering, 1.0), escape[1])
                each.append(_answer(stages[-1:], own, 0.0))
                entering = escape[0] if escape else 1.0
        separations = [stage.separation for stage in stages if stage.separation]
        return Expectation(_answer(stages, escape, listed_losses(design)), separations, each)

    def _escape(self, stages: list[_Stage]) -> tuple[float, float] | None:
        """The share of the dust that passes them all, and the half-width of its logarithm."""
        dust, cut = stages[0].design.dust, stages[0].cut
        if not (dust and dust.distribution and cut):
            return None
        found = penetration([s.separation for s in stages if s.separation], dust.distribution)
        error = self._levels.tail_half_width
        if self._own and cut.rig and len(stages) == 1:
            error *= max(cut.away, self._own.novelty(cut.rig, found.share))
        return found.share, found.half_width(error)

    def _stage(self, design: Design, computed: Mapping[str, Computed]) -> _Stage:
        trends, levels = Trends(design), self._levels
        drop = figure_of(DROP, trends, levels, self._own, computed.get(DROP))
        if design.dust is None:
            return _Stage(design, bool(computed), drop)
        cut = figure_of(CUT, trends, levels, self._own, computed.get(CUT))
        grade = cut.rig.grade if cut.rig else None
        shape = grade.shape if grade else levels.curve
        separation = Separation(
            cut.value + math.log(1e-6),
            cut.half_width,
            shape.steepness,
            shape.tail_odds(design),
            swept_out(design),
        )
        if grade and grade.inferred_cuts:
            # Such a rig pins what escapes, but not the cut size by which it does.
            cut = cut._replace(half_width=max(cut.half_width, cut.published_half_width))
        return _Stage(design, bool(computed), drop, cut, separation)


def add_expected(results: Iterable[CaseResult], calibration: Calibration | None = None) -> None:
    expecter = Expecter(calibration)
    for result in results:
        expectation = expecter.of_result(result)
        result.expected = expectation.answer
        for index, stage in enumerate(result.stages):
            stage.expected = expectation.stages[index] if expectation.stages else result.expected


def _why_none(result: CaseResult) -> str | None:
    if result.status != "converged" or result.design is None or result.doubts:
        state = "in doubt" if result.status == "converged" else result.status
        return f"the case is {state}"
    if is_earlier(numerics_of(result)):
        return "the case came from earlier numerics; solve it again"
    if setup := why_not_validated(result.design.cfd):
        return f"this set-up of the CFD ({setup}) was not compared with measurements"
    return None


def _ends(log: float, half_width: float) -> Ends:
    value, factor = math.exp(log), math.exp(min(half_width, 20.0))
    return value, value / factor, value * factor


def _figure(ends: Ends, scale: float = 1.0) -> dict[str, float]:
    return {"value": scale * ends[0], "low": scale * ends[1], "high": scale * ends[2]}


def _answer(stages: list[_Stage], escape: tuple[float, float] | None, losses: float) -> Expected:
    """`losses` are those that the spec lists, in Pa."""
    design, answer = stages[0].design, dict.fromkeys(EXPECTED)
    drop, fan = _pressures(stages, losses)
    answer["pressure_drop_pa"], answer["fan_pressure_pa"] = _figure(drop), _figure(fan)
    given = {"efficiency": design.fan_efficiency} if design.fan_efficiency else {}
    answer["fan_power_w"] = _figure(fan, fan_power(design, 1.0)) | given
    if cuts := [stage.cut for stage in stages if stage.cut]:
        log_cut = log_cut_of([stage.separation for stage in stages if stage.separation])
        answer["d50_um"] = _figure(_ends(log_cut, max(cut.half_width for cut in cuts)), 1e6)
    if escape:
        share, low, high = _ends(math.log(escape[0]), escape[1])
        answer["penetration"] = _figure(ends := (share, low, min(high, 1.0)))
        if design.dust and design.dust.concentration is not None:
            answer |= _emissions(design, ends)
    answer["basis"] = _basis(stages) + (
        f" The fan's figures include {losses:.0f} Pa of listed losses, which are taken as exact."
        if losses
        else ""
    )
    return answer


def _pressures(stages: list[_Stage], losses: float) -> tuple[Ends, Ends]:
    """The drop and the fan's pressure. The stages share their errors, so the ends of their bands add."""
    drop, fan = (0.0, 0.0, 0.0), (losses, losses, losses)
    for stage in stages:
        value, low, high = _ends(stage.drop.value, stage.drop.half_width)
        is_total = stage.drop.rig and stage.drop.rig.drop == "total"
        # Even the widest band leaves the fan something to do.
        more = 0.0 if is_total else max(beyond_the_drop(stage.design), -0.9 * low)
        drop = drop[0] + value, drop[1] + low, drop[2] + high
        fan = fan[0] + value + more, fan[1] + low + more, fan[2] + high + more
    return drop, fan


def _emissions(design: Design, escape: Ends) -> Expected:
    def emission(unit: str) -> dict[str, float] | None:
        try:
            return _figure(escape, inlet_dust_in(unit, design))
        except Problem:
            return None

    unit = inlet_unit(design)
    given = emission(unit)
    if given is None:
        unit, given = ACTUAL, emission(ACTUAL)
    return {
        "emission": given and {**given, "unit": unit},
        "emission_mg_nm3_dry": emission(DRY_NORMAL),
        "emission_kg_h": emission(RATE),
    }


def _basis(stages: list[_Stage]) -> str:
    drop, cut = stages[0].drop, stages[0].cut
    if cut is None or cut.basis == drop.basis:
        basis = f"From {drop.basis}"
    else:
        basis = f"The drop is from {drop.basis}, and the cut size from {cut.basis}"
    published = [name for name, f in (("drop", drop), ("cut size", cut)) if f and not f.rig]
    if published:
        whose = f"; the {published[0]} is" if drop.rig or (cut and cut.rig) else ","
        basis += f"{whose} set to the level of published tests"
    if len(stages) > 1:
        left = stages[0].is_solved and not stages[-1].is_solved
        basis += "; later stages are predicted" if left else f"; for all {len(stages)} stages"
    outside = {way: None for s in stages for f in (s.drop, s.cut) if f for way in f.outside}
    if outside:
        ways = ", ".join(_WORDS.get(way, way) for way in outside)
        basis += f"; the ranges are widened for what those tests did not cover ({ways})"
    return basis + "."


_WORDS = {
    "De/D": "outlet",
    "a/D": "inlet height",
    "b/D": "inlet width",
    "S/D": "vortex finder length",
    "h/D": "barrel height",
    "H/D": "height",
    "B/D": "dust outlet",
    "vane_angle_deg": "vane angle",
    "reynolds_number": "Reynolds number",
    "dust_friction": "dust friction",
}
