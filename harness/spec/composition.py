"""Reads a gas analysis to mole fractions by formula."""

import math
import re
import unicodedata
from collections import defaultdict

from harness.design.gas import Composition
from harness.design.mixture import DRY_AIR, SPECIES
from harness.spec.fields import OutOfRange, suggest
from postproc.units import split_quantity

MOST_SHORTFALL = 0.01  # of the sum, as rounding leaves it
_FORMULAS = {"air": "air", "dry air": "air"} | {
    name.lower(): formula for formula, (_, *names) in SPECIES.items() for name in (formula, *names)
}
_SCALE = re.compile(r"(?:(?:vol|mole?)[-. ]*)?(%|percent|ppmv?)(?: ?\(?(?:vol|mole?|v/v)\.?\)?)?")


def formula_of(name: str) -> str:
    plain = re.sub(r"[-_ ]+", " ", unicodedata.normalize("NFKC", name).lower()).strip()
    for spelt in (plain, plain.replace("0", "o")):
        if spelt in _FORMULAS:
            return _FORMULAS[spelt]
    hint = suggest(plain, [name for name in _FORMULAS if len(name) > 5]) if len(plain) > 5 else ""
    known = f"the gases are air, {', '.join(SPECIES)}."
    raise ValueError(
        f"{name} is not known; {hint if hint.endswith('?') else known} "
        "For another gas, give gas.density and gas.viscosity instead"
    )


def _share(name: str, given: object) -> tuple[float, float | None]:
    """The number, and what its unit is worth if it has one."""
    try:
        number, unit = split_quantity(str(given))
    except ValueError as error:
        raise ValueError(f'{name}: {error}, as in 0.13, "13 %", "500 ppm" or "balance"') from None
    if number < 0:
        raise OutOfRange(f"{name} must not be negative")
    if not unit:
        return number, None
    if not (scale := _SCALE.fullmatch(unit.lower())):
        raise ValueError(f"{name}: {unit!r} is not a share by moles or volume; use % or ppm")
    return number, 1e-6 if scale[1].startswith("ppm") else 0.01


def read_composition(given: object) -> Composition:
    """Bare numbers are percentages if one is above 1, and else fractions.

    >>> read_composition({"nitrogen": "balance", "co2": 25})
    (('CO2', 0.25), ('N2', 0.75))
    """
    if isinstance(given, str) and not re.search(r"[=:,%]|\s\d", given):
        given = {given: 1}
    if not isinstance(given, dict) or not given:
        raise ValueError("expected mole fractions, as in { N2 = 0.76, CO2 = 0.13, H2O = 0.11 }")
    named = {formula_of(name): value for name, value in given.items()}
    if len(named) < len(given):
        raise ValueError("names one gas twice; remove one")
    rest = [name for name, value in named.items() if str(value).strip().lower() == "balance"]
    if len(rest) > 1:
        raise ValueError('only one gas can be the "balance"')
    typed = {name: _share(name, value) for name, value in named.items() if name not in rest}
    bare = 0.01 if any(number > 1 for number, scale in typed.values() if not scale) else 1.0
    shares = {name: number * (scale or bare) for name, (number, scale) in typed.items()}
    shares |= dict.fromkeys(rest, max(0.0, 1 - math.fsum(shares.values())))
    total = math.fsum(shares.values())
    if abs(total - 1) > MOST_SHORTFALL + 1e-9:
        fix = "" if rest else '; mend a share, or give one gas as "balance"'
        raise OutOfRange(f"adds up to {100 * total:.4g} %, not 100 %{fix}")
    mixed: dict[str, float] = defaultdict(float)
    for name, share in sorted(shares.items()):
        for formula, part in (DRY_AIR if name == "air" else {name: 1.0}).items():
            mixed[formula] += part * share / total
    return tuple(sorted((formula, share) for formula, share in mixed.items() if share))
