"""Reads a surface's triangles: STL as text or binary, and OBJ or PLY."""

import gzip
import re
import zlib
from pathlib import Path

import numpy as np

from postproc.errors import InputError
from postproc.field import Array
from postproc.readers.sources import isolated
from postproc.readers.surface_formats import (
    HEADER_BYTES,
    OTHER_SURFACES,
    binary_size,
    refuse_cad_model,
)
from postproc.text import check_size

MOST_BYTES = 1_000_000_000
MOST_TRIANGLES = 5_000_000
_PART = 8_000_000
_VERTEX = re.compile(rb"vertex\s+([-+.,\d]\S*\s+\S+\s+\S+)")
_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def read_triangles(path: Path) -> Array:
    """By triangle, corner and coordinate, in the file's own unit."""
    refuse_cad_model(path)
    check_size(path, MOST_BYTES)
    if path.suffix.lower() in OTHER_SURFACES:
        triangles = np.asarray(isolated(path, lambda: _by_vtk(path)))
    else:
        triangles = _of_stl(path, _content(path))
    if not 4 <= len(triangles) <= MOST_TRIANGLES:
        raise InputError(
            f"{path}: it has {len(triangles):,} triangles; a surface takes 4 to {MOST_TRIANGLES:,}. Export it again."
        )
    if not np.abs(triangles).max() < 1e12:
        raise InputError(f"{path}: damaged: some coordinates are not numbers. Export it again.")
    return triangles.astype(float, copy=False)


def _content(path: Path) -> bytes:
    try:
        with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as file:
            data = file.read(MOST_BYTES + 1) if path.suffix.lower() == ".gz" else file.read()
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: it cannot be read ({error}).") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"{path}: unpacks to more than the limit of {MOST_BYTES / 1e6:g} MB.")
    return data


def _of_stl(path: Path, data: bytes) -> Array:
    """A binary file's header may start with "solid" too."""
    size, start = binary_size(data), data[:4000].replace(b"\0", b"").lower()
    if len(data) != size and re.search(rb"facet\s+normal[^v]+vertex", start):
        return _of_text(path, data.replace(b"\0", b"") if b"\0" in data[:100] else data)
    if not HEADER_BYTES < size <= len(data) < size + HEADER_BYTES:
        raise InputError(f"{path}: truncated, empty or not an STL file. Export it again as STL.")
    count = (size - HEADER_BYTES) // _TRIANGLE.itemsize
    return np.asarray(np.frombuffer(data, _TRIANGLE, count, HEADER_BYTES)["corners"])


def _of_text(path: Path, data: bytes) -> Array:
    if not re.search(rb"end ?solid", data[-2000:].lower()):
        raise InputError(f'{path}: truncated: it does not end in "endsolid". Export it again.')
    parts, start, facets = [], 0, 0
    while start < len(data):
        end = data.find(b"\n", start + _PART) + 1 or len(data)
        text = data[start:end].lower()
        words = b" ".join(_VERTEX.findall(text)).replace(b",", b".").split()
        try:
            parts.append(np.array(list(map(float, words))))
        except ValueError as error:
            raise InputError(f"{path}: damaged: {error}. Export it again.") from None
        start, facets = end, facets + text.count(b"endfacet")
    numbers = np.concatenate(parts)
    if len(numbers) != 9 * facets:
        raise InputError(f"{path}: damaged: a facet lacks its three corners. Export it again.")
    return numbers.reshape(-1, 3, 3)


def _by_vtk(path: Path) -> Array:
    import pyvista as pv

    try:
        mesh = pv.read(path).triangulate()
        return np.asarray(mesh.points[mesh.regular_faces])
    except Exception as error:  # VTK's readers raise whatever they meet
        raise InputError(f"{path}: damaged ({error}). Export it again as STL.") from None
