"""An output folder: claiming it, and the list of its cases."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

from filelock import FileLock, Timeout

from harness.campaign.identity import flow_name, result_name
from harness.design.point import Design
from harness.files import read_versioned, write_versioned
from postproc.errors import InputError

FORMAT_VERSION = 1
MANIFEST = "campaign.json"
SUMMARIES = ".summaries.json"  # what `run` last printed; present only while its outputs stand
CASE_LOCK = ".lock"
_LOCK = ".cyclone.lock"

Kind = Literal["run", "ingest"]


def read_manifest(folder: Path) -> dict[str, Any]:
    if not (folder / MANIFEST).is_file():
        raise InputError(f"{folder}: not an output folder of cyclone; it has no {MANIFEST}.")
    return read_versioned(folder / MANIFEST, "campaign", FORMAT_VERSION)


def write_manifest(folder: Path, content: dict[str, Any]) -> None:
    write_versioned(folder / MANIFEST, "campaign", FORMAT_VERSION, content)


def check_ours(folder: Path, kind: Kind) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. Give -o a new or empty folder.")
    if (folder / MANIFEST).is_file():
        made_by = read_manifest(folder)["kind"]
        if made_by != kind:
            raise InputError(
                f"{folder}: holds the results of `cyclone {made_by}`. Give -o another folder."
            )
    elif folder.is_dir() and {p.name for p in folder.iterdir()} - {_LOCK, f".{MANIFEST}.draft"}:
        raise InputError(
            f"{folder}: not empty, and not made by cyclone. Give -o a new or empty folder."
        )


def check_locks(folder: Path) -> None:
    """Only `flock` is freed when its holder dies; filelock's stand-in would outlive a killed task."""
    if sys.platform == "win32":
        return
    import fcntl

    with tempfile.TemporaryFile(dir=folder) as probe:
        try:
            fcntl.flock(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            raise InputError(
                f"{folder}: this file system cannot lock files ({error.strerror}). Use a folder on "
                "another one, or have this one mounted with flock."
            ) from None


@contextmanager
def claim(folder: Path, kind: Kind) -> Iterator[None]:
    """Holds the folder for one command. The system frees the lock if the command dies."""
    check_ours(folder, kind)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        check_locks(folder)
        lock = FileLock(folder / _LOCK).acquire(blocking=False)
    except Timeout:
        raise InputError(
            f"{folder}: another cyclone command is working here. Wait for it, or use another folder."
        ) from None
    except OSError as error:
        raise InputError(f"{folder}: cannot write here: {error.strerror}.") from None
    with lock:
        if not (folder / MANIFEST).is_file():
            write_manifest(folder, {"kind": kind, "cases": []})
        yield


def list_cases(output: Path, designs: list[Design]) -> list[dict[str, str]]:
    cases = [
        {"case": d.name, "folder": f"cases/{flow_name(d)}", "result": result_name(d)}
        for d in designs
    ]
    if read_manifest(output)["cases"] != cases:
        write_manifest(output, {"kind": "run", "cases": cases})
    return cases
