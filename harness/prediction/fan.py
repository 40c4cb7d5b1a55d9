"""What the fan must give for a cyclone."""

from harness.design.point import Design

FAN_EFFICIENCY = 0.7  # assumed


def beyond_the_drop(design: Design) -> float:
    """The velocity pressure at the inlet's tap less that of the outlet pipe's mean flow, in Pa.

    With vanes the tap is ahead of them, where the gas fills the annulus.
    """
    shape = design.geometry
    speed = design.flow_rate / shape.annulus_area if shape.vanes else design.inlet_velocity
    return design.gas.density * speed**2 / 2 - design.outlet_velocity_pressure


def fan_power(design: Design, fan_pressure: float) -> float:
    """At the shaft, in W, for all the tubes."""
    return design.flow_rate * design.tubes * fan_pressure / FAN_EFFICIENCY
