"""Lapple's cut size and grade curve."""

import math

from harness.design.point import Design
from harness.models.base import CUT_POINT_CORRECTION, Constants, Estimate, Model, dust_of
from harness.models.curves import logistic


def lapple_turns(inlet_height: float, barrel_height: float, total_height: float) -> float:
    """Ne = (h + (H - h)/2)/a

    >>> lapple_turns(0.5, 2, 4)
    6.0
    """
    return (barrel_height + total_height) / 2 / inlet_height


def lapple_cut_size(
    viscosity: float,
    inlet_width: float,
    turns: float,
    inlet_velocity: float,
    density_difference: float,
) -> float:
    """d50 = sqrt(9 mu b/(2 pi Ne U (rho_p - rho))), in SI; eta = 1/(1 + (d50/d)^2).

    For Stokes flow and light loading. Nwigbo's sawdust cyclone:

    >>> round(1e6 * lapple_cut_size(18.5e-6, 0.16, 6, 14.7, 210 - 1.2), 1)
    15.2
    """
    return math.sqrt(
        9 * viscosity * inlet_width / (2 * math.pi * turns * inlet_velocity * density_difference)
    )


def _estimate(design: Design, constants: Constants) -> Estimate:
    geometry, gas = design.geometry, design.gas
    height, width = geometry.inlet_sides
    turns = constants.get("turns") or lapple_turns(
        height, geometry.barrel_height, geometry.total_height
    )
    d50 = constants["cut_point_correction"] * lapple_cut_size(
        gas.viscosity,
        width,
        turns,
        design.inlet_velocity,
        dust_of(design).stokes_excess(gas.density),
    )
    return Estimate(d50, logistic(d50, 2), {"turns": turns})


MODELS = (
    Model(
        "lapple",
        "d50_um",
        _estimate,
        (CUT_POINT_CORRECTION,),
        source="Lapple, as given by Nwigbo",
        vanes="as a duct: the passages laid side by side",
        valid={"inlet velocity": (6, 30)},
        settings=("turns",),
    ),
)
