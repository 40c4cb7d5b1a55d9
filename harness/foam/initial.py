"""The values of a case's fields at its inlet and at its start, as the templates take them."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from harness.foam.inlet import duct_turbulence
from harness.foam.plan import CasePlan
from harness.foam.seed import Seed, rankine_seed, similar_seed
from harness.meshing.polymesh import PolyMesh
from postproc.field import Array
from postproc.frame import Vector

_TENSOR = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


def _seed(plan: CasePlan, radius: Array, depth: Array) -> Seed:
    if plan.donor is None:
        return rankine_seed(plan.design, radius)
    return similar_seed(plan.design, plan.wedge.outline, radius, depth, plan.donor)


def _values(velocity: Vector, energy: float, dissipation: float, seed: Seed) -> dict[str, Any]:
    stress = 2 / 3 * energy
    return {
        "inlet_values": {
            "U": velocity,
            "k": energy,
            "epsilon": dissipation,
            "R": (stress, 0, 0, stress, 0, stress),
        },
        "initial_values": {
            "U": seed.velocity.tolist(),
            "k": (seed.stress[:, :3].sum(axis=1) / 2).tolist(),
            "epsilon": seed.dissipation.tolist(),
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
    depth, radius = np.array(
        [centre for block in plan.wedge.blocks for centre in block.cell_centres()]
    ).T
    return _values(velocity, inlet.turbulent_energy, inlet.dissipation, _seed(plan, radius, depth))


def body_start(plan: CasePlan, mesh: PolyMesh) -> dict[str, Any]:
    design, outline = plan.design, plan.wedge.outline
    x, y, z = mesh.centres.T
    radius, count = np.hypot(x, y), len(z)
    corners = mesh.points[mesh.faces[mesh.patches["inlet"]]]
    outward = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]).sum(axis=0) / 2
    entering = -design.flow_rate / plan.copies * outward / (outward @ outward)

    upstream = ~outline.holds_gas(radius, -z)
    depth = np.where(upstream & (z > 0), 0.01 * outline.diameter, -z)
    seed = _seed(plan, np.minimum(radius, 0.999 * outline.wall_radius(depth)), depth)
    turn = np.zeros((count, 3, 3))
    turn[:, 0, 0] = turn[:, 1, 1] = np.cos(np.arctan2(y, x))
    turn[:, 1, 0] = np.sin(np.arctan2(y, x))
    turn[:, 0, 1], turn[:, 2, 2] = -turn[:, 1, 0], 1.0
    velocity = np.einsum("nij,nj->ni", turn, seed.velocity)
    velocity[upstream] = entering
    tensor = turn @ seed.stress[:, _TENSOR] @ turn.transpose(0, 2, 1)
    stress = (
        tensor[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]] if len(seed.stress) > 1 else seed.stress
    )
    speed = float(np.linalg.norm(entering))
    sides = (
        (math.inf, design.geometry.inlet_sides[1])
        if design.geometry.vanes
        else design.geometry.inlet_sides
    )
    return _values(
        tuple(entering.round(12).tolist()),
        *duct_turbulence(speed, *sides),
        Seed(velocity, stress, seed.dissipation),
    )
