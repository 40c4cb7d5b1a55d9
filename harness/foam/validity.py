"""Warnings for a design outside the range in which the CFD set-up holds."""

import numpy as np

from harness.design.geometry import Geometry
from harness.design.point import Design
from harness.foam.inlet import inlet_closure
from harness.foam.seed import seed_core_radius, seed_swirl
from harness.foam.set_up import set_up_warnings
from harness.foam.walls import plan_walls
from harness.meshing.blade import BLOCKAGE_RANGE, Blade
from postproc.warning_codes.cfd import (
    COARSE_LES,
    MACH_NUMBER,
    MESHED_VANES,
    REYNOLDS_NUMBER,
)

MOST_MACH = 0.3
REYNOLDS_RANGE = (3e3, 3e6)


def cfd_warnings(design: Design, peak_swirl: float | None = None) -> list[str]:
    """Before there is a solution, the peak swirl is that of the starting vortex."""
    peak_swirl = peak_swirl or float(seed_swirl(design, seed_core_radius(design)))
    found = list(design.origin.cautions)
    mach = (
        max(peak_swirl, design.inlet_velocity, design.outlet_velocity) / design.gas.speed_of_sound
    )
    if mach > MOST_MACH:
        found.append(
            MACH_NUMBER(
                f"The Mach number reaches {mach:.2f}; the solver is incompressible and holds to {MOST_MACH}."
            )
        )
    least, most = REYNOLDS_RANGE
    if not least <= design.reynolds_number <= most:
        found.append(
            REYNOLDS_NUMBER(
                f"The Reynolds number U D/nu is {design.reynolds_number:.3g}; the CFD's "
                f"set-up is meant for {least:.2g} to {most:.2g}."
            )
        )
    found += set_up_warnings(design.cfd)
    if design.cfd.turbulence_model == "WALE":
        found.append(
            COARSE_LES(
                "This mesh is coarse for LES, which is not validated: check the result against SSG."
            )
        )
    if design.geometry.vanes and design.cfd.fidelity == "3d":
        found += _vane_warnings(design.geometry)
    found += plan_walls(design, inlet_closure(design).swirl).warnings
    return found


def _vane_warnings(geometry: Geometry) -> list[str]:
    found = [
        MESHED_VANES(
            "Meshed vanes give a higher drop than the only measurements at hand, and it depends "
            "on their chord and edges: see docs/vanes.md."
        )
    ]
    most = BLOCKAGE_RANGE[1]
    if Blade(geometry, np.array([geometry.hub_radius])).blockage(np.zeros(1)).item() >= most:
        found.append(
            MESHED_VANES(
                f"The vanes block over {most:.0%} of the passage at the hub, and are meshed thinner there."
            )
        )
    return found
