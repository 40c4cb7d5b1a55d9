"""What Python callers give in place of a file or a number, checked and made plain."""

import csv
import hashlib
import math
import sys
import tempfile
from collections.abc import Iterable, Mapping
from functools import cache
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

from harness.options import flags_of
from harness.spec.fields import si_value
from postproc.errors import InputError
from postproc.text import unmistakable

DataFrame = Any  # pandas's, which is imported only by those who have one


def path_of(given: object, name: str, others: str = "") -> Path:
    """`others` says what else the argument may be."""
    if not isinstance(given, str | PathLike) or "\0" in str(given):
        raise InputError(f"{name} must be a path{others}, not a {type(given).__name__}.")
    return Path(given)


def is_frame(given: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(given, pandas.DataFrame)


def one_or_many(given: Any) -> list[Any]:
    """Lists inside the list, such as the results of two runs, are joined."""
    if isinstance(given, str | bytes | Mapping) or is_frame(given):
        return [given]
    if not isinstance(given, Iterable):
        return [given]
    return [one for item in given for one in (item if isinstance(item, list) else [item])]


def names_of(given: object, name: str) -> list[str]:
    """One name stands for a list of one."""
    names = [] if given is None else one_or_many(given)
    if not all(isinstance(one, str) for one in names):
        raise InputError(f"{name} must be a name or a list of names.")
    return names


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    """It lasts as long as the program."""
    return tempfile.TemporaryDirectory(prefix="cyclone-")


def _cell(value: object) -> object:
    if isinstance(value, float) and math.isfinite(value):
        return unmistakable(value)
    return value


def frame_as_file(frame: DataFrame) -> Path:
    """So that it is read by the same rules as a file. An index counts if it has a name."""
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    # In quotes, the words of a lone heading stay together.
    text = frame.map(_cell).to_csv(index=False, quoting=csv.QUOTE_ALL).encode()
    path = Path(_scratch().name, hashlib.sha256(text).hexdigest()[:8], "DataFrame.csv")
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(text)
    return path


def in_si(given: object, kind: str, name: str) -> float:
    is_number = isinstance(given, Real) and not isinstance(given, bool)
    return float(given) if is_number else si_value(given, kind, name)  # type: ignore[arg-type]


def settle_quantities(options: Any) -> None:
    """Puts each quantity of a frozen dataclass of options in SI."""
    for name, flag in flags_of(options).items():
        if flag.kind and (given := getattr(options, name)) is not None:
            object.__setattr__(options, name, in_si(given, flag.kind, name))
