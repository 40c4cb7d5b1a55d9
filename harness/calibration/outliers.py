"""Names the points that lie far off a fit, even where they have dragged it along."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from harness.calibration.fitted_model import Fit
from harness.calibration.fitting import answer_of
from harness.calibration.observations import TRACED, Observation
from harness.models import all_models
from postproc.field import Array
from postproc.warning_codes.calibration import OUTLIER

DEVIATIONS = 5.0
# A CFD campaign spans shapes, over which a model's own error is larger than on one rig.
LEAST_FACTOR = {"measured": 1.25, "simulated": 2.0}
# No scatter excuses a point this far from the others.
GROSS_FACTOR = 10.0
# No textbook model is this far from the truth, so this test holds even if most points are bad.
TEXTBOOK_FACTOR = 30.0
MOST_NAMED = 10
_MAD_TO_DEVIATION = 1.4826
_NAMES = {
    "pressure_drop_pa": "pressure drop",
    "d50_um": "d50",
    "vortex_exponent": "vortex exponent",
    TRACED: "cut size traced from the efficiency",
}


def outlier_warnings(fits: Sequence[Fit], data: Sequence[Observation]) -> list[str]:
    found = []
    for quantity, name in _NAMES.items():
        gross = _off_the_textbook(data, quantity)
        own = [fit for fit in fits if _fitted_to(fit) == quantity]
        far = sorted((_off_the_fits(own, data, quantity, gross) | gross).items())
        far.sort(key=lambda pair: pair[0] not in gross)
        for index, miss in far[:MOST_NAMED]:
            found.append(
                OUTLIER(
                    f"Doubtful: {data[index].place or data[index].case}: the {name} is about "
                    f"{float(f'{math.exp(abs(miss)):.2g}'):g} times too {'high' if miss > 0 else 'low'} "
                    f"for the {'textbook models' if index in gross else 'other points'}, and skews the fit."
                )
            )
        if len(far) > MOST_NAMED:
            found.append(
                OUTLIER(f"Doubtful: in {len(far) - MOST_NAMED} more points the {name} is far off.")
            )
    return found


def _fitted_to(fit: Fit) -> str:
    models = [m for m in all_models() if (m.name, m.quantity) == (fit.model, fit.quantity)]
    return TRACED if any(model.traced for model in models) else fit.quantity


def _off_the_textbook(data: Sequence[Observation], quantity: str) -> dict[int, float]:
    """By the index of each point that is far from the uncalibrated models, its miss in logs."""
    models = [model for model in all_models() if model.quantity == quantity]
    far = {}
    for index, point in enumerate(data):
        value, misses = point.values.get(quantity, 0.0), []
        for model in models if value > 0 else ():
            if answer := answer_of(model, point.design, None):
                misses.append(math.log(value / answer))
                if abs(misses[0]) < math.log(GROSS_FACTOR):
                    break
        if misses and abs(miss := float(np.median(misses))) > math.log(TEXTBOOK_FACTOR):
            far[index] = miss
    return far


def _off_the_fits(
    fits: list[Fit], data: Sequence[Observation], quantity: str, gross: dict[int, float]
) -> dict[int, float]:
    """Likewise for those that no model can square with the other points."""
    if not fits:
        return {}
    fullest = max(fits, key=lambda fit: len(fit.residuals))
    indices = _indices(fullest, data, quantity)
    sound = np.array([index not in gross for index in indices])
    if sound.sum() < 2:
        return {}
    judged = [_misses(fit, sound) for fit in fits if _indices(fit, data, quantity) == indices]
    scatter = min(scatter for _, scatter in judged)
    far = {}
    for index, misses in zip(indices, np.transpose([m for m, _ in judged]), strict=True):
        point, miss = data[index], float(min(misses, key=abs))
        least = LEAST_FACTOR["measured" if point.fidelity == "measured" else "simulated"]
        limit = max(math.log(least), DEVIATIONS * scatter, 3 * point.relative_error(quantity))
        if abs(miss) > min(limit, math.log(GROSS_FACTOR)):
            far[index] = miss
    return far


def _indices(fit: Fit, data: Sequence[Observation], quantity: str) -> list[int]:
    """The residuals keep the data's order. Names alone will not do, since they can repeat."""
    left = iter(enumerate(data))
    return [
        next(i for i, o in left if o.case == r.case and o.value(quantity) == r.observed)
        for r in fit.residuals
    ]


def _misses(fit: Fit, sound: NDArray[np.bool_]) -> tuple[Array, float]:
    """In logs about their median, with their robust scatter.

    A power law can bend toward bad points, and the textbook's form cannot; of the two, the one
    that leaves the tighter core is the judge.
    """
    observed, forms = np.log([r.observed for r in fit.residuals]), []
    for key in ("textbook", "calibrated"):
        if all(answers := [getattr(r, key) for r in fit.residuals]):
            misses = observed - np.log(answers)
            misses -= np.median(misses[sound])
            forms.append((misses, _MAD_TO_DEVIATION * float(np.median(np.abs(misses[sound])))))
    return min(forms, key=lambda form: form[1], default=(np.zeros(len(observed)), math.inf))
