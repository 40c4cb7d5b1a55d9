"""Barth's cut size in Wang's form."""

import math

from harness.design import Design
from harness.geometry import Geometry
from harness.models.base import Constants, Estimate, Model, dust_of, fixed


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
        dust_of(design).density,
        design.inlet_velocity,
        effective_length(design.geometry),
        correction,
    )


def _plain(design: Design, constants: Constants) -> Estimate:
    return Estimate(_cut_size(design, constants["cut_point_correction"]))


MODELS = (
    Model(
        "barth",
        "d50_um",
        _plain,
        (fixed("cut_point_correction", 1.0),),
        source="Barth, as given by Wang 2004",
        vanes="U is the velocity in the passages",
        valid={"dust concentration": (0, 10)},
    ),
)
