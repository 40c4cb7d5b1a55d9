"""Fits the error bands to the CFD's misses, and judges them on measurements that they never saw."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean, median

from harness.design.point import Design
from harness.results.error_band import Band, ModelError
from harness.results.validated_range import range_of

CONFIDENCE = 0.95
WANTED_COVERAGE = 0.90


@dataclass(frozen=True)
class Miss:
    """`error` is the logarithm of measured over computed."""

    data_set: str
    laboratory: str
    design: Design
    error: float


@dataclass(frozen=True)
class Coverage:
    """Of bands whose bias and width were fitted without the group that they are tried on.

    The width is then multiplied by `trim`, one number that was chosen with every group in view;
    `covered_untrimmed` is the count without it. `typical_band` is the median of the bands' ends,
    over the computed value. `width_needed` is the multiple of their width that covers 90 %.
    """

    quantity: str
    left_out: str
    groups: int
    points: int
    covered: int
    covered_untrimmed: int
    trim: float
    typical_band: Band
    width_needed: float


# A fit, and a measurement that it never saw.
_Trial = tuple[ModelError, Miss]


def _bias(misses: Sequence[Miss]) -> dict[str, float]:
    """By entry. Each data set counts once, since its points share their errors."""
    errors: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for miss in misses:
        errors[miss.design.entry][miss.data_set].append(miss.error)
    return {entry: fmean(map(fmean, sets.values())) for entry, sets in errors.items()}


def _quantile(values: Sequence[float], share: float) -> float:
    return sorted(values)[math.ceil(share * len(values) - 1e-9) - 1]


def _jackknife(quantity: str, misses: Sequence[Miss]) -> ModelError | None:
    """The half-width holds 95 % of the points about the other data sets' bias.

    None unless some kind of entry has two data sets.
    """
    distances = []
    for name in {miss.data_set for miss in misses}:
        bias = _bias([miss for miss in misses if miss.data_set != name])
        distances += [
            abs(miss.error - bias[miss.design.entry])
            for miss in misses
            if miss.data_set == name and miss.design.entry in bias
        ]
    if not distances:
        return None
    bias = _bias(misses)
    ranges = {
        entry: range_of(m.design for m in misses if m.design.entry == entry) for entry in bias
    }
    return ModelError(quantity, _quantile(distances, CONFIDENCE), bias, ranges)


def _times(fitted: ModelError, scale: float) -> ModelError:
    return replace(fitted, half_width=scale * fitted.half_width)


def _holds(fitted: ModelError, miss: Miss) -> bool:
    low, high = fitted.spread(miss.design).around(1)
    return low <= math.exp(miss.error) <= high


def _scale_needed(trials: Sequence[_Trial], share: float) -> float:
    low, high = 0.0, 100.0
    for _ in range(20):
        middle = (low + high) / 2
        held = sum(_holds(_times(fitted, middle), miss) for fitted, miss in trials)
        low, high = (low, middle) if held >= share * len(trials) - 1e-9 else (middle, high)
    return high


def _left_out(quantity: str, misses: Sequence[Miss]) -> dict[str, list[_Trial]]:
    """By data set, and by laboratory where that is another test."""
    found: dict[str, list[_Trial]] = defaultdict(list)
    differ = len({miss.laboratory for miss in misses}) < len({miss.data_set for miss in misses})
    for key in ("data_set", "laboratory") if differ else ("data_set",):
        for group in sorted({getattr(miss, key) for miss in misses}):
            if fitted := _jackknife(quantity, [m for m in misses if getattr(m, key) != group]):
                found[key] += [(fitted, miss) for miss in misses if getattr(miss, key) == group]
    return found


def _trim(whole: ModelError, misses: Sequence[Miss], left_out: dict[str, list[_Trial]]) -> float:
    """The least that holds 95 % of all the points, and 90 % of those left out."""
    of_all = _scale_needed([(whole, miss) for miss in misses], CONFIDENCE)
    return max([of_all, *(_scale_needed(trials, WANTED_COVERAGE) for trials in left_out.values())])


def fit_model_error(quantity: str, misses: Sequence[Miss]) -> ModelError | None:
    """None unless some kind of entry has two data sets."""
    whole = _jackknife(quantity, misses)
    return whole and _times(whole, _trim(whole, misses, _left_out(quantity, misses)))


def coverages(quantity: str, misses: Sequence[Miss]) -> list[Coverage]:
    """Each group meets the band that a user would get if it had never been measured."""
    whole, left_out = _jackknife(quantity, misses), _left_out(quantity, misses)
    if whole is None:
        return []
    found, trim = [], _trim(whole, misses, left_out)
    for key, untrimmed in left_out.items():
        trials = [(_times(fitted, trim), miss) for fitted, miss in untrimmed]
        lows, highs = zip(*(f.spread(miss.design).around(1) for f, miss in trials), strict=True)
        found.append(
            Coverage(
                quantity=quantity,
                left_out=key.replace("_", " "),
                groups=len({getattr(miss, key) for _, miss in trials}),
                points=len(trials),
                covered=sum(_holds(*trial) for trial in trials),
                covered_untrimmed=sum(_holds(*trial) for trial in untrimmed),
                trim=trim,
                typical_band=(median(lows), median(highs)),
                width_needed=_scale_needed(trials, WANTED_COVERAGE),
            )
        )
    return found
