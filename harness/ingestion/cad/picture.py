"""The spec's lines over the surface that they were read from."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from harness.ingestion.cad.nearest import Nearest, spec_line
from postproc.field import Array, some_rows
from postproc.plots.style import COLOURS, plain
from postproc.surfaces.triangles import section

_SURFACE: dict[str, Any] = {"color": "0.68", "linewidth": 3.0}
_SPEC: dict[str, Any] = {"color": COLOURS[0], "linewidth": 1.1}


def _side(axis: Any, found: Nearest) -> None:
    geometry, sections = found.geometry, found.body.sections
    sections = 1e3 * sections[some_rows(len(sections), 40_000)]
    axis.add_collection(
        LineCollection([*sections, *sections * [-1, 1]], label="surface", **_SURFACE)
    )
    line = 1e3 * spec_line(geometry, found.body.outline.pipe_height)
    axis.plot(*np.vstack([line, line[::-1] * [-1, 1]]).T, label="spec", **_SPEC)
    if geometry.inlet_height and geometry.inlet_width:
        turn = np.linspace(0, 2 * np.pi, 49)
        unit = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]])
        x, y = np.array([np.cos(turn), np.sin(turn)]) if geometry.inlet == "round" else unit
        across = geometry.inlet_arm + x * geometry.inlet_width / 2
        down = geometry.inlet_depth - (1 + y) * geometry.inlet_height / 2
        axis.plot(1e3 * across, 1e3 * down, linestyle="--", **_SPEC)
    if len(found.strays):
        strays = 1e3 * found.strays[:4000]
        axis.plot(*strays.T, ".", color="#D7191C", markersize=2, label="not in the spec")
    axis.invert_yaxis()
    axis.set(
        xlabel="Radius (mm)", ylabel="Depth below the roof (mm)", title="Sections through the axis"
    )


def _plan(axis: Any, found: Nearest, triangles: Array) -> None:
    geometry, frame = found.geometry, found.body.frame
    mouth = found.inlet.mouths[0] if found.inlet else None
    depth = mouth.depth if mouth else geometry.vortex_finder_length / 2
    origin, up, mirror = np.array(frame.origin), frame.basis[2], 1e3 * np.array([1, frame.sense])
    plan = (section(triangles, up, up @ origin - 1.001 * depth) - origin) @ frame.basis[:2].T
    axis.add_collection(LineCollection(list(plan * mirror), **_SURFACE))

    def draw(places: Any) -> None:
        axis.plot(*(np.column_stack([places.real, places.imag]) * mirror).T, **_SPEC)

    for radius in (geometry.outlet_radius, geometry.hub_radius, geometry.radius):
        draw(radius * np.exp(1j * np.linspace(0, 2 * np.pi, 181)))
    for duct in range(geometry.inlets if mouth else 0):
        assert mouth and geometry.inlet_width
        turn = np.exp(1j * (mouth.azimuth + 2 * np.pi * duct / geometry.inlets))
        inner, outer = geometry.inlet_arm + np.array([-0.5, 0.5]) * geometry.inlet_width
        for arm in (inner, outer):
            meets = max(geometry.radius**2 - arm**2, 0.0) ** 0.5
            draw(turn * (arm - 1j * np.array([meets, 1.3 * geometry.radius])))
        if geometry.scroll_wrap:
            share = np.linspace(0, 1, 91)
            draw(
                turn
                * (outer - share * geometry.inlet_width)
                * np.exp(1j * share * geometry.scroll_wrap)
            )
    axis.set(xlabel="mm", title=f"From above, cut {1e3 * depth:.3g} mm below the roof")


def picture_of(found: Nearest, triangles: Array, title: str) -> Figure:
    figure = Figure(figsize=(9.5, 6.5), layout="constrained")
    side, plan = figure.subplots(1, 2)
    _side(side, found)
    _plan(plan, found, triangles)
    for axis in (side, plan):
        axis.set_aspect("equal", adjustable="datalim")
        axis.spines[["top", "right"]].set_visible(False)
    figure.suptitle(plain(title))
    figure.legend(loc="outside lower center", ncols=3, frameon=False, markerscale=4)
    return figure
