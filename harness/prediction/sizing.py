"""Scales a cyclone to a flow: for a target, a drop or a velocity, or by the Texas A&M method."""

import math
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from harness.calibration.fitted_model import Interval
from harness.calibration.record import Calibration
from harness.design.dust import overall_efficiency
from harness.design.gas import STANDARD_AIR_DENSITY
from harness.design.point import Design, stages_of
from harness.design.stages import with_stage
from harness.models.base import Model, NotApplicable
from harness.prediction.duty import DIAMETER_RANGE, LIMITS, VELOCITY_RANGE, Duty, Sizing
from harness.prediction.estimator import Estimator, Fits, ModelResult
from harness.prediction.expectation import Expecter
from harness.prediction.fan import fan_pressure, listed_losses
from harness.prediction.model_warnings import warnings_of
from harness.prediction.record import conditions_of, scaled
from harness.prediction.size_search import MOST_TUBES, fewest_tubes, furthest, least_at
from harness.prediction.targets import EXPECTED
from harness.prediction.texas_sizing import DESIGN_VELOCITIES, INCH, stock_size, texas_diameter
from harness.results.expected import Expected, value_of
from postproc.warning_codes.models import NO_STOCK_SIZE, SIZE_AT_BOUND

ALTERNATIVES = 4


class _Choice(NamedTuple):
    """The best size for a number of tubes. It meets the duty if its `excess` is at most 1."""

    excess: float
    diameter: float = 0.0
    set_by: str = ""


class _Figures(NamedTuple):
    """In SI. Each pair comes from its model, or from the expected answer."""

    drop: float | None = None
    fan: float | None = None
    d50: float | None = None
    penetration: float | None = None


