"""The spec as typed: reading the TOML, and finding and setting keys by dotted name."""

import json
import tomllib
from functools import cache
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel

from harness.spec.fields import Problem, QuantityReader, suggest
from harness.spec.quantities import could_be_thousands, map_quantities, note_separators
from harness.spec.schema import Spec
from postproc.errors import InputError
from postproc.text import unmistakable
from postproc.units import split_quantity

Document = dict[str, Any]
Settings = dict[str, Any]  # values as typed, by dotted key
MOST_CASES = 10_000


def parse_document(text: str, path: Path) -> Document:
    try:
        document = lower_keys(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        hint = 'Put values that have units in quotes: diameter = "0.29 m".'
        if any(quote in text for quote in "\u201c\u201d\u2018\u2019"):
            hint = "Replace curly quotes with straight ones."
        elif "overwrite" in str(error) or "twice" in str(error):
            hint = "A key or section is given twice; remove one."
        raise InputError(f"{path}: not valid TOML: {error}. {hint}") from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{path}: not a spec: a value is nested too deeply or is too long."
        ) from None
    except Problem as problem:
        raise InputError(f"{path}: {problem.key} {problem.reason}") from None
    note_separators(document, str(path))
    return document


def as_toml(document: Document) -> str:
    """The text of a spec file that reads back as this document's values."""
    import tomli_w

    def unmistaken(text: Any, quantity: QuantityReader, _: str) -> Any:
        if not could_be_thousands(text, quantity):
            return text
        number, unit = split_quantity(text)
        return f"{unmistakable(number)} {unit}"

    return tomli_w.dumps(map_quantities(document, unmistaken))


def lower_keys(value: Any) -> Any:
    if isinstance(value, list):
        return [lower_keys(item) for item in value]
    if not isinstance(value, dict):
        return value
    lowered = {}
    for key, item in value.items():
        # OpenFOAM's names, which stand below cfd.overrides, keep their letter case.
        start, overrides, _ = key.strip().lower().partition("overrides")
        name = start + overrides + (key.strip()[len(start + overrides) :] if overrides else "")
        if name in lowered:
            raise Problem(key, "is given twice, in different letter case; remove one")
        lowered[name] = item if overrides else lower_keys(item)
    return lowered


def _sections_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [section for part in get_args(annotation) for section in _sections_in(part)]


@cache
def known_keys(section: type[BaseModel] = Spec, prefix: str = "") -> list[str]:
    keys = []
    for name, field in section.model_fields.items():
        keys.append(prefix + name)
        for inner in _sections_in(field.annotation):
            keys += known_keys(inner, f"{prefix}{name}.")
    return keys


def without_indices(key: str) -> str:
    """The key as the schema has it: without a place in a list, or a component of the gas."""
    if key.startswith("gas.composition."):
        return "gas.composition"
    return ".".join(part for part in key.split(".") if not part.isdigit())


def suggest_key(key: str) -> str:
    """Prefers the same name in another section, then a like name in this one."""
    section, _, name = without_indices(key).rpartition(".")
    keys = [*known_keys(), "sweep", "optimise"]
    siblings = [k.rpartition(".")[2] for k in keys if k.rpartition(".")[0] == section]
    elsewhere = [k for k in keys if k.rpartition(".")[2] == name]
    if elsewhere:
        return f"did you mean {elsewhere[0]}?"
    return suggest(name, siblings) if siblings else suggest(key, keys)


def describe(document: Document, key: str) -> str:
    """The key with its value as typed, if it was."""
    value: Any = document
    for part in key.split("."):
        try:
            value = value[int(part) if isinstance(value, list) else part]
        except (KeyError, IndexError, TypeError, ValueError):
            return key
    if isinstance(value, dict):
        return f"[{key}]"
    return f"{key} = {json.dumps(value, ensure_ascii=False, default=str)[:80]}"


def with_value(container: Any, key: str, value: Any) -> Any:
    """A copy with one dotted key set, or removed if the value is None."""
    first, _, rest = key.partition(".")
    if isinstance(container, list) and first.isdigit() and int(first) < len(container):
        items = list(container)
        items[int(first)] = with_value(items[int(first)], rest, value) if rest else value
        return [item for item in items if item is not None]
    if not isinstance(container, dict):
        raise KeyError(key)
    if value is None and (not rest or first not in container):
        return {name: item for name, item in container.items() if name != first}
    return container | {first: with_value(container.get(first, {}), rest, value) if rest else value}


def key_of_stage(key: str, index: int) -> str:
    """A key of [cyclone] as that of the stage at `index`. Any other stays as it is.

    >>> key_of_stage("cyclone.diameter", 1), key_of_stage("flow.rate", 1)
    ('stage.0.diameter', 'flow.rate')
    """
    section, _, rest = key.partition(".")
    return f"stage.{index - 1}.{rest}" if index and section == "cyclone" else key


def stage_of_key(key: str) -> tuple[int, str]:
    """The other way round: the stage's index, and the key as one of [cyclone]."""
    section, number, rest = (*key.split(".", 2), "", "")[:3]
    return (
        (int(number) + 1, f"cyclone.{rest}")
        if section == "stage" and number.isdigit()
        else (0, key)
    )
