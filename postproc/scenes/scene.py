"""The viewer's scene: a cut-away wall, a slice, streamlines, the vortex core and particle paths."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyvista as pv

from postproc.field import Array

FIELDS = {
    "tangential": ("Tangential velocity (m/s)", "viridis"),
    "axial": ("Axial velocity, upward (m/s)", "RdBu_r"),
    "radial": ("Radial velocity, outward (m/s)", "RdBu_r"),
    "speed": ("Speed (m/s)", "viridis"),
    "pressure": ("Static pressure above its least (Pa)", "cividis"),
}
LAYERS = {
    "wall": "#b8b8b8",
    "slice": "#21918c",
    "streamlines": "#222222",
    "core": "#CC79A7",
    "particles": "#D55E00",
}
INLET_COLOUR = "#0072B2"
_CAMERA = (-0.45, -1.0, 0.22)


@dataclass(frozen=True, eq=False)
class Exhibit:
    """One cyclone, with z up. `volume` has point data; `lines` has the layers that are lines."""

    title: str
    wall: Any
    diameter: float
    volume: Any = None
    lines: dict[str, list[Array]] | None = None
    patches: dict[str, Any] | None = None


def helix(path: Array, sense: int = 1) -> Array:
    """Points along rows of radius, depth and azimuth, close enough to look smooth."""
    steps = np.arange(len(path))
    fine = np.linspace(0, steps[-1], min(max(len(path), int(8 * abs(path[-1, 2]))), 8000))
    radius, depth, azimuth = (np.interp(fine, steps, column) for column in path.T)
    return np.column_stack([radius * np.cos(azimuth), sense * radius * np.sin(azimuth), -depth])


def core_line(volume: Any, top: float, bottom: float, radius: float) -> Array:
    """The place of least pressure at each level, or else of least swirl, near the axis."""
    points = np.asarray(volume.points)
    depth_of = (
        volume["pressure"] if "pressure" in volume.point_data else np.abs(volume["tangential"])
    )
    near, levels, line = (
        np.hypot(points[:, 0], points[:, 1]) < radius,
        np.linspace(top, bottom, 25),
        [],
    )
    for level in levels:
        slab = np.flatnonzero(near & (np.abs(points[:, 2] - level) <= abs(levels[1] - levels[0])))
        if len(slab):
            lowest = slab[depth_of[slab] <= np.quantile(depth_of[slab], 0.08)]
            line.append([*points[lowest, :2].mean(axis=0), level])
    return np.array(line)


class Scene:
    """`controls` adds the widgets, which need a window."""

    def __init__(
        self, exhibits: Sequence[Exhibit], field: str, layers: Sequence[str], *, controls: bool
    ) -> None:
        self.exhibits, self.field = exhibits, field
        self.plotter = pv.Plotter(
            shape=(1, len(exhibits)),
            off_screen=not controls,
            window_size=[350 + 450 * len(exhibits), 950],
            border=False,
            title="cyclone view",
        )
        self.plotter.set_background("white")
        self.actors: dict[str, list[Any]] = {layer: [] for layer in LAYERS}
        self.slices, self.widgets = [pv.PolyData() for _ in exhibits], list[Any]()
        for index, exhibit in enumerate(exhibits):
            self.plotter.subplot(0, index)
            self._add(index, exhibit, controls)
        for layer in LAYERS:
            self.toggle(layer, layer in layers)
        if self.fields:
            self.choose(field)
        if controls and self.fields:
            self._add_buttons(layers)
        self._aim()

    @property
    def fields(self) -> list[str]:
        return [
            name
            for name in FIELDS
            if all(e.volume is not None and name in e.volume.point_data for e in self.exhibits)
        ]

    def _add(self, index: int, exhibit: Exhibit, controls: bool) -> None:
        plotter, solid = self.plotter, exhibit.volume is None
        plotter.add_text(
            exhibit.title.replace("$", "\\$"), position="upper_edge", font_size=10, color="black"
        )
        shading = {
            "color": LAYERS["wall"],
            "smooth_shading": True,
            "split_sharp_edges": True,
            "ambient": 0.25,
        }
        far, near = (
            exhibit.wall.clip("y", origin=(0, 0, 0), invert=False),
            exhibit.wall.clip("y", origin=(0, 0, 0)),
        )
        self.actors["wall"] += [
            plotter.add_mesh(far, **shading),
            plotter.add_mesh(near, opacity=0.25 if solid else 0.1, **shading),
        ]
        for colour, patch in (exhibit.patches or {}).items():
            plotter.add_mesh(patch, color=colour, ambient=0.3)
        for layer, lines in (exhibit.lines or {}).items():
            thickness = exhibit.diameter * (0.012 if layer == "core" else 0.003)
            self.actors[layer] += [
                plotter.add_mesh(
                    pv.lines_from_points(line).tube(radius=thickness, n_sides=6),
                    color=LAYERS[layer],
                    ambient=0.3,
                )
                for line in lines
                if len(line) > 1
            ]
        if solid:
            return
        self.move_slice(index, (0, 1, 0), (0, 1e-4 * exhibit.diameter, 0))
        self.actors["slice"].append(
            plotter.add_mesh(
                self.slices[index], scalars=self.field, lighting=False, show_scalar_bar=False
            )
        )
        if controls:
            move, middle = (
                partial(self.move_slice, index),
                (0, 1e-4 * exhibit.diameter, exhibit.volume.center[2]),
            )
            self.widgets.append(
                plotter.add_plane_widget(
                    lambda normal, origin: move(normal, origin),
                    normal="-y",
                    origin=middle,
                    bounds=exhibit.volume.bounds,
                    factor=1.02,
                    color="#888888",
                    outline_translation=False,
                )
            )

    def add_inlet(self, index: int, edges: Array, sense: int) -> None:
        """Segments as x, y and depth, about gas that turns in this sense. A revolved mean may not."""
        exhibit = self.exhibits[index]
        spin = np.cross(exhibit.volume.points, exhibit.volume["velocity"])[:, 2].sum()
        lines = pv.line_segments_from_points(edges.reshape(-1, 3) * [1, sense * np.sign(spin), -1])
        self.plotter.subplot(0, index)
        self.actors["wall"].append(
            self.plotter.add_mesh(
                lines.tube(radius=0.005 * exhibit.diameter, n_sides=6),
                color=INLET_COLOUR,
                ambient=0.3,
                reset_camera=False,
            )
        )

    def move_slice(self, index: int, normal: Sequence[float], origin: Sequence[float]) -> None:
        cut = self.exhibits[index].volume.slice(normal=normal, origin=origin)
        if cut.n_points:
            self.slices[index].copy_from(cut)

    def limits(self, field: str) -> tuple[float, float]:
        """One scale for every exhibit, centred on zero where the colours diverge."""
        low = min(float(np.quantile(e.volume[field], 0.001)) for e in self.exhibits)
        high = max(float(np.quantile(e.volume[field], 0.999)) for e in self.exhibits)
        return (
            (-max(-low, high), max(-low, high))
            if FIELDS[field][1] == "RdBu_r"
            else (min(low, 0.0), high)
        )

    def choose(self, field: str) -> None:
        self.field, (label, colours) = field, FIELDS[field]
        for actor in self.actors["slice"]:
            actor.mapper.array_name = field
            actor.mapper.lookup_table.cmap = colours
            actor.mapper.scalar_range = self.limits(field)
        for title in list(self.plotter.scalar_bars.keys()):
            self.plotter.remove_scalar_bar(title, render=False)
        self.plotter.subplot(0, len(self.exhibits) - 1)
        self.plotter.add_scalar_bar(
            label + "\n",
            mapper=self.actors["slice"][-1].mapper,
            color="black",
            fmt="%.4g" if field == "pressure" else "%.1f",
            title_font_size=15,
            label_font_size=14,
            position_x=0.2,
            position_y=0.015,
            width=0.6,
            height=0.075,
        )
        self.plotter.render()

    def toggle(self, layer: str, shown: bool) -> None:
        for actor in self.actors[layer]:
            actor.visibility = bool(shown)

    def _add_buttons(self, layers: Sequence[str]) -> None:
        plotter = self.plotter
        plotter.subplot(0, 0)
        for row, (layer, colour) in enumerate(
            item for item in LAYERS.items() if self.actors[item[0]]
        ):
            place = (10, 120 + 28 * row)
            plotter.add_checkbox_button_widget(
                partial(self.toggle, layer),
                value=layer in layers,
                position=place,
                size=20,
                color_on=colour,
                color_off="white",
                border_size=2,
            )
            plotter.add_text(layer, position=(36, place[1]), font_size=8, color="black")
        keys = dict(zip("45678", self.fields, strict=False))
        for key, field in keys.items():
            plotter.add_key_event(key, partial(self.choose, field))
        plotter.add_text(
            "\n".join(f"key {key}: {field}" for key, field in keys.items()),
            position=(10, 290),
            font_size=8,
            color="black",
        )

    def _aim(self) -> None:
        tallest = max(self.exhibits, key=lambda exhibit: exhibit.wall.length)
        self.plotter.subplot(0, list(self.exhibits).index(tallest))
        *_, bottom, top = tallest.wall.bounds
        middle = np.array([0.0, 0.0, (top + bottom) / 2 - 0.04 * (top - bottom)])
        for index in range(len(self.exhibits)):
            self.plotter.subplot(0, index)
            self.plotter.camera_position = [
                middle + 2.0 * (top - bottom) * np.array(_CAMERA),
                middle,
                (0, 0, 1),
            ]
            self.plotter.reset_camera_clipping_range()
        self.plotter.link_views()
