"""Fits the shape of the grade curve, and turns a rig's overall efficiencies into cut sizes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from statistics import fmean, stdev

from harness.calibration.fitted_model import Interval
from harness.calibration.observations import Observation
from harness.design.dust import overall_efficiency
from harness.files import read_versioned
from harness.models.muschelknautz import swept_out
from harness.models.real_curve import STEEPNESS_RANGE, CurveShape, steepness_of
from harness.resources import CASES

SHIPPED_LEVELS = CASES / "expected.json"
# The 95 % uncertainty of what escapes, as a share of it, where a table gives none.
ASSUMED_ESCAPE_ERROR = 0.1
# Tracking does not tell a smaller share from nothing.
_LEAST_TRACKED = 1e-3
_CUT_SIZES = (math.log(1e-3), math.log(1e4))  # in um


@dataclass(frozen=True)
class GradeFit:
    """The curve that every model takes once it is calibrated to these data.

    `slope` is sqrt(d84/d16), and `slope_from` says what gave it. `tail` and `rise` are those of
    CurveShape. `inferred_cuts` counts the cut sizes that were worked out from an efficiency.
    """

    slope: float
    slope_interval: Interval | None
    slope_from: str
    tail: float
    rise: float
    inferred_cuts: int = 0

    @cached_property
    def shape(self) -> CurveShape:
        return CurveShape(steepness_of(self.slope), self.tail, self.rise)


@cache
def published_shape() -> CurveShape:
    """As fitted to the published grade curves and efficiencies."""
    return CurveShape(**read_versioned(SHIPPED_LEVELS, "expected answer", 1)["curve"])


def why_no_use(point: Observation) -> str | None:
    """Of a measured efficiency."""
    if point.fidelity != "measured" or "overall_efficiency" not in point.values:
        return None
    if not (point.design.dust and point.design.dust.distribution):
        return "Its efficiency is not used: that needs the dust's density and sizes, in columns or in --spec."
    if point.values["overall_efficiency"] >= 1:
        return "Its efficiency is not used: 100 % does not say how much escaped."
    return None


def fit_grade(data: Sequence[Observation]) -> tuple[GradeFit | None, list[Observation]]:
    """Of one kind of data. Also returns them, with a d50 for each efficiency that had none."""
    is_rig = data[0].fidelity == "measured"
    slopes = [o.values["grade_slope"] for o in data if o.values.get("grade_slope", 0.0) > 1]
    weighed = [o for o in data if _has_efficiency(o) and (is_rig or "d50_um" in o.values)]
    with_cut = [o for o in weighed if "d50_um" in o.values]
    if not (slopes or weighed):
        return None, list(data)
    shape = _with_room(published_shape(), weighed) if is_rig else CurveShape(1.0)
    source, interval = "the published grade curves", None
    if slopes:
        logs = [math.log(steepness_of(slope)) for slope in slopes]
        shape, interval = replace(shape, steepness=math.exp(fmean(logs))), _slope_interval(logs)
        source = "the measured grade curves" if is_rig else "the tracked grade curves"
        if is_rig and with_cut:
            shape = _nearest(lambda x: replace(shape, tail=x), (1e-6, 1.0), with_cut)
    elif with_cut:
        shape = _nearest(lambda x: replace(shape, steepness=x), STEEPNESS_RANGE, with_cut)
        source = "the overall efficiencies"
    inferred = {id(o): _with_cut_size(o, shape) for o in weighed if "d50_um" not in o.values}
    fit = GradeFit(shape.slope, interval, source, shape.tail, shape.rise, len(inferred))
    return fit, [inferred.get(id(o), o) for o in data]


def _has_efficiency(point: Observation) -> bool:
    least = 0.0 if point.fidelity == "measured" else _LEAST_TRACKED
    dust = point.design.dust
    return bool(dust and dust.distribution) and least < _observed_escape(point) < 1


def _observed_escape(point: Observation) -> float:
    return 1 - point.values.get("overall_efficiency", 1.0)


def _escape(point: Observation, shape: CurveShape, d50_um: float) -> float:
    dust, curve = point.design.dust, shape.curve(point.design, 1e-6 * d50_um)
    assert dust and dust.distribution
    curve = curve if point.fidelity == "measured" else replace(curve, fallout=0.0)
    return max(1 - overall_efficiency(dust.distribution, curve), 1e-12)


def _with_room(shape: CurveShape, points: Sequence[Observation]) -> CurveShape:
    """A rig that loses less than most has a smaller tail: at most half of the least that escaped."""
    shares = (
        _observed_escape(o) / (1 - swept_out(o.design)) / 2 / shape.tail_odds(o.design)
        for o in points
    )
    return replace(shape, tail=shape.tail * min([1.0, *shares]))


def _slope_interval(logs: list[float]) -> Interval | None:
    from scipy.stats import t as student

    if len(logs) < 2:
        return None
    half = min(float(student.ppf(0.975, len(logs) - 1)) * stdev(logs) / math.sqrt(len(logs)), 2.0)
    low, high = (CurveShape(math.exp(fmean(logs) + side * half)).slope for side in (1, -1))
    return low, high


def _nearest(
    shape_at: Callable[[float], CurveShape], bounds: Interval, points: Sequence[Observation]
) -> CurveShape:
    """The shape whose one free number best gives what escaped, from each point's own cut size."""
    from scipy.optimize import minimize_scalar

    def miss(log: float) -> float:
        shape = shape_at(math.exp(log))
        return sum(
            math.log(_escape(o, shape, o.values["d50_um"]) / _observed_escape(o)) ** 2
            for o in points
        )

    found = minimize_scalar(miss, bounds=tuple(map(math.log, bounds)), method="bounded")
    return shape_at(math.exp(found.x))


def _with_cut_size(point: Observation, shape: CurveShape) -> Observation:
    """The d50 at which the curve gives the point's efficiency, and the uncertainty that follows."""
    from scipy.optimize import brentq

    escaped = _observed_escape(point)

    def miss(log: float) -> float:
        return math.log(_escape(point, shape, math.exp(log)) / escaped)

    if miss(_CUT_SIZES[0]) * miss(_CUT_SIZES[1]) >= 0:
        return point
    log = brentq(miss, *_CUT_SIZES, xtol=1e-5)
    assumed = ASSUMED_ESCAPE_ERROR * min(escaped, 1 - escaped)
    error = point.uncertainty.get("overall_efficiency", assumed) / escaped
    leverage = max((miss(log + 0.05) - miss(log - 0.05)) / 0.1, 1e-3)
    d50 = math.exp(log)
    return replace(
        point,
        values=point.values | {"d50_um": d50},
        uncertainty=point.uncertainty | {"d50_um": d50 * error / leverage},
    )
