"""A spec's values as Python gives them, made into what a TOML file would hold."""

import os
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from numbers import Integral, Real
from typing import Any, get_args

from pydantic import BaseModel, PlainValidator

from harness.spec.document import Document, lower_keys, without_indices
from harness.spec.fields import Problem, Quantity, with_si_unit
from harness.spec.schema import Spec
from postproc.errors import InputError


def _quantities_in(part: Any, key: str) -> dict[str, Quantity]:
    if isinstance(part, PlainValidator):
        return {key[1:]: part.func} if isinstance(part.func, Quantity) else {}
    if isinstance(part, type) and issubclass(part, BaseModel):
        inner = [
            (item, f"{key}.{name}")
            for name, field in part.model_fields.items()
            for item in (field.annotation, *field.metadata)
        ]
    else:
        inner = [(item, key) for item in get_args(part)]
    return {name: found for item in inner for name, found in _quantities_in(*item).items()}


@cache
def _quantities() -> dict[str, Quantity]:
    return _quantities_in(Spec, "")


def map_quantities(value: Any, change: Callable[[Any, Quantity, str], Any], key: str = "") -> Any:
    """A copy of a document or of settings, with `change(value, quantity, key)` for each quantity."""
    if isinstance(value, dict):
        return {
            name: map_quantities(item, change, f"{key}.{name}" if key else name)
            for name, item in value.items()
        }
    if isinstance(value, list):
        return [map_quantities(item, change, key) for item in value]
    bare = key.removeprefix("sweep.").removeprefix("optimise.vary.")
    quantity = _quantities().get(without_indices(bare.removesuffix(".from").removesuffix(".to")))
    return change(value, quantity, key) if quantity else value


def with_si_units(document: Document) -> Document:
    return map_quantities(document, lambda value, quantity, _: with_si_unit(value, quantity.kind))


def _plain(value: Any, key: str) -> Any:
    if hasattr(value, "tolist"):  # numpy's arrays and scalars
        value = value.tolist()
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {
            str(name): _plain(item, f"{key}.{name}".lstrip("."))
            for name, item in value.items()
            if item is not None
        }
    if isinstance(value, list | tuple | range):
        return [_plain(item, key) for item in value]
    raise Problem(key, f"cannot be a {type(value).__name__}; give text with a unit, or a number")


def from_python(mapping: Any, place: str, *, removals: bool = False) -> Document:
    """A key whose value is None is left out, unless `removals` keeps those of the top level."""
    if not isinstance(mapping, Mapping):
        raise InputError(
            f"{place}: expected a dict of a spec's keys, not a {type(mapping).__name__}."
        )
    removed: Iterable[str] = [str(key) for key in mapping if removals and mapping[key] is None]
    try:
        return with_si_units(lower_keys(dict.fromkeys(removed) | _plain(mapping, "")))
    except Problem as problem:
        raise InputError(f"{place}: {problem.key} {problem.reason}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{place}: a value is nested too deeply or is too long.") from None
