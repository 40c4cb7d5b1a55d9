"""Finds and sets entries in the text of an OpenFOAM file, and leaves the rest of it as it is."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass

_GAP = re.compile(r"(?:\s+|;|//[^\n]*|/\*.*?\*/)*", re.DOTALL)
_KEY = re.compile(r'"[^"]*"|[^\s{};]+')
_MARK = re.compile(r'"[^"]*"|//[^\n]*|/\*.*?\*/|[{};]', re.DOTALL)
_PATTERN = re.compile(r"^\(|[|?\\]|\.[*+]")
_MISSPELT = 0.88  # as difflib measures likeness


@dataclass(frozen=True)
class Entry:
    """`start` and `end` enclose a value, or what is between a dictionary's braces."""

    start: int
    end: int
    is_dictionary: bool
    is_pattern: bool = False


def _end_of(text: str, start: int, closer: str) -> int:
    depth = 0
    for mark in _MARK.finditer(text, start):
        if mark[0] == closer and depth == 0:
            return mark.start()
        depth += {"{": 1, "}": -1}.get(mark[0], 0)
    return len(text)


def _after_gap(text: str, place: int) -> int:
    gap = _GAP.match(text, place)
    return gap.end() if gap else place


def entries_in(text: str, within: Entry | None = None) -> dict[str, Entry]:
    place, end = (within.start, within.end) if within else (0, len(text))
    found = {}
    while key := _KEY.match(text, _after_gap(text, place), end):
        is_bare = text.startswith(";", key.end())  # a macro, such as $p;
        start = key.end() if is_bare else _after_gap(text, key.end())
        is_dictionary = text.startswith("{", start)
        start += is_dictionary
        place = _end_of(text, start, "}" if is_dictionary else ";")
        found[key[0].strip('"')] = Entry(start, place, is_dictionary, key[0].startswith('"'))
        place += 1
    return found


def find_entry(text: str, names: Sequence[str]) -> Entry | None:
    """As OpenFOAM does: by its own name, or else by the last pattern that matches."""
    entry: Entry | None = Entry(0, len(text), True)
    for name in names:
        known = entries_in(text, entry) if entry and entry.is_dictionary else {}
        entry = known.get(name) or _by_pattern(known, name)
    return entry


def _by_pattern(known: dict[str, Entry], name: str) -> Entry | None:
    matching = (e for key, e in reversed(known.items()) if e.is_pattern and re.fullmatch(key, name))
    return next(matching, None)


def _refuse_misspelling(name: str, known: dict[str, Entry]) -> None:
    """OpenFOAM would pass over it in silence."""
    lowered = {key.lower(): key for key in known}
    is_word = name.isalpha() and len(name) > 4
    close = difflib.get_close_matches(name.lower(), lowered, 1, _MISSPELT if is_word else 1.0)
    if close:
        raise ValueError(f"there is no {name}; did you mean {lowered[close[0]]}?")


def _with_new(text: str, within: Entry, name: str, body: str, depth: int) -> str:
    """Raises re.error for a name that is a faulty pattern."""
    key, indent = f'"{re.compile(name).pattern}"' if _PATTERN.search(name) else name, "    " * depth
    head, tail = text[: within.end].rstrip(), text[within.end :]
    return f"{head}\n{indent}{key:<15} {body}\n{indent[4:]}{tail}"


def with_entry(text: str, names: Sequence[str], value: str) -> str:
    """A dictionary that is missing is made, as a copy of the pattern's that stood for it."""
    within = Entry(0, len(text), True)
    for depth, name in enumerate(names):
        known, is_last = entries_in(text, within), depth == len(names) - 1
        if name not in known:
            pattern, indent = _by_pattern(known, name), "    " * depth
            if pattern is None:
                _refuse_misspelling(name, known)
            if pattern and pattern.is_dictionary:
                body = f"{{{text[pattern.start : pattern.end]}}}"
            else:
                body = f"{value};" if is_last else f"{{\n{indent}}}"
            text = _with_new(text, within, name, body, depth)
            known = entries_in(text, find_entry(text, names[:depth]))
        within = known[name]
        if is_last and within.is_dictionary:
            inside = ", ".join(entries_in(text, within))
            raise ValueError(f"{name} is a dictionary; name one of its entries: {inside}")
        if not is_last and not within.is_dictionary:
            raise ValueError(f"{name} is a value, and has no entries")
    return text[: within.start] + value + text[within.end :]
