"""A flow as a VTK volume in the cyclone's frame: z up, with the roof at zero."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv

from postproc.errors import InputError
from postproc.field import Array, FlowField
from postproc.frame import Frame
from postproc.meridian import COMPONENTS, MeridianField
from postproc.plots.meridian import shown_height
from postproc.readers.assembly import unit_factor
from postproc.readers.blocks import named_blocks, volumes_of
from postproc.readers.meshes import MESHIO_SUFFIXES, VTK_SUFFIXES, latest_blocks
from postproc.readers.openfoam import choose_snapshots, read_blocks
from postproc.readers.options import ReadOptions

_AROUND, _ACROSS = 64, 28


def _add_velocity(data: Any, components: dict[str, Array], azimuth: Array, sense: int = 1) -> None:
    directions = Frame().directions(azimuth)
    signs = (1, sense, 1)
    data["velocity"] = sum(
        sign * components[name][:, None] * d
        for name, d, sign in zip(COMPONENTS, directions, signs, strict=True)
    )
    data["speed"] = np.linalg.norm(data["velocity"], axis=1)
    for name, values in components.items():
        data[name] = values


def revolved(meridian: MeridianField) -> Any:
    outline, nudge = meridian.outline, 1e-7 * meridian.outline.diameter
    lip, cone = outline.finder_depth, outline.cone_depth
    parts = [
        (-shown_height(outline), lip, 0),
        (0.0, lip, 1),
        (lip + nudge, cone - nudge, 0),
        (cone + nudge, outline.floor_depth, 0),
    ]
    names = [name for name in (*COMPONENTS, "pressure") if name in meridian.values]
    blocks = []
    for top, bottom, which in (part for part in parts if part[1] > part[0] + 10 * nudge):
        depths = np.linspace(bottom, top, 3 + int(25 * (bottom - top) / outline.diameter))
        radii = np.array([np.linspace(*outline.spans(z)[which], _ACROSS) for z in depths])
        rows = [
            meridian.row(z, outline.spans(z)[which], r) for z, r in zip(depths, radii, strict=True)
        ]
        azimuth = np.linspace(0, 2 * np.pi, _AROUND + 1) + 0 * radii[:, :, None]
        block = pv.StructuredGrid(
            radii[:, :, None] * np.cos(azimuth),
            radii[:, :, None] * np.sin(azimuth),
            -depths[:, None, None] + 0 * azimuth,
        )
        values = {
            name: (np.array([row[name] for row in rows])[:, :, None] + 0 * azimuth).ravel("F")
            for name in names
        }
        _add_velocity(block.point_data, values, azimuth.ravel("F"))
        blocks.append(block.cast_to_unstructured_grid())
    return pv.merge(blocks, merge_points=False)


def revolved_walls(meridian: MeridianField) -> Any:
    outline = meridian.outline
    line = outline.finder_line(shown_height(outline))
    line += [(radius, depth) for depth, radius in outline.wall] + [(0.0, outline.floor_depth)]
    return pv.lines_from_points([(radius, 0.0, -depth) for radius, depth in line]).extrude_rotate(
        resolution=_AROUND, capping=False
    )


def solved_volume(
    path: Path, options: ReadOptions, field: FlowField, frame: Frame, density: float
) -> Any:
    """The solver's own mesh, with the field on it. None if the source has no mesh to show."""
    if path.is_dir():
        blocks = named_blocks(read_blocks(path, choose_snapshots(path, options)[0][0], [])[0])
    elif path.name.lower().endswith(VTK_SUFFIXES + MESHIO_SUFFIXES):
        blocks = latest_blocks(path)
    else:
        return None
    volumes = volumes_of(path, blocks, options)
    if not volumes or "valid" in field.source["fields"]:
        return None
    mesh = (
        volumes[0].merge(volumes[1:]) if volumes[1:] else volumes[0]
    ).cast_to_unstructured_grid()
    if len(field.points) not in (mesh.n_cells, mesh.n_points):
        raise InputError(f"{path}: its mesh and its values no longer match.")
    mesh.clear_data()
    upright = replace(frame, sense=1)
    mesh.points = (
        unit_factor(path, "", options.length_unit, "length") * np.asarray(mesh.points, dtype=float)
        - frame.origin
    ) @ upright.basis.T
    azimuth = frame.cylindrical(field.points)[1]
    values = {
        name: np.sum(field.velocity * d, axis=1)
        for name, d in zip(COMPONENTS, frame.directions(azimuth), strict=True)
    }
    if field.pressure is not None:
        values["pressure"] = field.pressure * field.pascals_per_unit(density)
    _add_velocity(
        mesh.cell_data if len(field.points) == mesh.n_cells else mesh.point_data,
        values,
        frame.sense * azimuth,
        frame.sense,
    )
    return mesh


def whole_circle(sector: Any, copies: int) -> Any:
    """Copies of a periodic sector, turned about z and joined."""
    turned = [
        sector.rotate_z(angle, transform_all_input_vectors=True, inplace=False)
        for angle in np.arange(copies) * 360 / copies
    ]
    return pv.merge(turned, merge_points=False).clean(tolerance=1e-6 * sector.length)
