"""The vortex exponent from diameter and temperature: Alexander's law and two variants."""

from harness.design.point import Design
from harness.models.base import Constant, Constants, Estimate, Formula, Model, fixed

FOOT = 0.3048


def alexander_exponent(
    diameter: float,
    temperature: float,
    c: float = 0.67,
    diameter_power: float = 0.14,
    temperature_power: float = 0.3,
) -> float:
    """n = 1 - (1 - c D^0.14)(T/283)^0.3, with D in m and T in K.

    Alexander's c is 0.67; Gimbun et al. use 0.5. For D of 0.03-1.2 m.

    >>> round(alexander_exponent(1.0, 283.0), 2), round(alexander_exponent(0.29, 293.15), 3)
    (0.67, 0.559)
    """
    return 1 - (1 - c * diameter**diameter_power) * (temperature / 283) ** temperature_power


def alexander_coefficient(exponent: float, diameter: float, temperature: float) -> float:
    """The c at which Alexander's law gives this exponent.

    >>> round(alexander_coefficient(alexander_exponent(0.3, 400.0), 0.3, 400.0), 6)
    0.67
    """
    return (1 - (1 - exponent) * (283 / temperature) ** 0.3) / diameter**0.14


def koch_licht_exponent(diameter: float, temperature: float, c: float = 0.4) -> float:
    """n = 1 - (1 - c (12 D_ft)^0.14)((T_F + 460)/530)^0.3, c = 1/2.5; arguments in m and K.

    Alexander's law in US units, as Ruangsuwan (2006) and Songkham (2004) use it. Both misplace
    the bracket.

    >>> round(koch_licht_exponent(0.5 * FOOT, 311.15), 3)
    0.506
    """
    fahrenheit = temperature * 1.8 - 459.67
    return 1 - (1 - c * (12 * diameter / FOOT) ** 0.14) * ((fahrenheit + 460) / 530) ** 0.3


def _alexander(design: Design, constants: Constants) -> Estimate:
    return Estimate(
        alexander_exponent(design.geometry.diameter, design.gas.temperature, **constants)
    )


def _koch_licht(design: Design, constants: Constants) -> Estimate:
    return Estimate(
        koch_licht_exponent(design.geometry.diameter, design.gas.temperature, **constants)
    )


def _constants(c: float) -> tuple[Constant, ...]:
    return (
        fixed("c", c),
        fixed("diameter_power", 0.14, "diameter"),
        fixed("temperature_power", 0.3, "temperature"),
    )


def _model(name: str, formula: Formula, constants: tuple[Constant, ...], source: str) -> Model:
    return Model(
        name,
        "vortex_exponent",
        formula,
        constants,
        source,
        vanes="takes no account of the inlet",
        valid={"diameter": (0.03, 1.2), "temperature": (270, 1100)},
        ducts=lambda shape: f"no account is taken of the {shape.inlet_description}",
    )


MODELS = (
    _model("alexander", _alexander, _constants(0.67), "Alexander, as given by Gimbun et al."),
    _model("gimbun", _alexander, _constants(0.5), "Gimbun et al."),
    _model(
        "koch-licht", _koch_licht, (fixed("c", 0.4),), "Koch and Licht, as given by Ruangsuwan 2006"
    ),
)
