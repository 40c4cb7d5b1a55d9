"""The Texas A&M pressure drop."""

from harness.design.point import Design
from harness.models.base import Constant, Constants, Estimate, Model, published_family

PUBLISHED_K = {"1d3d": 5.1, "2d2d": 4.7, "1d2d": 3.4}


def texas_pressure_drop(
    density: float, inlet_velocity: float, outlet_velocity: float, k: float
) -> float:
    """dP = K (VP_in + VP_out) in Pa, from kg/m^3 and m/s.

    K is measured for each shape: 5.1 (1d3d), 4.7 (2d2d), 3.4 (1d2d). Source: Wang (2004).

    >>> round(texas_pressure_drop(1.2, 16.0, 10.0, 5.1))
    1089
    """
    return k * density * (inlet_velocity**2 + outlet_velocity**2) / 2


def _estimate(design: Design, constants: Constants) -> Estimate:
    speeds = design.inlet_velocity, design.outlet_velocity
    return Estimate(texas_pressure_drop(design.gas.density, *speeds, constants["k_texas"]))


def _published(design: Design) -> float | None:
    return PUBLISHED_K.get(published_family(design.geometry, PUBLISHED_K) or "")


MODELS = (
    Model(
        "texas",
        "pressure_drop_pa",
        _estimate,
        (Constant("k_texas", _published, is_factor=True),),
        source="Wang 2004",
        vanes="only with a calibrated K, on the velocity in the passages",
        valid={"inlet velocity": (4, 20)},
    ),
)
