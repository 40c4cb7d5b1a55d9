"""The vortex exponent n of v_t r^n = const, the peak swirl and the core radius."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from postproc.errors import NotMeasurable
from postproc.profiles import Profile

FIT_FROM = 0.5  # these two are shares of the wall radius
FIT_TO = 0.9
CLEAR_OF_PEAK = 1.2
NARROWEST_WINDOW = 1.15
LEAST_EXPONENT = 0.15
LEAST_R_SQUARED = 0.8


@dataclass(frozen=True)
class VortexFit:
    """One station. The outer vortex is `swirl_at_start` (r / `fit_start`)^-`exponent`."""

    peak_swirl: float
    core_radius: float
    exponent: float | None = None
    fit_start: float | None = None
    fit_end: float | None = None
    swirl_at_start: float | None = None


def fit_vortex(profile: Profile) -> VortexFit:
    """The exponent is None where the profile has no free vortex."""
    radius, swirl = profile.radius, profile.tangential
    peak = float(swirl.max())
    # The middle of the crest, so that the radius does not jump from cell to cell.
    crest = np.maximum(swirl - (peak - 0.02 * abs(peak)), 0.0)
    core = float(np.average(radius, weights=crest) if crest.any() else radius[0])
    start = max(FIT_FROM * profile.wall_radius, CLEAR_OF_PEAK * core)
    end = min(FIT_TO * profile.wall_radius, float(radius[-1]))
    fit = _power_law(profile, VortexFit(peak, core), start, end)
    if fit.exponent is not None and fit.exponent > 1:
        # Angular momentum falls outward only in the wall's layer, which is thick in a viscous flow.
        clear_of_wall = float(radius[np.argmax(radius * swirl)])
        if start < clear_of_wall < end:
            return _power_law(profile, VortexFit(peak, core), start, clear_of_wall)
    return fit


def _power_law(profile: Profile, crest: VortexFit, start: float, end: float) -> VortexFit:
    """Adds the outer vortex between two radii to the crest, if the swirl there is one."""
    radius, swirl = profile.radius, profile.tangential
    window = (radius >= start * (1 - 1e-9)) & (radius <= end * (1 + 1e-9))
    if end < NARROWEST_WINDOW * start or window.sum() < 3 or swirl[window].min() <= 0:
        return crest
    x, y = np.log(radius[window] / start), np.log(swirl[window])
    slope, intercept = np.polyfit(x, y, 1)
    if -slope < LEAST_EXPONENT or np.corrcoef(x, y)[0, 1] ** 2 < LEAST_R_SQUARED:
        return crest
    at_start = float(np.exp(intercept))
    return VortexFit(crest.peak_swirl, crest.core_radius, -float(slope), start, end, at_start)


def vortex_exponent(fits: Sequence[VortexFit]) -> tuple[float, float | None]:
    """The mean over the stations, and the standard deviation between them."""
    exponents = [fit.exponent for fit in fits if fit.exponent is not None]
    if 2 * len(exponents) < len(fits) or not exponents:
        raise NotMeasurable(
            f"no free vortex at {len(fits) - len(exponents)} of {len(fits)} stations: between "
            "the peak and the wall layer the swirl does not fall off as a power of the radius"
        )
    spread = float(np.std(exponents, ddof=1)) if len(exponents) > 1 else None
    return float(np.mean(exponents)), spread