class Sizer:
    """Where `cut` or `drop` is None, the expected answer takes that model's place.

    It scales the stage at `index`, and holds the whole series to the duty.
    """

    def __init__(
        self,
        design: Design,
        duty: Duty,
        cut: Model | None,
        drop: Model | None,
        calibration: Calibration | None,
        index: int = 0,
    ) -> None:
        self._index, self.stage = index, stages_of(design)[index]
        self.design, self.duty, self.cut, self.drop = design, duty, cut, drop
        self._fits = Fits(calibration) if calibration else None
        self._expecter = Expecter(calibration)
        self._choice = cache(self._choose)
        self._refusal: NotApplicable | None = None

    def sizes(self, tubes: int | None) -> list[Sizing]:
        """For that many tubes, or else for the fewest that meet the duty and the next few."""
        first = tubes or fewest_tubes(lambda count: self._choice(count).excess)
        if self._refusal and self._choice(first).excess == math.inf:
            raise self._refusal
        counts = [tubes] if tubes else range(first, min(first + ALTERNATIVES, MOST_TUBES + 1))
        return [self._describe(count) for count in counts if self._choice(count).excess <= 1]

    def nearest(self, tubes: int | None) -> Sizing | None:
        """What misses the duty by least. None if no size lies within the ranges."""
        count = tubes or fewest_tubes(lambda count: self._choice(count).excess)
        return self._describe(count) if self._choice(count).excess < math.inf else None

    def at(self, tubes: int, diameter: float) -> Design:
        """The stage that is sized."""
        stage = self.stage
        geometry = stage.geometry.scaled(diameter / stage.geometry.diameter)
        flow_rate = stage.flow_rate * stage.tubes / tubes
        return replace(stage, geometry=geometry, tubes=tubes, flow_rate=flow_rate)

    def _whole(self, tubes: int, diameter: float) -> Design:
        return with_stage(self.design, self._index, self.at(tubes, diameter))

    def _choose(self, tubes: int) -> _Choice:
        duty = self.duty

        def target(diameter: float) -> float:
            return max(self._of_targets(tubes, diameter).values(), default=0.0)

        def drop(diameter: float) -> float:
            return max(self._of_limits(tubes, diameter).values(), default=0.0)

        if duty.texas_family:
            exact, stock = self._texas(tubes)
            diameter = stock * INCH if stock else exact
            if drop(diameter) <= 1:
                return _Choice(0.0, diameter, "texas_velocity")
        (narrowest, lower), (widest, upper) = self._bounds(tubes)
        if narrowest > widest:
            return _Choice(math.inf)
        if duty.has_target:
            found = furthest(lambda d: target(d) <= 1, narrowest, widest)
            if found is None and self.cut is None:
                # Past saltation a faster inlet loses more, so the narrowest may not be the best.
                best = min(narrowest, least_at(target, narrowest, widest), key=target)
                found = furthest(lambda d: target(d) <= 1, best, widest) or best
            diameter, bound = found or narrowest, (widest, upper)
            excesses = self._of_targets(tubes, diameter)
        else:
            diameter = furthest(lambda d: drop(d) <= 1, widest, narrowest) or widest
            bound, excesses = (narrowest, lower), self._of_limits(tubes, diameter)
        set_by = bound[1] if diameter == bound[0] else max(excesses, key=excesses.__getitem__)
        return _Choice(max(target(diameter), drop(diameter)), diameter, set_by)

    def _bounds(self, tubes: int) -> tuple[tuple[float, str], tuple[float, str]]:
        """The least and the greatest diameter, each with its reason."""
        at_one_metre, chosen = self.at(tubes, 1.0).inlet_velocity, self.duty.velocity
        slow, fast = (math.sqrt(at_one_metre / (chosen or speed)) for speed in VELOCITY_RANGE)
        least, greatest = DIAMETER_RANGE
        return (
            max((fast, "velocity" if chosen else "greatest_velocity"), (least, "least_diameter")),
            min(
                (slow, "velocity" if chosen else "least_velocity"), (greatest, "greatest_diameter")
            ),
        )

    def _of_targets(self, tubes: int, diameter: float) -> dict[str, float]:
        """Each figure of the dust over the most that the duty allows."""
        duty = self.duty
        if not duty.has_target:
            return {}
        if (figures := self._figures(self.cut, self._whole(tubes, diameter))) is None:
            return {"": math.inf}
        if figures.d50 is None:
            raise NotApplicable("the spec has no [dust] density")
        found = {"d50": figures.d50 / duty.d50} if duty.d50 else {}
        allowed = {"efficiency": duty.efficiency and 1 - duty.efficiency, "emission": duty.emission}
        for name, most in allowed.items():
            if most:
                if figures.penetration is None:
                    raise NotApplicable(f"an {name} target needs the dust's size distribution")
                found[name] = figures.penetration / most
        return found

    def _of_limits(self, tubes: int, diameter: float) -> dict[str, float]:
        duty = self.duty
        if not duty.has_limit:
            return {}
        if (figures := self._figures(self.drop, self._whole(tubes, diameter))) is None:
            return {"": math.inf}
        pairs = {
            "pressure_drop": (figures.drop, duty.pressure_drop),
            "fan_pressure": (figures.fan, duty.fan_pressure),
        }
        return {name: (value or 0.0) / most for name, (value, most) in pairs.items() if most}

    def _figures(self, model: Model | None, design: Design) -> _Figures | None:
        """Those that the duty is held to. None where the model does not apply."""
        if model is None:
            answer = self._expecter.of_design(design).answer
            return _expected_figures(answer, "high" if self.duty.whole_band else "value")
        try:
            return _model_figures(Estimator(design, self._fits).answer(model), design)
        except NotApplicable as reason:
            self._refusal = reason
            return None

    def _texas(self, tubes: int) -> tuple[float, int | None]:
        """The exact diameter, and the stock size in inches."""
        flow = self.at(tubes, 1.0).flow_rate * self.design.gas.density / STANDARD_AIR_DENSITY
        velocity = DESIGN_VELOCITIES[self.duty.texas_family or ""]
        return texas_diameter(flow, velocity), stock_size(flow, velocity)

    def _describe(self, tubes: int) -> Sizing:
        _, diameter, set_by = self._choice(tubes)
        design = self.at(tubes, diameter)
        estimator, expected = (
            Estimator(design, self._fits),
            self._expecter.of_design(self._whole(tubes, diameter)).answer,
        )
        drop = estimator.answer(self.drop) if self.drop else None
        cut = estimator.answer(self.cut) if self.cut and design.dust else None
        of_drop, of_cut = (
            _model_figures(answer, design) if answer else _expected_figures(expected)
            for answer in (drop, cut)
        )
        warnings = warnings_of([estimator], [a for a in (drop, cut) if a], of_drop.drop)
        models = {"pressure_drop_pa": self.drop} | ({"d50_um": self.cut} if design.dust else {})
        exact, stock = self._texas(tubes) if set_by == "texas_velocity" else (diameter, None)
        if set_by == "texas_velocity" and stock is None:
            warnings.append(
                NO_STOCK_SIZE(
                    "No even-inch size is within 2 m/s of the design velocity; this is the exact size."
                )
            )
        if set_by.startswith(("least", "greatest")):
            asked = "target" if self.duty.has_target else "limit on the pressure"
            warnings.append(
                SIZE_AT_BOUND(
                    f"{LIMITS[set_by].capitalize()}, set this size, and not the {asked}, which it more "
                    "than meets."
                    + (" Choose a velocity to go further." if set_by.endswith("velocity") else "")
                )
            )
        bands = {
            "pressure_drop_pa": drop.band if drop else _band(expected, "pressure_drop_pa"),
            "d50_um": scaled(cut.band, 1e6) if cut else _band(expected, "d50_um"),
        }
        return Sizing(
            tubes=tubes,
            diameter_m=diameter,
            inlet_velocity_m_s=design.inlet_velocity,
            pressure_drop_pa=of_drop.drop or math.nan,
            d50_um=of_cut.d50 and 1e6 * of_cut.d50,
            overall_efficiency=None if of_cut.penetration is None else 1 - of_cut.penetration,
            models={name: model.name if model else EXPECTED for name, model in models.items()},
            warnings=warnings,
            exact_diameter_m=exact,
            standard_size_in=stock,
            pressure_drop_interval_pa=drop.interval if drop else bands["pressure_drop_pa"],
            d50_interval_um=scaled(cut.interval, 1e6) if cut else bands["d50_um"],
            error_band=bands,
            set_by=set_by,
            conditions=conditions_of(self.design, in_words=True),
            expected=expected,
            stage=self._index + 1 if self.design.next_stage else None,
        )


def _band(expected: Expected, name: str) -> Interval | None:
    return (ends["low"], ends["high"]) if (ends := expected[name]) else None


def _expected_figures(expected: Expected, end: str = "value") -> _Figures:
    names = ("pressure_drop_pa", "fan_pressure_pa", "d50_um", "penetration")
    drop, fan, d50, penetration = (value_of(expected, name, end) for name in names)
    return _Figures(drop, fan, d50 and 1e-6 * d50, penetration)


def _model_figures(answer: ModelResult, design: Design) -> _Figures:
    value, grade = answer.estimate.value, answer.estimate.grade
    if answer.model.quantity == "pressure_drop_pa":
        is_total = answer.data and answer.data.drop == "total"
        return _Figures(
            drop=value,
            fan=value + listed_losses(design) if is_total else fan_pressure(design, value),
        )
    sizes = design.dust and design.dust.distribution
    left = 1 - overall_efficiency(sizes, grade) if sizes and grade else None
    return _Figures(d50=value, penetration=left)
