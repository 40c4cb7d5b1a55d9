"""How each kind of inlet sets the swirl at the wall, in Muschelknautz's method.

The slot, the scroll and the vanes follow the VDI method as Dyssol's manual gives it. That has no
round pipe and no second duct: both are taken here as slots of one duct's width, unconfirmed.
"""

import math

from harness.design.geometry import Geometry
from harness.design.point import Design

VANE_CONSTRICTION = {"straight": 0.85, "curved": 0.95, "twisted": 1.05}


def constriction(width_ratio: float, loading: float) -> float:
    """alpha = (1 - sqrt(1 + 4((x/2)^2 - x/2) sqrt(1 - (1 - x^2)(2x - x^2)/(1 + c0))))/x

    x = b/R, up to 1; c0 is kg of dust per kg of gas.

    >>> round(constriction(0.4, 0.00375), 3)
    0.623
    """
    x = width_ratio
    inner = math.sqrt(1 - (1 - x**2) * (2 * x - x**2) / (1 + loading))
    return (1 - math.sqrt(max(1 + (x**2 - 2 * x) * inner, 0.0))) / x


def stream_constriction(design: Design) -> float:
    """The width of the entering stream, once it lies on the barrel, over that of its duct."""
    shape = design.geometry
    if shape.vanes:
        return VANE_CONSTRICTION[shape.vanes.shape]
    return constriction(shape.inlet_sides[1] / shape.radius, design.loading)


def scroll_areas(shape: Geometry) -> tuple[float, float]:
    """The scrolls' own walls, eps (R + b/2)(a + b) each, and the barrel that they open, eps R a.

    This is VDI's "full spiral" at any wrap eps: its "half spiral" is a duct that lies half
    inside the barrel's tangent, not a wrap of 180 degrees.
    """
    if not (shape.scroll_wrap and shape.inlet_height and shape.inlet_width):
        return 0.0, 0.0
    wrap = shape.inlets * shape.scroll_wrap
    return (
        wrap * shape.inlet_arm * (shape.inlet_height + shape.inlet_width),
        wrap * shape.radius * shape.inlet_height,
    )


def scroll_slowing(design: Design, friction: float) -> float:
    """1 + f A_sp U sqrt(R_in/R)/(2Q), with R_in = R + b/2: what a scroll's walls divide the swirl by."""
    shape = design.geometry
    arm = shape.inlet_arm / shape.radius
    drag = friction * scroll_areas(shape)[0] * design.inlet_velocity * math.sqrt(arm)
    return 1 + drag / (2 * design.flow_rate)


def wall_swirl(design: Design, alpha: float, friction: float) -> float:
    """v_w = U (R_in/R)/alpha. A scroll squeezes nothing, and loses swirl on its own walls."""
    shape, speed = design.geometry, design.inlet_velocity
    arm = shape.inlet_arm / shape.radius
    if shape.inlet == "scroll":
        return speed * arm / scroll_slowing(design, friction)
    return speed * (math.cos(shape.vanes.angle) if shape.vanes else 1.0) * arm / alpha


def assumption(shape: Geometry) -> str | None:
    """What is assumed of an inlet for which the source has no form."""
    if shape.inlet != "round" and shape.inlets == 1:
        return None
    form = "scroll" if shape.inlet == "scroll" else "slot"
    return (
        f"VDI's form for one {form}, with a duct's width and the whole area, stands in for the "
        f"{shape.inlet_description}; no source at hand confirms that"
    )
