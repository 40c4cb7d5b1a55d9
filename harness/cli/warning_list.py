"""Puts many cases' warnings in order of weight, and merges those that are alike."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache

from postproc.warning_codes import Code
from postproc.warning_codes.calibration import OUTSIDE_CALIBRATION
from postproc.warning_codes.stored import code_of

MOST_NAMES = 3
# Not a number that is part of a name or of a range's limits, or that says which row or stage.
_VALUE = re.compile(
    r"(?<![\w.^/-])(?<![Rr]ow )(?<![Ss]tage )(-?\d++(?:\.\d++)?+(?:e[+-]?\d++)?+)(?![\w/-]|\.\d)"
)
_OUT_OF_RANGE = "Outside the calibration's range: "

Cases = tuple[str, ...]


def merged_warnings(warnings: Iterable[tuple[str, Sequence[str]]]) -> list[str]:
    """Each with the cases that it concerns, the weightiest first.

    >>> merged_warnings([("a", ["No dust.", "Failed at 2 s."]), ("b", ["Failed at 11 s."])])
    ['a, b: Failed at [2 to 11] s.', 'a: No dust.']
    """
    merged = _across_ranges(_across_models(_across_cases(warnings)))
    return [
        f"{_named(cases)}: {message}" if any(cases) else message
        for cases, message in sorted(merged, key=lambda pair: code_of(pair[1]).severity)
    ]


def _named(cases: Cases) -> str:
    """
    >>> _named(("1 tube", "2 tubes", "3 tubes", "4 tubes"))
    '1 tube, 2 tubes, 3 tubes, 4 tubes'
    """
    if len(cases) <= MOST_NAMES + 1:
        return ", ".join(cases)
    return f"{', '.join(cases[:MOST_NAMES])} and {len(cases) - MOST_NAMES} more"


def _across_cases(warnings: Iterable[tuple[str, Sequence[str]]]) -> list[tuple[Cases, str]]:
    """A number that differs from case to case becomes its range."""
    split = cache(_VALUE.split)
    groups: dict[tuple[str, ...], list[tuple[str, list[str]]]] = defaultdict(list)
    codes: dict[tuple[str, ...], Code] = {}
    for case, messages in warnings:
        parts = {message: split(message) for message in messages}
        wordings = Counter(tuple(part[::2]) for part in parts.values())
        for message, part in parts.items():
            # Two of one wording in one case are about different things.
            wording = tuple(part[::2])
            key = wording if wordings[wording] == 1 else (message,)
            groups[key].append((case, part))
            if key not in codes:
                codes[key] = code_of(message)
    merged = []
    for key, members in groups.items():
        places = zip(*(part for _, part in members), strict=True)
        message = "".join(_spread(set(texts)) for texts in places)
        merged.append((tuple(dict.fromkeys(case for case, _ in members)), codes[key](message)))
    return merged


def _spread(texts: set[str]) -> str:
    if len(texts) == 1:
        return texts.pop()
    return f"[{min(texts, key=float)} to {max(texts, key=float)}]"


def _across_models(warnings: list[tuple[Cases, str]]) -> list[tuple[Cases, str]]:
    """What is said of several models, for the same cases, is said once."""
    if len(warnings) < 2:
        return warnings
    from harness.models import all_models

    known = "|".join(re.escape(model.name) for model in all_models())
    name = re.compile(rf"(?<![\w./-])({known})(?![\w/-]|\.\w)")
    groups: dict[tuple[Cases, Code, tuple[str, ...]], list[str]] = defaultdict(list)
    for cases, message in warnings:
        parts = name.split(message, maxsplit=1)
        groups[cases, code_of(message), tuple(parts[::2])] += parts[1::2]
    merged = []
    for (cases, code, (before, *after)), models in groups.items():
        rest = "".join(after)
        if len(models) > 1:
            rest = re.sub(r"^ does not\b", " do not", rest)
        merged.append((cases, code(before + ", ".join(dict.fromkeys(models)) + rest)))
    return merged


def _across_ranges(warnings: list[tuple[Cases, str]]) -> list[tuple[Cases, str]]:
    """All the ways in which the same cases lie outside a calibration make one warning.

    >>> ways = [(("a",), _OUT_OF_RANGE + way) for way in ("it is hot.", "it is large.")]
    >>> _across_ranges(ways)
    [(('a',), "Outside the calibration's range: it is hot; it is large.")]
    """
    groups: dict[tuple[Cases, str], list[str]] = defaultdict(list)
    for cases, message in warnings:
        start = _OUT_OF_RANGE if message.startswith(_OUT_OF_RANGE) else message
        groups[cases, start].append(message.removeprefix(start).removesuffix("."))
    return [
        (
            cases,
            OUTSIDE_CALIBRATION(start + "; ".join(ways) + ".") if start == _OUT_OF_RANGE else start,
        )
        for (cases, start), ways in groups.items()
    ]
