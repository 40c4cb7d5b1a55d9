"""Picks the reader for a path."""

import faulthandler
import multiprocessing
import os
import pickle
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from postproc.errors import InputError
from postproc.field import FlowField
from postproc.readers.columns import read_columns
from postproc.readers.foam_files import locate
from postproc.readers.foam_layout import is_case, snapshots
from postproc.readers.foam_settings import read_settings
from postproc.readers.line_samples import headings_in, read_line
from postproc.readers.meshes import MESHIO_SUFFIXES, VTK_SUFFIXES, read_mesh
from postproc.readers.openfoam import pressure_unit, read_openfoam
from postproc.readers.options import ReadOptions
from postproc.readers.samples import Samples, has_functions, read_probes, read_samples
from postproc.readers.surface_formats import refuse_surface
from postproc.readers.traverses import Traverses, read_fluent_xy
from postproc.text import check_size

MOST_BYTES = 20_000_000_000
Source = FlowField | Traverses | Samples


def resolve(path: Path) -> Path:
    """The case folder or main file that a path stands for."""
    if not path.exists():
        raise InputError(f"{path}: no such file or folder.")
    if path.suffix.lower() in (".foam", ".openfoam"):
        return path.parent
    if path.name == "controlDict":
        return path.resolve().parent.parent
    if path.name.endswith(".dat.h5"):
        return resolve(path.with_name(path.name.replace(".dat.h5", ".cas.h5")))
    if not path.is_dir() or is_case(path):
        return path
    for suffix in (*VTK_SUFFIXES, ".xdmf"):
        files = sorted(
            path.glob(f"*{suffix}"), key=lambda f: [int(n) for n in re.findall(r"\d+", f.name)]
        )
        if len({re.sub(r"_\d+\.", ".", file.name) for file in files}) > 1:
            raise InputError(
                f"{path}: it holds several results ({', '.join(f.name for f in files[:5])}). Name the files."
            )
        if files:
            return files[-1]
    return path


def read_source(path: Path, options: ReadOptions) -> Source:
    path = resolve(path)
    if path.is_dir():
        return _read_folder(path, options)
    refuse_surface(path)
    check_size(path, MOST_BYTES)
    with path.open("rb") as file:
        start = file.read(400).replace(b"\0", b"")
    name = path.name.lower()
    if name.endswith(VTK_SUFFIXES + MESHIO_SUFFIXES) or (
        name.endswith(".dat") and b"ZONE" in start
    ):
        return isolated(path, lambda: read_mesh(path, options))
    if b"(labels" in start:
        return read_fluent_xy(path, options)
    if b"FoamFile" in start or b"-*- C++ -*-" in start or re.match(rb"\s*\d+\s*\(", start):
        raise InputError(
            f"{path}: this is one OpenFOAM list or field, with no mesh. Give the case's folder."
        )
    if start.startswith(b"# Probe"):
        return Samples([read_probes(path.parent.parent, path.name, options)])
    if b"# Faces" in start:
        raise InputError(
            f"{path}: a pressure drop needs the inlet's and the outlet's table. Give the postProcessing folder."
        )
    if _is_line_sample(name, start.decode("latin-1")):
        return read_line(path, options)
    return read_columns(path, options)


def _is_line_sample(name: str, start: str) -> bool:
    """One with only a distance, or a .xy file with no headings. Any other is a table."""
    if headings := headings_in(start):
        return ";" not in start and not set("xyz") <= set(headings)
    has_headings = re.match(r"\W*[rR]|.*[/(\[]", start) or not re.match(
        r"(\s*#.*\n)*\s*[-+.\d]", start
    )
    return name.endswith(".xy") and not has_headings


def _read_folder(folder: Path, options: ReadOptions) -> Source:
    tables = folder / "postProcessing"
    solved = any(snapshot.time != 0 for snapshot in snapshots(folder)) if is_case(folder) else False
    if is_case(folder) and (solved or not tables.is_dir()):
        return isolated(folder, lambda: read_openfoam(folder, options))
    tables = tables if tables.is_dir() else folder
    if not has_functions(tables):
        raise InputError(
            f"{folder}: not an OpenFOAM case (no constant/polyMesh), a postProcessing folder or a folder of exported results."
        )
    samples = read_samples(tables, options)
    case, region = tables.resolve().parent, samples.source.get("region", "")
    facts, notes = read_settings(case, region, "", {})
    samples.source, samples.warnings = samples.source | facts, tuple(notes)
    initial = next(
        filter(None, (locate(case / start / region / "p") for start in ("0", "0.orig"))), None
    )
    samples.pressure_unit = samples.pressure_unit or (pressure_unit(initial) if initial else None)
    return samples


def _answer(work: Callable[[], Any], pipe: int) -> None:
    # Readers print to both streams, and standard output may be promised to JSON.
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    faulthandler.disable()  # the parent reports a crash, and this writes to a stream of its own
    try:
        answer = work()
    except Exception as error:
        answer = error
    # Straight into the pipe: this protocol then makes no copy of the arrays.
    with os.fdopen(pipe, "wb") as file:
        pickle.dump(answer, file, protocol=5)


def isolated(path: Path, work: Callable[[], Any]) -> Any:
    """Runs a reader in a child process, since a damaged file can crash VTK outright."""
    if "fork" not in multiprocessing.get_all_start_methods():
        return work()
    import pyvista  # noqa: F401 - once here, not once in every child

    context = multiprocessing.get_context("fork")
    receiver, sender = os.pipe()
    child = context.Process(target=_answer, args=(work, sender), daemon=True)
    child.start()
    os.close(sender)
    try:
        with os.fdopen(receiver, "rb") as file:
            answer = pickle.load(file)
    except (EOFError, pickle.UnpicklingError):
        raise InputError(
            f"{path}: truncated or damaged, or too large for the memory: it crashed the reader."
        ) from None
    finally:
        child.kill()
        child.join()
    if isinstance(answer, Exception):
        raise answer
    return answer
