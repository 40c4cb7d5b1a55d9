"""The values of a case's fields at its inlet, at its walls and at its start, as the templates take them."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from harness.foam.inlet import duct_turbulence
from harness.foam.plan import CasePlan
from harness.foam.seed import Seed, rankine_seed, similar_seed
from harness.foam.walls import SAND_CONSTANT
from harness.meshing.polymesh import PolyMesh
from postproc.field import C_MU, Array

_TENSOR = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


def _seed(plan: CasePlan, radius: Array, depth: Array) -> Seed:
    if plan.donor is None:
        return rankine_seed(plan.design, radius)
    return similar_seed(plan.design, plan.wedge.outline, radius, depth, plan.donor)


def _roughness(plan: CasePlan, depth: Array, radius: Array) -> dict[str, Any]:
    """Of the wall faces at these places. The gas inside the outlet pipe has lost its dust."""
    walls, outline = plan.walls, plan.wedge.outline
    in_pipe = (radius < 1.001 * outline.finder_radius) & (depth < outline.finder_depth)
    heights = np.where(in_pipe, walls.clean, walls.dusty).tolist()
    return {
        "roughness": {"walls": _shortened(heights), "vanes": [walls.dusty]} if walls.dusty else {},
        "sand_constant": SAND_CONSTANT,
    }


def _shortened(values: list[Any]) -> list[Any]:
    """A single value stands for a uniform field."""
    return values[:1] if all(value == values[0] for value in values) else values


def _values(velocity: list[Any], energy: float, dissipation: float, seed: Seed) -> dict[str, Any]:
    stress, energies = 2 / 3 * energy, seed.stress[:, :3].sum(axis=1) / 2
    return {
        "inlet_values": {
            "U": velocity,
            "k": energy,
            "epsilon": dissipation,
            "omega": dissipation / (C_MU * energy),
            "R": (stress, 0, 0, stress, 0, stress),
        },
        "initial_values": {
            "U": seed.velocity.tolist(),
            "k": energies.tolist(),
            "epsilon": seed.dissipation.tolist(),
            "omega": (seed.dissipation / (C_MU * np.maximum(energies, 1e-12))).tolist(),
            "R": seed.stress[:, _TENSOR[np.triu_indices(3)]].tolist(),
        },
    }


def wedge_start(plan: CasePlan) -> dict[str, Any]:
    design, inlet = plan.design, plan.inlet
    if design.geometry.vanes:
        velocity = (0.0, inlet.swirl, -design.flow_rate / design.geometry.annulus_area)
    else:
        ring = design.geometry.wall_between(0.0, plan.wedge.outline.inlet_height)
        area = sum(math.pi * (a[1] + b[1]) * (b[0] - a[0]) for a, b in pairwise(ring))
        velocity = (-design.flow_rate / area, inlet.swirl, 0.0)
    seed, walls = _seed(plan, *plan.wedge_cells), np.array(plan.wedge.wall_places())
    return _values([velocity], inlet.turbulent_energy, inlet.dissipation, seed) | _roughness(
        plan, *walls.T
    )


def _entering(plan: CasePlan, corners: Array) -> Array:
    """The velocity on each face of the inlets: normal to it, and of one speed."""
    areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2
    sizes = np.linalg.norm(areas, axis=1, keepdims=True)
    return (-plan.design.flow_rate / plan.copies / sizes.sum() * areas / sizes).round(9) + 0.0


def _along_ducts(plan: CasePlan, centres: Array, faces: Array, entering: Array) -> Array:
    """The velocity of cells outside the body: as it entered, or round the axis in a scroll."""
    geometry = plan.design.geometry
    if geometry.vanes:
        return entering[0]
    x, y, _ = centres.T
    velocity = np.column_stack([-y, x, 0 * x]) / np.hypot(x, y)[:, None]
    velocity *= np.linalg.norm(entering[0])
    for inflow in np.unique(entering.round(6), axis=0):
        middle = faces[np.isclose(entering, inflow, atol=1e-5).all(axis=1)].mean(axis=0)
        aside = np.cross(centres - middle, inflow / np.linalg.norm(inflow))[:, 2]
        velocity[(centres @ inflow < 0) & (abs(aside) < 0.6 * geometry.inlet_sides[1])] = inflow
    return velocity


def body_start(plan: CasePlan, mesh: PolyMesh) -> dict[str, Any]:
    design, outline = plan.design, plan.wedge.outline
    x, y, z = mesh.centres.T
    radius, count = np.hypot(x, y), len(z)
    corners = mesh.points[mesh.faces[mesh.patches["inlet"]]]
    entering = _entering(plan, corners)

    upstream = ~outline.holds_gas(radius, -z)
    depth = np.where(upstream & (z > 0), 0.01 * outline.diameter, -z)
    seed = _seed(plan, np.minimum(radius, 0.999 * outline.wall_radius(depth)), depth)
    turn = np.zeros((count, 3, 3))
    turn[:, 0, 0] = turn[:, 1, 1] = np.cos(np.arctan2(y, x))
    turn[:, 1, 0] = np.sin(np.arctan2(y, x))
    turn[:, 0, 1], turn[:, 2, 2] = -turn[:, 1, 0], 1.0
    velocity = np.einsum("nij,nj->ni", turn, seed.velocity)
    velocity[upstream] = _along_ducts(plan, mesh.centres[upstream], corners.mean(axis=1), entering)
    tensor = turn @ seed.stress[:, _TENSOR] @ turn.transpose(0, 2, 1)
    stress = (
        tensor[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]] if len(seed.stress) > 1 else seed.stress
    )
    speed, geometry = float(np.linalg.norm(entering[0])), design.geometry
    sides = geometry.inlet_height or math.inf, geometry.inlet_sides[1]
    walls = mesh.points[mesh.faces[mesh.patches["walls"]]]
    return _values(
        _shortened(entering.tolist()),
        *duct_turbulence(speed, *sides),
        Seed(velocity, stress, seed.dissipation),
    ) | _roughness(plan, -walls[..., 2].mean(axis=1), np.hypot(*walls.T[:2]).max(axis=0))
