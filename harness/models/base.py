"""What a model declares, so that prediction and calibration can use any of them."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from harness.design.dust import Dust, GradeEfficiency, median_and_spread
from harness.design.families import family_of
from harness.design.geometry import Geometry
from harness.design.point import Design

ModelOutput = Literal["vortex_exponent", "pressure_drop_pa", "d50_um"]
Constants = Mapping[str, float]
LIGHT_CONCENTRATION = 0.01  # kg/m^3: up to here, dust is taken to leave the gas's flow as it is
# Of the way from a tapered finder's narrow end to its wide one. Chosen to match solved wedges.
TAPER_SHARE = 1 / 3


def three_digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"


def _dust_sizes(design: Design) -> tuple[float, float]:
    assert design.dust and design.dust.distribution
    mmd, gsd = median_and_spread(design.dust.distribution)
    return 1e6 * mmd * design.dust.aerodynamic_ratio, gsd


# What a model's range may be stated in, with the unit.
RANGE_VARIABLES: dict[str, tuple[str, Callable[[Design], float]]] = {
    "diameter": (" m", lambda d: d.geometry.diameter),
    "temperature": (" K", lambda d: d.gas.temperature),
    "inlet velocity": (" m/s", lambda d: d.inlet_velocity),
    "De/D": ("", lambda d: d.geometry.outlet_diameter / d.geometry.diameter),
    "H/D": ("", lambda d: d.geometry.total_height / d.geometry.diameter),
    "ab/D^2": ("", lambda d: d.geometry.inlet_area / d.geometry.diameter**2),
    "ab/De^2": ("", lambda d: d.geometry.inlet_area / d.geometry.outlet_diameter**2),
    "aerodynamic MMD": (" um", lambda d: _dust_sizes(d)[0]),
    "GSD": ("", lambda d: _dust_sizes(d)[1]),
    "dust concentration": (" g/m^3", lambda d: 1e3 * ((d.dust and d.dust.concentration) or 0.0)),
}


class NotApplicable(Exception):
    """The model has no answer for this design. The message says why."""


@dataclass(frozen=True)
class Constant:
    """A number that calibration may fit. `textbook` gives None where none is published.

    `needs` is the variable of RANGE_VARIABLES that must vary for the data to identify it.
    `is_factor` says that the model's value is proportional to it.
    """

    name: str
    textbook: Callable[[Design], float | None]
    needs: str | None = None
    is_factor: bool = False


@dataclass(slots=True)
class Estimate:
    """`value` is in SI. `details` are intermediate figures, named with their units."""

    value: float
    grade: GradeEfficiency | None = None
    details: dict[str, float] = field(default_factory=dict)


Formula = Callable[[Design, Constants], Estimate]


def with_straight_finder(design: Design) -> Design:
    """No model has a taper. A straight finder, nearer to its narrow end's bore, stands in for it."""
    shape = design.geometry
    if shape.vortex_finder_lip_diameter is None:
        return design
    bore = 2 * (shape.throat_radius + TAPER_SHARE * abs(shape.lip_radius - shape.outlet_radius))
    # Vanes stand on the finder's outside at the roof, which must stay where it is.
    thickness = shape.hub_radius - bore / 2 if shape.vanes else shape.vortex_finder_thickness
    straight = replace(
        shape,
        outlet_diameter=bore,
        vortex_finder_thickness=thickness,
        vortex_finder_lip_diameter=None,
    )
    return replace(design, geometry=straight)


def as_one_slot(shape: Geometry) -> str:
    """What a model that knows only the plain slot makes of other ducts."""
    inside = ", inside the barrel's tangent," if shape.inlet == "scroll" else ""
    return (
        f"one slot of the same width and area{inside} stands in for the {shape.inlet_description}"
    )


@dataclass(frozen=True)
class Model:
    """`vanes` says how the model treats a vaned inlet. The first constant sets its level.

    A `traced` model is fitted to the sharp cut that gives each case's overall efficiency.
    `ducts` says what it assumes of a round, scroll or multiple inlet. One that
    `has_wall_friction` takes account of the dust's loading and the wall's roughness. `settings`
    are figures that its formula works out, unless they are given with the constants.
    """

    name: str
    quantity: ModelOutput
    formula: Formula
    constants: tuple[Constant, ...]
    source: str
    vanes: str
    valid: dict[str, tuple[float, float]] = field(default_factory=dict)
    traced: bool = False
    ducts: Callable[[Geometry], str | None] = as_one_slot
    has_wall_friction: bool = False
    settings: tuple[str, ...] = ()

    def estimate(self, design: Design, fitted: Constants | None = None) -> Estimate:
        """With the textbook's constants, except for those in `fitted`."""
        constants, design = dict(fitted or {}), with_straight_finder(design)
        for constant in self.constants:
            if constant.name not in constants:
                value = constant.textbook(design)
                if value is None:
                    raise NotApplicable(
                        f"no {constant.name} is published for this cyclone; calibrate one"
                    )
                constants[constant.name] = value
        return self.formula(design, constants)

    def outside_range(self, design: Design, only: Container[str] | None = None) -> list[str]:
        found = []
        for name, (least, most) in self.valid.items():
            if only is None or name in only:
                unit, measure = RANGE_VARIABLES[name]
                if not least * (1 - 1e-9) <= (value := measure(design)) <= most * (1 + 1e-9):
                    found.append(
                        f"{name} {three_digits(value)}{unit} is outside {least:g}-{most:g}{unit}"
                    )
        return found


def fixed(name: str, value: float, needs: str | None = None) -> Constant:
    return Constant(name, lambda _: value, needs)


def factor(name: str, value: float) -> Constant:
    return Constant(name, lambda _: value, is_factor=True)


def published_family(shape: Geometry, among: Iterable[str]) -> str | None:
    """The family that the shape belongs to, once its ducts are taken as one slot."""
    if shape.inlet == "round" or shape.inlets > 1:
        shape = replace(shape, inlet="slot", inlets=1, inlet_height=shape.inlet_sides[0])
    return family_of(shape, among=among)


def dust_of(design: Design) -> Dust:
    if design.dust is None:
        raise NotApplicable("the spec has no [dust] density")
    return design.dust


def require_tangential(design: Design) -> None:
    if design.geometry.vanes:
        raise NotApplicable("it is a regression on tangential inlets")


def require_vortex(exponent: float) -> float:
    if not 0 < exponent < 1:
        raise NotApplicable(f"its vortex exponent comes out at {exponent:.2f}, outside 0-1")
    return exponent


CUT_POINT_CORRECTION = factor("cut_point_correction", 1.0)
