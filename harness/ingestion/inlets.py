"""The ducts that a mesh shows, as the nearest of a design's inlets; and what that leaves out."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

from harness.design.geometry import ROOF_GAP, Geometry
from postproc.inference.mouths import Mouth
from postproc.inference.openings import Inlet
from postproc.warning_codes.ingestion import UNUSUAL_INLET

MOST_MISFIT = 0.08
_LEAST_WRAP = math.pi / 2
_WRAP_STEP = math.radians(5)  # a mesh shows it no better
_MOST_WRAP_MISFIT = math.radians(21)  # a spiral stops up to this far short of the next tongue
_MOST_UNEVEN_SPACING = math.radians(5)
_MOST_SLOPE = math.radians(3)
# In body diameters: a plate's thickness or half a cell, and the room for a weld.
_MOST_ARM_MISFIT = 0.03
_MOST_TOP_MISFIT = 0.05


def _kind(mouth: Mouth) -> str:
    return "scroll" if mouth.is_scroll else "round" if mouth.duct.is_circle else "slot"


def with_inlet(geometry: Geometry, inlet: Inlet) -> Geometry:
    """Equal ducts of the largest one's kind, which together have the area of all."""
    assert inlet.area
    count, mouths = inlet.count, inlet.mouths
    area, pitch, kind = inlet.area / count, 2 * math.pi / count, _kind(mouths[0])
    height = fmean(mouth.duct.height * mouth.duct.fill**0.5 for mouth in mouths)
    slots = replace(
        geometry,
        inlet="slot",
        inlets=count,
        inlet_height=height,
        inlet_width=area / height,
        scroll_wrap=None,
        vanes=None,
    )
    if kind == "round":
        bore = math.sqrt(4 * area / math.pi)
        return replace(slots, inlet="round", inlet_height=bore, inlet_width=bore)
    if kind == "scroll" and pitch >= _LEAST_WRAP:
        wrap = _WRAP_STEP * round(fmean(m.wrap for m in mouths if m.wrap) / _WRAP_STEP)
        wrap = pitch if wrap > pitch - _MOST_WRAP_MISFIT else max(wrap, _LEAST_WRAP)
        return replace(slots, inlet="scroll", scroll_wrap=wrap)
    return slots


def _listed(values: Sequence[float]) -> str:
    *most, last = (f"{value:.3g}" for value in values)
    return f"{', '.join(most)} and {last}"


def _traits_of_one(mouth: Mouth, diameter: float) -> Iterator[str]:
    duct, kind = mouth.duct, _kind(mouth)
    if (end := duct.end) and end.section_in_words != duct.section_in_words:
        yield (
            f"goes from {end.section_in_words} at its end to {duct.section_in_words} at the body"
        )
    elif duct.section != "rectangular" and kind != "round":
        yield f"is {duct.section_in_words}"
    if abs(mouth.outside - mouth.is_scroll) * duct.width > _MOST_ARM_MISFIT * diameter:
        if mouth.outside < 0:
            yield f"lies {-mouth.outside * duct.width:.3g} m inside the barrel's tangent"
        elif mouth.outside > 1:
            yield f"stands {(mouth.outside - 1) * duct.width:.3g} m clear of the barrel"
        else:
            yield f"has {100 * round(mouth.outside * 20) / 20:.0f}% of its width outside the barrel"
    if mouth.wrap and not mouth.is_even:
        yield "has a scroll that does not narrow evenly"
    if mouth.wrap and mouth.wrap < _LEAST_WRAP - _MOST_WRAP_MISFIT:
        yield f"has a scroll of only {math.degrees(mouth.wrap):.0f} deg"
    if abs(mouth.slope) > _MOST_SLOPE:
        yield f"slopes by {math.degrees(mouth.slope):.0f} degrees"
    if abs(mouth.top / diameter - ROOF_GAP * (kind == "round")) > _MOST_TOP_MISFIT:
        yield f"has its top {abs(mouth.top):.3g} m {'below' if mouth.top > 0 else 'above'} the roof"


