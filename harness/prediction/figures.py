"""One stage's expected drop or cut size: a trend, at the level of the measurements."""

import math
from typing import NamedTuple

from harness.calibration.record import DataSet
from harness.prediction.levels import Levels, Source
from harness.prediction.own_data import OwnData, OwnValue
from harness.prediction.trends import Trends
from harness.results.validated_range import unmeasured_features, worth_naming


class Computed(NamedTuple):
    """A figure of the CFD, with the half-width of what its error has beyond the validated cases'."""

    value: float
    half_width: float


class Figure(NamedTuple):
    """In logarithms of Pa or um. `outside` names the ways in which nothing like it was measured.

    Where a `rig` set the level, `published_half_width` is the band that it would have had without,
    and `away` goes from 0 among the rig's cyclones to 1 far from them.
    """

    value: float
    half_width: float
    basis: str
    outside: tuple[str, ...] = ()
    rig: DataSet | None = None
    published_half_width: float = 0.0
    away: float = 1.0


def figure_of(
    quantity: str, trends: Trends, levels: Levels, own: OwnData | None, computed: Computed | None
) -> Figure:
    """Raises NotApplicable."""
    stand_in, trend = trends.of_first(levels.stand_ins[quantity][trends.design.entry], quantity)
    mine = own.value(trends, quantity, stand_in, trend) if own else None
    words = "a model calibrated to CFD"
    if mine and not mine.is_rig and mine.value != trend:
        trend, words = mine.value, "a model calibrated to your CFD"
    elif own and not mine:
        words += " (the calibration given has no fit that can serve)"
    predicted = None
    if computed is None or (mine and mine.is_rig):
        predicted = _levelled(quantity, trends, levels, "predict", trend, words)
    figure = predicted
    if computed:
        trend = trends.of_cfd(computed.value, quantity)
        figure = _levelled(quantity, trends, levels, "run", trend, "this case's CFD")
        figure = figure._replace(half_width=math.hypot(figure.half_width, computed.half_width))
    assert figure
    return (
        _at_the_rigs_level(mine, figure, predicted)
        if mine and predicted and mine.is_rig
        else figure
    )


def _levelled(
    quantity: str, trends: Trends, levels: Levels, source: Source, trend: float, words: str
) -> Figure:
    level, design = levels.levels[quantity], trends.design
    outside = level.outside(trends.variables) | unmeasured_features(design)
    steps = max(outside.values(), default=0.0)
    if design.geometry.vanes:
        value, half = level.vaned(source, trend, design.geometry.diameter, steps)
        return Figure(value, half, words, worth_naming(outside))
    textbook = trends.of_model(level.textbook, quantity) if level.textbook else None
    if textbook is not None:
        share = level.share_at(steps)
        better = f"the {level.textbook} formula"
        words = better if share == 1 else f"{words} blended with {better}"
    value, half = level.tangential(source, trend, textbook, steps)
    return Figure(value, half, words, worth_naming(outside))


def _at_the_rigs_level(mine: OwnValue, figure: Figure, predicted: Figure) -> Figure:
    """A rig vouches for its own cyclones. The further from them, the more the trends and their band count."""
    away = min(mine.steps, 1.0)
    return Figure(
        mine.value + away * (figure.value - predicted.value),
        math.hypot(mine.half_width, away * figure.half_width),
        "your rig's measurements" + (" and the trends of CFD" if away else ""),
        figure.outside if away else (),
        mine.data,
        figure.half_width,
        away,
    )
