"""[cfd.overrides]: entries of a case's files, as a spec gives them, checked and put in OpenFOAM's words.

A spec may come from a stranger, so nothing passes that makes OpenFOAM compile, load, run or include.
"""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from harness.design.turbulence import TURBULENCE_MODELS
from harness.spec.fields import Problem, suggest

KEY = "cfd.overrides"
MOST_ENTRIES, LONGEST_VALUE, DEEPEST = 200, 2000, 12
TIME_STEP = "system/controlDict/deltaT"
MODEL_ENTRIES = tuple(f"constant/turbulenceProperties/{k}/{k}Model" for k in ("RAS", "LES"))
# What openfoam.org calls the files that openfoam.com knows by these names.
ORG_NAMES = {
    "constant/transportProperties": "constant/physicalProperties",
    "constant/turbulenceProperties": "constant/momentumTransport",
    "constant/fvOptions": "constant/fvModels",
}
_TURBULENCE_FIELDS = ("R", "k", "epsilon", "omega")
_FILES = (
    *(f"0/{name}" for name in ("U", "p", "nut", *_TURBULENCE_FIELDS)),
    *ORG_NAMES,
    *(f"system/{name}" for name in ("controlDict", "fvSchemes", "fvSolution")),
    "system/blockMeshDict",
    "system/decomposeParDict",
)
# A dot parts two names, except in a pattern's ".*".
_SEPARATOR = re.compile(r"/|\.(?![*+])")
_NAME = re.compile(r"[A-Za-z_(.](?:[\w(),*+?|.:-]|\\[()])*", re.ASCII)
_NOT_IN_A_VALUE = re.compile(r"[^\w .,:*+|()<>\[\]-]", re.ASCII)
_CODE_NAME = re.compile(r"(?i).*libs|lib|.*code.*|functions|.*switches|.*expr(ession)?")
_CODE_WORD = re.compile(
    r"(?i)coded|codeStream|dynamicCode|systemCall|externalCoupled|\bexpr|\.so\b"
)
_VALUES_ONLY = (
    "overrides take values only, and no directives, macros, libraries, function objects or code"
)
# Entries that the rest of the work relies on, each with what to do instead.
_SET_ELSEWHERE = {
    r"[^/]+/[^/]+/FoamFile(/.*)?": "is the file's header, which says nothing of the flow",
    r"system/controlDict/(application|solvers?)(/.*)?": f"chooses a program; {_VALUES_ONLY}",
    r"system/controlDict/(start(From|Time)|stopAt|endTime|averagingStart|purgeWrite|runTimeModifiable"
    r"|write(Control|Interval|Frequency|Compression)|time(Format|Precision)|fileHandler)": (
        "is set by cyclone, which runs a case until it has settled and takes the mean from what is written"
    ),
    r"system/controlDict/(adjustTimeStep|maxCo|maxDeltaT)": (
        f'would vary the step, but the mean needs a fixed one; set "{TIME_STEP}"'
    ),
    r"constant/transportProperties/nu": "is also needed for tracking; set gas.viscosity",
    r"constant/turbulenceProperties/simulationType": "follows cfd.turbulence_model; set that",
    r"system/decomposeParDict/numberOfSubdomains": "follows cfd.ranks; set that",
    r"system/blockMeshDict/(scale|convertToMeters|vertices)": (
        "would change the shape that is measured; set the keys of [cyclone]"
    ),
}


def is_override(key: str) -> bool:
    return key.startswith(f"{KEY}.")


def entry_path(typed: str) -> str:
    """One spelling for all the ways to type it, in openfoam.com's names.

    >>> entry_path("momentumTransport.RAS.model"), entry_path("0/U.boundaryField/walls")
    ('constant/turbulenceProperties/RAS/RASModel', '0/U/boundaryField/walls')
    """
    parts = [part.strip().strip('"') for part in _SEPARATOR.split(typed)]
    files = {name: name for name in _FILES} | {org: com for com, org in ORG_NAMES.items()}
    for name, file in files.items():
        for spelling in (name.split("/"), name.split("/")[1:]):
            if [part.lower() for part in parts[: len(spelling)]] == [s.lower() for s in spelling]:
                path = "/".join([file, *parts[len(spelling) :]])
                return re.sub(
                    r"^(constant/turbulenceProperties/(RAS|LES))/model$", r"\1/\2Model", path
                )
    return "/".join(parts)


def _leaves(table: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping) and (above + key).count("/") <= DEEPEST:
            yield from _leaves(value, f"{above}{key}/")
        else:
            yield above + key, value


