"""What the fan must give for the cyclones, and for the ducts and plenums around them."""

from harness.design.losses import Loss
from harness.design.point import Design, stages_of

FAN_EFFICIENCY = 0.7  # assumed, unless the spec gives one


def beyond_the_drop(design: Design) -> float:
    """The velocity pressure at the inlet's tap less that of the outlet pipe's mean flow, in Pa.

    With vanes the tap is ahead of them, where the gas fills the annulus.
    """
    shape = design.geometry
    speed = design.flow_rate / shape.annulus_area if shape.vanes else design.inlet_velocity
    return design.gas.density * speed**2 / 2 - design.outlet_velocity_pressure


def pressure_of(loss: Loss, design: Design) -> float:
    if loss.coefficient is None:
        return loss.pressure or 0.0
    speed = design.flow_rate * design.tubes / loss.area if loss.area else design.inlet_velocity
    return loss.coefficient * design.gas.density * speed**2 / 2


def listed_losses(design: Design) -> float:
    return sum(pressure_of(loss, design) for loss in design.losses)


def fan_pressure(design: Design, drop: float) -> float:
    """`drop` is the static one of all the stages together."""
    return drop + sum(map(beyond_the_drop, stages_of(design))) + listed_losses(design)


def fan_power(design: Design, fan_pressure: float) -> float:
    """At the shaft, in W, for all the tubes."""
    efficiency = design.fan_efficiency or FAN_EFFICIENCY
    return design.flow_rate * design.tubes * fan_pressure / efficiency