def _traits_of_several(inlet: Inlet) -> Iterator[str]:
    mouths, ducts = inlet.mouths, [mouth.duct for mouth in inlet.mouths]
    if len(kinds := dict.fromkeys(map(_kind, mouths))) > 1:
        yield f"are of different kinds, {' and '.join(kinds)}"
    for what, unit, values in (
        ("heights", "m", [duct.height for duct in ducts]),
        ("widths", "m", [duct.width for duct in ducts]),
        ("speeds", "m/s", [duct.flow_rate / duct.area for duct in ducts]),
        ("wraps", "deg", [math.degrees(mouth.wrap) for mouth in mouths if mouth.wrap]),
    ):
        if values and max(values) - min(values) > 2 * MOST_MISFIT * fmean(values):
            yield f"have unequal {what}, {_listed(values)} {unit}"
    span = 2 * math.pi / inlet.copies
    places = sorted((mouth.azimuth - mouths[0].azimuth) % span for mouth in mouths)
    gaps = [after - before for before, after in zip(places, [*places[1:], span], strict=True)]
    if max(abs(gap - span / len(gaps)) for gap in gaps) > _MOST_UNEVEN_SPACING:
        yield f"are unevenly spaced, {_listed([round(math.degrees(gap)) for gap in gaps])} deg apart"
    if mouths[0].is_scroll and 2 * math.pi / inlet.count < _LEAST_WRAP:
        yield "are too many for a design's scrolls"


def inlet_in_words(geometry: Geometry) -> str:
    if geometry.vanes:
        return geometry.inlet_description
    size = f"{geometry.inlet_height:.3g} m high and {geometry.inlet_width:.3g} m wide"
    size = f"{geometry.inlet_diameter:.3g} m across" if geometry.inlet_diameter else size
    return f"{'a ' if geometry.inlets == 1 else ''}{geometry.inlet_description}, {size}"


def inlet_warnings(inlet: Inlet | None, diameter: float, used: Geometry | None) -> list[str]:
    """How the ducts differ from every inlet that a design can have, and what was `used` instead."""
    if not (inlet and inlet.mouths):
        return []
    traits = [" and ".join(_traits_of_one(mouth, diameter)) for mouth in inlet.mouths]
    if inlet.count == 1:
        said = [f"The inlet {trait}." for trait in traits if trait]
    else:
        together = "; they ".join(_traits_of_several(inlet))
        said = [f"The {inlet.count} inlet ducts {together}."] if together else []
        subject = "Each inlet duct" if len(set(traits)) == 1 else "One inlet duct"
        said += [f"{subject} {trait}." for trait in dict.fromkeys(traits) if trait]
    if said and used:
        said.append(
            f"The design and the models have {inlet_in_words(used)}, which is not this cyclone's inlet."
        )
    return [UNUSUAL_INLET(" ".join(said))] if said else []


def inlet_misfits(inlet: Inlet, given: Geometry) -> list[str]:
    """Between the ducts and a spec's, each to follow the word "its"."""
    if given.vanes or not inlet.mouths:
        return []
    found = with_inlet(given, inlet)
    if (found.inlet, found.inlets) != (given.inlet, given.inlets):
        return [f"gas enters by {inlet_in_words(found)}, not {inlet_in_words(given)}"]
    misfits = [
        f"inlet {side} is {ours:.3g} m, not {theirs:.3g}"
        for side in (("diameter",) if given.inlet == "round" else ("height", "width"))
        for ours, theirs in [[getattr(shape, f"inlet_{side}") for shape in (found, given)]]
        if abs(ours / theirs - 1) > MOST_MISFIT
    ]
    if found.scroll_wrap and given.scroll_wrap:
        most = max(MOST_MISFIT * given.scroll_wrap, _MOST_WRAP_MISFIT)
        if abs(found.scroll_wrap - given.scroll_wrap) > most:
            wraps = map(math.degrees, (found.scroll_wrap, given.scroll_wrap))
            misfits.append("scroll wraps {:.0f} deg, not {:.0f}".format(*wraps))
    return misfits
