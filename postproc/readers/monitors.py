"""Time series from OpenFOAM's postProcessing folder, across restarts."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from postproc.errors import InputError
from postproc.field import Array
from postproc.text import read_text

MOST_BYTES = 500_000_000


@dataclass(frozen=True)
class Monitor:
    """`rows` start with the time; vectors are spread over columns. `header` is the comments."""

    header: tuple[str, ...]
    rows: Array


def time_folders(folder: Path) -> list[Path]:
    numbered = (
        p
        for p in folder.iterdir()
        if p.is_dir() and re.fullmatch(r"-?\d+(\.\d*)?([eE][+-]?\d+)?", p.name)
    )
    return sorted(numbered, key=lambda path: float(path.name))


def read_monitor(folder: Path, name: str = "*.dat") -> Monitor:
    """One function object's table. Where runs overlap, the later run stands."""
    starts = time_folders(folder) if folder.is_dir() else []
    # A rerun from the same time adds a suffix to the name, so the longer name is the later.
    files = [
        f for start in starts for f in sorted(start.glob(name), key=lambda f: (len(f.name), f.name))
    ]
    return read_monitor_files(files, folder)


def read_monitor_files(files: list[Path], origin: Path) -> Monitor:
    header: list[str] = []
    rows: list[list[float]] = []
    for file in files:
        # Whatever follows the last newline was still being written.
        *lines, _ = read_text(file, limit=MOST_BYTES).split("\n")
        for number, line in enumerate(lines, start=1):
            if line.startswith("#"):
                header += [] if line in header else [line]
            elif line.strip():
                row = _numbers(line, len(rows[0]) if rows else None, f"{file}, line {number}")
                while rows and rows[-1][0] >= row[0]:
                    rows.pop()
                rows.append(row)
    if not rows:
        raise InputError(f"{origin}: the table has no rows; the solver wrote none.")
    return Monitor(tuple(header), np.array(rows))


def _numbers(line: str, expected: int | None, place: str) -> list[float]:
    try:
        row = [float(word) for word in line.replace("(", " ").replace(")", " ").split()]
    except ValueError:
        raise InputError(f"{place}: expected numbers, found {line[:60]!r}.") from None
    if not row or len(row) != (expected or len(row)):
        raise InputError(f"{place}: expected {expected} numbers, found {len(row)}.")
    return row
