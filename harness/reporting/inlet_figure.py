"""A tangential inlet from above, and one duct's section."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Ellipse, Rectangle

from harness.design.geometry import Geometry
from postproc.plots.style import COLOURS, panels

_SHOWN_LENGTH = 1.5  # of a duct, in body radii


def _duct_outline(geometry: Geometry) -> np.ndarray:
    """Of the first duct outside the barrel, as complex millimetres. The gas runs up the page."""
    radius, width = 1e3 * geometry.radius, 1e3 * geometry.inlet_sides[1]
    start = -1j * _SHOWN_LENGTH * radius
    if geometry.scroll_wrap:
        turn = np.linspace(0, 1, 100)
        arc = np.exp(1j * geometry.scroll_wrap * turn)
        spiral = (radius + width * (1 - turn)) * arc
        return np.array(
            [radius, radius + start, radius + width + start, *spiral, *radius * arc[::-1]]
        )
    opening = radius * np.exp(1j * np.linspace(0, -math.acos(1 - width / radius), 40))
    return np.array([opening[-1], radius - width + start, radius + start, *opening])


def _draw_plan(axis: Any, geometry: Geometry) -> None:
    radius, outline = 1e3 * geometry.radius, _duct_outline(geometry)
    axis.add_patch(Circle((0, 0), radius, fill=False, color="k", linewidth=1))
    axis.add_patch(Circle((0, 0), 1e3 * geometry.hub_radius, color="k", linewidth=0))
    axis.add_patch(Circle((0, 0), 1e3 * geometry.outlet_radius, color="w", linewidth=0))
    arrow = 1e3 * geometry.inlet_arm - 1j * radius * np.array([_SHOWN_LENGTH - 0.05, 1.0])
    for duct in range(geometry.inlets):
        turn = np.exp(2j * math.pi * duct / geometry.inlets)
        shape, (tail, head) = outline * turn, arrow * turn
        axis.fill(shape.real, shape.imag, facecolor=COLOURS[1], edgecolor="k", alpha=0.45)
        axis.annotate(
            "", (head.real, head.imag), (tail.real, tail.imag), arrowprops={"arrowstyle": "->"}
        )
    axis.set_title(f"{geometry.inlet_description}, from above (mm)", fontsize=9, y=1.0)


def _draw_section(axis: Any, geometry: Geometry) -> None:
    assert geometry.inlet_height and geometry.inlet_width
    height, width = 1e3 * geometry.inlet_height, 1e3 * geometry.inlet_width
    x, bottom = 1e3 * geometry.inlet_arm, 1e3 * geometry.inlet_depth
    style: dict[str, Any] = {"facecolor": COLOURS[1], "edgecolor": "k", "alpha": 0.45}
    if geometry.inlet == "round":
        axis.add_patch(Ellipse((x, bottom - height / 2), width, height, **style))
        size = f"diameter {width:.4g}"
    else:
        axis.add_patch(Rectangle((x - width / 2, 0), width, height, **style))
        size = f"a {height:.4g}, b {width:.4g}"
    lip, hub = 1e3 * geometry.vortex_finder_length, 1e3 * geometry.hub_radius
    shown = min(1.25 * max(bottom, lip) / 1e3, geometry.total_height)
    depths, radii = 1e3 * np.array(geometry.wall_between(0.0, shown)).T
    axis.plot([hub, *radii], [0, *depths], color="k", linewidth=1)
    bore = 1e3 * np.array([geometry.outlet_radius, geometry.outlet_radius, geometry.lip_radius])
    axis.fill_betweenx([-0.15 * hub, 0, lip], bore, bore + hub - bore[0], color="k", linewidth=0)
    axis.axvline(0, color="0.6", linestyle="-.", linewidth=0.6)
    axis.invert_yaxis()
    axis.set_title(f"along a duct: {size} (mm)", fontsize=9, y=1.0)


def plot_inlet(geometry: Geometry) -> Figure:
    figure, (plan, section) = panels(2, width=3.8, height=3.8)
    _draw_plan(plan, geometry)
    _draw_section(section, geometry)
    for axis in (plan, section):
        axis.set_aspect("equal")
    return figure
