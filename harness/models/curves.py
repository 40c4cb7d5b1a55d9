"""Shapes of grade-efficiency curve, each through 50 % at the cut size."""

import math

import numpy as np

from harness.design.dust import CutCurve

_LN_2 = math.log(2)
_NOTHING = 40.0  # exp(-40) is lost in rounding beside 1


def logistic(d50: float, steepness: float) -> CutCurve:
    """eta = 1/(1 + (d50/d)^steepness)"""
    reach = _NOTHING / steepness
    return CutCurve(d50, lambda x: 1 / (1 + np.exp(steepness * x)), reach)


def exponential(d50: float, power: float) -> CutCurve:
    """eta = 1 - exp(-ln 2 (d/d50)^power)"""
    reach = math.log(_NOTHING / _LN_2) / power
    return CutCurve(d50, lambda x: np.exp(-_LN_2 * np.exp(power * x)), reach)


def cosine(d50: float, width: float) -> CutCurve:
    """From 0 at d50/width to 1 at d50 width."""
    reach = math.log(width)
    scale = math.pi / 2 / reach
    return CutCurve(d50, lambda x: 0.5 - 0.5 * np.sin(scale * np.maximum(x, -reach)), reach, -reach)


def sharp(d50: float) -> CutCurve:
    return CutCurve(d50, lambda x: 0.5 - 0.5 * np.sign(x), 1e-9, -1e-9)
