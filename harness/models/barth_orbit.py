"""Barth's own cut size: the particle that stays in orbit under the vortex finder's lip."""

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

WALL_FRICTION = 0.005
STEEPNESS = 6.4  # unconfirmed: Dirgo and Leith's fit to Barth's curve


def constriction(area_ratio: float, width_ratio: float) -> float:
    """alpha = 1 - (0.54 - 0.153/F)(b/R)^(1/3), with F = ab/(pi ro^2); at most 1.

    >>> round(constriction(0.866, 0.2 / 0.63), 3)
    0.752
    """
    return min(1 - (0.54 - 0.153 / area_ratio) * width_ratio ** (1 / 3), 1.0)


def _estimate(design: Design, constants: Constants) -> Estimate:
    """d50 = sqrt(18 mu v_r ro/((rho_p - rho) v^2)), v = v_x/(F alpha ro/R_in + f H/ro)."""
    shape, gas, dust = design.geometry, design.gas, dust_of(design)
    if shape.vanes:
        raise NotApplicable("it is for tangential inlets")
    core, area_ratio = shape.outlet_radius, shape.inlet_area / shape.outlet_area
    is_scroll = shape.inlet == "scroll"
    alpha = 1.0 if is_scroll else constriction(area_ratio, shape.inlet_sides[1] / shape.radius)
    friction = constants.get("wall_friction", WALL_FRICTION)
    swirl = design.outlet_velocity / (
        area_ratio * alpha * core / shape.inlet_arm + friction * shape.total_height / core
    )
    length = shape.total_height - shape.vortex_finder_length
    inward = design.flow_rate / (2 * math.pi * core * length)
    d50 = constants["cut_point_correction"] * math.sqrt(
        18 * gas.viscosity * inward * core / (dust.stokes_excess(gas.density) * swirl**2)
    )
    details = {"alpha": alpha, "core_swirl_m_s": swirl, "radial_velocity_m_s": inward}
    return Estimate(d50, logistic(d50, STEEPNESS), details)


MODELS = (
    Model(
        "barth-orbit",
        "d50_um",
        _estimate,
        (CUT_POINT_CORRECTION,),
        source="Barth and Muschelknautz, as the R package SPOT has it",
        vanes="does not apply",
        ducts=lambda shape: (
            f"one duct of the same width and area stands in for the {shape.inlet_description}"
        ),
        settings=("wall_friction",),
    ),
)
