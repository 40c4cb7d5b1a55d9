"""Builds the gas from its section of the spec, and turns moles and masses of it into volumes."""

from dataclasses import dataclass

from harness.design.gas import (
    ATMOSPHERE,
    GAS_CONSTANT,
    HOTTEST_FOR_BUCK,
    NEARLY_DRY,
    WATER_MOLAR_MASS,
    Composition,
    Gas,
    air_density,
    air_viscosity,
    is_ordinary_air,
    saturation_pressure,
)
from harness.design.mixture import Mixture, mixture, moist_air, vapour_pressure
from harness.spec.fields import Problem
from harness.spec.plant_units import OXYGEN_IN_AIR, PRESSURE, Amount
from harness.spec.schema import GasSection
from postproc.warning_codes.gas import (
    DEW_POINT,
    LOW_PRESSURE_VISCOSITY,
    NON_IDEAL_GAS,
    VISCOSITY_EXTRAPOLATED,
)

_CRITICAL_TEMPERATURE_OF_WATER = 647.0
MOST_SATURATION = 1.05  # a saturated gas's analysis is rounded
DEW_MARGIN = 10.0  # K
# How far the compressibility factor may be from 1: without a warning, and at all.
NEARLY_IDEAL, LEAST_IDEAL = 0.1, 0.3
LOW_PRESSURE = 30e5
_MOST_OXYGEN = 0.205


@dataclass(frozen=True)
class GasState:
    """`molar_volume` is None if it is not known; `moisture` is the mole fraction of water."""

    gas: Gas
    molar_volume: float | None
    moisture: float
    warnings: tuple[str, ...] = ()

    def volume_of(self, amount: Amount, key: str) -> float:
        """The actual cubic metres of the whole gas for each unit in which `amount` counts it."""
        if amount.basis == "actual":
            return 1.0
        water = self.moisture * amount.dry
        if water > 0.99:
            raise Problem(key, "is on a dry basis, but the gas is steam")
        if amount.basis == "mass" and not water:
            return 1 / self.gas.density
        if self.molar_volume is None:
            raise Problem(
                "gas.temperature", f"is missing; beside gas.density, the unit of {key} needs it"
            )
        if amount.basis == "moles":
            return self.molar_volume / (1 - water) / self._dilution(amount, water, key)
        return 1 / (self.gas.density - water * WATER_MOLAR_MASS / self.molar_volume)

    def _dilution(self, amount: Amount, water: float, key: str) -> float:
        """The moles at the reference oxygen content, for each that is there."""
        if amount.oxygen is None:
            return 1.0
        shares = dict(self.gas.composition or ())
        oxygen = shares.get("O2", 0.0) / (1 - water)
        if not shares or oxygen > _MOST_OXYGEN:
            raise Problem(
                key,
                "has a reference oxygen content, which needs a flue gas; give gas.composition, "
                f"with less than {100 * _MOST_OXYGEN:g} % of O2",
            )
        return (OXYGEN_IN_AIR - oxygen) / (OXYGEN_IN_AIR - amount.oxygen)


def build_gas(section: GasSection) -> GasState:
    pressure = _absolute_pressure(section)
    if not section.composition:
        return _air(section, pressure)
    if section.relative_humidity:
        raise Problem(
            "gas.relative_humidity", "is for air only; remove it, and give H2O in the composition"
        )
    return _mixed(section, section.composition, pressure)


def _air(section: GasSection, pressure: float) -> GasState:
    temperature, vapour = section.temperature, _vapour_in_air(section, pressure)
    moisture = vapour / pressure
    is_known = "temperature" in section.model_fields_set or not section.density
    volume = GAS_CONSTANT * temperature / pressure if is_known else None
    if is_ordinary_air(temperature, pressure, moisture) or (section.density and section.viscosity):
        viscosity = section.viscosity or air_viscosity(temperature)
        is_near_dew = vapour and vapour > _saturation(temperature - DEW_MARGIN)
        warnings: tuple[str, ...] = (_near_dew_point("H2O"),) if is_near_dew else ()
    else:
        mixed = _mixed(section, moist_air(moisture), pressure)
        if moisture > NEARLY_DRY and not section.density:
            return mixed
        viscosity, warnings = mixed.gas.viscosity, mixed.warnings
    density = section.density or air_density(temperature, pressure, vapour)
    return GasState(Gas(temperature, pressure, density, viscosity), volume, moisture, warnings)


