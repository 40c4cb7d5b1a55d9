"""Hexahedra and prisms as OpenFOAM's faces, owners and neighbours."""

import gzip
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np

from harness.meshing.section import Labels
from postproc.field import Array

# Outward faces of a cell whose first half is its bottom, anticlockwise from above. A triangle
# repeats its last corner.
_FACES = {
    8: [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)],
    6: [(0, 2, 1, 1), (3, 4, 5, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)],
}
OPENINGS, WALLS, SIDES = ("inlet", "outlet"), ("walls", "vanes"), ("side1", "side2")
PATCHES = OPENINGS + WALLS
_HEADER = "FoamFile\n{{\n    version 2.0;\n    format {form};\n    class {kind};\n    object {name};\n}}\n\n"


@dataclass(frozen=True)
class PolyMesh:
    """Internal faces come first, then each patch's. `zones` maps a name to its cells."""

    points: Array
    faces: Labels
    owner: Labels
    neighbour: Labels
    patches: dict[str, slice]
    centres: Array
    zones: dict[str, Labels]

    def write(self, folder: Path) -> None:
        """As compressed text, which suits any width of label."""
        folder.mkdir(parents=True, exist_ok=True)

        def save(name: str, kind: str, lines: list[str]) -> None:
            text = (
                _HEADER.format(form="ascii", kind=kind, name=name)
                + f"{len(lines)}\n(\n"
                + "\n".join(lines)
                + "\n)\n"
            )
            if name == "boundary":
                (folder / name).write_text(text)
            else:
                (folder / f"{name}.gz").write_bytes(gzip.compress(text.encode(), 1, mtime=0))

        save(
            "points",
            "vectorField",
            [f"({x:.10g} {y:.10g} {z:.10g})" for x, y, z in self.points.tolist()],
        )
        save(
            "faces",
            "faceList",
            [
                f"3({a} {b} {c})" if c == d else f"4({a} {b} {c} {d})"
                for a, b, c, d in self.faces.tolist()
            ],
        )
        save("owner", "labelList", list(map(str, self.owner.tolist())))
        save("neighbour", "labelList", list(map(str, self.neighbour.tolist())))
        save(
            "boundary",
            "polyBoundaryMesh",
            [
                f"{name}\n{{\n{_patch_type(name)}    nFaces {faces.stop - faces.start};\n    startFace {faces.start};\n}}"
                for name, faces in self.patches.items()
            ],
        )
        save(
            "cellZones",
            "regIOobject",
            [
                f"{name}\n{{\n    type cellZone;\n    cellLabels List<label> {len(cells)}({' '.join(map(str, cells.tolist()))});\n}}"
                for name, cells in self.zones.items()
            ],
        )

    def triangles(self, patch: str) -> Labels:
        faces = self.faces[self.patches[patch]]
        return np.vstack([faces[:, :3], faces[faces[:, 2] != faces[:, 3]][:, [0, 2, 3]]])


def _patch_type(name: str) -> str:
    entries = [f"type {'patch' if name in OPENINGS else 'wall'}"]
    if name in SIDES:
        entries = [
            "type cyclic",
            f"neighbourPatch {SIDES[1 - SIDES.index(name)]}",
            "transform rotational",
            "rotationAxis (0 0 1)",
            "rotationCentre (0 0 0)",
        ]
    return "".join(f"    {entry};\n" for entry in entries)


def patch_slices(start: int, sizes: dict[str, int]) -> dict[str, slice]:
    ends = pairwise(accumulate(sizes.values(), initial=start))
    return {name: slice(*end) for name, end in zip(sizes, ends, strict=True) if sizes[name]}


def assemble(
    points: Array,
    groups: list[Labels],
    patch_of: Callable[[Labels], Labels],
    zones_of: Callable[[Array], dict[str, Labels]],
) -> PolyMesh:
    """`patch_of` gives each boundary face's place in PATCHES."""
    centres = np.vstack([points[cells].mean(axis=1) for cells in groups])
    # Row by row, which keeps the matrix's band narrow.
    order = np.argsort(np.round(centres[:, 2] / np.ptp(centres[:, 2]), 9), kind="stable")
    label = np.argsort(order)
    faces = np.vstack([cells[:, _FACES[cells.shape[1]]].reshape(-1, 4) for cells in groups])
    sides = np.concatenate([np.full(len(cells), len(_FACES[cells.shape[1]])) for cells in groups])
    cell = np.repeat(label, sides)

    key = np.sort(
        np.where(faces[:, [2]] == faces[:, [3]], faces * [1, 1, 1, 0] - [0, 0, 0, 1], faces), axis=1
    )
    by_key = np.lexsort((cell, *key.T))
    paired = np.flatnonzero(np.all(key[by_key[1:]] == key[by_key[:-1]], axis=1))
    owned, shared = by_key[paired], by_key[paired + 1]
    upper_triangular = np.lexsort((cell[shared], cell[owned]))
    outer = np.setdiff1d(np.arange(len(faces)), np.concatenate([owned, shared]), assume_unique=True)
    patch = patch_of(faces[outer])
    kept = np.concatenate([owned[upper_triangular], outer[np.argsort(patch, kind="stable")]])

    patches = patch_slices(
        len(owned), dict(zip(PATCHES, np.bincount(patch).tolist(), strict=False))
    )
    used, renumbered = np.unique(faces[kept], return_inverse=True)
    return PolyMesh(
        points[used],
        renumbered.reshape(-1, 4),
        cell[kept],
        cell[shared][upper_triangular],
        patches,
        centres[order],
        zones_of(centres[order]),
    )
