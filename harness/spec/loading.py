"""From a spec file to its design points, every one checked."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from harness.design.geometry import Geometry
from harness.design.point import Design, TrackingSettings
from harness.spec.conditions import build_cfd, build_dust, build_gas, total_flow_rate
from harness.spec.document import Document, describe, parse_document, suggest_key, with_value
from harness.spec.fields import Problem
from harness.spec.schema import CycloneSection, Spec
from harness.spec.shape import build_geometry
from harness.spec.sweep import MOST_CASES, Settings, expand_sweep
from postproc.errors import InputError
from postproc.text import read_text

MOST_BYTES = 1_000_000
_FLOW_KEYS = ("flow.inlet_velocity", "flow.rate", "flow.standard_rate")

Specs = str | PathLike[str] | Design | Sequence[str | PathLike[str] | Design]


def load_spec(path: str | PathLike[str]) -> list[Design]:
    """One design for each case of the spec. Raises InputError if any of them is impossible."""
    path = Path(path)
    text = read_text(path, limit=MOST_BYTES)
    return [
        replace(design, spec_text=text) for design in designs_of(parse_document(text, path), path)
    ]


def read_document(path: Path) -> Document:
    return parse_document(read_text(path, limit=MOST_BYTES), path)


def load_with_overrides(spec: Path | Document, overrides: Settings) -> Design:
    """One design, from a spec with some keys set by command-line options."""
    if isinstance(spec, Path):
        return design_at(read_document(spec), overrides, spec, str(spec))
    return design_at(spec, overrides, Path("options"), "options")


def load_specs(specs: Specs) -> list[Design]:
    given = [specs] if isinstance(specs, str | PathLike | Design) else specs
    designs = [
        d for spec in given for d in ([spec] if isinstance(spec, Design) else load_spec(spec))
    ]
    if not 1 <= len(designs) <= MOST_CASES:
        raise InputError(f"There are {len(designs)} cases; a campaign takes 1 to {MOST_CASES}.")
    name, count = Counter(design.name for design in designs).most_common(1)[0]
    if count > 1:
        raise InputError(
            f'Two cases are named {name}. Start each spec with a name = "..." of its own.'
        )
    return designs


def load_one(spec: Specs) -> Design:
    design, *others = load_specs(spec)
    if others:
        raise InputError(
            f"This takes one cyclone, but the spec has {len(others) + 1} cases. Remove its [sweep]."
        )
    return design


def designs_of(document: Document, path: Path) -> list[Design]:
    try:
        cases = expand_sweep(document.get("sweep", {}), path.parent)
    except Problem as problem:
        raise InputError(f"{path}: {describe(document, problem.key)}: {problem.reason}") from None
    if cases == [{}]:
        return [design_at(document, {}, path, str(path))]
    numbers = [f"{number:0{max(3, len(str(len(cases))))}}" for number in range(1, len(cases) + 1)]
    return [
        design_at(document, settings, path, f"{path}, sweep case {number}", number)
        for number, settings in zip(numbers, cases, strict=True)
    ]


def design_at(
    document: Document, settings: Settings, path: Path, place: str, number: str = ""
) -> Design:
    """The spec at `path` with some keys set. Errors start with `place`."""
    document = {key: value for key, value in document.items() if key not in ("sweep", "optimise")}
    # A swept flow stands in for the spec's own, however that was given.
    if set(_FLOW_KEYS) & set(settings):
        document["flow"] = {}
    for key, value in settings.items():
        try:
            document = with_value(document, key, value)
        except KeyError:
            raise InputError(f"{place}: sweep.{key}: the spec has no such place to set") from None
    try:
        return _build(Spec.model_validate(document), settings, path, number)
    except ValidationError as error:
        # A misspelt key explains the missing one, so it comes first.
        details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
        problems = [_explain(detail) for detail in details[:10]]
    except Problem as problem:
        problems = [problem]
    raise InputError(
        "\n".join(f"{place}: {describe(document, p.key)}: {p.reason}" for p in problems)
    )


def _explain(detail: ErrorDetails) -> Problem:
    key = ".".join(str(part) for part in detail["loc"])
    reasons = {
        "missing": "is missing; add it",
        "model_type": f"must be a section, [{key}]",
        "string_pattern_mismatch": "must be one line of text",
    }
    if detail["type"] == "extra_forbidden":
        return Problem(key, f"unknown key; {suggest_key(key)}")
    return Problem(key, reasons.get(detail["type"], detail["msg"].removeprefix("Value error, ")))


def _geometry(section: CycloneSection, prefix: str) -> Geometry:
    try:
        return build_geometry(section)
    except Problem as problem:
        raise Problem(f"{prefix}.{problem.key}", problem.reason) from None


def _build(spec: Spec, settings: Settings, path: Path, number: str) -> Design:
    name = "-".join(filter(None, [spec.name or path.stem, "" if "name" in settings else number]))
    gas = build_gas(spec.gas)
    dust = build_dust(spec.dust, gas, path.parent) if spec.dust else None
    sections = {"cyclone": spec.cyclone} | {f"stage.{i}": s for i, s in enumerate(spec.stage)}
    stages = [(section, _geometry(section, prefix)) for prefix, section in sections.items()]
    rate = total_flow_rate(spec.flow, stages[0][1], spec.cyclone.tubes, gas)
    design = None
    for section, geometry in reversed(stages):
        design = Design(
            name=name,
            geometry=geometry,
            gas=gas,
            flow_rate=rate / section.tubes,
            dust=dust,
            family=section.family,
            tubes=section.tubes,
            cfd=build_cfd(spec.cfd, stages[0][1]),
            tracking=TrackingSettings(**dict(spec.tracking)),
            swept=settings,
            next_stage=design,
        )
    assert design is not None
    return design
