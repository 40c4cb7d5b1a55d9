"""Reads the mesh formats that VTK or meshio know."""

import re
from pathlib import Path
from typing import Any

from postproc.errors import InputError
from postproc.field import FlowField
from postproc.readers.assembly import time_mean
from postproc.readers.blocks import Blocks, field_of_blocks, named_blocks, vtk_errors
from postproc.readers.options import ReadOptions

VTK_SUFFIXES = (
    ".vtm",
    ".pvd",
    ".case",
    ".encas",
    ".cas.h5",
    ".cgns",
    ".pvtu",
    ".vtu",
    ".vtk",
    ".vtkhdf",
    ".vtp",
    ".vts",
    ".vtr",
    ".vti",
    ".cas",
    ".e",
    ".exo",
    ".ex2",
)
MESHIO_SUFFIXES = (
    ".xdmf",
    ".xmf",
    ".msh",
    ".med",
    ".tec",
    ".h5m",
    ".avs",
    ".hmf",
    ".mdpa",
    ".ply",
    ".su2",
    ".inp",
    ".mesh",
)


def read_mesh(path: Path, options: ReadOptions) -> FlowField:
    times, read_at = _open(path)
    try:
        chosen = options.times_among(times) or times[-1:] or [0.0]
    except ValueError as error:
        raise InputError(f"{path}: {error}.") from None

    def read(time: float) -> FlowField:
        field = field_of_blocks(path, blocks_at(path, read_at, time), options)
        field.source.update(format=path.suffix.lstrip("."), time=time if times else None)
        return field

    return time_mean(path, chosen, read)


def blocks_at(path: Path, read_at: Any, time: float) -> Blocks:
    with vtk_errors(path):
        blocks = named_blocks(read_at(time))
    for _, block in blocks:
        if block.CheckAttributes():
            raise InputError(f"{path}: truncated or damaged: a field is shorter than its mesh.")
    return blocks + _legacy_patches(path)


def latest_blocks(path: Path) -> Blocks:
    times, read_at = _open(path)
    return blocks_at(path, read_at, times[-1] if times else 0.0)


def _open(path: Path) -> tuple[list[float], Any]:
    """The times in the file, and a function that reads one."""
    import pyvista as pv

    name = path.name.lower()
    if path.stat().st_size == 0:
        raise InputError(f"{path}: the file is empty.")
    if name.endswith((".cas", ".cas.h5")):
        data = path.with_name(re.sub(r"\.cas(?=(\.h5)?$)", ".dat", path.name))
        if not data.is_file():
            raise InputError(
                f"{data}: missing. Fluent keeps the solution there, beside the case file."
            )
        if name.endswith(".h5"):
            _check_hdf5(path, data)
    if name.endswith((".case", ".encas")):
        from postproc.readers.ensight import check_ensight

        check_ensight(path)
    with vtk_errors(path):
        if not name.endswith(VTK_SUFFIXES):
            return _open_with_meshio(path)
        reader: Any = pv.get_reader(
            path, force_ext=".case" if name.endswith(".encas") else path.suffix.lower()
        )
        if name.endswith(".cgns"):
            reader.enable_all_bases()
            reader.enable_all_cell_arrays()
            reader.enable_all_point_arrays()
            reader.load_boundary_patch = True
        times = [float(time) for time in getattr(reader, "time_values", [])]

    def read_at(time: float) -> Any:
        if times:
            reader.set_active_time_value(time)
        return reader.read()

    return times, read_at


def _check_hdf5(*paths: Path) -> None:
    import h5py

    for path in paths:
        try:
            h5py.File(path, "r", locking=False).close()
        except OSError as error:
            raise InputError(f"{path}: truncated, damaged or not HDF5: {error}") from None


def _open_with_meshio(path: Path) -> tuple[list[float], Any]:
    import meshio
    import pyvista as pv

    if path.suffix.lower() in (".xdmf", ".xmf") and b"Temporal" in path.read_bytes()[:100_000]:
        with meshio.xdmf.TimeSeriesReader(path) as series:
            points, cells = series.read_points_cells()
            times = [float(series.read_data(step)[0]) for step in range(series.num_steps)]

        def read_at(time: float) -> Any:
            with meshio.xdmf.TimeSeriesReader(path) as series:
                series.read_points_cells()
                _, on_points, on_cells = series.read_data(times.index(time))
            return pv.from_meshio(meshio.Mesh(points, cells, on_points, on_cells))

        return times, read_at
    return [], lambda _: pv.from_meshio(
        meshio.read(path, "tecplot" if path.suffix.lower() == ".dat" else None)
    )


def _legacy_patches(path: Path) -> Blocks:
    """foamToVTK's legacy output keeps each patch in a folder beside the volume."""
    import pyvista as pv

    index = re.search(r"_\d+\.vtk$", path.name)
    files = (
        [
            file
            for file in sorted(path.parent.glob(f"*/*{index[0]}"))
            if file.name == file.parent.name + index[0]
        ]
        if index
        else []
    )
    blocks = []
    for file in files:
        with vtk_errors(file):
            blocks.append((file.parent.name, pv.read(file)))
    return [(name, block) for name, block in blocks if block.n_cells]
