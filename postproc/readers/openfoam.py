"""Reads the mean fields of an OpenFOAM case's latest time."""

from pathlib import Path

import numpy as np

from postproc.field import Boundary, FlowField


def read_openfoam(folder: Path) -> FlowField:
    import pyvista as pv

    reader = pv.POpenFOAMReader(str(folder / "case.foam"))
    reader.cell_to_point_creation = False
    reader.set_active_time_value(reader.time_values[-1])
    blocks = reader.read()
    cells, names = (
        blocks["internalMesh"],
        [n for n, b in blocks["boundary"].recursive_iterator("items") if b.n_cells],
    )
    patches = [blocks["boundary"][name] for name in names]

    def values(mesh: pv.DataSet, name: str) -> np.ndarray | None:
        return np.asarray(mesh.cell_data[name], dtype=float) if name in mesh.cell_data else None

    boundary = Boundary(
        np.concatenate([patch.cell_centers().points for patch in patches]),
        np.concatenate(
            [
                p.compute_normals(consistent_normals=False).cell_data["Normals"]
                * p.compute_cell_sizes()["Area"][:, None]
                for p in patches
            ]
        ),
        np.concatenate([patch.cell_data["UMean"] for patch in patches]),
        np.concatenate([patch.cell_data["pMean"] for patch in patches]),
        np.repeat(np.arange(len(patches), dtype=np.int32), [patch.n_cells for patch in patches]),
        tuple(names),
    )
    return FlowField(
        np.asarray(cells.cell_centers().points, dtype=float),
        np.asarray(cells.cell_data["UMean"], dtype=float),
        values(cells, "pMean"),
        True,
        values(cells, "RMean"),
        values(cells, "kMean"),
        values(cells, "epsilonMean"),
        boundary,
    )
