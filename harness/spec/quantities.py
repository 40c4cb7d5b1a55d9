"""Finds the quantities in a spec's document, and speaks of those whose number is ambiguous."""

import logging
import re
from collections.abc import Callable
from functools import cache
from typing import Any, get_args

from pydantic import BaseModel, PlainValidator

from harness.spec.fields import QuantityReader
from harness.spec.schema import Spec
from postproc.errors import InputError
from postproc.text import two_readings, unmistakable
from postproc.units import in_thousands, split_quantity

_log = logging.getLogger(__name__)


def _quantities_in(part: Any, key: str) -> dict[str, QuantityReader]:
    if isinstance(part, PlainValidator):
        return {key[1:]: part.func} if isinstance(part.func, QuantityReader) else {}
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
def _quantities() -> dict[str, QuantityReader]:
    return _quantities_in(Spec, "")


def map_quantities(
    value: Any, change: Callable[[Any, QuantityReader, str], Any], key: str = ""
) -> Any:
    """A copy of a document or of settings, with `change(value, quantity, key)` for each quantity."""
    if isinstance(value, dict):
        return {
            name: map_quantities(item, change, f"{key}.{name}" if key else name)
            for name, item in value.items()
        }
    if isinstance(value, list):
        return [map_quantities(item, change, key) for item in value]
    bare = key.removeprefix("sweep.").removeprefix("optimise.vary.")
    quantity = _quantities().get(re.sub(r"\.(\d+|from|to)\b", "", bare))
    return change(value, quantity, key) if quantity else value


def could_be_thousands(text: Any, quantity: QuantityReader) -> bool:
    other = in_thousands(text)
    try:
        return other is not None and quantity.is_ordinary(other)
    except ValueError:
        return False


def check_separators(typed: dict[str, Any], place: str) -> None:
    """For what a person typed. The numbers that a sweep or a table writes are plain decimals."""

    def check(text: Any, quantity: QuantityReader, key: str) -> None:
        if could_be_thousands(text, quantity):
            raise InputError(f'{place}: {key} = "{text}": {two_readings(split_quantity(text)[0])}')

    map_quantities(typed, check)


def note_separators(document: dict[str, Any], place: str) -> None:
    """In a spec file the point is a decimal one, as it is in TOML's own numbers."""

    def note(text: Any, quantity: QuantityReader, key: str) -> None:
        if could_be_thousands(text, quantity):
            number, unit = split_quantity(text)
            _log.warning(
                f'{place}: {key} = "{text}" is read as {number:g} {unit}. If you meant {1000 * number:.0f}, '
                f"write that; if not, {unmistakable(number)} silences this note."
            )

    map_quantities(document, note)
