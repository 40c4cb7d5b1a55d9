"""Fits the level and the band of the expected drop or cut size. All figures are logarithms."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, stdev
from typing import get_args

import numpy as np

from harness.calibration.observations import ASSUMED_UNCERTAINTY
from harness.prediction.levels import Level, Source, VaneLevel, Variables
from harness.results.validated_range import SIMILARITY, Range, widening_at

SOURCES: tuple[str, ...] = get_args(Source)
CONFIDENCE = 0.95
_NORMAL_95 = 1.96
# Of the difference between two measurements, each as good as a rig's is assumed to be.
LEAST_HALF_WIDTH = _NORMAL_95 * math.sqrt(2) * ASSUMED_UNCERTAINTY["measured"]


@dataclass(frozen=True)
class Point:
    """A measurement. The points of a `group` share their errors, and are left out together.

    `trends` is by source, and lacks the CFD's where that gave no figure.
    """

    group: str
    variables: Variables
    measured: float
    trends: dict[str, float]
    textbooks: dict[str, float]

    @property
    def has_vanes(self) -> bool:
        return bool(self.variables["vane_angle_deg"])


def weights_of(groups: Sequence[str]) -> list[float]:
    """A group of n points counts as the root of n: more than one point, and less than n."""
    counts = Counter(groups)
    return [counts[group] ** -0.5 for group in groups]


def weighted_median(values: Sequence[float], groups: Sequence[str]) -> float:
    order = np.argsort(values)
    weights = np.array(weights_of(groups))[order]
    return float(
        np.interp(weights.sum() / 2, weights.cumsum() - weights / 2, np.array(values)[order])
    )


def expect(level: Level, source: str, point: Point) -> tuple[float, float]:
    """The value and the half-width that a user would get."""
    steps = _steps(level, point)
    if point.has_vanes:
        return level.vaned(
            source, point.trends[source], point.variables["diameter_m"] or 1.0, steps
        )
    textbook = point.textbooks.get(level.textbook or "")
    return level.tangential(source, point.trends[source], textbook, steps)


def fit_level(points: Sequence[Point]) -> Level:
    """Each group is left out in turn, to choose the best textbook model's share and to set the band."""
    tangential = [point for point in points if not point.has_vanes]
    textbook = _best_textbook(tangential)
    folds = [(_level(kept, textbook), out) for kept, out in leave_each_out(tangential)]
    misses = {share: list(_misses(folds, share)) for share in (0.0, 0.5, 1.0)}
    share = _best_share(misses)
    half_width = {
        source: half_width_of(
            [m.miss / widening_at([m.steps]) for m in own], [m.group for m in own]
        )
        for source in SOURCES
        if (own := [m for m in misses[share] if m.source == source])
    }
    level = replace(
        _level(tangential, textbook),
        textbook=textbook if share else None,
        textbook_share=share,
        half_width=_by_source({"predict": LEAST_HALF_WIDTH} | half_width),
    )
    return replace(level, vanes=_vane_level([p for p in points if p.has_vanes], level))


def _best_textbook(points: Sequence[Point]) -> str:
    """As it is published, with no level of ours."""
    names = sorted(set.intersection(*(set(point.textbooks) for point in points)))
    groups = [point.group for point in points]
    return min(
        names, key=lambda name: _mean_size([p.measured - p.textbooks[name] for p in points], groups)
    )


def _best_share(misses: dict[float, list["_Miss"]]) -> float:
    """None if the CFD alone does best, and else half.

    The whole would leave the CFD no say in any trend, so it must win by two standard errors.
    """
    errors = {
        share: _mean_size([m.miss for m in own], [f"{m.source} {m.group}" for m in own])
        for share, own in misses.items()
    }
    if errors[0.0] < min(errors[0.5], errors[1.0]):
        return 0.0
    gains = defaultdict(list)
    for half, whole in zip(misses[0.5], misses[1.0], strict=True):
        gains[half.group].append(abs(half.miss) - abs(whole.miss))
    means = [fmean(own) for own in gains.values()]
    return (
        1.0 if len(means) > 2 and fmean(means) > 2 * stdev(means) / math.sqrt(len(means)) else 0.5
    )


def _mean_size(misses: Sequence[float], groups: Sequence[str]) -> float:
    return fmean(map(abs, misses), weights_of(groups)) if misses else 0.0


def leave_each_out(points: Sequence[Point]) -> Iterator[tuple[list[Point], list[Point]]]:
    """The points that are kept, and those of the group that is not."""
    for group in dict.fromkeys(point.group for point in points):
        if kept := [point for point in points if point.group != group]:
            yield kept, [point for point in points if point.group == group]


def half_width_of(misses: Sequence[float], groups: Sequence[str]) -> float:
    """What holds 95 % of them, and no less than Student's t gives for their scatter and their number."""
    from scipy.special import stdtrit

    weights = weights_of(groups)
    scatter = math.sqrt(fmean([miss**2 for miss in misses], weights))
    usual = stdtrit(sum(weights), (1 + CONFIDENCE) / 2) * scatter
    return float(max(np.quantile(np.abs(misses), CONFIDENCE), usual, LEAST_HALF_WIDTH))


def _steps(level: Level, point: Point) -> float:
    return max(level.outside(point.variables).values(), default=0.0)


def _by_source(found: dict[str, float]) -> dict[str, float]:
    """Without any CFD figure, a run is taken to be like the calibration that stands in for it."""
    return {source: found.get(source, found["predict"]) for source in SOURCES}


def _offset(points: Sequence[Point], misses: Sequence[float]) -> float:
    return weighted_median(misses, [point.group for point in points])


def _source_offsets(points: Sequence[Point]) -> dict[str, float]:
    return _by_source(
        {
            source: _offset(own, [point.measured - point.trends[source] for point in own])
            for source in SOURCES
            if (own := [point for point in points if source in point.trends])
        }
    )


def _range(points: Sequence[Point]) -> Range:
    given = {name: [x for point in points if (x := point.variables[name])] for name in SIMILARITY}
    return {name: (min(values), max(values)) for name, values in given.items() if values}


def _level(points: Sequence[Point], textbook: str) -> Level:
    """Its offsets and its range. The share and the band are still to be found."""
    offset = _offset(points, [point.measured - point.textbooks[textbook] for point in points])
    no_band = dict.fromkeys(SOURCES, 0.0)
    return Level(_source_offsets(points), no_band, _range(points), textbook, 0.0, offset)


@dataclass(slots=True)
class _Miss:
    source: str
    group: str
    miss: float
    steps: float


def _misses(folds: Sequence[tuple[Level, Sequence[Point]]], share: float) -> Iterator[_Miss]:
    """Of `predict` and of `run`, so that one choice serves both."""
    for fitted, out in folds:
        level = replace(fitted, textbook_share=share)
        for point in out:
            for source in point.trends:
                miss = point.measured - expect(level, source, point)[0]
                yield _Miss(source, point.group, miss, _steps(level, point))


def _vane_level(points: Sequence[Point], level: Level) -> VaneLevel | None:
    """One rig sets it, so its band is at least that of the difference between two rigs."""
    if not points:
        return None
    offset, half_width = _source_offsets(points), {}
    for source in SOURCES:
        half_width[source] = math.sqrt(2) * level.half_width[source]
        if own := [point for point in points if source in point.trends]:
            misses = [point.measured - point.trends[source] - offset[source] for point in own]
            half_width[source] = max(
                half_width[source], half_width_of(misses, [p.group for p in own])
            )
    diameters = [point.variables["diameter_m"] or 1.0 for point in points]
    return VaneLevel(offset, half_width, _range(points), (min(diameters), max(diameters)))
