"""The shape of a real cyclone's grade curve: a logistic cut, with a tail of coarse dust that is lost."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from harness.design.dust import CutCurve
from harness.design.point import Design
from harness.models.curves import logistic
from harness.models.design_rules import RE_ENTRAINMENT_RATIO, saltation_ratio
from harness.models.muschelknautz import swept_out

# Steepness times the logarithm of the slope, sqrt(d84.1/d15.9).
_LOGIT_OF_84 = math.log(0.841 / 0.159)
STEEPNESS_RANGE = (0.5, 20.0)


@dataclass(frozen=True)
class CurveShape:
    """eta = (1 - t)/(1 + (d50/d)^steepness), where t is lost by bounce and re-entrainment.

    The odds of t are `tail` up to the saltation ratio at which re-entrainment starts, and then grow
    as that ratio to the power `rise`.
    """

    steepness: float
    tail: float = 0.0
    rise: float = 0.0

    @property
    def slope(self) -> float:
        """
        >>> round(CurveShape(steepness_of(1.5)).slope, 6)
        1.5
        """
        return math.exp(_LOGIT_OF_84 / self.steepness)

    def tail_odds(self, design: Design) -> float:
        excess = (saltation_ratio(design) or 0.0) / RE_ENTRAINMENT_RATIO
        return self.tail * max(excess, 1.0) ** self.rise

    def curve(self, design: Design, d50: float) -> CutCurve:
        """With what a heavy loading sweeps out."""
        odds = self.tail_odds(design) if self.tail else 0.0
        cut = logistic(d50, self.steepness)
        return CutCurve(
            d50, cut.passing, cut.reach, None, swept_out(design), odds / (1 + odds), True
        )


def steepness_of(slope: float) -> float:
    return _LOGIT_OF_84 / math.log(slope)


def fit_logistic(points: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """The d50 and the steepness that come nearest to sizes and their efficiencies.

    >>> d50, steepness = fit_logistic([(1, 0.2), (2, 0.5), (4, 0.8)])
    >>> round(d50, 3), round(steepness, 3)
    (2.0, 2.0)
    """
    from scipy.optimize import least_squares
    from scipy.special import expit

    sizes, shares = np.array(points, dtype=float).T
    logs = np.log(sizes)
    found = least_squares(
        lambda x: expit(x[1] * (logs - x[0])) - shares,
        [logs[np.argmin(abs(shares - 0.5))], 3.0],
        bounds=([logs.min() - 5, STEEPNESS_RANGE[0]], [logs.max() + 5, STEEPNESS_RANGE[1]]),
    )
    return math.exp(found.x[0]), float(found.x[1])


def measured_cut_size(points: Sequence[tuple[float, float]]) -> float:
    """Where a curve, in order of size, first passes one half; by the logistic if it never does."""
    sizes, shares = np.array(points, dtype=float).T
    above = int(np.argmax(shares >= 0.5))
    if above == 0:
        return fit_logistic(points)[0]
    around = slice(above - 1, above + 1)
    return float(np.exp(np.interp(0.5, shares[around], np.log(sizes[around]))))
