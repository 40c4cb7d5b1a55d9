"""The results that a search can minimise or limit, each with its errors."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from harness.design.dust import Distribution, GradeEfficiency, overall_efficiency
from harness.results.error_band import Band
from harness.results.numerics import numerical_error
from harness.results.result import CaseResult
from postproc.tracking.grade import GradeCurve

# Searches work in logarithms, and no tracking tells a smaller share from nothing.
LEAST_PENETRATION = 1e-6
_RESAMPLES = 40


@dataclass(frozen=True)
class Response:
    """Both errors are 95 % half-widths, as shares. `own_error` is the mesh's or the fit's."""

    value: float
    statistical_error: float = 0.0
    own_error: float | None = None
    band: Band | None = None


Responses = dict[str, Response]


def penetration_of(distribution: Distribution, grade: GradeEfficiency) -> float:
    return max(1 - overall_efficiency(distribution, grade), LEAST_PENETRATION)


def penetration_response(
    value: float, distribution: Distribution, grade: GradeEfficiency, cut: Response
) -> Response:
    """Its errors are those of the cut size, carried over by sliding the grade curve."""

    def slid(factor: float) -> float:
        moved = penetration_of(distribution, lambda diameter: grade(diameter / factor))
        return min(value * moved / penetration_of(distribution, grade), 1.0)

    own = None if cut.own_error is None else math.log(slid(math.exp(cut.own_error)) / value)
    band = cut.band and (slid(cut.band[0] / cut.value), slid(cut.band[1] / cut.value))
    return Response(value, 0.0, own, band)


def responses_of(result: CaseResult) -> Responses:
    design, values = result.design, result.values
    assert design is not None
    responses = {
        name: Response(
            values[name],
            result.uncertainty.get(name, 0.0) / values[name],
            numerical_error(name, design.cfd.fidelity, design.cfd.resolution),
            result.error_band.get(name),
        )
        for name in ("pressure_drop_pa", "d50_um")
        if values.get(name, 0.0) > 0
    }
    distribution, curve = design.dust and design.dust.distribution, result.grade_curve
    if distribution and curve and "d50_um" in responses and "overall_efficiency" in values:
        share = max(1 - values["overall_efficiency"], LEAST_PENETRATION)
        responses["penetration"] = replace(
            penetration_response(share, distribution, curve.efficiency_at, responses["d50_um"]),
            statistical_error=_sampling_error(
                curve, lambda c: penetration_of(distribution, c.efficiency_at)
            ),
        )
    return responses


def _sampling_error(curve: GradeCurve, measure: Callable[[GradeCurve], float]) -> float:
    counts = curve.decided.astype(int)
    caught = np.random.default_rng(0).binomial(counts, curve.efficiency, (_RESAMPLES, len(counts)))
    drawn = (replace(curve, collected=row, escaped=counts - row) for row in caught)
    return 1.96 * float(np.std([math.log(measure(one)) for one in drawn]))
