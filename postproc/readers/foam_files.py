"""Single files of an OpenFOAM case: finding them, checking that they are whole, uncollating."""

import gzip
import re
import zlib
from pathlib import Path

from postproc.errors import InputError

MOST_BYTES = 8_000_000_000
_HEADER = re.compile(rb"FoamFile\s*\{[^{}]*\}")
_BLOCK = re.compile(rb"(?:\s|//[^\n]*\n)*(\d+)\s*\(")
_TRAILING = re.compile(rb"(?:\s|//[^\n()]*)*\Z")
_VALUES_END = re.compile(rb"(\)|\buniform [^;]*)\Z")
_EDGE = 4096


def locate(path: Path) -> Path | None:
    return next((p for p in (path, path.with_name(path.name + ".gz")) if p.is_file()), None)


def content(path: Path, size: int = MOST_BYTES) -> bytes:
    """The first `size` bytes, unpacked."""
    try:
        if path.suffix != ".gz":
            with path.open("rb") as plain:
                return plain.read(min(size, path.stat().st_size))
        with gzip.open(path) as packed:
            chunks = iter(lambda: packed.read(min(size - packed.tell(), 1 << 26)), b"")
            return b"".join(chunks)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: truncated or damaged ({error})") from None


def head(path: Path) -> str:
    return content(path, _EDGE).decode("latin-1")


def entry(text: str, key: str) -> str | None:
    """The last value of a key; in a collated file, that of the data and not of the container."""
    values = re.findall(rf"\b{key}\s+([^;]+);", text)
    return values[-1].strip() if values else None


def check_whole(path: Path) -> None:
    """OpenFOAM ends a file by closing its list, or its last dictionary at the start of a line."""
    if "FoamFile" not in head(path):
        raise InputError(
            f"{path}: empty, damaged or not an OpenFOAM file: it has no FoamFile header"
        )
    if is_collated(path):
        uncollated(path)
        return
    if path.suffix == ".gz":
        tail = content(path)[-_EDGE:]
    else:
        with path.open("rb") as file:
            file.seek(max(path.stat().st_size - _EDGE, 0))
            tail = file.read()
    tail = re.sub(rb"\n//[^\n]*", b"\n", tail[-400:]).rstrip(b" \t\r\n;")
    is_field = "Field" in (entry(head(path), "class") or "") and path.parent.name != "polyMesh"
    if is_field:
        values_come_last = "boundaryField" in head(path).partition("internalField")[0]
        closed = tail.endswith(b"\n}") or (
            values_come_last and _VALUES_END.search(tail) is not None
        )
    else:
        closed = tail.endswith((b")", b"}"))
    if not closed and not (is_field and _balanced(content(path))):
        raise InputError(f"{path}: truncated: it stops before its data end")


def _balanced(text: bytes) -> bool:
    return (
        b"boundaryField" in text
        and text.count(b"{") == text.count(b"}")
        and b"binary" not in text[:_EDGE]
    )


def is_collated(path: Path) -> bool:
    return "decomposedBlockData" in head(path)


def uncollated(path: Path) -> list[bytes]:
    """Each processor's file. Older versions write the header for the first one only."""
    data = content(path)
    container = _HEADER.search(data)
    position = container.end() if container else 0
    blocks: list[bytes] = []
    while match := _BLOCK.match(data, position):
        position = match.end() + int(match[1]) + 1
        if data[position - 1 : position] != b")":
            raise InputError(
                f"{path}: truncated or damaged in the block of processor {len(blocks)}"
            )
        blocks.append(data[match.end() : position - 1])
    header = _HEADER.search(blocks[0][:_EDGE]) if blocks else None
    if header is None or not _TRAILING.match(data[position:][:200]):
        raise InputError(
            f"{path}: truncated or damaged: its blocks do not follow the collated format"
        )
    return [
        block if _HEADER.search(block[:_EDGE]) else header[0] + b"\n" + block for block in blocks
    ]


def bytes_per_item(path: Path) -> float | None:
    """Of a binary list. openfoam.org does not say how wide its labels and scalars are."""
    text = head(path)
    start = re.search(r"\n(\d+)\s*\(", text[text.find("}") :])
    if entry(text, "format") != "binary" or not start or not int(start[1]):
        return None
    size = len(content(path)) if path.suffix == ".gz" else path.stat().st_size
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 200, 0))
        tail = content(path)[-200:] if path.suffix == ".gz" else file.read()
    end = size - len(tail) + tail.rfind(b")")
    return (end - text.find("}") - start.end()) / int(start[1])
