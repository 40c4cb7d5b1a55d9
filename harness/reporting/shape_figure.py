"""Shapes side by side on one scale: each in section, with its inlet."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse, Rectangle

from harness.design.geometry import Geometry
from postproc.plots.style import COLOURS, panels

_PIPE = 0.3  # body diameters of it are drawn above the roof


def _draw_inlet(axis: Any, shape: Geometry) -> None:
    """A duct's cross-section, where it meets the barrel; or the annulus of the vanes."""
    style: dict[str, Any] = {"color": COLOURS[1], "alpha": 0.55, "linewidth": 0}
    if shape.vanes:
        for side in (-1e3, 1e3):
            axis.plot(
                [side * shape.hub_radius, side * shape.radius],
                [0, 0],
                color=COLOURS[1],
                linewidth=4,
            )
        return
    width, height = 1e3 * (shape.inlet_width or 0.0), 1e3 * (shape.inlet_height or 0.0)
    top = 1e3 * shape.inlet_depth - height
    for middle in (1e3 * shape.inlet_arm, -1e3 * shape.inlet_arm)[: min(shape.inlets, 2)]:
        if shape.inlet == "round":
            axis.add_patch(Ellipse((middle, top + height / 2), width, height, **style))
        else:
            axis.add_patch(Rectangle((middle - width / 2, top), width, height, **style))


def _draw(axis: Any, shape: Geometry) -> None:
    wall = [(0.0, shape.hub_radius), *shape.wall, *shape.wall_below_cone]
    depths, radii = 1e3 * np.array([*wall, (wall[-1][0], 0.0)]).T
    pipe = 1e3 * np.array([-_PIPE * shape.diameter, 0.0, shape.vortex_finder_length])
    bore = 1e3 * np.array([shape.outlet_radius, shape.outlet_radius, shape.lip_radius])
    for side in (-1, 1):
        axis.plot(side * radii, depths, color="black", linewidth=1.2)
        inner, outer = side * bore, side * (bore + 1e3 * shape.vortex_finder_thickness)
        axis.fill_betweenx(pipe, inner, outer, color="black", linewidth=0.6)
    _draw_inlet(axis, shape)


def plot_shapes(shapes: Mapping[str, Geometry]) -> Figure:
    figure, axes = panels(len(shapes), width=2.5, height=6.0, gap=0.3, sharex=True, sharey=True)
    for axis, (name, shape) in zip(axes, shapes.items(), strict=True):
        _draw(axis, shape)
        axis.set(aspect="equal", xlabel="mm")
        axis.set_title(f"{name}: {shape.inlet_description}", fontsize=10, y=1.0)
    axes[0].locator_params(axis="x", nbins=3)
    axes[0].invert_yaxis()
    axes[0].set_ylabel("Depth below the roof (mm); inlet in orange")
    return figure
