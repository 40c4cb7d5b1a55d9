"""Scales a cyclone to a flow: for a target, a drop or a velocity, or by the Texas A&M method."""

import math
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from harness.calibration.record import Calibration
from harness.design.dust import overall_efficiency
from harness.design.gas import STANDARD_AIR_DENSITY
from harness.design.point import Design
from harness.models.base import Estimate, Model, NotApplicable
from harness.prediction.duty import DIAMETER_RANGE, LIMITS, VELOCITY_RANGE, Duty, Sizing
from harness.prediction.estimator import Estimator, Fits
from harness.prediction.model_warnings import warnings_of
from harness.prediction.record import conditions_of, scaled
from harness.prediction.size_search import MOST_TUBES, fewest_tubes, furthest
from harness.prediction.texas_sizing import DESIGN_VELOCITIES, INCH, stock_size, texas_diameter
from postproc.warning_codes.models import NO_STOCK_SIZE, SIZE_AT_BOUND

ALTERNATIVES = 4


class _Choice(NamedTuple):
    """The best size for a number of tubes. It meets the duty if its `excess` is at most 1."""

    excess: float
    diameter: float = 0.0
    set_by: str = ""


class Sizer:
    def __init__(
        self, design: Design, duty: Duty, cut: Model, drop: Model, calibration: Calibration | None
    ) -> None:
        self.design, self.duty, self.cut, self.drop = design, duty, cut, drop
        self._fits = Fits(calibration) if calibration else None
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
        geometry = self.design.geometry.scaled(diameter / self.design.geometry.diameter)
        flow_rate = self.design.flow_rate * self.design.tubes / tubes
        return replace(self.design, geometry=geometry, tubes=tubes, flow_rate=flow_rate)

    def _choose(self, tubes: int) -> _Choice:
        duty = self.duty

        def target(diameter: float) -> float:
            return max(self._excesses(self.cut, tubes, diameter).values(), default=0.0)

        def drop(diameter: float) -> float:
            return max(self._excesses(self.drop, tubes, diameter).values(), default=0.0)

        if duty.texas_family:
            exact, stock = self._texas(tubes)
            diameter = stock * INCH if stock else exact
            if drop(diameter) <= 1:
                return _Choice(0.0, diameter, "texas_velocity")
        (narrowest, lower), (widest, upper) = self._bounds(tubes)
        if narrowest > widest:
            return _Choice(math.inf)
        if duty.has_target:
            diameter = furthest(lambda d: target(d) <= 1, narrowest, widest) or narrowest
            excesses = self._excesses(self.cut, tubes, diameter)
            set_by = upper if diameter == widest else max(excesses, key=excesses.__getitem__)
        else:
            diameter = furthest(lambda d: drop(d) <= 1, widest, narrowest) or widest
            set_by = lower if diameter == narrowest else "pressure_drop"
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

    def _excesses(self, model: Model, tubes: int, diameter: float) -> dict[str, float]:
        """Each figure of this model over the most that the duty allows."""
        duty = self.duty
        if not (duty.has_target if model is self.cut else duty.pressure_drop):
            return {}
        try:
            estimate = Estimator(self.at(tubes, diameter), self._fits).answer(model).estimate
        except NotApplicable as reason:
            self._refusal = reason
            return {"": math.inf}
        if model is self.drop:
            return {"pressure_drop": estimate.value / (duty.pressure_drop or math.inf)}
        found = {"d50": estimate.value / duty.d50} if duty.d50 else {}
        if duty.efficiency:
            if (reached := self._efficiency(estimate)) is None:
                raise NotApplicable("an efficiency target needs the dust's size distribution")
            found["efficiency"] = (1 - reached) / (1 - duty.efficiency)
        return found

    def _efficiency(self, estimate: Estimate) -> float | None:
        sizes = self.design.dust and self.design.dust.distribution
        return overall_efficiency(sizes, estimate.grade) if sizes and estimate.grade else None

    def _texas(self, tubes: int) -> tuple[float, int | None]:
        """The exact diameter, and the stock size in inches."""
        flow = self.at(tubes, 1.0).flow_rate * self.design.gas.density / STANDARD_AIR_DENSITY
        velocity = DESIGN_VELOCITIES[self.duty.texas_family or ""]
        return texas_diameter(flow, velocity), stock_size(flow, velocity)

    def _describe(self, tubes: int) -> Sizing:
        _, diameter, set_by = self._choice(tubes)
        design = self.at(tubes, diameter)
        estimator = Estimator(design, self._fits)
        drop = estimator.answer(self.drop)
        cut = estimator.answer(self.cut) if design.dust else None
        answers = [drop, cut] if cut else [drop]
        warnings = warnings_of([estimator], answers, drop.estimate.value)
        exact, stock = self._texas(tubes) if set_by == "texas_velocity" else (diameter, None)
        if set_by == "texas_velocity" and stock is None:
            warnings.append(
                NO_STOCK_SIZE(
                    "No even-inch size is within 2 m/s of the design velocity; this is the exact size."
                )
            )
        if set_by.startswith(("least", "greatest")):
            asked = "target" if self.duty.has_target else "limit on the drop"
            warnings.append(
                SIZE_AT_BOUND(
                    f"{LIMITS[set_by].capitalize()}, set this size, and not the {asked}, which it more "
                    "than meets."
                    + (" Choose a velocity to go further." if set_by.endswith("velocity") else "")
                )
            )
        return Sizing(
            tubes=tubes,
            diameter_m=diameter,
            inlet_velocity_m_s=design.inlet_velocity,
            pressure_drop_pa=drop.estimate.value,
            d50_um=1e6 * cut.estimate.value if cut else None,
            overall_efficiency=self._efficiency(cut.estimate) if cut else None,
            models={str(answer.model.quantity): answer.model.name for answer in answers},
            warnings=warnings,
            exact_diameter_m=exact,
            standard_size_in=stock,
            pressure_drop_interval_pa=drop.interval,
            d50_interval_um=scaled(cut.interval if cut else None, 1e6),
            error_band={
                "pressure_drop_pa": drop.band,
                "d50_um": scaled(cut.band if cut else None, 1e6),
            },
            set_by=set_by,
            conditions=conditions_of(self.design, in_words=True),
        )
