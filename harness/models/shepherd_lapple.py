"""Shepherd and Lapple's pressure drop."""

from harness.design.point import Design
from harness.models.base import Constant, Constants, Estimate, Model


def velocity_heads(inlet_area: float, outlet_diameter: float, k: float = 16.0) -> float:
    """dP/VP_in = K A_in/De^2, in m^2 and m. K is 16 for a tangential inlet and 7.5 with vanes.

    For clean gas and A_in/De^2 of about 0.25-1. Source: Ruangsuwan (2006).

    >>> round(velocity_heads(0.5 * 0.2, 0.5), 1)
    6.4
    """
    return k * inlet_area / outlet_diameter**2


def _estimate(design: Design, constants: Constants) -> Estimate:
    geometry = design.geometry
    heads = velocity_heads(
        geometry.inlet_area, geometry.outlet_diameter, constants["k_shepherd_lapple"]
    )
    return Estimate(heads * design.inlet_velocity_pressure)


MODELS = (
    Model(
        "shepherd-lapple",
        "pressure_drop_pa",
        _estimate,
        (
            Constant(
                "k_shepherd_lapple",
                lambda design: 7.5 if design.geometry.vanes else 16.0,
                is_factor=True,
            ),
        ),
        source="Shepherd and Lapple, as given by Ruangsuwan 2006",
        vanes="K = 7.5 on the open area of the passages",
        valid={"ab/De^2": (0.25, 1.0)},
    ),
)
