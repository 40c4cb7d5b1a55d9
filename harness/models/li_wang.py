"""Li and Wang's grade efficiency, plain and with Gimbun's vortex exponent."""

import math

from harness.design.point import Design
from harness.models.alexander import alexander_exponent
from harness.models.base import (
    CUT_POINT_CORRECTION,
    Constants,
    Estimate,
    Model,
    dust_of,
    fixed,
    require_vortex,
)
from harness.models.curves import exponential
from harness.models.leith_licht import vortex_end

FRICTION_FACTOR = 0.02


def li_wang_decay(
    stokes_time: float,
    flow_rate: float,
    inlet_width: float,
    radius: float,
    core: float,
    wall_swirl: float,
    exponent: float,
) -> float:
    """lambda of eta = 1 - exp(-(1 - alpha) lambda theta1), theta1 = 2 pi (S + L)/a. SI.

    lambda = K w_w/(D_r R^n) and K = (1 - n) tau Q/(b (R^(1-n) - ro^(1-n))), from Gimbun et al.
    Unconfirmed: w_w = tau u_w^2/R and D_r = 0.052 (R - ro) u_w sqrt(f/8), f = 0.02, u_w = U.
    For Stokes flow and light loading.

    >>> round(li_wang_decay(4.46e-5, 0.176, 0.08, 0.2, 0.1, 11.0, 0.434), 4)
    0.0081
    """
    power = 1 - exponent
    drift = power * stokes_time * flow_rate / (inlet_width * (radius**power - core**power))
    at_wall = stokes_time * wall_swirl**2 / radius
    diffusivity = 0.052 * (radius - core) * wall_swirl * math.sqrt(FRICTION_FACTOR / 8)
    return drift * at_wall / (diffusivity * radius**exponent)


def _estimate(design: Design, constants: Constants) -> Estimate:
    geometry, gas = design.geometry, design.gas
    height, width = geometry.inlet_sides
    exponent = require_vortex(
        alexander_exponent(geometry.diameter, gas.temperature, constants["c"])
    )
    angle = 2 * math.pi * vortex_end(geometry) / height
    decay = li_wang_decay(
        1.0,
        design.flow_rate,
        width,
        geometry.radius,
        geometry.outlet_radius,
        design.inlet_velocity,
        exponent,
    )
    # The decay goes as the square of the Stokes time.
    stokes_time = math.sqrt(math.log(2) / ((1 - constants["re_entrainment"]) * decay * angle))
    d50 = constants["cut_point_correction"] * math.sqrt(
        18 * gas.viscosity * stokes_time / dust_of(design).stokes_excess(gas.density)
    )
    return Estimate(d50, exponential(d50, 4), {"vortex_exponent": exponent})


MODELS = tuple(
    Model(
        name,
        "d50_um",
        _estimate,
        (
            CUT_POINT_CORRECTION,
            fixed("c", c, "De/D"),
            fixed("re_entrainment", 0.0),
        ),
        source="Li and Wang, as given by Gimbun et al. (two terms unconfirmed)",
        vanes="as a duct: the passages laid side by side",
        valid={"diameter": (0.03, 1.2)},
    )
    for name, c in (("li-wang", 0.67), ("li-wang-modified", 0.5))
)
