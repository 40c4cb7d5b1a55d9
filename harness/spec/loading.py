"""From specs, as files, dicts or designs, to design points, every one checked."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from harness.design.point import Design
from harness.spec.building import design_at, with_settings
from harness.spec.cases import designs_of, log_gas_warnings
from harness.spec.document import MOST_CASES, Document, Settings, parse_document
from harness.spec.quantities import check_separators
from harness.spec.restating import check_design
from harness.spec.values import from_python
from postproc.errors import InputError
from postproc.readers.surface_formats import refuse_surface
from postproc.text import read_text

MOST_BYTES = 1_000_000

Source = str | PathLike[str] | Mapping[str, Any]
Specs = Source | Design | Sequence[Source | Design]


def load_spec(path: Source) -> list[Design]:
    """One design for each case of the spec. Raises InputError if any of them is impossible."""
    return _load(path, "design")


def make_design(mapping: Mapping[str, Any]) -> Design:
    """A checked design from a dict with the sections and keys of a spec.

    A quantity is text with a unit, or a number in SI: kelvin, radians, absolute pascals.

    >>> cyclone = {"family": "lapple", "diameter": "12 in"}
    >>> round(make_design({"cyclone": cyclone, "flow": {"rate": 0.2}}).inlet_velocity, 1)
    17.2
    """
    return _only(designs_of(_document_from(mapping, "design"), Path("design")))


def _document_from(mapping: Mapping[str, Any], place: str) -> Document:
    given = from_python(mapping, place)
    dotted = {key: value for key, value in given.items() if "." in key}
    sections = {key: value for key, value in given.items() if key not in dotted}
    return sections | with_settings(sections, dotted, place)


def _load(spec: Source, unnamed: str) -> list[Design]:
    if isinstance(spec, Mapping):
        return designs_of(_document_from(spec, unnamed), Path(unnamed))
    if not isinstance(spec, str | PathLike):
        raise InputError(f"A spec is a path, a dict or a Design, not a {type(spec).__name__}.")
    path = Path(spec)
    refuse_surface(path)
    text = read_text(path, limit=MOST_BYTES)
    return designs_of(parse_document(text, path), path, text)


def read_document(spec: Path | Mapping[str, Any]) -> Document:
    if isinstance(spec, Mapping):
        return _document_from(spec, "spec")
    refuse_surface(spec)
    return parse_document(read_text(spec, limit=MOST_BYTES), spec)


def load_with_overrides(spec: Path | Document, overrides: Settings) -> Design:
    """One design, from a spec with some keys set by command-line options."""
    check_separators(overrides, "options")
    if isinstance(spec, Path):
        design = design_at(read_document(spec), overrides, spec, str(spec))
    else:
        design = design_at(spec, overrides, Path("options"), "options")
    log_gas_warnings([design])
    return design


def load_specs(specs: Specs) -> list[Design]:
    is_one = isinstance(specs, str | Mapping) or not isinstance(specs, Iterable)
    given: list[Any] = [specs] if is_one else list(specs)  # type: ignore[arg-type]
    designs = []
    for number, spec in enumerate(given, start=1):
        if isinstance(spec, Design):
            check_design(spec)
            designs.append(spec)
        else:
            designs += _load(spec, f"design-{number}" if len(given) > 1 else "design")
    if not 1 <= len(designs) <= MOST_CASES:
        raise InputError(f"There are {len(designs)} cases; a campaign takes 1 to {MOST_CASES}.")
    name, count = Counter(design.name for design in designs).most_common(1)[0]
    if count > 1:
        raise InputError(
            f'Two cases are named {name}. Start each spec with a name = "..." of its own.'
        )
    return designs


def load_one(spec: Specs) -> Design:
    return _only(load_specs(spec))


def _only(designs: list[Design]) -> Design:
    if len(designs) > 1:
        raise InputError(
            f"This takes one cyclone, but the spec has {len(designs)} cases. Remove its [sweep]."
        )
    return designs[0]
