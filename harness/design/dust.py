"""Dusts and their size distributions by mass. Diameters are physical, in metres."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from postproc.field import Array

UNIT_DENSITY = 1000.0
# Fine enough that a perfectly sharp cut is placed to a fraction of a percent.
_EDGES = np.geomspace(1e-9, 1e-1, 4001)
_SIZES = np.sqrt(_EDGES[1:] * _EDGES[:-1])
_BINS_IN_A_CLASS = 8
_STEEPEST_TAPER = 3.0

GradeEfficiency = Callable[[Array], Array]


@dataclass(slots=True)
class CutCurve:
    """A grade efficiency whose shape is known, and which is therefore quick to sum over a dust.

    `passing` is the share that gets through, of x = ln(d/d50), for x up to `reach`; beyond that
    none does, and below `onset` all does. `fallout` is the share of every size that is caught
    before the curve acts, and `tail` the share of what the curve catches that is lost again.
    A curve with a tail is a real cyclone's, and meets a dust as `tapered` gives it. One that
    `is_smooth` is summed over wider classes, which is quicker and good to a part in a thousand.
    """

    d50: float
    passing: Callable[[Array], Array]
    reach: float
    onset: float | None = None
    fallout: float = 0.0
    tail: float = 0.0
    is_smooth: bool = False

    def __call__(self, diameter: Array) -> Array:
        x = np.minimum(np.log(diameter / self.d50), self.reach)
        return 1 - (1 - self.fallout) * (self.tail + (1 - self.tail) * self.passing(x))

    def with_fallout(self, share: float) -> "CutCurve":
        return replace(self, fallout=share) if share else self


@dataclass(frozen=True)
class Lognormal:
    mmd: float
    gsd: float
    kind: Literal["lognormal"] = "lognormal"

    def undersize(self, diameter: Array) -> Array:
        if self.gsd == 1:
            return np.asarray(diameter >= self.mmd, float)
        scaled = np.log(diameter / self.mmd) / (math.sqrt(2) * math.log(self.gsd))
        # scipy has this function, but is slow to import.
        return 0.5 + 0.5 * np.fromiter(map(math.erf, scaled.tolist()), float)


@dataclass(frozen=True)
class RosinRammler:
    """63.2 % of the mass is finer than `size`."""

    size: float
    spread: float
    kind: Literal["rosin-rammler"] = "rosin-rammler"

    def undersize(self, diameter: Array) -> Array:
        return -np.expm1(-((diameter / self.size) ** self.spread))


@dataclass(frozen=True)
class SizeTable:
    """Cumulative mass shares from 0 to 1. Within a bin, mass is spread evenly over diameter."""

    diameters: tuple[float, ...]
    shares: tuple[float, ...]
    kind: Literal["table"] = "table"

    def undersize(self, diameter: Array) -> Array:
        return np.interp(diameter, self.diameters, self.shares)


Distribution = Lognormal | RosinRammler | SizeTable


@dataclass(frozen=True)
class Dust:
    """Densities and the inlet concentration are in kg/m^3.

    `shape_factor` is a particle's drag over that of a sphere of its volume, whose diameter is then
    the particle's size. It is None for spheres.
    """

    density: float
    distribution: Distribution | None = None
    concentration: float | None = None
    bulk_density: float | None = None
    shape_factor: float | None = None

    @property
    def stokes_density(self) -> float:
        """Of the spheres that move as these particles do, size for size."""
        return self.density / (self.shape_factor or 1.0)

    def stokes_excess(self, gas_density: float) -> float:
        """The same, less what the gas buoys up."""
        return (self.density - gas_density) / (self.shape_factor or 1.0)

    @property
    def aerodynamic_ratio(self) -> float:
        """Aerodynamic over physical diameter, in Stokes flow."""
        return math.sqrt(self.stokes_density / UNIT_DENSITY)


@lru_cache(maxsize=64)
def _mass_shares(distribution: Distribution) -> Array:
    return np.diff(np.concatenate([[0.0], distribution.undersize(_EDGES[1:-1]), [1.0]]))


class _Bins(NamedTuple):
    mass: Array
    mass_below: Array
    log_size: Array
    upper_edge: Array


@lru_cache(maxsize=64)
def _filled_bins(distribution: Distribution) -> _Bins:
    """From the last empty bin to the last filled one."""
    shares = _mass_shares(distribution)
    filled = np.flatnonzero(shares)
    kept = slice(max(filled[0] - 1, 0), filled[-1] + 1)
    below = np.concatenate([[0.0], shares[kept].cumsum()])
    sizes, edges = _SIZES[kept].copy(), _EDGES[1:][kept]
    if isinstance(distribution, Lognormal) and distribution.gsd == 1:
        sizes[-1] = distribution.mmd
    return _Bins(shares[kept], below, np.log(sizes), edges)


@lru_cache(maxsize=64)
def tapered(distribution: Distribution) -> Distribution:
    """A table's class that starts at zero thins out toward it, as the power law of the next class does.

    Spread evenly, it would hold many times too much of the finest dust, which is all that escapes.
    """
    if not isinstance(distribution, SizeTable) or distribution.diameters[0] > 0:
        return distribution
    (_, edge, *sizes), (_, share, *shares) = distribution.diameters, distribution.shares
    ends = [(size, more) for size, more in zip(sizes, shares, strict=True) if size > 1.05 * edge]
    if share <= 0 or edge <= 0 or not ends:
        return distribution
    power = math.log(ends[0][1] / share) / math.log(ends[0][0] / edge)
    power = min(max(power, 1.0), _STEEPEST_TAPER)
    parts = np.geomspace(0.01, 1, 41)
    return SizeTable(
        (0.0, *(edge * parts).tolist(), *sizes), (0.0, *(share * parts**power).tolist(), *shares)
    )


@lru_cache(maxsize=64)
def _wide_bins(distribution: Distribution) -> _Bins:
    bins = _filled_bins(distribution)
    starts = np.arange(0, len(bins.mass), _BINS_IN_A_CLASS)
    mass, moment = (np.add.reduceat(x, starts) for x in (bins.mass, bins.mass * bins.log_size))
    edges = np.maximum.reduceat(bins.upper_edge, starts)
    log_size = np.divide(moment, mass, out=np.log(edges), where=mass > 1e-14)
    return _Bins(mass, np.concatenate([[0.0], mass.cumsum()]), log_size, edges)


def _bins_for(distribution: Distribution, grade: GradeEfficiency) -> _Bins:
    if not isinstance(grade, CutCurve):
        return _filled_bins(distribution)
    bins = _wide_bins if grade.is_smooth else _filled_bins
    return bins(tapered(distribution) if grade.tail else distribution)


def size_classes(distribution: Distribution) -> tuple[Array, Array]:
    """Mass shares and the logarithms of their sizes, as a real cyclone's curve meets them."""
    bins = _wide_bins(tapered(distribution))
    return bins.mass, bins.log_size


