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


def analytic_cyclone(cells=40, exponent=0.65, density=1.2):
    """A Cartesian mesh of a 0.2 m cyclone with a duct, its roof at z = 0. The outlet pipe is at
    uniform pressure 0 and the duct at 800 Pa; below the roof, pressure balances the swirl."""
    import pyvista as pv

    size = 0.2 / cells
    grid = pv.ImageData(
        dimensions=(cells + 1, cells * 3 // 2 + 1, cells * 11 // 4 + 1),
        spacing=(size, size, 2 * size),
        origin=(-0.1, -0.2, -0.8),
    )
    x, y, z = grid.cell_centers().points.T
    radius = np.hypot(x, y)
    duct = (x > 0.06) & (y < 0) & (z < 0) & (z > -0.1) & (radius > 0.1)
    pipe = (radius < 0.05) & (z > -0.1)
    body = (
        (z < 0)
        & (radius < np.interp(-z, [0.3, 0.8], [0.1, 0.04]))
        & ~((z > -0.1) & (radius < 0.05 + size))
    )
    radii = np.linspace(1e-5, 0.25, 5000)
    pressure = density * np.cumsum(rankine(radii, exponent) ** 2 / radii) * (radii[1] - radii[0])
    flow, swirl = 0.04 * 0.1 * 12.0, rankine(radius, exponent)
    share = np.clip((0.8 + z) / 0.7, 0, 1) ** 2 * 0.8
    axial = np.where(pipe, 1, np.where(radius < 0.05, share, -share / 3)) * flow / (np.pi * 0.05**2)
    grid["Velocity"] = np.where(
        duct[:, None],
        [0, 12.0, 0],
        np.column_stack([-swirl * y / radius, swirl * x / radius, axial]),
    )
    grid["Pressure"] = np.where(
        pipe,
        0.0,
        np.where(
            duct, 800.0, 800 + np.interp(radius, radii, pressure) - np.interp(0.1, radii, pressure)
        ),
    )
    mesh = grid.extract_cells(duct | pipe | body)
    mesh.point_data.clear()
    del mesh.cell_data["vtkOriginalCellIds"]
    return mesh
