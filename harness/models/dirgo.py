"""Dirgo's pressure drop."""

from harness.design.point import Design
from harness.models.base import Constants, Estimate, Model, factor, require_tangential


def dirgo_euler(
    area_ratio: float,
    finder: float,
    height: float,
    barrel: float,
    dust_outlet: float,
    k: float = 20.0,
) -> float:
    """Eu = 20 (ab/De^2) [(S/D)/((H/D)(h/D)(B/D))]^(1/3). Every argument is one of those ratios.

    Unconfirmed: no source at hand prints this form. For clean gas and H/D of about 2-6.

    >>> round(dirgo_euler(0.4, 0.5, 4.0, 1.5, 0.375), 2)
    4.85
    """
    return k * area_ratio * (finder / (height * barrel * dust_outlet)) ** (1 / 3)


def _estimate(design: Design, constants: Constants) -> Estimate:
    require_tangential(design)
    shape = design.geometry
    lengths = (
        shape.vortex_finder_length,
        shape.total_height,
        shape.barrel_height,
        shape.dust_outlet_diameter,
    )
    finder, height, barrel, dust_outlet = (length / shape.diameter for length in lengths)
    euler = dirgo_euler(
        shape.inlet_area / shape.outlet_diameter**2,
        finder,
        height,
        barrel,
        dust_outlet,
        constants["k_dirgo"],
    )
    return Estimate(euler * design.inlet_velocity_pressure)


MODELS = (
    Model(
        "dirgo",
        "pressure_drop_pa",
        _estimate,
        (factor("k_dirgo", 20.0),),
        source="Dirgo (form unconfirmed)",
        vanes="does not apply",
        valid={"ab/De^2": (0.2, 1.5), "H/D": (2, 6)},
    ),
)
