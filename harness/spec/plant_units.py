"""Units whose worth depends on the gas or the site: normal volumes, masses and gauge pressures."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from harness.design.gas import ATMOSPHERE, GAS_CONSTANT
from harness.spec.fields import OutOfRange, Problem, QuantityReader
from postproc.units import THOUSANDS, conversion, split_quantity, to_si

OXYGEN_IN_AIR = 0.21  # as European permits round it
_VOLUME = r"(m\^?3|l|ft\^?3)"
# How each reference state is written, the plain unit within it, and its temperature in kelvin.
_REFERENCES = (
    (rf"\bn[ .]?{_VOLUME}", r"\1", 273.15),
    (rf"\b{_VOLUME}(?:_?n\b| ?\(n\))", r"\1", 273.15),
    (r" ?\(n\)$", "", 273.15),
    (r"\b(?:s|std\.? ?)(m\^?3)", r"\1", 288.15),
    (r"\bscm(h?)\b", r"(m^3)\1", 288.15),
    (r"\b(?:s|std\.? ?)(cf[mhs]?\b|ft\^?3)", r"\1", 293.15),
)
_MOISTURE = re.compile(r",? ?\(?\b(dry|wet)\b(?: gas| basis)?\)?")
_STATED = re.compile(r" ?(?:\bat\b|@)(.+)")
_OXYGEN = re.compile(
    r"(?:\b(?:at|ref\.?|(?:corr(?:ected|\.)?|referred) to)|@)? ?"
    r"(?:(\d+(?:[.,]\d+)?) ?(?:vol\.? ?)?% ?(?:o2|oxygen)|\bo2 ?=? ?(\d+(?:[.,]\d+)?) ?%)"
)
_MARKED = re.compile(r"(.+?)[ _,-]*\(?(g|gauge|gage|a|abs|absolute)\.?\)?")
_WATER_COLUMN = re.compile(r"(w\.? ?g\.?)|w\.? ?c|h2o|water")


@dataclass(frozen=True)
class Amount:
    """A flow of gas, or the dust in some gas, which is counted in actual m^3, moles or kg.

    `reference` is the temperature of the normal or standard volume that gave the moles. `oxygen`
    is the mole fraction to which the gas is thought of as diluted with air.
    """

    value: float
    basis: Literal["actual", "moles", "mass"] = "actual"
    reference: float | None = None
    dry: bool = False
    oxygen: float | None = None


@dataclass(frozen=True)
class Pressure:
    value: float
    gauge: bool = False


def _number_and_unit(text: object) -> tuple[float, str]:
    number, unit = split_quantity(text) if isinstance(text, str) else (0.0, "")
    return number, unicodedata.normalize("NFKC", unit.replace("º", "°")).lower()


@lru_cache(maxsize=256)
def _one(unit: str, kind: str) -> Amount | None:
    """What one of this unit is, or None if it is not known."""
    if kind == "density" and (stated := _OXYGEN.search(unit)):
        return _at_oxygen(unit, stated)
    unit, short = re.subn(r"\bd(?=sc[fm])", "", unit)
    moisture = _MOISTURE.search(unit)
    unit, dry = _MOISTURE.sub("", unit), bool(short or (moisture and moisture[1] == "dry"))
    stated = _STATED.search(unit)
    unit = _STATED.sub("", unit).strip()
    for pattern, plain, temperature in _REFERENCES:
        if re.search(pattern, unit):
            temperature = _reference(stated[1]) if stated else temperature
            moles = ATMOSPHERE / (GAS_CONSTANT * temperature)
            with suppress(ValueError):
                factor = conversion(re.sub(pattern, plain, unit).replace(")h", ")/h"), kind)[0]
                value = factor * moles if kind == "flow rate" else factor / moles
                return Amount(value, "moles", temperature, dry)
    if stated:
        return None
    with suppress(ValueError):
        if kind == "flow rate":
            return Amount(conversion(unit, "mass flow")[0], "mass", dry=dry)
        dust, gas = (conversion(part, "mass")[0] for part in unit.split("/"))
        return Amount(dust / gas, "mass", dry=dry)
    with suppress(ValueError):
        return Amount(conversion(unit, kind)[0]) if not dry else None
    return None


def _at_oxygen(unit: str, stated: re.Match[str]) -> Amount | None:
    """Of dry gas, as permits have it, unless the unit says wet."""
    oxygen = float((stated[1] or stated[2]).replace(",", ".")) / 100
    if oxygen >= OXYGEN_IN_AIR:
        raise ValueError("a reference oxygen content must be below air's 21 %")
    rest = re.sub(r"\( *\)|,(?= *(\)|$))|\band *$", "", _OXYGEN.sub("", unit))
    rest = re.sub(r"\( *,? *| +\)", lambda gap: gap[0].strip(" ,"), rest).strip(" ,")
    one = _one(rest, "density")
    if one and one.basis != "moles":
        raise ValueError('a reference oxygen content goes with a normal volume, as in "mg/Nm3"')
    return one and replace(one, oxygen=oxygen, dry="wet" not in rest)


def _reference(text: str) -> float:
    with suppress(ValueError):
        if 263 < (temperature := to_si(text, "temperature")) < 304:
            return temperature
    raise ValueError('a reference is a temperature from -10 to 30 degC, as in "scfm at 60 degF"')


class _Converted(QuantityReader):
    """Its limits hold once it is in actual units."""

    def checked(self, actual: float, key: str) -> float:
        try:
            return self.within_limits(actual)
        except OutOfRange as error:
            unit = self.most.partition(" ")[2] if self.kind != "pressure" else "Pa absolute"
            raise Problem(key, f"comes to {actual:.4g} {unit} but {error}") from None


class _OfGas(_Converted):
    def one(self, unit: str) -> Amount:
        """What one of this unit is. Raises ValueError."""
        if (one := _one(_number_and_unit(f"1 {unit}")[1], self.kind)) is None:
            raise ValueError(f"{unit!r} is not a known unit of {_KNOWN[self.kind]}")
        return one

    def __call__(self, text: object) -> Amount:
        number, unit = split_quantity(text) if isinstance(text, str) else (0.0, "")
        one = self.one(unit) if unit else Amount(to_si(text, self.kind))
        if one.basis == "actual":
            self.within_limits(number * one.value)
        return replace(one, value=number * one.value)

    def is_ordinary(self, text: str) -> bool:
        amount = self(text)
        room = 0.024 if amount.basis == "moles" else 1.0  # m^3 in each, roughly
        if self.kind == "flow rate":
            return amount.value * room <= THOUSANDS[self.kind][1]
        return amount.value / room <= _MOST_ORDINARY_DUST


class _GaugeOrAbsolute(_Converted):
    def __call__(self, text: object) -> Pressure:
        number, unit = _number_and_unit(text)
        try:
            value, mark = to_si(text, self.kind), ""
        except ValueError as error:
            value, mark = _marked_pressure(number, unit, str(error))
        column = _WATER_COLUMN.search(unit)
        if not mark and column and column[1] and value < ATMOSPHERE / 2:
            mark = "g"  # a water gauge
        if not mark and (value <= 0 or (column and value < ATMOSPHERE / 2)):
            raise ValueError(f'if this is a gauge pressure, write "{text}(g)"; if not, "(a)"')
        is_gauge = mark.startswith("g")
        return Pressure(value if is_gauge else self.within_limits(value), is_gauge)

    def is_ordinary(self, text: str) -> bool:
        pressure = self(text)
        return 0 < pressure.value + ATMOSPHERE * pressure.gauge <= _MOST_ORDINARY_PRESSURE


def _marked_pressure(number: float, unit: str, otherwise: str) -> tuple[float, str]:
    with suppress(ValueError):
        if match := _MARKED.fullmatch(unit):
            return number * conversion(match[1].strip(" ("), "pressure")[0], match[2]
    raise ValueError(f"{otherwise}; for a gauge, barg, mbarg, kPag or psig")


_MOST_ORDINARY_DUST, _MOST_ORDINARY_PRESSURE = 20.0, 50e5
_KNOWN = {
    "flow rate": "flow rate; use m^3/s, m^3/h, L/min, cfm, Nm3/h, Sm3/h, scfm, kg/h or lb/h",
    "density": "concentration; use g/m^3, mg/m^3, gr/ft^3, g/Nm3, mg/Nm3, gr/scf, kg/kg or g/kg",
}
FLOW_RATE = _OfGas("flow rate", "1e-7 m^3/s", "10000 m^3/s")
CONCENTRATION = _OfGas("density", "0 g/m^3", "100 kg/m^3")
PRESSURE = _GaugeOrAbsolute("pressure", "1 kPa", "300 bar")
