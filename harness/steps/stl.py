"""The `stl` step: a cyclone's wetted surface as a file."""

from os import PathLike

import numpy as np

from harness.files import write_text
from harness.meshing.surface import surface_of
from harness.spec.arguments import path_of
from harness.spec.loading import Specs
from postproc.errors import InputError
from postproc.units import conversion


def write_stl(
    spec: Specs, path: str | PathLike[str], *, length_unit: str = "m", stage: int | None = None
) -> None:
    """Watertight, with one named solid for each patch. Normals point out of the gas."""
    target = path_of(path, "path")
    if target.is_dir() or not target.parent.is_dir():
        raise InputError(f"{target}: give a file's name, in a folder that exists.")
    try:
        scale = 1 / conversion(length_unit, "length")[0]
    except ValueError as error:
        raise InputError(f"--length-unit: {error}.") from None
    mesh, lines = surface_of(spec, stage), []
    for patch in mesh.patches:
        corners = scale * mesh.points[mesh.triangles(patch)]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        facet = (
            "facet normal {:.6g} {:.6g} {:.6g}\nouter loop\n"
            + "vertex {:.8g} {:.8g} {:.8g}\n" * 3
            + "endloop\nendfacet"
        )
        rows = np.hstack([normals, corners.reshape(-1, 9)]).tolist()
        lines += [f"solid {patch}", *(facet.format(*row) for row in rows), f"endsolid {patch}"]
    write_text(target, "\n".join(lines) + "\n")
