"""Rules of thumb. Established families break some of them, so they warn and never refuse."""

from harness.design.gas import GRAVITY
from harness.design.point import Design
from harness.models.leith_licht import natural_length
from postproc.warning_codes.cfd import MACH_NUMBER
from postproc.warning_codes.models import DESIGN_RULE, SALTATION

RE_ENTRAINMENT_RATIO = 1.36
BEST_RATIO = 1.25
MOST_PRESSURE_DROP = 2490.9  # 10 in. w.g.


def settling_parameter(viscosity: float, gas_density: float, particle_density: float) -> float:
    """W = (4 g mu (rho_p - rho)/(3 rho^2))^(1/3), in m/s."""
    return (4 * GRAVITY * viscosity * (particle_density - gas_density) / (3 * gas_density**2)) ** (
        1 / 3
    )


def saltation_velocity(
    settling: float, width_ratio: float, diameter: float, inlet_velocity: float
) -> float:
    """Kalen and Zenz: v_s = 4.913 W (b/D)^0.4 (1 - b/D)^(-1/3) D^0.067 U^(2/3), in SI.

    Source: Ruangsuwan (2006), whose bottle gives:

    >>> round(saltation_velocity(0.730, 0.2, 0.0716, 7.434), 2)
    6.48
    """
    shape = width_ratio**0.4 * (1 - width_ratio) ** (-1 / 3) * diameter**0.067
    return 4.913 * settling * shape * inlet_velocity ** (2 / 3)


def saltation_ratio(design: Design) -> float | None:
    """Inlet velocity over saltation velocity. b is the width of one duct, of any kind."""
    if design.dust is None:
        return None
    diameter, speed = design.geometry.diameter, design.inlet_velocity
    settling = settling_parameter(design.gas.viscosity, design.gas.density, design.dust.density)
    return speed / saltation_velocity(
        settling, design.geometry.inlet_sides[1] / diameter, diameter, speed
    )


def rule_warnings(design: Design, pressure_drop: float | None) -> list[str]:
    shape, slack = design.geometry, 1e-9 * design.geometry.diameter
    lip, gap = shape.vortex_finder_length, shape.radius - shape.outlet_radius
    # A scroll's duct lies outside the barrel, and points past the annulus.
    jet = 0.0 if shape.inlet == "scroll" else shape.inlet_width or 0.0
    broken = {
        "a < S: the inlet reaches below the vortex finder, so dust can short-circuit": shape.inlet_depth
        > lip + slack,
        "b < (D - De)/2: the inlet jet strikes the vortex finder": jet > gap + slack,
        "S + L <= H: the vortex's natural length reaches past the dust outlet": lip
        + natural_length(shape)
        > shape.total_height + slack,
        "S < h: the vortex finder reaches into the cone": lip > shape.barrel_height + slack,
        "H > 3 D: the cyclone is short": shape.total_height < 3 * shape.diameter - slack,
        "dP < 10 in. w.g. (2490 Pa): the pressure drop is high": (pressure_drop or 0)
        > MOST_PRESSURE_DROP,
    }
    warnings = [
        DESIGN_RULE(f"Design rule {rule}.") for rule, is_broken in broken.items() if is_broken
    ]
    ratio = saltation_ratio(design)
    if ratio and ratio >= RE_ENTRAINMENT_RATIO:
        warnings.append(
            SALTATION(
                f"The inlet velocity is {ratio:.2f} times the saltation velocity: collected dust is "
                f"re-entrained from {RE_ENTRAINMENT_RATIO}, and {BEST_RATIO} is best."
            )
        )
    if design.inlet_velocity > 0.3 * design.gas.speed_of_sound:
        warnings.append(
            MACH_NUMBER(
                "The inlet's Mach number is above 0.3; every model takes the gas as incompressible."
            )
        )
    return warnings
