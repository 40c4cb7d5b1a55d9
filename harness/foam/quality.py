"""Mesh quality and y+, as OpenFOAM reported them."""

import re
from pathlib import Path
from typing import Any

from postproc.readers.monitors import time_folders

_FIGURES = {
    "cells": r"\n\s+cells:\s+(\d+)",
    "max_non_orthogonality_deg": r"non-orthogonality Max: (\S+)",
    "max_skewness": r"Max skewness = (\S+)",
    "max_aspect_ratio": r"Max aspect ratio = (\S+)",
}
Y_PLUS_RANGE = (10.0, 1500.0)


def mesh_quality(folder: Path) -> dict[str, Any]:
    log = folder / "log.checkMesh"
    text = log.read_text(errors="replace") if log.is_file() else ""
    found: dict[str, Any] = {
        name: float(m[1]) if (m := re.search(pattern, text)) else None
        for name, pattern in _FIGURES.items()
    }
    found["cells"] = found["cells"] and int(found["cells"])
    monitor = folder / "postProcessing/yPlus"
    tables = [
        table
        for start in (time_folders(monitor) if monitor.is_dir() else [])
        for table in sorted(start.glob("*.dat"))
    ]
    text = "".join(table.read_text() for table in tables)
    for key, patch in (("y_plus", "walls"), ("y_plus_vanes", "vanes")):
        rows = re.findall(rf"\s{patch}\s+(\S+)\s+(\S+)\s+(\S+)\s*\n", text)
        found[key] = (
            dict(zip(("min", "max", "mean"), map(float, rows[-1]), strict=True)) if rows else None
        )
    return found


def quality_warnings(quality: dict[str, Any]) -> list[str]:
    least, most = Y_PLUS_RANGE
    return [
        f"The mean y+{place} is {quality[key]['mean']:.0f}; the wall functions are meant for {least:g} to {most:g}."
        for key, place in (("y_plus", ""), ("y_plus_vanes", " on the vanes"))
        if quality[key] and not least <= quality[key]["mean"] <= most
    ]
