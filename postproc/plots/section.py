"""Drawings on the cyclone's section: its dimensions, its mesh and particle paths."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from postproc.field import Array
from postproc.meridian import MeridianField
from postproc.outline import Outline
from postproc.plots.meridian import draw_section, shown_height
from postproc.plots.style import COLOURS, panels


def _dimension(axis: Any, start: tuple[float, float], end: tuple[float, float], label: str) -> None:
    (x1, y1), (x2, y2) = 1e3 * np.array([start, end])
    axis.plot(
        [x1, x2],
        [y1, y2],
        color=COLOURS[0],
        linewidth=0.8,
        marker="_" if x1 == x2 else "|",
        markersize=7,
    )
    text = f"{label} {abs(x2 - x1 + y2 - y1):.4g}"
    placing = (
        {"rotation": 90, "ha": "right", "va": "center"}
        if x1 == x2
        else {"ha": "center", "va": "bottom"}
    )
    axis.annotate(
        text,
        ((x1 + x2) / 2, (y1 + y2) / 2),
        (-2, 0) if x1 == x2 else (0, 3),
        textcoords="offset points",
        color=COLOURS[0],
        fontsize=8,
        bbox={"facecolor": "white", "linewidth": 0, "pad": 0.3},
        **placing,
    )


def _draw_underparts(axis: Any, outline: Outline, has_added_leg: bool) -> None:
    """Each straight stretch under the cone: a dip leg or a bin."""
    size, floor = outline.diameter, outline.floor_depth
    for (top, upper), (bottom, radius) in pairwise(outline.wall):
        if (
            top < outline.cone_depth
            or bottom - top < 0.1 * size
            or abs(upper - radius) > 0.02 * size
        ):
            continue
        if has_added_leg:
            axis.fill_betweenx([1e3 * top, 1e3 * bottom], -1e3 * radius, 1e3 * radius, color="0.88")
            note = "grey: added for the CFD,\nnot part of the design"
            axis.text(0, 1e3 * (floor + 0.04 * size), note, ha="center", va="top", fontsize=7)
        else:
            place = outline.largest_radius + 0.525 * size
            _dimension(axis, (place, top), (place, bottom), "")
            level = floor + 0.22 * size if bottom == floor else (top + bottom) / 2
            _dimension(axis, (-radius, level), (radius, level), "Ø")


def _draw_dimensions(axis: Any, outline: Outline, inlet_label: str, has_added_leg: bool) -> None:
    body, pipe, far = outline.diameter / 2, outline.finder_radius, outline.largest_radius
    barrel = max(
        depth
        for depth, radius in outline.wall
        if depth <= outline.cone_depth and radius >= 0.999 * body
    )
    neck, middle = (
        float(outline.wall_radius(outline.cone_depth * (1 - 1e-9))),
        min(outline.finder_depth + body, barrel),
    )
    _dimension(axis, (-body, middle), (body, middle), "D")
    top = -shown_height(outline) - 0.15 * body
    _dimension(axis, (-pipe, top), (pipe, top), "De")
    _dimension(axis, (-neck, outline.cone_depth), (neck, outline.cone_depth), "B")
    _draw_underparts(axis, outline, has_added_leg)
    for place, depth, label in (
        (-far - 0.25 * body, outline.finder_depth, "S"),
        (-far - 0.75 * body, barrel, "h"),
        (far + 1.05 * body, outline.cone_depth, "H"),
    ):
        _dimension(axis, (place, 0.0), (place, depth), label)
    if outline.entry == "tangential":
        axis.plot([1e3 * body] * 2, [0, 1e3 * outline.inlet_height], color=COLOURS[1], linewidth=3)
        _dimension(
            axis, (far + 0.55 * body, 0.0), (far + 0.55 * body, outline.inlet_height), inlet_label
        )
    else:
        for side in (-1e3, 1e3):
            axis.plot(
                [side * outline.finder_outer_radius, side * body],
                [0, 0],
                color=COLOURS[1],
                linewidth=3,
            )
    axis.set_xlim(-1e3 * (far + 1.2 * body), 1e3 * (far + 1.2 * body))
    axis.set_title("dimensions (mm); inlet in orange", fontsize=9, y=1.0)


def plot_section(
    meridian: MeridianField,
    mesh: Sequence[Array] | None,
    paths: Sequence[tuple[Array, bool]],
    note: str = "",
    inlet_label: str = "a",
    has_added_leg: bool = False,
) -> Figure:
    """`mesh` is lines of (radius, depth); without it, the rings that were measured are shown."""
    outline = meridian.outline
    figure, axes = panels(3 if paths else 2, height=7.5, gap=0.3, sharey=True)
    for axis in axes:
        draw_section(axis, outline)
    axes[0].set_ylim(
        1e3 * (outline.floor_depth + 0.3 * outline.diameter),
        -1e3 * (shown_height(outline) + 0.25 * outline.diameter),
    )
    axes[0].set_ylabel("Depth below the roof (mm)")
    _draw_dimensions(axes[0], outline, inlet_label, has_added_leg)
    if mesh is None:
        shown = meridian.depth > -shown_height(outline)
        axes[1].plot(
            1e3 * meridian.radius[shown],
            1e3 * meridian.depth[shown],
            ".",
            color="0.3",
            markersize=0.8,
            markeredgewidth=0,
        )
    else:
        axes[1].add_collection(
            LineCollection(
                [
                    1e3
                    * np.column_stack([line[:, 0], np.maximum(line[:, 1], -shown_height(outline))])
                    for line in mesh
                ],
                colors="0.3",
                linewidths=0.3,
            )
        )
    axes[1].set_title("cells, gathered in rings" if mesh is None else "mesh", fontsize=9, y=1.0)
    for path, collected in paths:
        side, colour = (1e3, COLOURS[0]) if collected else (-1e3, COLOURS[1])
        axes[2].plot(side * path[:, 0], 1e3 * path[:, 1], color=colour, linewidth=0.5)
        axes[2].plot(side * path[-1:, 0], 1e3 * path[-1:, 1], "o", color=colour, markersize=3)
    if paths:
        axes[2].set_title(f"{note}: collected (right) and not (left)", fontsize=9, y=1.0)
    return figure
