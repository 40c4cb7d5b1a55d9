"""The properties of a mixture of gases, from the data and correlations of `chemicals`."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from harness.design.gas import (
    GAS_CONSTANT,
    Composition,
    air_density,
    air_viscosity,
    is_ordinary_air,
)

# By formula: the CAS number, and other names.
SPECIES = {
    "N2": ("7727-37-9", "nitrogen"),
    "O2": ("7782-44-7", "oxygen"),
    "CO2": ("124-38-9", "carbon dioxide"),
    "H2O": ("7732-18-5", "water", "steam", "water vapour", "water vapor", "moisture"),
    "Ar": ("7440-37-1", "argon"),
    "He": ("7440-59-7", "helium"),
    "H2": ("1333-74-0", "hydrogen"),
    "CO": ("630-08-0", "carbon monoxide"),
    "SO2": ("7446-09-5", "sulfur dioxide", "sulphur dioxide"),
    "SO3": ("7446-11-9", "sulfur trioxide", "sulphur trioxide"),
    "H2S": ("7783-06-4", "hydrogen sulfide", "hydrogen sulphide"),
    "NO": ("10102-43-9", "nitric oxide", "nitrogen monoxide"),
    "NO2": ("10102-44-0", "nitrogen dioxide"),
    "N2O": ("10024-97-2", "nitrous oxide"),
    "NH3": ("7664-41-7", "ammonia"),
    "HCl": ("7647-01-0", "hydrogen chloride"),
    "Cl2": ("7782-50-5", "chlorine"),
    "CH4": ("74-82-8", "methane"),
    "C2H4": ("74-85-1", "ethylene", "ethene"),
    "C2H6": ("74-84-0", "ethane"),
    "C3H6": ("115-07-1", "propylene", "propene"),
    "C3H8": ("74-98-6", "propane"),
    "C4H10": ("106-97-8", "butane", "n butane"),
}
DRY_AIR = {"N2": 0.78084, "O2": 0.20946, "Ar": 0.00934, "CO2": 0.00036}
TRACE = 0.01  # a smaller share cannot move the mixture's viscosity by much
_STEAM_RANGE = (273.15, 1173.15)  # of IAPWS's viscosity


@dataclass(frozen=True)
class _Species:
    molar_mass: float
    critical: tuple[float, ...]  # temperature, pressure, volume and acentric factor
    viscosity: tuple[float, ...]
    viscosity_range: tuple[float, ...]
    heat_capacity: tuple[float, ...]
    vapour_pressure: tuple[float, ...]


@dataclass(frozen=True)
class Mixture:
    """In SI. `extrapolated` has the range of each component's viscosity data that is left."""

    molar_mass: float
    compressibility: float
    density: float
    viscosity: float
    heat_capacity_ratio: float
    extrapolated: dict[str, tuple[float, ...]]


@cache
def _species(formula: str) -> _Species:
    from chemicals import critical, elements, heat_capacity, vapor_pressure, viscosity

    def row(table: Any, *columns: str) -> tuple[float, ...]:
        cas = SPECIES[formula][0]
        return tuple(map(float, table.loc[cas, list(columns)])) if cas in table.index else ()

    perry = viscosity.mu_data_Perrys_8E_2_312
    return _Species(
        elements.molecular_weight(elements.simple_formula_parser(formula)) / 1000,
        row(critical.critical_data_PSRKR4, "Tc", "Pc", "Vc", "omega"),
        row(perry, "C1", "C2", "C3", "C4"),
        _STEAM_RANGE if formula == "H2O" else row(perry, "Tmin", "Tmax"),
        row(heat_capacity.TRC_gas_data, *(f"a{index}" for index in range(8))),
        row(vapor_pressure.Psat_data_Perrys2_8, "C1", "C2", "C3", "C4", "C5"),
    )


