"""Recognises the names that solvers give their fields and columns."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from postproc.readers.options import ReadOptions
from postproc.tables import split_heading
from postproc.warning_codes.reading import FIELD_CHOICE

# For each quantity, its names in order of preference, without case, spaces or punctuation.
_NAMES = {
    "position": ("", "points", "point", "coordinate", "coordinates", "position", "centroid", "c"),
    "velocity": ("u", "velocity", "vel", "v", "sv"),
    "pressure": (
        "p",
        "staticpressure",
        "pressure",
        "svp",
        "pressurestatic",
        "absolutepressure",
        "prgh",
    ),
    "stress": ("r", "turbulencepropertiesr", "reynoldsstress"),
    "resolved_stress": ("uprime2",),
    "turbulent_energy": (
        "k",
        "turbkineticenergy",
        "turbulentkineticenergy",
        "turbulencekineticenergy",
        "turbulentenergykinetic",
        "svk",
        "tke",
    ),
    "dissipation": (
        "epsilon",
        "turbdissrate",
        "turbulentdissipationrate",
        "turbulentdissipation",
        "turbulenceeddydissipation",
        "svd",
    ),
    "frequency": ("omega", "specificdissrate", "specificdissipationrate", "svo"),
    "eddy_viscosity": ("nut",),
    "density": ("rho", "density", "thermorho", "svdensity"),
    "viscosity": (
        "mu",
        "thermomu",
        "viscositylam",
        "dynamicviscosity",
        "molecularviscosity",
        "viscositymolecular",
        "svmulam",
    ),
    "temperature": ("t", "temperature", "statictemperature", "svt"),
    "valid": ("vtkvalidpointmask",),
}
_QUANTITY = {name: quantity for quantity, names in _NAMES.items() for name in names}
GAS_PROPERTIES = ("density", "viscosity", "temperature")
_GAS_PHASES = ("air", "gas", "fluid", "continuous")
_MEAN = re.compile(r"mean of|mean|\.?trnavg|time[-_ ]?averaged?|average|\bavg\b")
# OpenFOAM adds the name of an averaging window after the mean's name and any phase.
_WINDOWED = re.compile(
    r"(?P<head>\S*[a-z\d]mean(\.[^_]+)?)_(?P<window>(?![xyz\d]$|magnitude).+?)(?P<tail>[_:][xyz\d])?"
)
# CFX's other statistics and derivatives are named as phases are.
_DERIVED = re.compile(r"\.(trn|gradient|curl|divergence|beta)")
_PHASE_FIRST = re.compile(rf"({'|'.join(_GAS_PHASES)}|phase-\d+)-(.+)")
_TURNING = "axial|radial|swirl|tangential|circumferential|azimuthal|theta"
_COMPONENT_FORMS = (
    rf"(?P<axis>[xyz]|{_TURNING})[-_ ](?P<base>(velocity|coordinate)(\..+)?)",
    rf"(?P<base>u|v|vel|velocity)[-_ ]?(?P<axis>{_TURNING}|r|t|tan|ax)",
    r"(?P<base>.+)[:_ \[](?P<axis>[012ijkxyzuvw])\]?",
    r"(?P<base>u|v|vel|velocity|coordinate)(?P<axis>[xyz])",
    r"(?P<base>)(?P<axis>[xyzuvw])",
)
CYLINDRICAL = ("axial", "radial", "swirl")
_AXIS_NAMES = (tuple("012"), tuple("ijk"), tuple("xyz"), tuple("uvw"), CYLINDRICAL)
_TURNING_AXES = {"axial": "axial", "ax": "axial", "radial": "radial", "r": "radial"}


@dataclass(frozen=True)
class Found:
    """One name, or one for each of a vector's `axes`.

    `kind` is "" for an instant, and else "mean" and the name of any window. `note` tells the user
    of a choice among several.
    """

    names: tuple[str, ...]
    unit: str
    kind: str = ""
    phase: str = ""
    plain: str = ""
    axes: tuple[str, ...] = ()
    note: str = ""

    @property
    def is_mean(self) -> bool:
        return bool(self.kind)

    @property
    def is_cylindrical(self) -> bool:
        return bool(set(self.axes) & set(CYLINDRICAL))

    @property
    def quantity(self) -> str | None:
        return _QUANTITY.get(self.plain)


def _without_kind(name: str) -> tuple[str, str]:
    window = ""
    if match := _WINDOWED.fullmatch(name):
        name, window = match["head"] + (match["tail"] or ""), " " + match["window"]
    name, means = _MEAN.subn("", name)
    name = re.sub(r"([-_ ])[-_ ]+", r"\1", name).strip("-_ ")
    if match := _PHASE_FIRST.fullmatch(name):
        name = f"{match[2]}.{match[1]}"
    return name, f"mean{window}" if means else ""


def _without_phase(name: str) -> tuple[str, str]:
    """The phase follows a dot in OpenFOAM, and comes before it in CFX."""
    name = re.sub(r"\.(.+)prime2$", r"prime2.\1", name)
    left, dot, right = name.partition(".")
    first, second = (re.sub(r"[^a-z0-9]", "", part) for part in (left, right))
    if dot and second and first not in _QUANTITY and second in _QUANTITY:
        return second, left
    return first, right


def parse(original: str) -> Found:
    """
    >>> found = parse("U.airPrime2Mean_last")
    >>> found.quantity, found.phase, found.kind
    ('resolved_stress', 'air', 'mean last')
    """
    heading, unit = split_heading(original)
    name, kind = _without_kind(heading)
    plain, phase = _without_phase(name)
    # A small t is the time.
    is_other = _DERIVED.search(name) or (plain == "t" and not original.startswith("T"))
    return Found((original,), unit, kind, phase, "?" if is_other else plain)


def _vectors(names: Iterable[str]) -> list[Found]:
    """Those that are put together from components."""
    groups: dict[tuple[str, str, tuple[str, ...]], dict[str, str]] = {}
    for original in names:
        name, kind = _without_kind(split_heading(original)[0])
        match = next(filter(None, (re.fullmatch(form, name) for form in _COMPONENT_FORMS)), None)
        if match and not _DERIVED.search(name):
            axis = match["axis"]
            if not any(axis in axes for axes in _AXIS_NAMES[:-1]):
                axis = _TURNING_AXES.get(axis, "swirl")
            base = match["base"] or ("u" if axis in "uvw" else "")
            # By set of axis names, or Fluent's SV_K would join SV_U and SV_V.
            axes = next(axes for axes in _AXIS_NAMES if axis in axes)
            groups.setdefault((base, kind, axes), {}).setdefault(axis, original)
    found = []
    for (base, kind, axes), parts in groups.items():
        plain, phase = _without_phase(base)
        needed = set(axes[:2])
        if axes == CYLINDRICAL and _QUANTITY.get(plain) == "velocity":
            cartesian = groups.get((base, kind, tuple("xyz")), {})
            parts = ({"axial": cartesian["z"]} if set(cartesian) == {"z"} else {}) | parts
            needed = {"swirl"}
        if needed <= set(parts):
            present = tuple(axis for axis in axes if axis in parts)
            originals = tuple(parts[axis] for axis in present)
            found.append(
                Found(originals, split_heading(originals[0])[1], kind, phase, plain, present)
            )
    return found


def _called(found: Found, asked: str) -> bool:
    """A vector goes by the name of any component, or by what they share."""
    wanted = parse(asked)
    if split_heading(asked)[0] in (split_heading(name)[0] for name in found.names):
        return True
    return bool(found.axes) and (wanted.plain, wanted.kind, wanted.phase) == (
        found.plain,
        found.kind,
        found.phase,
    )


def _ranked(candidates: list[Found], quantity: str, asked: str | None = None) -> list[Found]:
    if asked:
        return [found for found in candidates if _called(found, asked)][:1]
    # Cylindrical components need an axis, so they come last.
    return sorted(
        (found for found in candidates if found.quantity == quantity),
        key=lambda f: (
            f.is_cylindrical,
            not f.is_mean,
            f.kind,
            _NAMES[quantity].index(f.plain),
            not f.axes,
        ),
    )


def _of_the_gas(velocities: list[Found]) -> list[Found]:
    gas = [f for f in velocities if f.phase == "" or f.phase.startswith(_GAS_PHASES)]
    if not gas and len({found.phase for found in velocities}) > 1:
        raise ValueError(
            f"any of {', '.join(f.names[0] for f in velocities)} could be the gas. Name it with --velocity-field"
        )
    return gas or velocities


def _pair(
    velocities: list[Found], pressures: list[Found], options: ReadOptions
) -> dict[str, Found]:
    """A velocity and a pressure of one kind: both of an instant, or both the same mean."""
    pairs = [
        (velocity, pressure)
        for velocity in _of_the_gas(velocities)
        for pressure in pressures
        if velocity.kind == pressure.kind
        and (pressure.phase in ("", "mixture", velocity.phase) or options.pressure_field)
    ]
    velocity = pairs[0][0] if pairs else _of_the_gas(velocities)[0]
    notes = []
    if pressures and not pairs:
        clash = f"{velocity.names[0]} and {pressures[0].names[0]} are not of one kind"
        if options.pressure_field:
            raise ValueError(f"{clash}: name two instants, or two means over the same time")
        notes.append(f"The pressure was left out: {clash}. Export both as means, or neither.")
    others = [
        other.names[0]
        for other in velocities
        if (other.is_mean and other.kind != velocity.kind) or other.phase != velocity.phase
    ]
    if others:
        why = "" if velocity.is_mean or not pairs else ", to go with the pressure"
        notes.append(
            f"The velocity is {velocity.names[0]}{why}, not {' or '.join(others[:5])}; --velocity-field picks another."
        )
    chosen = {"velocity": replace(velocity, note=FIELD_CHOICE(" ".join(notes)))}
    return chosen | ({"pressure": pairs[0][1]} if pairs else {})


def recognise(
    names: Iterable[str], options: ReadOptions, *, vectors: Iterable[str] = ()
) -> dict[str, Found]:
    """The best field for each quantity, time means first. Raises ValueError if it is unclear.

    `vectors` are the names that hold whole vectors.
    """
    names, whole = list(names), set(vectors)
    scalars = [parse(name) for name in names if name not in whole]
    directed = _vectors(n for n in names if n not in whole) + [
        parse(n) for n in names if n in whole
    ]
    velocities = _ranked(directed, "velocity", options.velocity_field)
    pressures = _ranked(scalars, "pressure", options.pressure_field)
    for quantity, asked, found in (
        ("velocity", options.velocity_field, velocities),
        ("pressure", options.pressure_field, pressures),
    ):
        if asked and not found:
            raise ValueError(f"it has no {quantity} field named {asked}, only: {', '.join(names)}")
    chosen = {"position": found[0]} if (found := _ranked(directed, "position")) else {}
    if not velocities:
        return chosen
    chosen |= _pair(velocities, pressures, options)
    velocity = chosen["velocity"]
    for quantity in list(_NAMES)[3:]:
        fitting = [f for f in _ranked(scalars, quantity) if f.phase in ("", velocity.phase)]
        if fitting:
            chosen[quantity] = min(
                fitting, key=lambda f: (f.phase != velocity.phase, f.kind != velocity.kind)
            )
    return chosen