def _escaping_mass(bins: _Bins, grade: GradeEfficiency) -> tuple[int, Array]:
    """How many of the finest bins get through whole, and then what does of each further one."""
    if not isinstance(grade, CutCurve):
        return 0, bins.mass * (1 - grade(np.exp(bins.log_size)))
    if grade.tail:
        passing = grade.passing(np.minimum(bins.log_size - math.log(grade.d50), grade.reach))
        return 0, bins.mass * (grade.tail + (1 - grade.tail) * passing)
    cut, place = math.log(grade.d50), bins.log_size.searchsorted
    start, end = place(cut + grade.onset) if grade.onset else 0, place(cut + grade.reach)
    return int(start), bins.mass[start:end] * grade.passing(bins.log_size[start:end] - cut)


def _carried(grade: GradeEfficiency) -> float:
    return 1 - grade.fallout if isinstance(grade, CutCurve) else 1.0


def penetration_and_percentiles(
    distribution: Distribution, grade: GradeEfficiency, shares: Array
) -> tuple[float, Array | None]:
    """The share of the dust that escapes, and that dust's percentiles; None if none does."""
    bins = _bins_for(distribution, grade)
    start, masses = _escaping_mass(bins, grade)
    escaped = masses.cumsum()
    if start:
        whole = bins.mass_below[1 : start + 1]
        escaped = np.concatenate([whole, whole[-1] + escaped])
    total = float(escaped[-1]) if len(escaped) else 0.0
    if total <= 0:
        return 0.0, None
    sizes = np.interp(total * shares, escaped, bins.upper_edge[: len(escaped)])
    return min(_carried(grade) * total, 1.0), sizes


def percentile(distribution: Distribution, share: float) -> float:
    """The diameter below which this share of the mass lies."""
    bins = _filled_bins(distribution)
    return float(np.interp(share, bins.mass_below[1:], bins.upper_edge))


def share_below(distribution: Distribution, diameter: float) -> float:
    bins = _filled_bins(distribution)
    return float(np.interp(diameter, bins.upper_edge, bins.mass_below[1:]))


@lru_cache(maxsize=64)
def median_and_spread(distribution: Distribution) -> tuple[float, float]:
    """The mass median diameter and the geometric standard deviation, sqrt(d84.1/d15.9)."""
    if isinstance(distribution, Lognormal):
        return distribution.mmd, distribution.gsd
    fine, median, coarse = (percentile(distribution, share) for share in (0.1587, 0.5, 0.8413))
    return median, math.sqrt(coarse / fine)


def overall_efficiency(distribution: Distribution, grade: GradeEfficiency) -> float:
    if isinstance(grade, CutCurve):
        bins = _bins_for(distribution, grade)
        start, masses = _escaping_mass(bins, grade)
        return max(1 - _carried(grade) * float(bins.mass_below[start] + masses.sum()), 0.0)
    return float(np.clip(_mass_shares(distribution) @ grade(_SIZES), 0.0, 1.0))


def cut_size(grade: GradeEfficiency) -> float | None:
    """Where the curve first passes one half; None if it starts above that or never gets there."""
    above = np.flatnonzero(grade(_SIZES) >= 0.5)
    return float(_EDGES[above[0]]) if len(above) and above[0] > 0 else None


def outlet_distribution(distribution: Distribution, grade: GradeEfficiency) -> SizeTable | None:
    """Of the dust that escapes; None if none does."""
    escaped = np.cumsum(_mass_shares(distribution) * (1 - grade(_SIZES)))
    if escaped[-1] <= 0:
        return None
    return SizeTable(tuple(_EDGES.tolist()), (0.0, *(escaped / escaped[-1]).tolist()))
