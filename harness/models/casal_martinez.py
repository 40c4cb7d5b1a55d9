"""Casal and Martinez's pressure drop."""

from harness.design.point import Design
from harness.models.base import Constants, Estimate, Model, factor, require_tangential


def casal_martinez_euler(inlet_area: float, outlet_diameter: float) -> float:
    """Eu = 11.3 (ab/De^2)^2 + 3.33, from m^2 and m.

    A regression for clean gas and ab/De^2 of about 0.2-1.

    >>> round(casal_martinez_euler(0.5 * 0.2, 0.5), 2)
    5.14
    """
    return 11.3 * (inlet_area / outlet_diameter**2) ** 2 + 3.33


def _estimate(design: Design, constants: Constants) -> Estimate:
    require_tangential(design)
    euler = casal_martinez_euler(design.geometry.inlet_area, design.geometry.outlet_diameter)
    return Estimate(constants["drop_correction"] * euler * design.inlet_velocity_pressure)


MODELS = (
    Model(
        "casal-martinez",
        "pressure_drop_pa",
        _estimate,
        (factor("drop_correction", 1.0),),
        source="Casal and Martinez",
        vanes="does not apply",
        valid={"ab/De^2": (0.2, 1.0)},
    ),
)
