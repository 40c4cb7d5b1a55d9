"""What the calibrated models expect of a design, before any is solved."""

import math
from collections.abc import Sequence
from contextlib import suppress

from harness.calibration.record import Calibration
from harness.design.point import Design
from harness.models import all_models
from harness.models.base import Model, NotApplicable
from harness.optimisation.responses import Response, Responses, penetration_of, penetration_response
from harness.prediction.estimator import Estimator, Fits, ModelResult
from harness.prediction.model_warnings import warnings_of
from harness.prediction.record import scaled

_UNITS = {"pressure_drop_pa": 1.0, "d50_um": 1e6}


class Prior:
    """For each quantity, the model whose fit has the least scatter.

    A median error would hide the corners in which a model fails, and a search goes to corners.
    """

    def __init__(self, start: Design, calibration: Calibration | None) -> None:
        def error(model: Model) -> tuple[bool, float]:
            found = calibration.fit_for(model, start) if calibration else None
            return found is None, (found and found[1].scatter) or math.inf

        self._fits = Fits(calibration) if calibration else None
        self._models: dict[str, Model] = {}
        for model in sorted(all_models(), key=error):
            if model.quantity in _UNITS and model.quantity not in self._models:
                with suppress(NotApplicable):
                    _answer(Estimator(start, self._fits), model)
                    self._models[model.quantity] = model

    @property
    def names(self) -> dict[str, str]:
        return {quantity: model.name for quantity, model in self._models.items()}

    def values(self, quantities: Sequence[str], design: Design) -> list[float]:
        """Raises NotApplicable."""
        estimator, values = Estimator(design, self._fits), []
        for quantity in quantities:
            model = self._models[quantity if quantity in _UNITS else "d50_um"]
            estimate = _answer(estimator, model).estimate
            if quantity in _UNITS:
                values.append(_UNITS[quantity] * estimate.value)
            else:
                assert design.dust and design.dust.distribution and estimate.grade
                values.append(penetration_of(design.dust.distribution, estimate.grade))
        return values

    def responses(self, design: Design) -> tuple[Responses, list[str]]:
        """With their bands, and the models' warnings."""
        estimator, answers, responses = Estimator(design, self._fits), [], {}
        for quantity, model in self._models.items():
            with suppress(NotApplicable):
                answers.append(answer := _answer(estimator, model))
                value, grade = answer.estimate.value, answer.estimate.grade
                responses[quantity] = Response(
                    _UNITS[quantity] * value,
                    own_error=math.log(answer.interval[1] / value) if answer.interval else None,
                    band=scaled(answer.band, _UNITS[quantity]),
                )
                if grade and design.dust and (sizes := design.dust.distribution):
                    share = penetration_of(sizes, grade)
                    responses["penetration"] = penetration_response(
                        share, sizes, grade, responses[quantity]
                    )
        drop = responses.get("pressure_drop_pa")
        return responses, warnings_of([estimator], answers, drop.value if drop else None)


def _answer(estimator: Estimator, model: Model) -> ModelResult:
    answer = estimator.answer(model)
    if not 0 < answer.estimate.value < math.inf:
        raise NotApplicable(f"{model.name} gives no positive value")
    return answer
