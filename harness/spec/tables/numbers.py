"""Settles from a whole table what the points and commas in its numbers mean."""

import re
from collections.abc import Iterable

import numpy as np

from harness.spec.tables.cells import rows_named
from harness.spec.tables.layout import WORKBOOK, TypedTable
from postproc.errors import InputError
from postproc.text import parse_number

_STARTS_AS_NUMBER = re.compile(r"[<>≤≥=+\- ]*[.,]?\d")
_DIGITS = re.compile(r"(?<![\w.,^])[.,]?\d(?:[.,']?\d| \d{3}(?!\d))*(?:[eE][+-]?\d+)?")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_OTHER = {".": ",", ",": "."}


def _mark_shown(number: str) -> str | None:
    """
    >>> [_mark_shown(n) for n in ("0,125", "1.234,5", "1.234.567", "1.200", "12")]
    [',', ',', ',', None, None]
    """
    marks = re.findall(r"[.,]", number)
    if not marks or _EITHER.fullmatch(number):
        return None
    return str(_OTHER[marks[-1]] if marks.count(marks[-1]) > 1 else marks[-1])


def settle_numbers(table: TypedTable, columns: Iterable[int]) -> None:
    """Rewrites those columns' numbers with a decimal point, and nothing between thousands.

    Only they are evidence: a date or a remark says nothing of how the numbers are written.
    """
    rows = [*zip(table.lines, table.rows, strict=True), *table.totals]
    found = {
        column: [
            (line, number)
            for line, row in rows
            if _STARTS_AS_NUMBER.match(row[column])
            for number in _DIGITS.findall(row[column])
        ]
        for column in columns
    }
    shown = {c: {m for _, n in numbers if (m := _mark_shown(n))} for c, numbers in found.items()}
    for column, numbers in found.items():
        marks = shown[column] or set().union(*shown.values())
        doubtful = [(line, number) for line, number in numbers if _EITHER.fullmatch(number)]
        mark = _decimal_mark(table, column, marks, doubtful)
        for _, row in rows:
            if _STARTS_AS_NUMBER.match(row[column]):
                row[column] = _plain(row[column], mark)


def _decimal_mark(
    table: TypedTable, column: int, marks: set[str], doubtful: list[tuple[int, str]]
) -> str:
    # Where commas part the cells, and in a workbook's numbers, a point can only be decimal.
    is_point = table.separator in (",", WORKBOOK)
    if not doubtful or (is_point and all("." in number for _, number in doubtful)):
        return "."
    heading, example = table.headings[column], doubtful[0][1]
    if len(marks) != 1:
        whole, decimal = re.sub(r"[.,]", "", example), example.replace(",", ".")
        raise InputError(
            f"{table.path}, {rows_named([line for line, _ in doubtful])}, column {heading!r}: "
            f"the mark in {example} could be for thousands or decimals ({whole} or {decimal}), and "
            f"no other number shows which. Write {whole}, or for decimals {example}0."
        )
    (mark,) = marks
    if grouped := [(line, number) for line, number in doubtful if mark not in number]:
        example = grouped[0][1]
        table.note(
            f"{example} under {heading!r} is read as {re.sub(r'[.,]', '', example)}, since the "
            f"other numbers have a decimal {'point' if mark == '.' else 'comma'}.",
            [line for line, _ in grouped],
        )
    return mark


def _plain(cell: str, mark: str) -> str:
    def rewritten(match: re.Match[str]) -> str:
        if match[0].isdigit():
            return match[0]
        try:
            text = np.format_float_positional(parse_number(match[0], decimal=mark), trim="-")
        except ValueError:
            return match[0]
        # The spec's own parser would doubt 1.225 again.
        return text + ("0" if _EITHER.fullmatch(text) else "")

    return _DIGITS.sub(rewritten, cell)
