"""A gas's properties, and short formulas for ordinary air.

`mixture` has every other gas. It takes a second to load its data, which most specs are spared.
"""

import math
from dataclasses import dataclass

GAS_CONSTANT = 8.314462618
AIR_MOLAR_MASS = 0.0289647
WATER_MOLAR_MASS = 0.01801528
STANDARD_AIR_DENSITY = 1.20
GRAVITY = 9.80665
ATMOSPHERE = 101325.0
HOTTEST_FOR_BUCK = 373.15
NEARLY_DRY = 0.025  # mole fraction of water

Composition = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Gas:
    """Kelvin, absolute pascals, kg/m^3 and Pa s.

    `composition` holds mole fractions by formula. It and `heat_capacity_ratio` are None for air,
    and for a gas that is known only by its density and viscosity.
    """

    temperature: float
    pressure: float
    density: float
    viscosity: float
    composition: Composition | None = None
    heat_capacity_ratio: float | None = None

    @property
    def kinematic_viscosity(self) -> float:
        return self.viscosity / self.density

    @property
    def speed_of_sound(self) -> float:
        """Of an ideal gas: a diatomic one, unless its composition is known."""
        return math.sqrt((self.heat_capacity_ratio or 1.4) * self.pressure / self.density)

    @property
    def mean_free_path(self) -> float:
        """From kinetic theory: mu sqrt(pi / (2 p rho))."""
        return self.viscosity * math.sqrt(math.pi / (2 * self.pressure * self.density))


@dataclass(frozen=True)
class Makeup:
    """`molar_volume` is in m^3, or None if it is not known; `moisture` is water's mole fraction."""

    molar_volume: float | None
    moisture: float


def is_ordinary_air(temperature: float, pressure: float, moisture: float) -> bool:
    """Whether the formulas below hold, to about 2 % in viscosity. `moisture` is by moles."""
    return 230 <= temperature <= 480 and pressure <= 10e5 and moisture <= NEARLY_DRY


def saturation_pressure(temperature: float) -> float:
    """Of water vapour over liquid water in Pa, by Buck's equation, up to 100 degC.

    >>> round(saturation_pressure(293.15))
    2338
    """
    celsius = temperature - 273.15
    return 611.21 * math.exp((18.678 - celsius / 234.5) * celsius / (257.14 + celsius))


def air_density(temperature: float, pressure: float, vapour_pressure: float = 0.0) -> float:
    """Of an ideal mixture of dry air and water vapour.

    >>> round(air_density(293.15, 101325), 3)
    1.204
    """
    mass = (pressure - vapour_pressure) * AIR_MOLAR_MASS + vapour_pressure * WATER_MOLAR_MASS
    return mass / (GAS_CONSTANT * temperature)


def air_viscosity(temperature: float) -> float:
    """Of dry air, by Sutherland's law.

    >>> round(air_viscosity(293.15) * 1e6, 2)
    18.13
    """
    return 1.716e-5 * (temperature / 273.15) ** 1.5 * (273.15 + 110.4) / (temperature + 110.4)
