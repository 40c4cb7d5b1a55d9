"""Where a case keeps its mesh and fields, and a tidy copy of one time for VTK to read.

The copy is links, in a temporary folder. VTK then sees one time and only whole files, and
nothing is ever written beside the user's data.
"""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from postproc.errors import InputError
from postproc.readers.foam_files import check_whole, content, is_collated, locate, uncollated
from postproc.readers.monitors import time_folders

MESH_FILES = ("points", "faces", "owner", "neighbour", "boundary")
# VTK reads only numbers there, and makes no use of them.
_DIMENSIONS_IN_WORDS = re.compile(rb"\bdimensions\s*\[(?![-+.\d\s]+\])[^\];]*\]")
_CONTROL = "FoamFile {version 2.0; format ascii; class dictionary; object controlDict;}\n"


@dataclass(frozen=True)
class Snapshot:
    """One time of a case. `parts` is the case itself, or its processor folders."""

    parts: tuple[Path, ...]
    name: str
    region: str = ""

    @property
    def time(self) -> float:
        return float(self.name)

    @property
    def decomposed(self) -> bool:
        return bool(re.fullmatch(r"processors?[\d_-]*", self.parts[0].name))

    @property
    def field_names(self) -> list[str]:
        folder = self.parts[0] / self.name / self.region
        return sorted(p.name.removesuffix(".gz") for p in folder.glob("*") if p.is_file())

    @property
    def regions(self) -> list[str]:
        """Those that have a mesh of their own."""
        meshes = (self.parts[0] / "constant").glob("*/polyMesh")
        return sorted(mesh.parent.name for mesh in meshes)

    def field_file(self, part: Path, name: str) -> Path:
        file = locate(part / self.name / self.region / name)
        if file is None:
            raise InputError(f"{part / self.name / self.region / name}: missing")
        return file

    def mesh_file(self, part: Path, name: str) -> Path:
        """The latest that was written up to this time."""
        earlier = [folder for folder in time_folders(part) if float(folder.name) <= self.time]
        for folder in (*reversed(earlier), part / "constant"):
            if file := locate(folder / self.region / "polyMesh" / name):
                return file
        raise InputError(
            f"{part / 'constant' / self.region / 'polyMesh' / name}: missing, so there is no mesh"
        )

    def stage(self, fields: list[str], target: Path) -> dict[str, str]:
        """Returns the original of each staged path."""
        for name in ("system", "constant"):
            (target / name).mkdir()
        (target / "system/controlDict").write_text(_CONTROL)
        originals, first = {}, 0
        for part in self.parts:
            files = {f"constant/polyMesh/{name}": self.mesh_file(part, name) for name in MESH_FILES}
            files |= {f"1/{name}": self.field_file(part, name) for name in fields}
            counts = set()
            for place, file in files.items():
                blocks = uncollated(file) if is_collated(file) else [None]
                counts.add(len(blocks))
                if len(counts) > 1:
                    raise InputError(
                        f"{file}: truncated: it has {len(blocks)} processors' data, unlike the mesh"
                    )
                for rank, block in enumerate(blocks, first):
                    staged = target / (f"processor{rank}" if self.decomposed else "") / place
                    originals[str(staged)] = str(file).removesuffix(".gz")
                    _place(file, block, staged)
            first += counts.pop()
        return originals


def _place(file: Path, block: bytes | None, staged: Path) -> None:
    staged.parent.mkdir(parents=True, exist_ok=True)
    if block is None:
        check_whole(file)
        if _DIMENSIONS_IN_WORDS.search(content(file, 4096)):
            block = content(file)
    if block is None:
        staged = staged.with_name(staged.name + (".gz" if file.suffix == ".gz" else ""))
        try:
            staged.symlink_to(file.resolve())
        except OSError:  # Windows lets few users make links
            shutil.copyfile(file, staged)
    else:
        staged.write_bytes(_DIMENSIONS_IN_WORDS.sub(b"dimensions [0 0 0 0 0 0 0]", block, count=1))


def _layouts(case: Path) -> list[tuple[Path, ...]]:
    groups: dict[str, list[tuple[int, Path]]] = {}
    for folder in case.glob("processor*"):
        if match := re.fullmatch(r"(processor)(\d+)|(processors\d*)(?:_(\d+)-\d+)?", folder.name):
            groups.setdefault(match[1] or match[3], []).append(
                (int(match[2] or match[4] or 0), folder)
            )
    ranks = sorted(rank for rank, _ in groups.get("processor", []))
    if ranks != list(range(len(ranks))):
        raise InputError(
            f"{case / f'processor{min(set(range(ranks[-1])) - set(ranks))}'}: missing from the decomposed case."
        )
    return [(case,), *(tuple(folder for _, folder in sorted(group)) for group in groups.values())]


def snapshots(case: Path) -> list[Snapshot]:
    """Latest first; at one time, the reconstructed before the decomposed."""
    found = [
        Snapshot(parts, folder.name)
        for parts in _layouts(case)
        for folder in time_folders(parts[0])
    ]
    return sorted(found, key=lambda snapshot: -snapshot.time)


def is_case(folder: Path) -> bool:
    return (
        any((folder / "constant").glob("**/polyMesh"))
        or any(folder.glob("processor*/constant"))
        or (folder / "system/controlDict").is_file()
    )
