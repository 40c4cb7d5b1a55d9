"""Recognises the names that solvers give their fields and columns."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from postproc.readers.options import ReadOptions
from postproc.tables import split_heading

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
}
_GAS_PHASES = ("air", "gas", "fluid", "continuous")
_COMPONENT_FORMS = (
    r"(?P<base>.+)[:_ \[](?P<axis>[012ijkxyzuvw])\]?",
    r"(?P<lead>mean[-_ ])?(?P<axis>[xyz]|axial|radial|swirl)[-_ ](?P<base>velocity|coordinate)",
    r"(?P<base>u|v|vel|velocity|umean|coordinate)(?P<axis>[xyz])",
    r"(?P<base>)(?P<axis>[xyzuvw])",
)
_CYLINDRICAL = ("axial", "radial", "swirl")
_AXIS_NAMES = (tuple("012"), tuple("ijk"), tuple("xyz"), tuple("uvw"), _CYLINDRICAL)


@dataclass(frozen=True)
class Found:
    """One name, or one for each component of a vector."""

    names: tuple[str, ...]
    unit: str
    is_mean: bool
    phase: str = ""


def _parse(name: str) -> tuple[str, bool, str]:
    """The plain name, whether it is a time mean, and its phase."""
    plain, means = re.subn(r"mean of|mean|time[-_ ]?average[d]?|average|\bavg\b", "", name)
    plain, _, phase = plain.partition(".")
    return re.sub(r"[^a-z0-9]", "", plain), means > 0, phase


def _candidates(names: Iterable[str]) -> list[tuple[str, Found]]:
    """Whole fields, and vectors put together from components, by name as the user would give it."""
    found = []
    vectors: dict[tuple[str, tuple[str, ...]], dict[int, tuple[str, str]]] = {}
    for original in names:
        name, unit = split_heading(original)
        found.append((name, Found((original,), unit, *_parse(name)[1:])))
        match = next(filter(None, (re.fullmatch(form, name) for form in _COMPONENT_FORMS)), None)
        if match:
            base = (match.groupdict().get("lead") or "") + (
                match["base"] or ("u" if match["axis"] in "uvw" else "")
            )
            # By set of axis names, or Fluent's SV_K would join SV_U and SV_V.
            axes = next(axes for axes in _AXIS_NAMES if match["axis"] in axes)
            vectors.setdefault((base, axes), {})[axes.index(match["axis"])] = (original, unit)
    for (base, axes), parts in vectors.items():
        if {0, 1} <= set(parts) and (len(parts) == 3 or axes != _CYLINDRICAL):
            originals = tuple(parts[axis][0] for axis in sorted(parts))
            vector = (base, Found(originals, parts[0][1], *_parse(base)[1:]))
            # Axial, radial and swirl are x, y and z in a 2-D case only, so they come last.
            found.insert(len(found) if axes == _CYLINDRICAL else 0, vector)
    return found


def recognise(
    names: Iterable[str], options: ReadOptions, *, vectors: Iterable[str] = ()
) -> dict[str, Found]:
    """The best field for each quantity, time means first. Raises ValueError if it is unclear.

    `vectors` are the names that hold whole vectors.
    """
    names, whole = list(names), set(vectors)
    candidates = _candidates(names)
    chosen: dict[str, Found] = {}
    for quantity, known in _NAMES.items():
        is_vector = quantity in ("position", "velocity")
        fitting = [
            (n, f) for n, f in candidates if is_vector == (len(f.names) > 1 or f.names[0] in whole)
        ]
        asked = {"velocity": options.velocity_field, "pressure": options.pressure_field}.get(
            quantity
        )
        if asked:
            matches = [found for name, found in fitting if name == split_heading(asked)[0]]
            if not matches:
                raise ValueError(
                    f"it has no {quantity} field named {asked}, only: {', '.join(names)}"
                )
        else:
            ranked = [
                (not f.is_mean, known.index(_parse(n)[0]), f)
                for n, f in fitting
                if _parse(n)[0] in known
            ]
            matches = _of_the_gas(
                [found for *_, found in sorted(ranked, key=lambda item: item[:2])],
                chosen.get("velocity"),
                quantity,
            )
        if matches:
            chosen[quantity] = matches[0]
    return chosen


def _of_the_gas(matches: list[Found], velocity: Found | None, quantity: str) -> list[Found]:
    if velocity is not None:
        return [found for found in matches if found.phase in ("", velocity.phase)]
    gas = [found for found in matches if found.phase in ("", *_GAS_PHASES)]
    if quantity == "velocity" and not gas and len({found.phase for found in matches}) > 1:
        raise ValueError(
            f"any of {', '.join(f.names[0] for f in matches)} could be the gas. Name it with --velocity-field"
        )
    return gas or matches
