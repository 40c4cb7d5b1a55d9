"""The dust that gets through one cyclone or several in series, and the band on it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from harness.design.dust import Distribution, size_classes
from postproc.field import Array

_LEAST = 1e-12


class Separation(NamedTuple):
    """One stage's expected grade curve. The cut is the logarithm of d50 in m, and so its half-width."""

    log_cut: float
    cut_half_width: float
    steepness: float
    tail_odds: float
    swept: float

    def passing(self, log_size: Array) -> Array:
        """Four rows: as expected, with the cut a half-width finer and coarser, and without the tail."""
        shift, odds = math.exp(min(self.steepness * self.cut_half_width, 50.0)), self.tail_odds
        ratio = np.exp(np.minimum(self.steepness * (log_size - self.log_cut), 50.0))
        through = 1 / (1 + np.multiply.outer([1.0, shift, 1 / shift, 1.0], ratio))
        through[:3] += odds
        through[:3] /= 1 + odds
        return np.asarray(through * (1 - self.swept) if self.swept else through)


class Penetration(NamedTuple):
    """`of_cut` is the half-width of its logarithm from the cut size's. `of_tail` is the tail's part of it."""

    share: float
    of_cut: float
    of_tail: float

    def half_width(self, tail_half_width: float) -> float:
        """Fume escapes whatever the tail is, so the band of a fine dust stays narrow."""
        return math.hypot(self.of_cut, math.log1p(self.of_tail * math.expm1(tail_half_width)))


def passing(stages: Sequence[Separation], log_size: Array) -> Array:
    through = stages[0].passing(log_size)
    for stage in stages[1:]:
        through *= stage.passing(log_size)
    return through


def penetration(stages: Sequence[Separation], distribution: Distribution) -> Penetration:
    mass, log_size = size_classes(distribution)
    share, finer, coarser, bare = (
        min(max(x, _LEAST), 1.0) for x in (passing(stages, log_size) @ mass).tolist()
    )
    return Penetration(share, math.log(coarser / finer) / 2, max(1 - bare / share, 0.0))


def log_cut_of(stages: Sequence[Separation]) -> float:
    """Of the stages together, without what a loading sweeps out or a tail loses."""
    if len(stages) == 1:
        return stages[0].log_cut
    logs = min(stage.log_cut for stage in stages) + np.linspace(-6, 0.01, 601)
    bare = [stage._replace(tail_odds=0.0, swept=0.0) for stage in stages]
    return float(np.interp(0.5, 1 - passing(bare, logs)[0], logs))
