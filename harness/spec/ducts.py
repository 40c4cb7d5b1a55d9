"""The tangential inlet of a spec: its kind, and whether its ducts fit the barrel."""

import math

from harness.design.families import FAMILIES, WITH_A_SCROLL
from harness.design.geometry import ROOF_GAP, Geometry, InletKind
from harness.spec.fields import Problem
from harness.spec.limits import Limits
from harness.spec.schema import CycloneSection

# Of the barrel's circumference, the most that the ducts' openings may take.
MOST_OPEN = 0.8
_OWN_KEYS: dict[str, InletKind] = {"inlet_diameter": "round", "scroll_wrap": "scroll"}


def inlet_kind(section: CycloneSection) -> InletKind:
    """As given, or else as a key that only one kind has implies, or else the family's."""
    for key in ("inlet", "inlets", *_OWN_KEYS) if section.vanes else ():
        if getattr(section, key) is not None:
            raise Problem(key, "has no meaning beside vanes; remove one of the two")
    implied = {key: kind for key, kind in _OWN_KEYS.items() if getattr(section, key) is not None}
    usual: InletKind = "scroll" if section.family in WITH_A_SCROLL and not section.vanes else "slot"
    kind = section.inlet or next(iter(implied.values()), usual)
    for key, own in implied.items():
        if own != kind:
            raise Problem(key, f'is for inlet = "{own}", and this inlet is "{kind}"; remove it')
    if kind == "round" and section.inlet_diameter is None:
        raise Problem("inlet_diameter", f"is missing; a round inlet needs it{_equal_pipe(section)}")
    return kind


def _equal_pipe(section: CycloneSection) -> str:
    if section.family is None:
        return ""
    ratios = FAMILIES[section.family]
    diameter = math.sqrt(4 / math.pi * ratios["inlet_height"] * ratios["inlet_width"])
    return f'. "{diameter:.3f} D" has the area of the family\'s slot'


def scroll_wrap(section: CycloneSection) -> float:
    """Half a turn unless given, or as far as the next duct if that is less."""
    pitch = 2 * math.pi / (section.inlets or 1)
    if pitch < math.pi / 2:
        raise Problem("inlets", "must be at most 4, since a scroll wraps 90 deg or more")
    if section.scroll_wrap and section.scroll_wrap > pitch * (1 + 1e-9):
        raise Problem(
            "scroll_wrap", f"must be at most {math.degrees(pitch):.0f} deg, to end at the next duct"
        )
    return section.scroll_wrap or min(math.pi, pitch)


def check_ducts(geometry: Geometry, limits: Limits) -> None:
    assert geometry.inlet_height is not None and geometry.inlet_width is not None
    height_key, width_key = "inlet_height", "inlet_width"
    tallest, why = geometry.barrel_height, "the barrel's height"
    if geometry.inlet == "round":
        height_key = width_key = "inlet_diameter"
        tallest -= ROOF_GAP * geometry.diameter
        why += f" less {ROOF_GAP:g} D under the roof"
    limits.at_most(width_key, geometry.inlet_width, geometry.radius, "the body radius")
    limits.at_most(height_key, geometry.inlet_height, tallest, why)
    if geometry.inlet != "scroll":
        opening = min(MOST_OPEN * 2 * math.pi / geometry.inlets, math.pi / 2)
        widest = geometry.radius * (1 - math.cos(opening))
        why = f"for {geometry.inlets} ducts to fit round the barrel"
        limits.at_most(width_key, geometry.inlet_width, widest, why)
