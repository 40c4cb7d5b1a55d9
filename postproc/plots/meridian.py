"""Contours of the mean flow on the meridian plane."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from postproc.field import Array
from postproc.meridian import MeridianField
from postproc.outline import Outline
from postproc.plots.style import panels
from postproc.pressure import OUTLET_PLANE_HEIGHT

_STYLES = {
    "tangential": ("Tangential velocity (m/s)", "viridis"),
    "axial": ("Axial velocity, upward (m/s)", "RdBu_r"),
    "pressure": ("Static pressure above its least (Pa)", "cividis"),
}


def shown_height(outline: Outline) -> float:
    return min(outline.pipe_height, OUTLET_PLANE_HEIGHT * outline.diameter)


def section(outline: Outline) -> Array:
    """The boundary of the gas on both sides of the axis, as (radius, depth) points in mm."""
    half = outline.finder_line(shown_height(outline))
    half += [(radius, depth) for depth, radius in outline.wall]
    return 1e3 * np.array(half + [(-radius, depth) for radius, depth in reversed(half)])


def draw_section(axis: Any, outline: Outline) -> None:
    axis.plot(*section(outline).T, color="black", linewidth=1.1)
    axis.locator_params(axis="x", nbins=3)
    reach, margin = 1.08e3 * outline.largest_radius, 20 * outline.diameter
    axis.set(aspect="equal", xlim=(-reach, reach), xlabel="Radius (mm)")
    axis.set_ylim(1e3 * outline.floor_depth + margin, -1e3 * shown_height(outline) - margin)


def _filled(grid: Array) -> Array:
    """Carried past the walls, so that contours meet them; the section then clips it."""
    columns = np.arange(grid.shape[1])
    return np.array(
        [np.interp(columns, columns[np.isfinite(row)], row[np.isfinite(row)]) for row in grid]
    )


def plot_meridian(meridian: MeridianField) -> Figure:
    """Streamlines are on the first panel; the line of zero axial velocity is on the second."""
    outline = meridian.outline
    radii = np.linspace(0, outline.largest_radius, 90)
    # Rows on both sides of each level wall, so that no contour is drawn through it.
    steps = np.add.outer(
        [0.0, outline.finder_depth, outline.cone_depth],
        [-1e-6 * outline.diameter, 1e-6 * outline.diameter],
    )
    depths = np.union1d(
        np.linspace(-shown_height(outline), outline.floor_depth, 90),
        steps.clip(max=outline.floor_depth),
    )
    grids = meridian.grid(radii, depths)
    stream = np.cumsum(np.nan_to_num(grids["axial"]) * radii, axis=1)
    across, down = 1e3 * np.concatenate([-radii[:0:-1], radii]), 1e3 * depths
    clip = Path(section(outline))

    def mirrored(grid: Array) -> Array:
        return np.hstack([grid[:, :0:-1], grid])

    names = [name for name in _STYLES if name in grids]
    figure, axes = panels(len(names), height=7.5, gap=0.3, sharey=True)
    for axis, name in zip(axes, names, strict=True):
        label, colours = _STYLES[name]
        values = mirrored(_filled(grids[name]))
        values -= values.min() * (name == "pressure")
        limits = (
            (-np.abs(values).max(), np.abs(values).max())
            if name == "axial"
            else (values.min(), values.max())
        )
        drawn = [
            axis.contourf(across, down, values, MaxNLocator(24).tick_values(*limits), cmap=colours)
        ]
        figure.colorbar(
            drawn[0],
            label=label,
            shrink=0.55,
            fraction=0.3,
            aspect=25,
            anchor=(0, 0.5),
            panchor=False,
            ticks=MaxNLocator(6),
        )
        if name == "tangential":
            levels = stream.max() * np.linspace(0.08, 0.92, 8)
            drawn.append(
                axis.contour(across, down, mirrored(stream), levels, colors="white", linewidths=0.5)
            )
            axis.set_title("with streamlines", fontsize=9, y=1.0)
        if name == "axial":
            drawn.append(
                axis.contour(
                    across, down, values, [0.0], colors="black", linewidths=0.7, linestyles="--"
                )
            )
            axis.set_title("dashed: zero axial velocity", fontsize=9, y=1.0)
        for artist in drawn:
            artist.set_clip_path(clip, axis.transData)
        draw_section(axis, outline)
    axes[0].set_ylabel("Depth below the roof (mm)")
    return figure
