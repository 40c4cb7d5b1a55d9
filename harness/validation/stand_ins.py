"""Chooses the calibrated model that comes nearest to the CFD. No measurement enters here."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from harness.calibration.fitted_model import Fit
from harness.calibration.record import Calibration, DataSet
from harness.design.point import Design
from harness.models import find_model
from harness.prediction.levels import StandIn
from harness.prediction.trends import GENERAL_MODEL, Trends

# A solved flow outside the calibration: its data set, its design and the CFD's figure.
Flow = tuple[str, Design, float]
# So that flows just under the calibration's Reynolds numbers cannot set a steep trend.
_LEAST_LEVERAGE = 0.25


def choose_stand_ins(
    calibration: Calibration, quantity: str, entry: str, flows: Sequence[Flow]
) -> list[StandIn]:
    """The best, and then the general model, for the designs that the best does not take.

    A model is judged equally by the calibration's left-out shapes and by the validation's flows,
    which have other families and smaller cyclones.
    """
    data = max((d for d in calibration.data_sets if d.entry == entry), key=lambda d: len(d.cases))
    own = [(name, Trends(design), value) for name, design, value in flows if design.entry == entry]
    judged = [
        _judged(data, fit, own)
        for fit in data.fits
        if fit.quantity == quantity and not find_model(fit.model, quantity).traced
    ]
    best = min(judged, key=lambda pair: pair[0])[1]
    return [best, *(s for _, s in judged if s.model == GENERAL_MODEL and s is not best)]


def _judged(
    data: DataSet, fit: Fit, flows: list[tuple[str, Trends, float]]
) -> tuple[float, StandIn]:
    """Its mean square error, and the model with its trend at low Reynolds numbers fitted."""
    stand_in = StandIn(
        fit.model,
        {name: constant.value for name, constant in fit.constants.items()},
        {name: (law.exponent, law.reference) for name, law in fit.power_laws.items()},
        data.range["reynolds_number"][0],
    )
    sets, unit = defaultdict(list), replace(stand_in, viscous_power=1.0)
    for name, trends, value in flows:
        if (estimate := trends.of_stand_in(stand_in, fit.quantity)) is None:
            return math.inf, stand_in
        sets[name].append(
            (unit.viscous(trends.variables), trends.of_cfd(value, fit.quantity) - estimate)
        )
    leverage = sum(fmean(x * x for x, _ in pairs) for pairs in sets.values())
    pull = sum(fmean(x * miss for x, miss in pairs) for pairs in sets.values())
    power = pull / (leverage + _LEAST_LEVERAGE)
    beyond = [fmean((miss - power * x) ** 2 for x, miss in pairs) for pairs in sets.values()]
    within = [math.log((r.left_out or r.calibrated) / r.observed) ** 2 for r in fit.residuals]
    square = fmean([fmean(within), *([fmean(beyond)] if beyond else [])])
    return square, replace(stand_in, viscous_power=power, error=math.sqrt(square))
