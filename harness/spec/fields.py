"""The kinds of value that a spec holds, and how a bad one is described."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainValidator

from postproc.errors import InputError
from postproc.text import parse_number, unmistakable
from postproc.units import KINDS, THOUSANDS, split_quantity, to_si, typed_to_si


class Problem(Exception):
    """Something wrong with one key of a spec."""

    def __init__(self, key: str, reason: str) -> None:
        super().__init__(key, reason)
        self.key, self.reason = key, reason


class OutOfRange(ValueError):
    """A value that is well written, but beyond its key's limits."""


@dataclass(frozen=True)
class Extent:
    """A length in metres, or a multiple of the body diameter."""

    value: float
    relative: bool

    def metres(self, diameter: float) -> float:
        return self.value * diameter if self.relative else self.value


def suggest(word: str, known: Iterable[str]) -> str:
    known = list(known)
    word = word.lower()
    close = difflib.get_close_matches(word, known, n=3, cutoff=0.6)
    # Of names that are as near, the one that is listed first is the usual one.
    close.sort(
        key=lambda name: (-difflib.SequenceMatcher(None, name, word).ratio(), known.index(name))
    )
    return f"did you mean {close[0]}?" if close else "expected one of " + ", ".join(known)


def with_si_unit(given: Any, kind: str) -> Any:
    """A number as text in SI. Anything else is left as it is."""
    if isinstance(given, bool) or not isinstance(given, Real):
        return given
    return f"{given if isinstance(given, int) else unmistakable(float(given))} {KINDS[kind][0]}".strip()


def si_value(given: object, kind: str, name: str) -> float:
    """An argument that is text with a unit, or a number in SI. Errors start with `name`.

    >>> si_value("2 mm", "length", "d50"), si_value(2e-3, "length", "d50")
    (0.002, 0.002)
    """
    try:
        return typed_to_si(with_si_unit(given, kind), kind)
    except ValueError as error:
        raise InputError(f"{name} = {given!r}: {error}") from None


@dataclass(frozen=True)
class QuantityReader:
    """Reads one key's text to SI, within its limits.

    `thousands` is the most, in SI, that the key ordinarily has when written in thousands of a unit.
    `if_above` is said of a value that is too large.
    """

    kind: str
    least: str
    most: str
    thousands: float | None = None
    if_above: str = ""

    @cached_property
    def limits(self) -> tuple[float, float]:
        return to_si(self.least, self.kind), to_si(self.most, self.kind)

    def within_limits(self, value: float) -> float:
        least, most = self.limits
        if not least * (1 - 1e-12) <= value <= most * (1 + 1e-12):
            remark = f". {self.if_above}" if value > most and self.if_above else ""
            raise OutOfRange(f"must be between {self.least} and {self.most}{remark}")
        return value

    def __call__(self, text: object) -> Any:
        return self.within_limits(to_si(text, self.kind))

    def is_ordinary(self, text: str) -> bool:
        """Whether the key may well have this value, which is in thousands. Raises ValueError."""
        least, most = (0, self.thousands) if self.thousands else THOUSANDS.get(self.kind, (0, 0))
        return least <= self(text) <= most


def quantity(
    kind: str, least: str, most: str, thousands: float | None = None, if_above: str = ""
) -> PlainValidator:
    return PlainValidator(QuantityReader(kind, least, most, thousands, if_above))


def number(least: float, most: float, *, whole: bool = False) -> PlainValidator:
    def convert(given: object) -> float:
        if isinstance(given, bool) or not isinstance(given, str | int | float):
            raise ValueError("expected a number")
        value = parse_number(given) if isinstance(given, str) else given
        if not least <= value <= most:
            raise OutOfRange(f"must be between {least:g} and {most:g}")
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


class _Dimension(QuantityReader):
    """Its limits are those of the shape, which are checked later."""

    def __call__(self, text: object) -> Extent:
        value, unit = split_quantity(text) if isinstance(text, str) else (0.0, "")
        if unit.lstrip("*x ").upper() == "D":
            extent = Extent(value, relative=True)
        else:
            try:
                extent = Extent(to_si(text, "length"), relative=False)
            except ValueError as error:
                raise ValueError(f"{error}, or D for body diameters") from None
        if extent.value < 0:
            raise OutOfRange("must not be negative")
        return extent

    def is_ordinary(self, text: str) -> bool:
        """The shape's limits leave only one of two readings that are a thousandfold apart."""
        return False


Dimension = Annotated[Extent, PlainValidator(_Dimension("length", "0 m", "400 m"))]
