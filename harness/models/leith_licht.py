"""Leith and Licht's grade efficiency, in Koch and Licht's form."""

import math

from harness.design.geometry import Geometry
from harness.design.point import Design
from harness.models.alexander import koch_licht_exponent
from harness.models.base import (
    CUT_POINT_CORRECTION,
    Constants,
    Estimate,
    Model,
    NotApplicable,
    dust_of,
    require_vortex,
)
from harness.models.curves import exponential


def natural_length(geometry: Geometry) -> float:
    """L = 2.3 De (D^2/ab)^(1/3): how far the vortex reaches below the vortex finder, in m."""
    return 2.3 * geometry.outlet_diameter * (geometry.diameter**2 / geometry.inlet_area) ** (1 / 3)


def vortex_end(geometry: Geometry) -> float:
    return min(geometry.vortex_finder_length + natural_length(geometry), geometry.total_height)


def configuration_factor(geometry: Geometry) -> float:
    """G = 8 Kc/(ab/D^2)^2 with Kc = (Vs + Vn/2)/D^3.

    Vs is the annulus from the middle of a duct down to S, and Vn the volume from there over
    the natural length; both less the core cylinder. Source: Songkham (2004). Stairmand's shape:

    >>> shape = Geometry(((0, 0.5), (1.5, 0.5), (4, 0.1875)), 0.5, 0.5, 0.015, 0.5, 0.2)
    >>> round(configuration_factor(shape))
    551
    """

    def around_core(top: float, bottom: float) -> float:
        return geometry.volume_between(top, bottom) - geometry.outlet_area * (bottom - top)

    lip = geometry.vortex_finder_length
    entry = min(geometry.inlet_depth - (geometry.inlet_height or 0.0) / 2, lip)
    volume = around_core(entry, lip) + around_core(lip, vortex_end(geometry)) / 2
    return 8 * volume * geometry.diameter / geometry.inlet_area**2


def leith_licht_efficiency(
    factor: float, stokes_time: float, flow_rate: float, diameter: float, exponent: float
) -> float:
    """eta = 1 - exp(-2 [G tau Q (n + 1)/D^3]^(1/(2n + 2))), in any consistent units.

    Assumes full radial mixing, and is known to be too flat. For D above about 0.15 m.

    >>> round(leith_licht_efficiency(440, 1.72e-5, 0.23, 0.5, 0.48), 2)
    0.42
    """
    inertia = factor * stokes_time * flow_rate * (exponent + 1) / diameter**3
    return -math.expm1(-2 * inertia ** (1 / (2 * exponent + 2)))


def _estimate(design: Design, constants: Constants) -> Estimate:
    geometry, factor = design.geometry, configuration_factor(design.geometry)
    if factor <= 0:
        raise NotApplicable("the cone is mostly narrower than the vortex finder")
    exponent = require_vortex(koch_licht_exponent(geometry.diameter, design.gas.temperature))
    # Where the efficiency above is one half.
    stokes_time = (
        (math.log(2) / 2) ** (2 * exponent + 2)
        * geometry.diameter**3
        / (factor * design.flow_rate * (exponent + 1))
    )
    d50 = constants["cut_point_correction"] * math.sqrt(
        18 * design.gas.viscosity * stokes_time / dust_of(design).stokes_density
    )
    details = {
        "configuration_factor": factor,
        "natural_length_m": natural_length(geometry),
        "vortex_exponent": exponent,
    }
    return Estimate(d50, exponential(d50, 1 / (exponent + 1)), details)


MODELS = (
    Model(
        "leith-licht",
        "d50_um",
        _estimate,
        (CUT_POINT_CORRECTION,),
        source="Koch and Licht, as given by Songkham 2004",
        vanes="ab is the open area; the gas enters at the roof",
        valid={"diameter": (0.15, 5)},
    ),
)
