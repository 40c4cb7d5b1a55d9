"""Fits the two constants of the grade curve's tail, and its band, to measured overall efficiencies."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from harness.design.point import Design
from harness.models.muschelknautz import swept_out
from harness.models.real_curve import CurveShape
from harness.prediction.escape import Penetration, Separation, penetration
from harness.validation.level_fit import LEAST_HALF_WIDTH, weights_of

# Assumed: the tail rises at least as the saltation ratio, and at most as its fourth power.
RISE_RANGE = (1.0, 4.0)
_TAIL_RANGE = (1e-5, 0.2)


@dataclass(frozen=True)
class Escape:
    """A measured penetration, with the expected cut size by one source: logarithms of um."""

    group: str
    source: str
    design: Design
    measured: float
    cut: float
    cut_half_width: float

    def penetration(self, shape: CurveShape) -> Penetration:
        design = self.design
        assert design.dust and design.dust.distribution
        log_cut, odds = self.cut + math.log(1e-6), shape.tail_odds(design)
        stage = Separation(log_cut, self.cut_half_width, shape.steepness, odds, swept_out(design))
        return penetration([stage], design.dust.distribution)

    def expect(self, shape: CurveShape, tail_half_width: float = 0.0) -> tuple[float, float]:
        """The logarithm of the penetration, and its half-width."""
        found = self.penetration(shape)
        return math.log(found.share), found.half_width(tail_half_width)


def fit_tail(points: Sequence[Escape], steepness: float) -> tuple[CurveShape, float]:
    """With the tail's half-width: the least that holds every measurement as its group is left out.

    So few points cannot place a 95 % band any closer. No credit is taken for the cut size's band.
    """
    needed = [LEAST_HALF_WIDTH]
    for group in dict.fromkeys(point.group for point in points):
        shape = _nearest([point for point in points if point.group != group] or points, steepness)
        for point in (point for point in points if point.group == group):
            found = point.penetration(shape)
            miss = abs(point.measured - math.log(found.share))
            needed.append(math.log1p(math.expm1(miss) / found.of_tail))
    return _nearest(points, steepness), max(needed)


def _nearest(points: Sequence[Escape], steepness: float) -> CurveShape:
    from scipy.optimize import least_squares

    roots = np.sqrt(weights_of([f"{point.source} {point.group}" for point in points]))

    def shape_at(x: Sequence[float]) -> CurveShape:
        return CurveShape(steepness, math.exp(x[0]), float(x[1]))

    found = least_squares(
        lambda x: roots * [point.measured - point.expect(shape_at(x))[0] for point in points],
        [math.log(0.005), sum(RISE_RANGE) / 2],
        bounds=np.transpose([np.log(_TAIL_RANGE), RISE_RANGE]),
        xtol=1e-5,
        ftol=1e-6,
    )
    return shape_at(found.x)
