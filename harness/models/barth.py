"""Barth's cut size in Wang's form, and her correction for the dust."""

import math
from functools import partial

from harness.design.dust import Distribution, median_and_spread, percentile
from harness.design.geometry import Geometry
from harness.design.point import Design
from harness.models.base import (
    CUT_POINT_CORRECTION,
    Constant,
    Constants,
    Estimate,
    Model,
    NotApplicable,
    dust_of,
    published_family,
)
from harness.models.curves import sharp

DUST_REGRESSIONS = {"1d3d": (5.3, 0.02, -2.4), "2d2d": (5.5, 0.02, -2.5)}


def barth_cut_size(
    viscosity: float,
    flow_rate: float,
    particle_density: float,
    inlet_velocity: float,
    length: float,
    correction: float = 1.0,
) -> float:
    """d50 = K_cut sqrt(9 mu Q/(pi rho_p U^2 Zo)), in SI.

    For Stokes flow and light loading. Source: Wang (2004). Her 6 in 1d3d at unit density:

    >>> round(1e6 * barth_cut_size(1.81e-5, 0.0472, 1000, 16.256, 0.362), 2)
    5.06
    """
    return correction * math.sqrt(
        9 * viscosity * flow_rate / (math.pi * particle_density * inlet_velocity**2 * length)
    )


def effective_length(geometry: Geometry) -> float:
    """Zo: from the vortex finder down to where the wall narrows to its diameter."""
    return geometry.depth_where_wall_meets(geometry.outlet_radius) - geometry.vortex_finder_length


def _cut_size(design: Design, correction: float) -> float:
    return barth_cut_size(
        design.gas.viscosity,
        design.flow_rate,
        dust_of(design).stokes_density,
        design.inlet_velocity,
        effective_length(design.geometry),
        correction,
    )


def dust_correction(
    mmd: float, gsd: float, intercept: float, per_mmd: float, per_gsd: float
) -> float:
    """K = intercept + per_mmd MMD + per_gsd GSD, with the aerodynamic MMD given in m, used in um.

    Wang's regression, for MMD of 13-23 um and GSD of 1.4-2.0. It turns negative near GSD 2.4.

    >>> round(dust_correction(20e-6, 2.0, *DUST_REGRESSIONS["1d3d"]), 2)
    0.9
    """
    return intercept + per_mmd * 1e6 * mmd + per_gsd * gsd


def traced_cut_size(distribution: Distribution, efficiency: float) -> float:
    """The sharp cut that gives this overall efficiency, in m. Wang's fly ash in a 1d3d:

    >>> from harness.design.dust import Lognormal
    >>> round(1e6 * traced_cut_size(Lognormal(13e-6, 1.7), 0.968), 1)
    4.9
    """
    return percentile(distribution, 1 - efficiency)


def wang_base_cut_size(design: Design) -> float:
    """What her K multiply: the formula over sqrt(2). On the formula as printed they overshoot."""
    return _cut_size(design, 1 / math.sqrt(2))


def _plain(design: Design, constants: Constants) -> Estimate:
    d50 = _cut_size(design, constants["cut_point_correction"])
    return Estimate(d50, sharp(d50), {"effective_length_m": effective_length(design.geometry)})


def _corrected_for_dust(design: Design, constants: Constants) -> Estimate:
    dust = dust_of(design)
    if dust.distribution is None:
        raise NotApplicable("the dust has no size distribution")
    mmd, gsd = median_and_spread(dust.distribution)
    correction = dust_correction(mmd * dust.aerodynamic_ratio, gsd, **constants)
    if correction <= 0:
        raise NotApplicable(f"its correction is negative at a GSD of {gsd:.2f}")
    d50 = correction * wang_base_cut_size(design)
    return Estimate(d50, sharp(d50), {"dust_correction": correction})


def _published(index: int, design: Design) -> float | None:
    family = published_family(design.geometry, DUST_REGRESSIONS)
    return DUST_REGRESSIONS[family][index] if family else None


MODELS = (
    Model(
        "barth",
        "d50_um",
        _plain,
        (CUT_POINT_CORRECTION,),
        source="Wang 2004: her short form of Barth, with the inlet velocity for the swirl",
        vanes="U is the velocity in the passages",
    ),
    Model(
        "barth-wang",
        "d50_um",
        _corrected_for_dust,
        (
            Constant("intercept", partial(_published, 0)),
            Constant("per_mmd", partial(_published, 1), "aerodynamic MMD"),
            Constant("per_gsd", partial(_published, 2), "GSD"),
        ),
        traced=True,
        source="Wang 2004",
        vanes="only with a calibrated regression",
        valid={"aerodynamic MMD": (13, 23), "GSD": (1.4, 2.0)},
    ),
)
