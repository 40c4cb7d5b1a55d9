"""What was inferred, over the user's own geometry; and measured profiles, over a solved case's."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from postproc.field import Array
from postproc.plots.style import COLOURS, legend_below, panels, plain

MOST_STATIONS = 6
_GREY = "0.62"


def _draw_inlet(axis: Any, segments: Array) -> None:
    axis.add_collection(
        LineCollection(
            list(segments), colors=COLOURS[3], linewidths=0.8, zorder=2.5, label="inlet found"
        )
    )


def _draw_section(axis: Any, sketch: Mapping[str, Array]) -> None:
    section, outline = 1e3 * sketch["section"], 1e3 * sketch["outline"]
    if section.ndim == 3:
        label = "the mesh, cut all round the axis"
        axis.add_collection(
            LineCollection(list(section), colors=_GREY, linewidths=2.2, label=label)
        )
    else:
        axis.plot(*section.T, ".", color=_GREY, markersize=1.5, label="the data's points")
    axis.plot(*outline.T, color=COLOURS[0], linewidth=1, label="outline found")
    for name, colour, label in (
        ("stations", COLOURS[2], "stations for n"),
        ("outlet_plane", COLOURS[1], "outlet plane"),
    ):
        if name in sketch:
            depths, radii = 1e3 * sketch[name].T
            axis.hlines(depths, 0, radii, colors=colour, linewidths=1.5, label=label)
    for number, (x, y, depth, height, *_) in enumerate(1e3 * sketch.get("ducts", np.empty(0))):
        ends = [depth - height / 2, depth + height / 2]
        label = "_nolegend_" if number else "inlet plane"
        axis.plot([np.hypot(x, y)] * 2, ends, color=COLOURS[3], linewidth=2, label=label)
    if "inlet_edges" in sketch:
        x, y, depth = 1e3 * sketch["inlet_edges"].T
        _draw_inlet(axis, np.stack([np.hypot(x, y), depth]).T)
    axis.set(aspect="equal", xlabel="Radius (mm)", ylabel="Depth below the roof (mm)")
    axis.autoscale_view()
    axis.locator_params(axis="x", nbins=3)
    axis.set_xlim(left=0)
    axis.invert_yaxis()


def _draw_plan(axis: Any, sketch: Mapping[str, Array]) -> None:
    axis.plot(*1e3 * sketch["plan"].T, ".", color=_GREY, markersize=1.5)
    turn = np.linspace(0, 2 * np.pi, 100)
    for radius in 1e3 * sketch["circles"]:
        axis.plot(radius * np.cos(turn), radius * np.sin(turn), color=COLOURS[0], linewidth=1)
    if "inlet_edges" in sketch:
        _draw_inlet(axis, 1e3 * sketch["inlet_edges"][..., :2])
    for x, y, _, _, width, *heading in 1e3 * sketch["ducts"]:
        along = width * np.array(heading) / (np.hypot(*heading) or 1.0)
        across = np.outer([-0.5, 0.5], [-along[1], along[0]]) + np.array([x, y])
        axis.plot(*across.T, color=COLOURS[3], linewidth=2)
        arrow = {"arrowstyle": "->", "color": COLOURS[3]}
        axis.annotate("", (x + 1.5 * along[0], y + 1.5 * along[1]), (x, y), arrowprops=arrow)
    axis.set(aspect="equal", xlabel="Across (mm)", ylabel="Across (mm)")
    axis.set_title("from above, at the inlet", fontsize=9, y=1.0)


def plot_geometry(sketch: Mapping[str, Array]) -> Figure:
    """`sketch` is as `postproc.inference.sketch` makes it."""
    has_plan = "plan" in sketch
    figure, axes = panels(1 + has_plan, width=4.2 if has_plan else 5.5, height=6.5, legend=0.5)
    _draw_section(axes[0], sketch)
    if has_plan:
        _draw_plan(axes[1], sketch)
    legend_below(figure, axes[0], 3 if has_plan else 2)
    return figure


def plot_comparison(tables: Mapping[str, Array], solved_name: str) -> Figure:
    """Each table's row is a station's number, its depth, a radius, and the swirl and the axial."""
    columns = [column for column in (3, 4) if np.isfinite(tables["measured"][:, column]).any()]
    figure, axes = panels(
        len(columns),
        rows=2,
        width=4.4 if len(columns) > 1 else 6.5,
        height=2.9,
        legend=0.6,
        sharex=True,
    )
    stations = np.unique(tables["measured"][:, 0])
    for index, column in enumerate(columns):
        upper, lower = axes[index], axes[index + len(columns)]
        for station, colour in zip(stations[:MOST_STATIONS], COLOURS, strict=False):
            measured, solved, difference = (
                tables[name][tables[name][:, 0] == station]
                for name in ("measured", "solved", "difference")
            )
            place = f"{1e3 * measured[0, 1]:.0f} mm deep"
            marks = {"color": colour, "marker": "o", "markersize": 3, "fillstyle": "none"}
            upper.plot(
                1e3 * measured[:, 2], measured[:, column], linestyle="", label=place, **marks
            )
            upper.plot(1e3 * solved[:, 2], solved[:, column], color=colour, linewidth=1.2)
            lower.plot(1e3 * difference[:, 2], difference[:, column], linewidth=0.8, **marks)
        name = "Tangential velocity" if column == 3 else "Axial velocity, upward"
        upper.set(ylabel=f"{name} (m/s)")
        lower.set(xlabel="Radius (mm)", ylabel="Solved minus measured (m/s)")
        for axis in (upper, lower):
            axis.axhline(0, color="0.8", linewidth=0.8, zorder=0)
    axes[0].set_xlim(left=0)
    shown = (
        f"; {MOST_STATIONS} of {len(stations)} stations" if len(stations) > MOST_STATIONS else ""
    )
    title = f"points: measured; lines: {plain(solved_name[:40])}{shown}"
    axes[0].set_title(title, fontsize=9, y=1.0)
    legend_below(figure, axes[0], 3)
    return figure
