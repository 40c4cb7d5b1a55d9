"""The Texas A&M method: stock sizes for a design velocity of standard air."""

import math

INCH = 0.0254
# 3200, 3000 and 2400 ft/min of standard air.
DESIGN_VELOCITIES = {"1d3d": 16.256, "2d2d": 15.24, "1d2d": 12.192}
VELOCITY_TOLERANCE = 2.032


def texas_diameter(standard_flow: float, design_velocity: float) -> float:
    """D = sqrt(8 Q/U), with Q of standard air; SI. Source: Wang (2004).

    >>> round(texas_diameter(1.888, 16.256) / INCH)
    38
    """
    return math.sqrt(8 * standard_flow / design_velocity)


def stock_size(standard_flow: float, design_velocity: float) -> int | None:
    """The even inches whose velocity is nearest to the design's, if that is near enough."""

    def miss(inches: int) -> float:
        return abs(8 * standard_flow / (inches * INCH) ** 2 - design_velocity)

    below = max(2 * int(texas_diameter(standard_flow, design_velocity) / INCH / 2), 2)
    stock = min(below, below + 2, key=miss)
    return stock if miss(stock) <= VELOCITY_TOLERANCE else None
