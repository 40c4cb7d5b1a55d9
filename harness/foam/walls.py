"""What the wall functions are told: the wall closure, the roughness and a heavy dust's friction.

The wall closure is a fit. A cyclone's concave wall rubs harder than the flat plate that the log
law describes, so the law's kappa is raised. That multiplies the friction of smooth, rough and dusty
walls alike, and leaves a viscous wall as it is.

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
# By cfd.wall_law. The first is fitted to measurements; benchmarks/fitted_constants.py scores it.
KAPPA = {"fitted": 0.6, "flat-plate": _KARMAN}
# OpenFOAM's Cs that gives Nikuradse's fully rough law, u+ = ln(y/ks)/kappa + 8.5.
SAND_CONSTANT = round(9.8 * math.exp(-8.5 * _KARMAN), 2)
_SMOOTH_BELOW = 2.25  # ks+
_SLOWEST = 4.0  # u+
_STRONGEST_FRICTION_VELOCITY = 0.15  # of the inlet's swirl, anywhere on a smooth wall


@dataclass(frozen=True)
class Walls:
    """Sand-grain heights in metres: of the outlet pipe's inside, and of all that the dust rubs."""

    kappa: float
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

    smooth = math.sqrt(2 / CLEAN_FRICTION)
    length = design.gas.kinematic_viscosity / swirl * _KARMAN / KAPPA[design.cfd.wall_law]
    sand = design.geometry.roughness / length

    def misfit(speed: float) -> float:
        return smooth - speed - velocity_deficit(sand / speed)

    # Speeds are in a flat plate's friction velocities. Past some roughness the log law has no root.
    clean = brentq(misfit, _SLOWEST, smooth) if misfit(_SLOWEST) > 0 else _SLOWEST
    dusty = clean / math.sqrt(dust_friction_factor(design))
    height = brentq(lambda ks: smooth - dusty - velocity_deficit(ks), _SMOOTH_BELOW, 1e6)
    return max(float(height * dusty * length), design.geometry.roughness)


def plan_walls(design: Design, swirl: float) -> Walls:
    """`swirl` is that beside the barrel, where the gas enters."""
    sand, factor = design.geometry.roughness, dust_friction_factor(design)
    kappa = KAPPA[design.cfd.wall_law]
    statements, warnings = {}, list[str]()
    if design.cfd.wall_law == "fitted":
        statements["wall_friction"] = (
            f"the log law's kappa is {kappa:g} in place of a flat plate's {_KARMAN:g}; fitted to "
            "measured pressure drops and cut sizes"
        )
    if design.cfd.turbulence_model == "WALE":
        if sand > 0:
            warnings.append(SOLVED_SMOOTH("LES has smooth walls: it ignores the roughness."))
        return Walls(kappa, 0.0, 0.0, statements, warnings)
    # openfoam.com's rough wall function adds friction to a viscous wall even with no grains.
    viscous_length = design.gas.kinematic_viscosity / (_STRONGEST_FRICTION_VELOCITY * swirl)
    if sand < _SMOOTH_BELOW * viscous_length:
        sand = 0.0
    wanted = _roughness_with_dust(design, swirl) if factor > 1 else sand
    most = ROUGHEST * design.geometry.diameter
    clean, dusty = min(sand, most), min(wanted, most)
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
    return Walls(kappa, clean, dusty, statements, warnings)