def _saturation(temperature: float) -> float:
    if temperature <= HOTTEST_FOR_BUCK:
        return saturation_pressure(temperature)
    return vapour_pressure("H2O", temperature)


def _absolute_pressure(section: GasSection) -> float:
    ambient, pressure = section.ambient_pressure or ATMOSPHERE, section.pressure
    if pressure is None:
        return ambient
    if pressure.gauge:
        return PRESSURE.checked(ambient + pressure.value, "gas.pressure")
    if section.ambient_pressure:
        raise Problem("gas.ambient_pressure", "is for a gauge pressure, such as barg; remove it")
    return pressure.value


def _vapour_in_air(section: GasSection, pressure: float) -> float:
    if not section.relative_humidity:
        return 0.0
    instead = 'give the moisture as composition = { air = "balance", H2O = "10 %" }'
    if section.temperature > _CRITICAL_TEMPERATURE_OF_WATER:
        raise Problem("gas.relative_humidity", f"has no meaning above 647 K; {instead}")
    saturation = _saturation(section.temperature)
    if section.relative_humidity * saturation > pressure:
        raise Problem(
            "gas.relative_humidity",
            f"must be at most {pressure / saturation:.1%}, which is pure steam; or {instead}",
        )
    return section.relative_humidity * saturation


def _mixed(section: GasSection, composition: Composition, pressure: float) -> GasState:
    warnings = _condensation(composition, section.temperature, pressure)
    mixed = mixture(composition, section.temperature, pressure)
    gas = Gas(
        section.temperature,
        pressure,
        section.density or mixed.density,
        section.viscosity or mixed.viscosity,
        composition,
        mixed.heat_capacity_ratio,
    )
    warnings += _beyond_the_data(section, mixed, pressure)
    moisture = dict(composition).get("H2O", 0.0)
    return GasState(gas, mixed.molar_mass / gas.density, moisture, tuple(warnings))


def _condensation(composition: Composition, temperature: float, pressure: float) -> list[str]:
    warnings = []
    for formula, share in composition:
        most = vapour_pressure(formula, temperature) / pressure
        if share > MOST_SATURATION * most:
            raise Problem(
                "gas.composition",
                f"would condense: at {temperature - 273.15:.4g} degC and {pressure / 1e3:.4g} kPa "
                f"the gas holds at most {100 * most:.3g} % of {formula}. Check gas.temperature",
            )
        if share * pressure > vapour_pressure(formula, temperature - DEW_MARGIN):
            warnings.append(_near_dew_point(formula))
    return warnings


def _beyond_the_data(section: GasSection, mixed: Mixture, pressure: float) -> list[str]:
    warnings, departure = [], abs(mixed.compressibility - 1)
    if departure > LEAST_IDEAL and not section.density:
        raise Problem(
            "gas.pressure", "makes the gas too far from ideal; give gas.density and gas.viscosity"
        )
    if departure > NEARLY_IDEAL and not section.density:
        warnings.append(
            NON_IDEAL_GAS(
                f"The gas is over {100 * NEARLY_IDEAL:g} % from ideal, so its density is uncertain; "
                "gas.density sets it."
            )
        )
    if section.viscosity:
        return warnings
    if pressure > LOW_PRESSURE or departure > NEARLY_IDEAL:
        warnings.append(
            LOW_PRESSURE_VISCOSITY(
                "The viscosity is that of the gas at low pressure; gas.viscosity sets it."
            )
        )
    for formula, ends in mixed.extrapolated.items():
        how = f"extrapolated beyond {ends[0]:.0f}-{ends[1]:.0f} K" if ends else "an estimate"
        warnings.append(
            VISCOSITY_EXTRAPOLATED(
                f"The viscosity of {formula} is {how}; gas.viscosity sets the mixture's."
            )
        )
    return warnings


def _near_dew_point(formula: str) -> str:
    return DEW_POINT(
        f"The gas is within {DEW_MARGIN:g} K of the dew point of its {formula}. "
        "Condensation on the walls and the dust is not modelled."
    )
