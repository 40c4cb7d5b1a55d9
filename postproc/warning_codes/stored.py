"""Warnings in outputs and files: a list of strings, with a list of their codes beside it."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from postproc import warning_codes
from postproc.warning_codes import Code, CodedWarning
from postproc.warning_codes.general import OTHER
from postproc.warning_codes.released_wordings import WORDINGS


@cache
def all_codes() -> dict[str, Code]:
    """By name. A new module in this package is found without being listed."""
    found: dict[str, Code] = {}
    for area in iter_modules(warning_codes.__path__):
        for code in vars(import_module(f"{warning_codes.__name__}.{area.name}")).values():
            if isinstance(code, Code) and found.setdefault(code.name, code) is not code:
                raise ValueError(f"the warning code {code.name} is declared twice")
    return found


def code_of(warning: str) -> Code:
    """Plain text, from an older file or a user's program, is known by its wording.

    >>> code_of("Unconverged: the drop drifts.").name
    'unconverged'
    """
    if isinstance(warning, CodedWarning):
        return warning.code
    name = next((name for words, name in WORDINGS.items() if re.match(words, warning)), OTHER.name)
    return all_codes()[name]


def code_names(warnings: Iterable[str]) -> list[str]:
    return [code_of(warning).name for warning in warnings]


def warning_lists(warnings: list[str]) -> dict[str, list[str]]:
    """The two keys of an output."""
    return {"warnings": list(map(str, warnings)), "warning_codes": code_names(warnings)}


def read_warnings(record: Mapping[str, Any]) -> list[str]:
    """Undoes `warning_lists`. Where the codes are missing or do not fit, the wording tells them."""
    texts, names = record.get("warnings", []), record.get("warning_codes")
    if not isinstance(names, list) or len(names) != len(texts):
        names = [None] * len(texts)
    return [
        (all_codes().get(str(name)) or code_of(text))(text)
        for text, name in zip(texts, names, strict=True)
    ]
