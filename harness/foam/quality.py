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
LEAST_IN_LOG_LAYER, MOST_Y_PLUS = 20.0, 3000.0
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


def quality_warnings(quality: dict[str, Any], *, is_rough: bool, is_org: bool) -> list[str]:
    y_plus, on_vanes, found = quality["y_plus"]["mean"], quality["y_plus_vanes"], list[str]()
    if y_plus > MOST_Y_PLUS:
        found.append(
            WALL_RESOLUTION(
                f"The mean y+ is {y_plus:.0f}. The wall functions are meant for up to {MOST_Y_PLUS:g}, and beyond that the drop depends on the mesh."
            )
        )
    if on_vanes and not LEAST_IN_LOG_LAYER <= on_vanes["mean"] <= MOST_Y_PLUS:
        found.append(
            WALL_RESOLUTION(
                f"The mean y+ on the vanes is {on_vanes['mean']:.0f}. Their wall functions are meant for {LEAST_IN_LOG_LAYER:g} to {MOST_Y_PLUS:g}, and outside that the drop depends on the mesh."
            )
        )
    if is_rough and y_plus < LEAST_IN_LOG_LAYER:
        found.append(
            WALL_RESOLUTION(
                f"The wall is rough and its mean y+ is {y_plus:.0f}. Under {LEAST_IN_LOG_LAYER:g}, the rough wall function gives too much friction."
            )
        )
    if is_org and y_plus < FLAVOURS_PART_BELOW:
        found.append(
            VISCOUS_WALL(
                "Much of the wall lies in the viscous sublayer, where openfoam.org's wall function turns viscous and "
                "openfoam.com's does not. The validation was done with openfoam.com."
            )
        )
    return found
