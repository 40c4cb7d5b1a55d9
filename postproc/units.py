"""Converts what users type, and what headers say, to SI. Raises ValueError with the reason."""

import math
import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from postproc.text import parse_number, two_readings

# The SI unit of each kind of quantity, and units to suggest.
KINDS = {
    "length": ("m", "m, cm, mm, um, in or ft"),
    "area": ("m^2", "m^2, cm^2, mm^2, in^2 or ft^2"),
    "angle": ("rad", "deg or rad"),
    "velocity": ("m/s", "m/s, ft/s or fpm"),
    "flow rate": ("m^3/s", "m^3/s, m^3/h, L/min or cfm"),
    "mass": ("kg", "kg, g, mg, lb or gr"),
    "mass flow": ("kg/s", "kg/s, kg/h, t/h or lb/h"),
    "density": ("kg/m^3", "kg/m^3, g/cm^3, g/m^3, mg/m^3, lb/ft^3 or gr/ft^3"),
    "viscosity": ("Pa*s", "Pa s, cP or lb/ft/s"),
    "pressure": ("Pa", "Pa, kPa, bar, atm, psi, mmHg, inHg or inH2O"),
    "temperature": ("K", "degC, degF or K"),
    "time": ("s", "s, min or h"),
    "share": ("", "%"),
    "specific energy": ("m^2/s^2", "m^2/s^2"),
    "dissipation": ("m^2/s^3", "m^2/s^3"),
}
_SPELLINGS = (
    (r"μ", "u"),
    (r"(°|º|\bdeg(?:rees?)? ?)\s*([CFKR])(?:elsius|ahrenheit)?\b", r"deg\2"),
    (r"°", "deg"),
    (r"%", "percent"),
    (r"\b(in|mm|cm)(?:ch|ches)?[. ]*(?:of )?(?:w\.? ?[gcs]\.?|h2o|water|aq\b|ce\b)", r"\1wg"),
    (r"\b(in|mm)[. ]+hg", r"\1Hg"),
    (r"(?-i:mPa)[ .*·]?s", "cP"),
    (r"\bPas\b", "Pa s"),
    (r"\b(in|ft)\.", r"\1"),
    (r'^"$', "in"),
    (r"(?<=[a-z])(-?\d)", r"^\1"),
    (r"[·.]", "*"),
    (r"\*\*", "^"),
    (r"\u2212", "-"),
)
# Where a quantity of each kind ordinarily lies when it is written in thousands of a unit, in SI.
THOUSANDS = {
    "length": (1.0, 10.0),
    "velocity": (0.0, 100.0),
    "flow rate": (0.0, 500.0),
    "mass flow": (0.0, 500.0),
    "pressure": (0.0, 5e4),  # a drop
    "temperature": (0.0, 2000.0),
    "time": (0.0, 5e4),
}
_POINT_OR_THOUSANDS = re.compile(
    r"\s*([+-]?[1-9]\d{0,2}\.\d{3})(?![\d.,]|[eE][+-]?\d)(.*)", re.DOTALL
)
_PASTED = str.maketrans("\u2212\u00a0\u202f\u2009", "-   ")  # a typeset minus and spaces
# One-digit powers of names only, so that pint never evaluates arithmetic.
_UNIT = re.compile(r"(?:[A-Za-z]+(?:\^-?\d(?![\d^]))?|[ */()])*")
_QUANTITY = re.compile(r"\s*([+-]?[.,]?\d(?:[\d.,']| \d)*(?:[eE][+-]?\d+)?)\s*(.*?)\s*", re.DOTALL)


@cache
def _registry() -> Any:
    try:
        import pint
    except Exception as error:  # an old pint beside a new flexparser raises TypeError
        raise ImportError(
            f"pint cannot be loaded ({error}). Mend it with: pip install --upgrade pint"
        ) from error
    return pint.UnitRegistry(Path(__file__).with_name("units.txt"), case_sensitive=False)


@lru_cache(maxsize=512)
def conversion(unit: str, kind: str) -> tuple[float, float]:
    """The factor and the offset that take a value in this unit to SI.

    >>> conversion("mm", "length")
    (0.001, 0.0)
    >>> [round(conversion(unit, "pressure")[0], 2) for unit in ("daPa", "cm H₂O", "mmWS")]
    [10.0, 98.07, 9.81]
    """
    si, suggestions = KINDS[kind]
    spelt = unicodedata.normalize("NFKC", unit.strip().replace("º", "°"))
    for pattern, plain in _SPELLINGS:
        spelt = re.sub(pattern, plain, spelt, flags=re.IGNORECASE)
    if re.search(r"\bnm\^3", spelt, flags=re.IGNORECASE):  # pint would take it for nanometres
        raise ValueError(
            f"{unit!r} is at normal conditions; give the actual value, in {suggestions}"
        )
    if len(spelt) <= 40 and _UNIT.fullmatch(spelt):
        registry = _registry()
        try:
            zero, one = (registry.Quantity(x, spelt).m_as(si) for x in (0.0, 1.0))
            return float(one - zero), float(zero)
        except Exception:  # pint's parser raises half a dozen unrelated types
            pass
    raise ValueError(f"{unit!r} is not a known unit of {kind}; use {suggestions}")


def split_quantity(text: str) -> tuple[float, str]:
    match = _QUANTITY.fullmatch(text[:200].translate(_PASTED))
    if not match:
        raise ValueError("expected a number and then its unit")
    number = parse_number(match[1])
    if not math.isfinite(number):
        raise ValueError("the number is too large")
    return number, match[2]


def to_si(text: object, kind: str) -> float:
    """
    >>> round(to_si("68 °F", "temperature"), 2), round(to_si("12 CFM", "flow rate"), 6)
    (293.15, 0.005663)
    """
    if isinstance(text, bool) or not isinstance(text, str | int | float):
        raise ValueError(f"expected a {kind} as text, with a unit such as {KINDS[kind][1]}")
    number, unit = split_quantity(str(text))
    if not unit and kind != "share":
        raise ValueError(f"the unit is missing; give one in the quotes: {KINDS[kind][1]}")
    factor, offset = conversion(unit, kind)
    return number * factor + offset


def in_thousands(text: object) -> str | None:
    """What a quantity says if its point is a thousands mark; None if it cannot be one.

    >>> in_thousands("1.200 Pa"), in_thousands("0.290 m"), in_thousands("1.2000 Pa")
    ('1200 Pa', None, None)
    """
    match = (
        _POINT_OR_THOUSANDS.fullmatch(text.translate(_PASTED)) if isinstance(text, str) else None
    )
    return match[1].replace(".", "") + match[2] if match else None


def typed_to_si(text: object, kind: str, ordinary: tuple[float, float] | None = None) -> float:
    """As `to_si`, for what a person typed: "1.200 Pa" is refused, since 1200 Pa is ordinary too."""
    value = to_si(text, kind)
    least, most = ordinary or THOUSANDS.get(kind, (0.0, 0.0))
    if (other := in_thousands(text)) and least <= to_si(other, kind) <= most:
        raise ValueError(two_readings(split_quantity(str(text))[0]))
    return value


def from_si(value: float, unit: str, kind: str) -> float:
    factor, offset = conversion(unit, kind)
    return (value - offset) / factor
