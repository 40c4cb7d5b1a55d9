"""The angular-momentum budget of a solved case: what enters must leave or be taken by the walls.

The solver conserves linear momentum but not angular, so the remainder measures its numerical error.
"""

import numpy as np

from harness.foam.means import RESOLVED_STRESS, MeanPart
from harness.meshing.section import Labels
from postproc.field import Array
from postproc.outline import Outline
from postproc.pressure import OUTLET_PLANE_HEIGHT
from postproc.warning_codes.cfd import MOMENTUM_IMBALANCE

WORST_IMBALANCE = 0.05


def _torque(places: Array, forces: Array) -> Array:
    return places[:, 0] * forces[:, 1] - places[:, 1] * forces[:, 0]


def _leaving(part: MeanPart, row: Labels, areas: Array) -> Array:
    """The flow, and the angular momentum that the mean flow and that the stresses carry."""
    velocity, centres = part.fields["UMean"].cells[row], part.cells.centres[row]
    stress = np.zeros_like(velocity)
    for name in {"RMean", RESOLVED_STRESS} & set(part.fields):
        stress += part.fields[name].cells[row][:, [2, 4, 5]]
    rise = velocity[:, 2]
    return np.array([rise, rise * _torque(centres, velocity), _torque(centres, stress)]) @ areas


def angular_momentum_imbalance(flow: list[MeanPart], outline: Outline, viscosity: float) -> float:
    """The share of the inflow that is unaccounted for up to the outlet plane. Above 0 it is lost.

    What the pressure on a duct or on vanes gives the gas counts as inflow, as it does in a
    wedge's inlet closure.
    """
    height = OUTLET_PLANE_HEIGHT * outline.diameter
    rows = [part.cells.row_at(height, outline.finder_radius) for part in flow]
    plane = np.concatenate(
        [part.cells.centres[row, 2] for part, (row, _) in zip(flow, rows, strict=True)]
    ).mean()
    inflow = entering = taken = 0.0
    leaving = np.zeros(3)
    for part, (row, areas) in zip(flow, rows, strict=True):
        leaving += _leaving(part, row, areas)
        for name, patch in part.cells.patches.items():
            if name == "outlet":
                continue
            push = part.fields["pMean"].on(name, patch)[:, None] * patch.areas
            entering -= _torque(patch.centres, push).sum()
            if name == "inlet":
                velocity = part.fields["UMean"].on(name, patch)
                outflow = np.einsum("ij,ij->i", velocity, patch.areas)
                inflow -= outflow.sum()
                entering -= _torque(patch.centres, outflow[:, None] * velocity).sum()
            else:
                floor, top = part.cells.levels[patch.cells].T
                in_pipe = np.hypot(*patch.centres[:, :2].T) < 1.001 * outline.finder_radius
                share = np.where(in_pipe, np.clip((plane - floor) / (top - floor), 0, 1), 1.0)
                drag = part.shear(name, viscosity) * patch.sizes[:, None]
                taken += float(_torque(patch.centres, drag) @ share)
    rising, carried, diffused = leaving
    # Ahead of the plug the cells' velocities zigzag a little about the flux, which is exact.
    return float(1 - (taken + carried * inflow / rising + diffused) / entering)


def imbalance_warnings(imbalance: float) -> list[str]:
    if abs(imbalance) <= WORST_IMBALANCE:
        return []
    return [
        MOMENTUM_IMBALANCE(
            f"The solution {'loses' if imbalance > 0 else 'gains'} {abs(imbalance):.0%} of the incoming "
            "angular momentum to numerical error. Use a finer cfd.resolution."
        )
    ]
