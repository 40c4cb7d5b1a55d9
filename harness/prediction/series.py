"""Cyclones in series: the dust that each passes on, and what they do together."""

from dataclasses import replace
from typing import Any

import numpy as np

from harness.design.dust import (
    Dust,
    GradeEfficiency,
    cut_size,
    outlet_distribution,
    overall_efficiency,
)
from harness.models.base import Estimate, ModelOutput


def escaping(dust: Dust | None, grade: GradeEfficiency) -> Dust | None:
    if dust is None or dust.distribution is None:
        return dust
    left = 1 - overall_efficiency(dust.distribution, grade)
    distribution = outlet_distribution(dust.distribution, grade)
    return replace(
        dust,
        distribution=distribution,
        concentration=dust.concentration and left * dust.concentration,
    )


def in_series(quantity: ModelOutput, given: list[Estimate | None]) -> Estimate | None:
    estimates = [estimate for estimate in given if estimate]
    if len(estimates) < len(given):
        return None
    if quantity != "d50_um":
        value = (
            sum(e.value for e in estimates)
            if quantity == "pressure_drop_pa"
            else estimates[0].value
        )
        return replace(estimates[0], value=value)

    def grade(diameter: Any) -> Any:
        return 1 - np.prod([1 - e.grade(diameter) for e in estimates if e.grade], axis=0)

    # Dust that falls out by loading has no size, so the cut is that of the classifying part.
    floor = float(grade(np.array([1e-12]))[0])
    d50 = cut_size(lambda diameter: (grade(diameter) - floor) / (1 - floor))
    return Estimate(d50, grade, estimates[0].details) if d50 else None
