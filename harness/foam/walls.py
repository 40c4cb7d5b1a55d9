"""What the wall functions are told: the walls' roughness, and the friction of a heavy dust.

The dust closure is Muschelknautz's wall friction, f = f0 (1 + 2 sqrt(c)) at a loading c, with
f0 = 0.005 for clean gas. It is imposed as the sand roughness that raises friction by that factor.
No constant of it was fitted here.
"""

import math
from dataclasses import dataclass

from harness.design.point import Design
from postproc.warning_codes.cfd import DUST_FRICTION_RANGE, ROUGHNESS_LIMITED, SOLVED_SMOOTH

CLEAN_FRICTION = 0.005  # wall shear over the swirl's velocity pressure
MOST_LOADING = 1.0  # kg/kg, for that form
# In body diameters. Grains much taller than the wall cell leave the log law no solution.
ROUGHEST = 0.01
_KARMAN = 0.41
# OpenFOAM's Cs that gives Nikuradse's fully rough law, u+ = ln(y/ks)/kappa + 8.5.
SAND_CONSTANT = round(9.8 * math.exp(-8.5 * _KARMAN), 2)
_SMOOTH_BELOW = 2.25  # ks+
_SLOWEST = 4.0  # u+


@dataclass(frozen=True)
class Walls:
    """Sand-grain heights in metres: of the outlet pipe's inside, and of all that the dust rubs."""

    clean: float
    dusty: float
    statements: dict[str, str]
    warnings: list[str]


def velocity_deficit(height: float) -> float:
    """How far grains of this ks+ lower u+, by the formula of nutkRoughWallFunction.

    >>> velocity_deficit(2.0), round(math.log(1000) / 0.41 + 5.57 - velocity_deficit(1000), 1)
    (0.0, 8.5)
    """
    if height <= _SMOOTH_BELOW:
        return 0.0
    if height >= 90:
        return math.log(1 + SAND_CONSTANT * height) / _KARMAN
    blend = math.sin(0.4258 * (math.log(height) - 0.811))
    return blend * math.log((height - _SMOOTH_BELOW) / 87.75 + SAND_CONSTANT * height) / _KARMAN


def dust_friction_factor(design: Design) -> float:
    return 1 + 2 * math.sqrt(design.loading) if design.cfd.dust_friction else 1.0


def _roughness_with_dust(design: Design, swirl: float) -> float:
    from scipy.optimize import brentq

    smooth, length = math.sqrt(2 / CLEAN_FRICTION), design.gas.kinematic_viscosity / swirl
    sand = design.geometry.roughness / length

    def misfit(speed: float) -> float:
        return smooth - speed - velocity_deficit(sand / speed)

    # Speeds are in friction velocities. Past some roughness the log law has no root.
    clean = brentq(misfit, _SLOWEST, smooth) if misfit(_SLOWEST) > 0 else _SLOWEST
    dusty = clean / math.sqrt(dust_friction_factor(design))
    height = brentq(lambda ks: smooth - dusty - velocity_deficit(ks), _SMOOTH_BELOW, 1e6)
    return max(float(height * dusty * length), design.geometry.roughness)


def plan_walls(design: Design, swirl: float) -> Walls:
    """`swirl` is that beside the barrel, where the gas enters."""
    sand, factor = design.geometry.roughness, dust_friction_factor(design)
    if design.cfd.turbulence_model == "WALE":
        return Walls(
            0.0,
            0.0,
            {},
            (
                [SOLVED_SMOOTH("LES has smooth walls: it ignores the roughness.")]
                if sand > 0
                else []
            ),
        )
    wanted = _roughness_with_dust(design, swirl) if factor > 1 else sand
    most = ROUGHEST * design.geometry.diameter
    clean, dusty, statements, warnings = min(sand, most), min(wanted, most), {}, []
    if factor > 1:
        statements["dust_friction"] = (
            f"Muschelknautz's wall friction, 1 + 2 sqrt(loading) = {factor:.3g} times the clean "
            f"gas's, as a sand roughness of {1e3 * dusty:.3g} mm outside the outlet pipe"
        )
    if wanted > most:
        warnings.append(
            ROUGHNESS_LIMITED(
                f"The walls should have a roughness of {1e3 * wanted:.3g} mm, which is outside what the "
                f"wall functions can take. They were given {1e3 * most:.3g} mm, so the swirl is too strong."
            )
        )
    if factor > 1 and design.loading > MOST_LOADING:
        warnings.append(
            DUST_FRICTION_RANGE(
                f"The loading of {design.loading:.3g} kg/kg is outside the dust friction's range, up to {MOST_LOADING:g} kg/kg."
            )
        )
    return Walls(clean, dusty, statements, warnings)