def _text(value: Any, depth: int = 0) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return str(value) if isinstance(value, int) else f"{value:.10g}"
    if isinstance(value, list) and depth < DEEPEST:
        return "(" + " ".join(_text(item, depth + 1) for item in value) + ")"
    if not isinstance(value, str) or not value.strip():
        raise ValueError("must be a number, a word, true or false, or a list of those")
    return " ".join(value.split())


def _is_balanced(text: str) -> bool:
    brackets = re.sub(r"\\.|[^()\[\]]", "", text)
    while brackets != (fewer := brackets.replace("()", "").replace("[]", "")):
        brackets = fewer
    return not brackets


def _check(path: str, text: str) -> None:
    folder, file, *names = [*path.split("/"), ""][: max(2, path.count("/") + 1)]
    if f"{folder}/{file}" not in _FILES:
        raise ValueError(
            f"does not start with a file of the case; {suggest(f'{folder}/{file}', _FILES)}"
        )
    if not names:
        raise ValueError(f'is a whole file; name an entry of it, as in "{path}/NAME"')
    if len(text) > LONGEST_VALUE or len(path) > LONGEST_VALUE:
        raise ValueError(f"is longer than the limit of {LONGEST_VALUE} characters")
    for name in names:
        if _CODE_NAME.fullmatch(name) or name.startswith(("#", "$")):
            raise ValueError(f"is refused: {_VALUES_ONLY}")
        if not (_NAME.fullmatch(name) and _is_balanced(name)):
            raise ValueError(f"has {name!r}, which is no name of an entry")
    if found := _NOT_IN_A_VALUE.search(text) or _CODE_WORD.search(text):
        hint = "; leave out the semicolon" if found[0] == ";" else ""
        raise ValueError(f"may not hold {found[0]!r}: {_VALUES_ONLY}{hint}")
    if not _is_balanced(text):
        raise ValueError("has a bracket without its partner")
    if unit := re.fullmatch(r"(?:uniform )?[-+]?[\d.]+(?:e[-+]?\d+)?( ?[a-df-zA-Z]\w*|,\d+)", text):
        raise ValueError(
            f"ends in {unit[1].strip()!r}; OpenFOAM takes a plain number in SI, such as 0.002"
        )
    for pattern, reason in _SET_ELSEWHERE.items():
        if re.fullmatch(pattern, path):
            raise ValueError(reason)
    if path in MODEL_ENTRIES and text in TURBULENCE_MODELS:
        raise ValueError(f'has a key of its own; set cfd.turbulence_model = "{text}"')
    if path == TIME_STEP and not (re.fullmatch(r"\d*\.?\d+(e-?\d+)?", text) and float(text) > 0):
        raise ValueError("must be a number of seconds above zero")


def read_overrides(given: object) -> dict[str, str] | None:
    """Where an entry is given twice, as by a spec and its sweep, the later stands."""
    if not isinstance(given, Mapping):
        raise ValueError(f"must be a section, [{KEY}]")
    found = {}
    for count, (typed, value) in enumerate(_leaves(given), 1):
        if count > MOST_ENTRIES:
            raise ValueError(f"has more than the limit of {MOST_ENTRIES} entries")
        path = entry_path(typed)
        try:
            found[path] = _text(value)
            _check(path, found[path])
        except ValueError as error:
            raise ValueError(f"{path[:200]!r} {error}") from None
    for path in found:
        if any(other.startswith(f"{path}/") for other in found):
            raise ValueError(f"{path!r} is given both a value and entries of its own; keep one")
    return dict(sorted(found.items())) or None


def check_files_exist(overrides: Mapping[str, str], model: str, *, is_3d: bool) -> None:
    absent = {
        f"0/{name}/": f"{model} has no field {name}"
        for name in _TURBULENCE_FIELDS
        if name not in TURBULENCE_MODELS[model].fields
    }
    unused = "LES" if TURBULENCE_MODELS[model].fields else "RAS"
    absent[f"constant/turbulenceProperties/{unused}/"] = f"{model} does not read {unused}"
    if is_3d:
        absent["system/blockMeshDict/"] = "a 3-D case has no blockMeshDict"
    for path in overrides:
        for start, reason in absent.items():
            if path.startswith(start):
                raise Problem(KEY, f"{path!r} can have no effect: {reason}")


def with_entry_paths(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of a sweep, with each override's in the one spelling."""
    return {
        f"{KEY}.{entry_path(key.removeprefix(f'{KEY}.'))}" if is_override(key) else key: value
        for key, value in settings.items()
    }
