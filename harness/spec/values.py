"""A spec's values as Python gives them, made into what a TOML file would hold."""

import os
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

from harness.spec.arguments import frame_as_file, is_frame
from harness.spec.document import Document, lower_keys
from harness.spec.fields import Problem, with_si_unit
from harness.spec.quantities import check_separators, map_quantities
from postproc.errors import InputError


def _plain(value: Any, key: str, removals: bool) -> Any:
    if is_frame(value):
        if not key.lower().endswith("file"):
            raise Problem(key, "cannot be a DataFrame; only dust.file and sweep.file take one")
        value = frame_as_file(value)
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
            str(name): _plain(item, f"{key}.{name}".lstrip("."), removals)
            for name, item in value.items()
            if removals or item is not None
        }
    if isinstance(value, list | tuple | range):
        return [_plain(item, key, False) for item in value]
    raise Problem(key, f"cannot be a {type(value).__name__}; give text with a unit, or a number")


def from_python(mapping: Any, place: str, *, removals: bool = False) -> Document:
    """A key whose value is None is left out, unless `removals` keeps it."""
    if not isinstance(mapping, Mapping):
        raise InputError(
            f"{place}: expected a dict of a spec's keys, not a {type(mapping).__name__}."
        )
    try:
        document = map_quantities(
            lower_keys(_plain(mapping, "", removals)),
            lambda value, quantity, _: with_si_unit(value, quantity.kind),
        )
    except Problem as problem:
        raise InputError(f"{place}: {problem.key} {problem.reason}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{place}: a value is nested too deeply or is too long.") from None
    check_separators(document, place)
    return document
