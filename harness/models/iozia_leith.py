"""Iozia and Leith's cut size and logistic grade curve."""

import math

from harness.design.point import Design
from harness.models.base import (
    CUT_POINT_CORRECTION,
    Constants,
    Estimate,
    Model,
    NotApplicable,
    dust_of,
)
from harness.models.curves import logistic


def peak_swirl(
    inlet_velocity: float, area_ratio: float, outlet_ratio: float, height_ratio: float
) -> float:
    """v_max = 6.1 U (ab/D^2)^0.61 (De/D)^-0.74 (H/D)^-0.33

    >>> round(peak_swirl(1.0, 0.1, 0.5, 4.0), 2)
    1.58
    """
    return 6.1 * inlet_velocity * area_ratio**0.61 * outlet_ratio**-0.74 * height_ratio**-0.33


def core_diameter(diameter: float, area_ratio: float, outlet_ratio: float) -> float:
    """dc = 0.47 D (ab/D^2)^-0.25 (De/D)^1.4

    >>> round(core_diameter(1.0, 0.1, 0.5), 3)
    0.317
    """
    return 0.47 * diameter * area_ratio**-0.25 * outlet_ratio**1.4


def iozia_leith_cut_size(
    viscosity: float, flow_rate: float, particle_density: float, core_length: float, swirl: float
) -> float:
    """d50 = sqrt(9 mu Q/(pi rho_p zc v_max^2)), in SI. The core ends where it meets the wall.

    Fitted to variations of Stairmand's shape at room temperature. Ruangsuwan's (2006) bottle:

    >>> round(1e6 * iozia_leith_cut_size(1.888e-5, 0.005663, 2124.7, 0.2176, 13.92), 2)
    1.85
    """
    return math.sqrt(
        9 * viscosity * flow_rate / (math.pi * particle_density * core_length * swirl**2)
    )


def steepness(d50: float, area_ratio: float) -> float:
    """ln(beta) = 0.62 - 0.87 ln(d50 in cm) + 5.21 x + 1.05 x^2, x = ln(ab/D^2); d50 in m.

    Gimbun et al. print this without the logarithm on the left.

    >>> round(steepness(1.86e-6, 0.1004), 1)
    5.3
    """
    x = math.log(area_ratio)
    return math.exp(0.62 - 0.87 * math.log(100 * d50) + 5.21 * x + 1.05 * x**2)


def _estimate(design: Design, constants: Constants) -> Estimate:
    geometry, diameter = design.geometry, design.geometry.diameter
    area, outlet = geometry.inlet_area / diameter**2, geometry.outlet_diameter / diameter
    swirl = peak_swirl(design.inlet_velocity, area, outlet, geometry.total_height / diameter)
    core = core_diameter(diameter, area, outlet)
    length = geometry.depth_where_wall_meets(core / 2) - geometry.vortex_finder_length
    if core >= diameter or length <= 0:
        raise NotApplicable("its vortex core is wider than the cyclone below the vortex finder")
    d50 = constants["cut_point_correction"] * iozia_leith_cut_size(
        design.gas.viscosity, design.flow_rate, dust_of(design).stokes_density, length, swirl
    )
    beta = steepness(d50, area)
    details = {
        "peak_swirl_m_s": swirl,
        "core_diameter_m": core,
        "core_length_m": length,
        "beta": beta,
    }
    return Estimate(d50, logistic(d50, beta), details)


MODELS = (
    Model(
        "iozia-leith",
        "d50_um",
        _estimate,
        (CUT_POINT_CORRECTION,),
        source="Iozia and Leith, as given by Ruangsuwan 2006",
        vanes="ab is the open area and U the velocity in it",
        valid={
            "ab/D^2": (0.05, 0.16),
            "De/D": (0.3, 0.7),
            "H/D": (3, 5),
            "temperature": (270, 330),
        },
    ),
)
