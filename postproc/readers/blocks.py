"""Makes a flow field out of VTK blocks: volumes, and the surfaces that bound them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from postproc.errors import InputError
from postproc.field import Array, Boundary, FlowField
from postproc.readers.assembly import assemble, pressure_of, require_velocity, unit_factor, vector
from postproc.readers.names import Found, recognise
from postproc.readers.options import ReadOptions

MOST_CELLS = 50_000_000
Blocks = list[tuple[str, Any]]


@contextmanager
def vtk_errors(path: Path, rename: dict[str, str] | None = None) -> Iterator[None]:
    """VTK reports a broken file on the side and returns part of it, or zeros."""
    import pyvista as pv
    from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow

    before, window = vtkOutputWindow.GetInstance(), vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(window)
    failure = ""
    try:
        with pv.vtk_verbosity("off"):
            yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:  # readers raise anything; meshio even exits
        failure = str(error) or type(error).__name__
    finally:
        vtkOutputWindow.SetInstance(before)
    messages = [
        m
        for m in window.GetOutput().split("\n\n")
        if re.search(
            "error|premature|unexpected|mismatch|wrong|invalid|unable|cannot", m, re.IGNORECASE
        )
    ]
    if messages:
        failure = re.sub(
            r"^.*?, line \d+\s*(\w+ \(0x\w+\): )?", "", messages[0].strip(), flags=re.DOTALL
        )
    if failure:
        for staged, original in (rename or {}).items():
            failure = failure.replace(staged, original)
        raise InputError(
            f"{path}: truncated, damaged or not what its name says: {' '.join(failure.split())[:400]}"
        )


def named_blocks(data: Any, name: str = "") -> Blocks:
    import pyvista as pv

    if isinstance(data, pv.MultiBlock):
        return [
            pair
            for i, block in enumerate(data)
            for pair in named_blocks(block, data.get_block_name(i) or f"{name}{i}")
        ]
    if isinstance(data, pv.PartitionedDataSet):
        return [pair for block in data for pair in named_blocks(block, name)]
    return [(name, data)] if data is not None and data.n_points else []


def _dimension(block: Any) -> int:
    return int(block.GetMaxSpatialDimension()) if block.n_cells else 0


def volumes_of(blocks: Blocks) -> list[Any]:
    return [block for _, block in blocks if _dimension(block) == 3]


def field_of_blocks(
    path: Path, blocks: Blocks, options: ReadOptions, *, closed: set[str] | None = None
) -> FlowField:
    """`closed` names the patches that no gas crosses, and vouches that all face outward."""
    if not blocks:
        raise InputError(f"{path}: it holds no mesh; it may be empty or cut short.")
    top = max(_dimension(block) for _, block in blocks)
    with_data = [b for _, b in blocks if _dimension(b) == top and _recognised(path, b, options)[0]]
    if not with_data:
        require_velocity(path, {}, list(dict.fromkeys(n for _, b in blocks for n in b.array_names)))
    if sum(block.n_cells for block in with_data) > MOST_CELLS:
        raise InputError(f"{path}: over the limit of {MOST_CELLS:,} cells.")
    body = with_data[0] if len(with_data) == 1 else with_data[0].merge(with_data[1:])
    found, on_cells = _recognised(path, body, options)
    require_velocity(path, found, body.array_names)
    scale = unit_factor(path, "", options.length_unit, "length")
    points = scale * np.asarray(
        body.cell_centers(vertex=False).points if on_cells else body.points, dtype=float
    )
    field = assemble(
        path, points, found, (body.cell_data if on_cells else body.point_data).__getitem__, options
    )
    field.source["cells"] = body.n_cells
    if top < 3:
        return field
    patches = [
        _patch(path, name, block, found, options)
        for name, block in blocks
        if _dimension(block) == 2
    ]
    if closed is None:
        patches = _facing_outward(patches, field.points) if patches else []
        if not any(not patch.velocity.any() for patch in patches):
            skin = body.extract_surface(algorithm="dataset_surface")
            patches.append(_patch(path, "surface", skin, {}, options))
    else:
        patches = [
            replace(p, velocity=0 * p.velocity) if p.patch_names[0] in closed else p
            for p in patches
        ]
    return replace(field, boundary=_joined(patches))


def _recognised(path: Path, block: Any, options: ReadOptions) -> tuple[dict[str, Found], bool]:
    """From cell data if the velocity is there, since point data are interpolated from it."""
    problem = None
    for on_cells, data in ((True, block.cell_data), (False, block.point_data)):
        try:
            found = recognise(
                data.keys(), options, vectors=[n for n in data if data[n].shape[1:] in ((2,), (3,))]
            )
        except ValueError as error:
            problem = problem or (error if len(data) else None)
            continue
        if "velocity" in found:
            found.pop("position", None)
            return found, on_cells
    if problem:
        raise InputError(f"{path}: {problem}.")
    return {}, False


def face_geometry(surface: Any) -> tuple[Array, Array]:
    """Centroids and area vectors of polygons."""
    cells = surface.GetPolys() if surface.IsA("vtkPolyData") else surface.GetCells()
    offsets, labels = np.asarray(cells.GetOffsetsArray()), np.asarray(cells.GetConnectivityArray())
    starts, sizes = offsets[:-1], np.diff(offsets)
    corners = np.asarray(surface.points, dtype=float)[labels]
    following = np.arange(len(labels)) + 1
    following[offsets[1:] - 1] = starts
    middles = np.add.reduceat(corners, starts) / sizes[:, None]
    spokes = corners - np.repeat(middles, sizes, axis=0)
    triangles = np.cross(spokes, spokes[following]) / 2
    weights = np.linalg.norm(triangles, axis=1, keepdims=True) + 1e-300
    shifts = np.add.reduceat(weights * (spokes + spokes[following]) / 3, starts)
    return middles + shifts / np.add.reduceat(weights, starts), np.add.reduceat(triangles, starts)


def _patch(
    path: Path, name: str, block: Any, found: dict[str, Found], options: ReadOptions
) -> Boundary:
    if not block.IsA("vtkPolyData"):
        block = block.extract_surface(algorithm="dataset_surface")
    scale = unit_factor(path, "", options.length_unit, "length")
    centres, areas = face_geometry(block)
    velocity, pressure = np.zeros_like(centres), None
    if found and found["velocity"].names[0] not in block.cell_data:
        block = block.point_data_to_cell_data()
    if found and found["velocity"].names[0] in block.cell_data:
        velocity = np.nan_to_num(
            vector(
                path,
                found["velocity"],
                block.cell_data.__getitem__,
                options.velocity_unit,
                "velocity",
            )
        )
    if "pressure" in found and found["pressure"].names[0] in block.cell_data:
        pressure = pressure_of(path, found["pressure"], block.cell_data.__getitem__, options)[0]
    return Boundary(
        scale * centres,
        scale**2 * areas,
        velocity,
        pressure,
        np.zeros(len(centres), np.int32),
        (name,),
    )


def _facing_outward(patches: list[Boundary], points: Array) -> list[Boundary]:
    """Turns patches that face inward, and drops cuts through the gas, which have it on both sides."""
    from scipy.spatial import KDTree

    tree = KDTree(points, balanced_tree=False, compact_nodes=False)
    kept = []
    for patch in patches:
        sample = slice(None, None, max(1, len(patch.centres) // 200))
        near = points[
            tree.query(patch.centres[sample], k=list(range(1, min(7, len(points) + 1))))[1]
        ]
        ahead = np.einsum("ijk,ik->ij", near - patch.centres[sample, None], patch.areas[sample]) > 0
        if patch.velocity.any() and np.mean(ahead.any(axis=1) & ~ahead.all(axis=1)) > 0.8:
            continue
        kept.append(replace(patch, areas=-patch.areas) if ahead[:, 0].mean() > 0.75 else patch)
    return kept


def _joined(patches: list[Boundary]) -> Boundary | None:
    if not patches:
        return None
    sizes = [len(patch.centres) for patch in patches]
    pressures = [
        np.full(size, np.nan) if p.pressure is None else p.pressure
        for p, size in zip(patches, sizes, strict=True)
    ]
    return Boundary(
        np.concatenate([patch.centres for patch in patches]),
        np.concatenate([patch.areas for patch in patches]),
        np.concatenate([patch.velocity for patch in patches]),
        np.concatenate(pressures) if any(patch.pressure is not None for patch in patches) else None,
        np.repeat(np.arange(len(patches), dtype=np.int32), sizes),
        tuple(patch.patch_names[0] for patch in patches),
    )
