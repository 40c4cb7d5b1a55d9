"""What an OpenFOAM case's dictionaries say of its gas and its turbulence model."""

import math
from pathlib import Path
from typing import Any

from postproc.errors import InputError
from postproc.readers.foam_dictionary import Dictionary, Keys
from postproc.warning_codes.reading import UNREAD_SETTING

_GAS_FILES = ("physicalProperties", "thermophysicalProperties", "transportProperties")
_MODEL_FILES = ("momentumTransport", "turbulenceProperties")
# Where each constant may stand, after the name of any phase. The first that is there counts.
_PLACES: dict[str, tuple[Keys, ...]] = {
    "density": (("rho",), ("rhoInf",), ("mixture", "equationOfState", "rho")),
    "kinematic_viscosity": (("nu",),),
    "viscosity": (("mu",), ("mixture", "transport", "mu")),
    "sutherland_coefficient": (("mixture", "transport", "As"),),
    "sutherland_temperature": (("mixture", "transport", "Ts"),),
    "molar_mass": (("mixture", "specie", "molWeight"),),
}


def _dictionaries(
    case: Path, folder: Path, names: tuple[str, ...], phase: str, warnings: list[str]
) -> dict[str, Dictionary]:
    found = {}
    for name in names:
        for path in (folder / f"{name}.{phase}", folder / name):
            try:
                if path.is_file():
                    found[path.name] = Dictionary(case, path)
            except InputError as error:
                warnings.append(
                    UNREAD_SETTING(f"A dictionary could not be read, so it was not used: {error}.")
                )
    return found


def _constants(name: str, entries: Dictionary, phase: str, warnings: list[str]) -> dict[str, float]:
    phase = phase or entries.value(("continuousPhase",)) or entries.value(("continuousPhaseName",))
    found = {}
    for constant, places in _PLACES.items():
        choices = [
            keys
            for place in places
            for keys in ((*place[:-1], f"{place[-1]}.{phase}"), (str(phase), *place), place)
        ]
        if keys := next((keys for keys in choices if keys in entries.entries), None):
            value = entries.value(keys)
            if isinstance(value, int | float) and 0 < value < math.inf:
                found[constant] = float(value)
            elif value != 0:
                warnings.append(
                    UNREAD_SETTING(
                        f"{keys[-1]} in {name} is not a plain number or macro, and no code is run, so it was not used."
                    )
                )
    return found


def read_settings(
    case: Path, region: str, phase: str, of_fields: dict[str, float]
) -> tuple[dict[str, Any], list[str]]:
    """Facts for a field's `source`, and warnings. `of_fields` is what its fields say of the gas."""
    folder, warnings = case / "constant" / region, list[str]()
    gas: dict[str, float] = {}
    for name, entries in _dictionaries(case, folder, _GAS_FILES, phase, warnings).items():
        gas = _constants(name, entries, phase, warnings) | gas
    gas |= of_fields
    coefficient, offset, molar_mass = (
        gas.pop(key, None)
        for key in ("sutherland_coefficient", "sutherland_temperature", "molar_mass")
    )
    if temperature := gas.get("temperature"):
        if coefficient and offset:
            gas.setdefault("viscosity", coefficient * temperature**0.5 / (1 + offset / temperature))
        if molar_mass and "pressure" in gas:
            gas.setdefault("density", gas["pressure"] * molar_mass / (8314.462618 * temperature))
    facts: dict[str, Any] = {"stated_gas": gas}
    if "kinematic_viscosity" in gas:
        facts["kinematic_viscosity"] = gas["kinematic_viscosity"]
    for entries in _dictionaries(case, folder, _MODEL_FILES, phase, warnings).values():
        kind = str(entries.value(("simulationType",)))
        places = ((kind, "model"), (kind, f"{kind}Model"), ("simulationType",))
        model = next(filter(None, map(entries.value, places)), None)
        if isinstance(model, str) and model != "computed":
            facts.setdefault("turbulence_model", model)
    return facts, warnings
