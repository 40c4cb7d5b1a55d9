"""Which gas an ingested case had: that of the options, or else its own, or else the spec's or air.

A density and a viscosity are only ever put together if they are of one gas.
"""

from dataclasses import dataclass, replace
from typing import Any

from harness.design.gas import Gas, air_density, air_viscosity
from harness.ingestion.setting import Setting
from postproc.warning_codes.ingestion import GAS_ASSUMED, GAS_CONFLICT, GAS_DIFFERS, GAS_UNKNOWN

ROOM_AIR = Gas(293.15, 101325.0, air_density(293.15, 101325.0), air_viscosity(293.15))
SAME_GAS = 0.06  # air from 10 to 30 degC is this near to room air in each property
MOST_DISAGREEMENT = 0.02
_UNITS = {"density": "kg/m^3", "viscosity": "Pa s"}


@dataclass(frozen=True)
class ChosenGas:
    """`origins` says where the density and the viscosity are from.

    One that it lacks is not known: `gas` then has a stand-in, from which nothing may be reported.
    """

    gas: Gas
    origins: dict[str, str]
    warnings: list[str]

    @property
    def is_known(self) -> bool:
        return len(self.origins) == len(_UNITS)


def _near(value: float, other: float, tolerance: float) -> bool:
    return abs(value / other - 1) <= tolerance


def _given(stated: dict[str, float], setting: Setting) -> dict[str, tuple[float, str]]:
    """From the options and the case. Its kinematic viscosity gives either of them from the other."""
    known = {key: (stated[key], "the case") for key in _UNITS if key in stated}
    options = {key: (value, f"--{key}") for key in _UNITS if (value := getattr(setting, key))}
    ratio = stated.get("kinematic_viscosity")
    known = options if options and ratio else known | options
    if ratio and len(known) == 1:
        ((key, (value, origin)),) = known.items()
        origin = origin if origin == "the case" else f"{origin} and the case's nu"
        other = {"viscosity": value * ratio} if key == "density" else {"density": value / ratio}
        known |= {name: (derived, origin) for name, derived in other.items()}
    return known


def _disagreements(gas: Gas, stated: dict[str, float], setting: Setting) -> list[str]:
    warnings = [
        GAS_CONFLICT(
            f"Doubtful: --{key} says {given:.4g} {unit}, and was used, but the case was solved with {stated[key]:.4g}."
        )
        for key, unit in _UNITS.items()
        if (given := getattr(setting, key))
        and key in stated
        and not _near(given, stated[key], MOST_DISAGREEMENT)
    ]
    ratio = stated.get("kinematic_viscosity")
    if ratio and not _near(gas.kinematic_viscosity, ratio, SAME_GAS):
        warnings.append(
            GAS_CONFLICT(
                f"Doubtful: the case was solved with a kinematic viscosity of {ratio:.4g} m^2/s, but the gas given has "
                f"{gas.kinematic_viscosity:.4g}, and was used. --density alone keeps the case's own."
            )
        )
    return warnings


def choose_gas(stated: dict[str, float], setting: Setting) -> ChosenGas:
    """`stated` is what the case's own dictionaries and fields say."""
    usual, name = (setting.spec.gas, "the spec") if setting.spec else (ROOM_AIR, "air at 20 degC")
    known, ratio = _given(stated, setting), stated.get("kinematic_viscosity")
    is_usual = all(_near(value, getattr(usual, key), SAME_GAS) for key, (value, _) in known.items())
    if ratio and not known and not setting.spec:
        is_usual = _near(ratio, usual.kinematic_viscosity, SAME_GAS)
    if is_usual:
        known = {key: (getattr(usual, key), name) for key in _UNITS} | known
    values: dict[str, Any] = {key: value for key, (value, _) in known.items()}
    gas = replace(usual, **values)
    if not is_usual:
        gas = replace(gas, composition=None, heat_capacity_ratio=None)
    gas = replace(gas, pressure=stated.get("pressure", gas.pressure))
    origins = {key: origin for key, (_, origin) in known.items()}
    said = ", ".join(
        f"{known[k][0]:.4g} {unit} from {known[k][1]}" for k, unit in _UNITS.items() if k in known
    )
    warnings = _disagreements(gas, stated, setting) if len(known) == 2 else []
    if missing := [key for key in _UNITS if key not in known]:
        held = said or f"a kinematic viscosity of {ratio:.4g} m^2/s"
        warnings.append(
            GAS_UNKNOWN(
                f"The gas has {held}, so it is not {'that of ' if setting.spec else ''}{name}, and its {missing[0]} is not known. "
                f"What depends on that is null; give --{missing[0]}."
            )
        )
    elif not setting.spec and origins["density"] == name:
        warnings.append(
            GAS_ASSUMED(
                f"The gas is taken as air at 20 degC, {gas.density:.3f} kg/m^3; --density or --spec sets it."
            )
        )
    elif not setting.spec and origins["viscosity"] == name:
        warnings.append(
            GAS_ASSUMED(f"The viscosity is taken as that of {name}; --viscosity sets it.")
        )
    elif setting.spec and not all(
        _near(getattr(gas, k), getattr(usual, k), MOST_DISAGREEMENT) for k in _UNITS
    ):
        warnings.append(
            GAS_DIFFERS(
                f"The gas differs from the spec's ({usual.density:.4g} kg/m^3, {usual.viscosity:.4g} Pa s). Used: {said}."
            )
        )
    if "temperature" in stated:
        gas = replace(gas, temperature=stated["temperature"])
    elif not is_usual and not missing:
        ideal = usual.temperature * usual.density / gas.density * gas.pressure / usual.pressure
        gas = replace(gas, temperature=ideal if 200 < ideal < 2000 else usual.temperature)
        warnings.append(
            GAS_ASSUMED(
                f"No temperature is given. It is taken as {gas.temperature:.0f} K, which affects only Alexander's c."
            )
        )
    return ChosenGas(gas, origins, warnings)
