"""Dust in the gas that leaves: as a concentration on any basis, or as a rate."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from harness.design.gas import GAS_CONSTANT, Makeup
from harness.design.point import Design
from harness.spec.fields import Problem, with_si_unit
from harness.spec.gas_state import GasState
from harness.spec.plant_units import CONCENTRATION, Amount
from postproc.errors import InputError
from postproc.text import two_readings
from postproc.units import conversion, in_thousands, split_quantity

DRY_NORMAL, RATE, ACTUAL = "mg/Nm3 dry", "kg/h", "mg/m3"


def _state(design: Design) -> GasState:
    """A design with no spec behind it has an ideal gas."""
    gas = design.gas
    makeup = design.origin.makeup or Makeup(
        GAS_CONSTANT * gas.temperature / gas.pressure, dict(gas.composition or ()).get("H2O", 0.0)
    )
    return GasState(gas, makeup.molar_volume, makeup.moisture)


@lru_cache(maxsize=64)
def _one(unit: str) -> Amount | float:
    """One of the unit: a concentration, or a rate in kg/s. Raises ValueError."""
    with suppress(ValueError):
        return conversion(unit, "mass flow")[0]
    return CONCENTRATION.one(unit)


def is_per_actual_volume(unit: str) -> bool:
    one = _one(unit)
    return isinstance(one, Amount) and one.basis == "actual"


def inlet_dust_in(unit: str, design: Design) -> float:
    """The dust that enters all the tubes. Raises Problem if the spec lacks what the unit needs."""
    concentration = design.dust.concentration if design.dust else None
    if concentration is None:
        raise Problem("dust.concentration", "is missing; an emission needs it")
    one = _one(unit)
    if isinstance(one, float):
        return concentration * design.flow_rate * design.tubes / one
    return concentration * _state(design).volume_of(one, "the emission") / one.value


def inlet_unit(design: Design) -> str:
    """As the spec gave the dust. That of a design with no spec behind it is per actual volume."""
    typed = design.origin.document.get("dust", {}).get("concentration")
    return split_quantity(typed)[1] if isinstance(typed, str) else ACTUAL


@dataclass(frozen=True)
class Emission:
    """A figure in the unit that it was typed in."""

    value: float
    unit: str

    def as_penetration(self, design: Design) -> float:
        """The share of the design's dust that makes this emission. Raises InputError."""
        try:
            entering = inlet_dust_in(self.unit, design)
        except Problem as problem:
            raise InputError(f"{design.name}: {problem.key} {problem.reason}.") from None
        return self.value / entering if entering else float("inf")


def read_emission(given: object) -> Emission:
    """From text with a unit, or a number in kg/m^3. Raises ValueError.

    >>> read_emission("150 mg/Nm3 dry at 6 % O2")
    Emission(value=150.0, unit='mg/Nm3 dry at 6 % O2')
    """
    text = str(with_si_unit(given, "density"))
    value, unit = split_quantity(text)
    if not unit:
        raise ValueError('the unit is missing; write "150 mg/Nm3 dry" or "2 kg/h"')
    one = _one(unit)
    if value <= 0:
        raise ValueError("must be above zero")
    if in_thousands(text) and isinstance(one, Amount) and unit.lower().startswith("mg"):
        raise ValueError(two_readings(value))
    return Emission(value, unit)
