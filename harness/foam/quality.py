"""Mesh quality as checkMesh reported it, and y+."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from harness.foam.means import MeanPart
from postproc.warning_codes.cfd import VISCOUS_WALL, WALL_RESOLUTION

_FIGURES = {
    "cells": r"\n\s+cells:\s+(\d+)",
    "max_non_orthogonality_deg": r"non-orthogonality Max: (\S+)",
    "max_skewness": r"Max skewness = (\S+)",
    "max_aspect_ratio": r"Max aspect ratio = (\S+)",
}
Y_PLUS_RANGE = (20.0, 1500.0)
FLAVOURS_PART_BELOW = 15.0  # mean y+


def mesh_quality(folder: Path, flow: list[MeanPart], viscosity: float) -> dict[str, Any]:
    log = folder / "log.checkMesh"
    text = log.read_text(errors="replace") if log.is_file() else ""
    found: dict[str, Any] = {
        name: float(m[1]) if (m := re.search(pattern, text)) else None
        for name, pattern in _FIGURES.items()
    }
    found["cells"] = found["cells"] and int(found["cells"])
    for key, patch in (("y_plus", "walls"), ("y_plus_vanes", "vanes")):
        found[key] = _y_plus(flow, patch, viscosity)
    return found


def _y_plus(flow: list[MeanPart], name: str, viscosity: float) -> dict[str, float] | None:
    """From the mean wall shear. The mean is by area."""
    walls = [(part, part.cells.patches[name]) for part in flow if name in part.cells.patches]
    if not walls:
        return None
    values = np.concatenate(
        [
            wall.gaps * np.linalg.norm(part.shear(name, viscosity), axis=1) ** 0.5 / viscosity
            for part, wall in walls
        ]
    )
    mean = np.average(values, weights=np.concatenate([wall.sizes for _, wall in walls]))
    return {"min": float(values.min()), "max": float(values.max()), "mean": float(mean)}


def quality_warnings(quality: dict[str, Any], *, is_org: bool = False) -> list[str]:
    least, most = Y_PLUS_RANGE
    found = [
        WALL_RESOLUTION(
            f"The mean y+{place} is {quality[key]['mean']:.0f}; the wall functions are meant for {least:g} to {most:g}, and outside that the drop depends on the mesh."
        )
        for key, place in (("y_plus", ""), ("y_plus_vanes", " on the vanes"))
        if quality[key] and not least <= quality[key]["mean"] <= most
    ]
    if is_org and quality["y_plus"]["mean"] < FLAVOURS_PART_BELOW:
        found.append(
            VISCOUS_WALL(
                "Much of the wall has a y+ under 11, where openfoam.org's wall function turns viscous and "
                "openfoam.com's does not. The validation was done with openfoam.com."
            )
        )
    return found
