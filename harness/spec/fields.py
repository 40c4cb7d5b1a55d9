"""The kinds of value that a spec holds, and how a bad one is described."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainValidator

from postproc.text import parse_number
from postproc.units import split_quantity, to_si


class Problem(Exception):
    """Something wrong with one key of a spec."""

    def __init__(self, key: str, reason: str) -> None:
        super().__init__(key, reason)
        self.key, self.reason = key, reason


@dataclass(frozen=True)
class Extent:
    """A length in metres, or a multiple of the body diameter."""

    value: float
    relative: bool

    def metres(self, diameter: float) -> float:
        return self.value * diameter if self.relative else self.value


def suggest(word: str, known: Iterable[str]) -> str:
    known = list(known)
    close = difflib.get_close_matches(word.lower(), known, n=1, cutoff=0.6)
    return f"did you mean {close[0]}?" if close else "expected one of " + ", ".join(known)


def quantity(kind: str, least: str, most: str) -> PlainValidator:
    def convert(text: object) -> float:
        value = to_si(text, kind)
        if not to_si(least, kind) <= value <= to_si(most, kind):
            raise ValueError(f"must be between {least} and {most}")
        return value

    return PlainValidator(convert)


def number(least: float, most: float, *, whole: bool = False) -> PlainValidator:
    def convert(given: object) -> float:
        if isinstance(given, bool) or not isinstance(given, str | int | float):
            raise ValueError("expected a number")
        value = parse_number(given) if isinstance(given, str) else given
        if not least <= value <= most:
            raise ValueError(f"must be between {least:g} and {most:g}")
        if whole and value != int(value):
            raise ValueError("must be a whole number")
        return int(value) if whole else float(value)

    return PlainValidator(convert)


def choice(names: Iterable[str]) -> BeforeValidator:
    known = {name.lower(): name for name in names}

    def convert(given: object) -> str:
        name = str(given).strip().lower().replace("_", "-").replace(" ", "-")
        if name not in known:
            raise ValueError("not known; " + suggest(name, known.values()))
        return known[name]

    return BeforeValidator(convert)


def _extent(text: Any) -> Extent:
    value, unit = split_quantity(text) if isinstance(text, str) else (0.0, "")
    if unit.lstrip("*x ").upper() == "D":
        extent = Extent(value, relative=True)
    else:
        try:
            extent = Extent(to_si(text, "length"), relative=False)
        except ValueError as error:
            raise ValueError(f"{error}, or D for body diameters") from None
    if extent.value < 0:
        raise ValueError("must not be negative")
    return extent


Dimension = Annotated[Extent, PlainValidator(_extent)]
