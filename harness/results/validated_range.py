"""The numbers that place a design among others, and how far it lies outside a range of them."""

import math
from collections.abc import Callable, Iterable, Mapping

from harness.design.point import Design
from harness.models.base import LIGHT_CONCENTRATION

Variable = Callable[[Design], float | None]
Range = dict[str, tuple[float, float]]


def _ratio(key: str) -> Variable:
    return lambda design: (
        (size := getattr(design.geometry, key)) and size / design.geometry.diameter
    )


def _slot_height_ratio(design: Design) -> float | None:
    """Of the one slot that has the area of all the ducts, since the area sets the swirl."""
    shape = design.geometry
    return None if shape.vanes else shape.inlet_sides[0] / shape.diameter


# Designs that agree in these have similar flows.
SIMILARITY: dict[str, Variable] = {
    "De/D": _ratio("outlet_diameter"),
    "a/D": _slot_height_ratio,
    "b/D": _ratio("inlet_width"),
    "S/D": _ratio("vortex_finder_length"),
    "h/D": _ratio("barrel_height"),
    "H/D": _ratio("total_height"),
    "B/D": _ratio("dust_outlet_diameter"),
    "vane_angle_deg": lambda d: math.degrees(d.geometry.vanes.angle) if d.geometry.vanes else None,
    "reynolds_number": lambda d: d.reynolds_number,
}


def range_of(designs: Iterable[Design], variables: Mapping[str, Variable] = SIMILARITY) -> Range:
    listed = list(designs)
    values = {
        name: [value for design in listed if (value := measure(design))]
        for name, measure in variables.items()
    }
    return {name: (min(given), max(given)) for name, given in values.items() if given}


def distances_of(values: Mapping[str, float | None], known: Range) -> dict[str, float]:
    """In factors of two for the shape, and of ten for the Reynolds number, which matters less."""
    found = {}
    for name in SIMILARITY:
        if name in known and (value := values[name]):
            least, most = known[name]
            if not least / 1.001 <= value <= most * 1.001:
                factor = max(least / value, value / most)
                found[name] = math.log(factor, 10 if name == "reynolds_number" else 2)
    return found


def distances_in_shape(design: Design, known: Range) -> dict[str, float]:
    return distances_of({name: measure(design) for name, measure in SIMILARITY.items()}, known)


def unmeasured_features(design: Design) -> dict[str, float]:
    """What none of the measured cyclones had: each is one step, or one for each tenfold loading."""
    shape, found = design.geometry, {}
    if shape.inlet != "slot":
        found[f"{shape.inlet} inlet"] = 1.0
    if shape.inlets > 1:
        found[f"{shape.inlets} inlets"] = 1.0
    if shape.vortex_finder_lip_diameter:
        found["tapered vortex finder"] = 1.0
    if shape.roughness > 0:
        found["wall roughness"] = 1.0
    if design.cfd.dust_friction:
        found["dust_friction"] = 1.0
    excess = ((design.dust and design.dust.concentration) or 0.0) / LIGHT_CONCENTRATION
    return found | {"dust loading": math.log10(excess)} if excess > 1.001 else found


def distances_outside(design: Design, known: Range) -> dict[str, float]:
    """From the measurements that the CFD was compared with, whose shapes span `known`."""
    return distances_in_shape(design, known) | unmeasured_features(design)


def widening_at(distances: Iterable[float]) -> float:
    """Each step outside is assumed to add an independent error as large as the one inside."""
    return math.hypot(1.0, max(distances, default=0.0))


def widening(design: Design, known: Range) -> float:
    return widening_at(distances_outside(design, known).values())


def widening_in_words(factor: float, reasons: Iterable[str]) -> str:
    """
    >>> widening_in_words(1.002, ["barrel height"])
    'only a little wider; not validated for: barrel height'
    """
    width = f"{factor:.2f} times as wide" if factor >= 1.05 else "only a little wider"
    return f"{width}; not validated for: {', '.join(reasons)}"


def worth_naming(distances: Mapping[str, float]) -> tuple[str, ...]:
    """Those that widen a band by 3 % or more."""
    return tuple(name for name, steps in distances.items() if steps >= 0.25)
