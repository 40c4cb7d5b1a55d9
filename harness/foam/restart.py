"""Keeps a case's folder fit to restart from, and small."""

import gzip
import shutil
from pathlib import Path

from harness.foam.state import START_FOLDER, load_state
from postproc.readers.monitors import time_folders

_END_OF_FILE = b"// *****"
_ALWAYS = (
    "U",
    "p",
    "phi",
    "nut",
    "uniform/time",
)


def tail(path: Path, size: int = 4000) -> bytes:
    try:
        with path.open("rb") as file:
            file.seek(max(path.stat().st_size - size, 0))
            return file.read()
    except FileNotFoundError:
        return b""


def _parts(folder: Path) -> list[Path]:
    return sorted(folder.glob("processor[0-9]*")) or [folder]


def discard_unfinished(folder: Path, fields: tuple[str, ...], averaging_start: float) -> float:
    """Removes times that a kill or a full disk cut short, and all but two of the whole ones.

    Returns the time that the solver will carry on from.
    """
    parts, kept = _parts(folder), list[float]()
    names = {time.name for part in parts for time in time_folders(part)} - {"0"}
    for name in sorted(names, key=float, reverse=True):
        means = (
            [f"{field}Mean" for field in ("U", "p", *fields)]
            if float(name) > averaging_start * (1 + 1e-6)
            else []
        )
        files = {part / name / file for part in parts for file in (*_ALWAYS, *fields, *means)}
        files |= {file for part in parts for file in (part / name).rglob("*") if file.is_file()}
        if len(kept) < 2 and all(_END_OF_FILE in tail(file, 100) for file in files):
            kept.append(float(name))
        else:
            for part in parts:
                shutil.rmtree(part / name, ignore_errors=True)
    return max(kept, default=0.0)


def discard_solution(folder: Path) -> None:
    for path in (*time_folders(folder), *folder.glob("processor[0-9]*"), folder / "postProcessing"):
        shutil.rmtree(path, ignore_errors=True)


def prune(folder: Path) -> None:
    """Keeps what measuring needs: the mesh, the monitors and the last mean fields."""
    for part in _parts(folder):
        *earlier, latest = time_folders(part)
        for time in earlier:
            shutil.rmtree(time)
        for file in latest.iterdir():
            if file.is_file() and "Mean" not in file.name:
                file.unlink()
    shutil.rmtree(folder / "0", ignore_errors=True)
    if (start := load_state(folder / START_FOLDER)) and start.solved:
        prune(folder / START_FOLDER)
    for log in folder.glob("log.*"):
        if log.suffix != ".gz" and log.stat().st_size > 100_000:
            log.with_name(log.name + ".gz").write_bytes(gzip.compress(tail(log, 100_000)))
            log.unlink()