def _viscosity(formula: str, temperature: float) -> float:
    from chemicals import dippr, viscosity

    species = _species(formula)
    if formula == "H2O":  # its formula turns back up below freezing, where there is only a trace
        return float(viscosity.mu_IAPWS(max(temperature, _STEAM_RANGE[0]), 0.0))
    if species.viscosity:
        return float(dippr.EQ102(temperature, *species.viscosity))
    critical, pressure, *_ = species.critical
    return viscosity.Yoon_Thodos(temperature, critical, pressure, 1000 * species.molar_mass)


def _compressibility(composition: Composition, temperature: float, pressure: float) -> float:
    """By Tsonopoulos's second virial coefficients."""
    from chemicals import virial

    critical = [_species(formula).critical for formula, _ in composition]
    temperatures, pressures, volumes, acentric = map(list, zip(*critical, strict=True))
    pairs = virial.Tarakad_Danner_virial_CSP_Tcijs(
        temperatures, virial.Tarakad_Danner_virial_CSP_kijs(volumes)
    )
    coefficients, *_ = virial.BVirial_Tsonopoulos_mat(
        temperature,
        pairs,
        virial.Tarakad_Danner_virial_CSP_Pcijs(temperatures, pressures, volumes, pairs),
        virial.Tarakad_Danner_virial_CSP_omegaijs(acentric),
    )
    mixed = virial.BVirial_mixture([share for _, share in composition], coefficients)
    return float(virial.B_to_Z(mixed, temperature, pressure))


@lru_cache(maxsize=1024)
def mixture(composition: Composition, temperature: float, pressure: float) -> Mixture:
    """Viscosity is that at low pressure, by Wilke's rule, and heat capacity an ideal gas's.

    >>> round(mixture((("CO2", 1.0),), 273.15, 101325).density, 3)
    1.977
    """
    from chemicals.heat_capacity import TRCCp
    from chemicals.viscosity import Wilke

    parts = [(formula, share, _species(formula)) for formula, share in composition]
    molar_mass = sum(share * species.molar_mass for _, share, species in parts)
    compressibility = _compressibility(composition, temperature, pressure)
    heat_capacity = sum(  # the table lacks only the monatomic gases
        share * (TRCCp(temperature, *s.heat_capacity) if s.heat_capacity else 2.5 * GAS_CONSTANT)
        for _, share, s in parts
    )
    return Mixture(
        molar_mass,
        compressibility,
        pressure * molar_mass / (compressibility * GAS_CONSTANT * temperature),
        Wilke(
            [share for _, share, _ in parts],
            [_viscosity(formula, temperature) for formula, _, _ in parts],
            [species.molar_mass for _, _, species in parts],
        ),
        heat_capacity / (heat_capacity - GAS_CONSTANT),
        {
            formula: ends
            for formula, share, species in parts
            for ends in [species.viscosity_range]
            if share >= TRACE and not (ends and ends[0] <= temperature <= ends[1])
        },
    )


def vapour_pressure(formula: str, temperature: float) -> float:
    """Over the liquid; infinite above the critical point, or where there are no data."""
    from chemicals.dippr import EQ101

    species = _species(formula)
    if temperature >= species.critical[0] or not species.vapour_pressure:
        return math.inf
    return float(EQ101(temperature, *species.vapour_pressure))


def moist_air(moisture: float) -> Composition:
    """`moisture` is the mole fraction of water."""
    shares = {formula: share * (1 - moisture) for formula, share in DRY_AIR.items()}
    return tuple(sorted(part for part in (shares | {"H2O": moisture}).items() if part[1]))


def dry_air(temperature: float, pressure: float) -> tuple[float, float]:
    """The density and viscosity of a spec's gas that gives only these two."""
    if is_ordinary_air(temperature, pressure, 0.0):
        viscosity = air_viscosity(temperature)
    else:
        viscosity = mixture(moist_air(0.0), temperature, pressure).viscosity
    return air_density(temperature, pressure), viscosity
