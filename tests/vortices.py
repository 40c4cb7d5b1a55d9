"""Flows whose answers are known exactly."""

import numpy as np

from postproc.meridian import MeridianField
from postproc.outline import Outline

CYLINDER = Outline(((0.0, 0.1), (0.8, 0.1)), 0.8, 0.05, 0.053, 0.1, 0.3, "tangential", 0.1)
CONE = Outline(
    ((0.0, 0.1), (0.3, 0.1), (0.8, 0.04), (0.8, 0.08), (0.95, 0.08)),
    0.8,
    0.05,
    0.053,
    0.1,
    0.3,
    "tangential",
    0.1,
)


def rankine(radius, exponent, core=0.025, peak=30.0):
    return peak * np.where(
        radius < core, radius / core, (core / np.maximum(radius, core)) ** exponent
    )


def rings(outline, across=20, along=66):
    """Cell centres, as a structured mesh of the outline would have them."""
    edges = np.linspace(-outline.pipe_height, outline.floor_depth, along + 1)
    shares = (np.arange(across) + 0.5) / across
    points = [
        (inner + share * (outer - inner), depth)
        for depth in (edges[1:] + edges[:-1]) / 2
        for inner, outer in outline.spans(depth)
        for share in shares
    ]
    return np.array(points).T


def meridian_of(outline, **formulas):
    radius, depth = rings(outline, across=40)
    values = {"radial": 0, "tangential": 0, "axial": 0} | {
        name: f(radius, depth) for name, f in formulas.items()
    }
    return MeridianField(
        outline, radius, depth, {k: v + np.zeros_like(radius) for k, v in values.items()}
    )
