"""The names that people give a column, and the ways in which they add its unit."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher
from functools import cache

from harness.spec.document import known_keys
from harness.spec.tables.cells import is_unit

_PLAIN = {
    "flow.inlet_velocity": "velocity, speed, v, u, vi, ui, vin, uin, v inlet, inlet speed, "
    "air speed, air velocity, gas velocity, entry velocity, inlet air velocity, inlet gas velocity",
    "flow.rate": "flow, q, qin, qv, air flow, gas flow, air flow rate, gas flow rate, inlet flow, "
    "inlet flow rate, volume flow, volume flow rate, volumetric flow, volumetric flow rate, "
    "mass flow, mass flow rate",
    "gas.temperature": "t, temp, tin, air temperature, air temp, gas temp, inlet temperature, "
    "inlet temp",
    "gas.pressure": "absolute pressure, barometric pressure, operating pressure, p abs",
    "gas.relative_humidity": "humidity, rh",
    "gas.density": "air density",
    "dust.density": "particle density, solids density",
    "dust.concentration": "loading, dust loading, dust load, inlet concentration, inlet loading",
    "cyclone.diameter": "d, dc, body diameter, barrel diameter",
    "cyclone.outlet_diameter": "de, dx, vortex finder diameter",
}
# The manual's letters, of which four differ from another only in their case.
LETTERS = {
    "a": "cyclone.inlet_height",
    "b": "cyclone.inlet_width",
    "S": "cyclone.vortex_finder_length",
    "h": "cyclone.barrel_height",
    "H": "cyclone.total_height",
    "B": "cyclone.dust_outlet_diameter",
}
# In a heading's brackets these belong to its name, and not to its unit.
_QUALIFIER = re.compile(
    r"\b(aerodynamic|physical|stokes|total|static|wall[ -]tap)\b[ ,;]*", re.IGNORECASE
)
# Words that could mean either, and so are never taken for one.
AMBIGUOUS = {
    "density": ("gas.density", "dust.density"),
    "rho": ("gas.density", "dust.density"),
    "pressure": ("gas.pressure", "pressure_drop"),
    "p": ("gas.pressure", "pressure_drop"),
    "inletpressure": ("gas.pressure", "pressure_drop"),
    "staticpressure": ("gas.pressure", "pressure_drop"),
}
_NOT_ALONE = ("file", "basis", "wall", "rate", *AMBIGUOUS)
_BRACKETED = re.compile(r"(.+?)[\s,/]*(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\])")


def squashed(name: str) -> str:
    """
    >>> squashed("Δ P"), squashed("Cut-size"), squashed("d₅₀")
    ('deltap', 'cutsize', 'd50')
    """
    name = unicodedata.normalize("NFKC", name).lower().replace("±", "uncertainty")
    return re.sub(r"[\s_.:-]+", "", re.sub(r"[δ∆]", "delta", name))


def is_slip_of(typed: str, name: str) -> bool:
    """Whether one squashed name is the other with a letter or two wrong, and so the same quantity.

    >>> is_slip_of("velocty", "velocity"), is_slip_of("d90", "d50"), is_slip_of("outletvelocity", "inletvelocity")
    (True, False, False)
    """
    if len(name) < 5 or abs(len(typed) - len(name)) > 2 or name in (typed[:-2], typed[2:]):
        return False
    if re.findall(r"\d+", typed) != re.findall(r"\d+", name) or typed[:1] != name[:1]:
        return False
    changes = SequenceMatcher(None, typed, name).get_opcodes()
    wrong = sum(max(i2 - i1, j2 - j1) for tag, i1, i2, j1, j2 in changes if tag != "equal")
    return wrong <= (2 if len(name) > 10 else 1)


def names_of(plain: Mapping[str, str]) -> dict[str, str]:
    """From each key's names, with commas between them, to the key of each squashed name."""
    return {squashed(n): key for key, names in plain.items() for n in (key, *names.split(", "))}


@cache
def value_keys() -> list[str]:
    """The spec's keys, without its sections."""
    keys = known_keys()
    return [key for key in keys if not any(other.startswith(f"{key}.") for other in keys)]


@cache
def spec_names() -> dict[str, str]:
    """A key in full, its last part where that is telling, and its plain names."""
    parts = [key.split(".") for key in value_keys() if key.count(".") == 1]
    parts = [part for part in parts if part[0] in ("cyclone", "gas", "flow", "dust")]
    leaves = [leaf for _, leaf in parts]
    alone = {
        squashed(leaf): f"{section}.{leaf}"
        for section, leaf in parts
        if leaves.count(leaf) == 1 and leaf not in _NOT_ALONE
    }
    # A rig's "fan efficiency" or "loss, pressure" is a reading. Written with its dot, it is the key.
    keys = [key for key in value_keys() if not key.startswith(("fan.", "loss."))]
    return alone | {squashed(key): key for key in keys} | names_of(_PLAIN)


def readings(heading: str) -> Iterator[tuple[str, str]]:
    """Each way to part it into a name and a unit, the likeliest first.

    >>> list(readings("Q, m3/h"))[1], list(readings("flow_m3_h"))[1]
    (('Q', 'm3/h'), ('flow', 'm3/h'))
    """
    heading = " ".join(heading.split())[:200]
    if match := _BRACKETED.fullmatch(heading):
        unit = (match[2] or match[3] or "").strip()
        if words := _QUALIFIER.search(unit):
            unit = _QUALIFIER.sub("", unit, count=1).strip(" ,;")
            yield f"{words[1]} {match[1]}", unit
        else:
            yield match[1], "" if unit == "-" else unit
    yield heading, ""
    for gaps in (r",? in ", r" ?[,/] ?|[ _]|(?=%)"):
        for gap in re.finditer(gaps, heading):
            if is_unit(unit := heading[gap.end() :].replace("_", "/")):
                yield heading[: gap.start()], unit
    if heading.startswith("%"):
        yield heading[1:], "%"
