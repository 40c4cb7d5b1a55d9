"""Finds the headings, the units and the rows of data among whatever else a person typed."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from harness.spec.tables.cells import is_blank, is_number, is_unit, rows_named
from postproc.errors import InputError
from postproc.tables import (
    MOST_TITLE_ROWS,
    RULE,
    Row,
    Table,
    is_workbook,
    sheets,
    split_rows,
    too_many_cells,
)
from postproc.text import read_text

WORKBOOK = "xlsx"
_TOTAL = re.compile(r"((grand )?totals?|sum|Σ)(:|\s[^\d]*)?", re.IGNORECASE)
_SUMMARY = re.compile(r"(mean|average|avg|median|std\.? ?(dev)?|sd|min|max)[.:]?", re.IGNORECASE)
_SERIAL = re.compile(r"# ?\d+")
# But not a spreadsheet's error cell, such as #DIV/0!
_COMMENT = re.compile(r"#(?!n/a|[a-z/0]+[!?]|#+$)", re.IGNORECASE)
_FULL_WIDTH = {0xFEE0 + ord(plain): plain for plain in "0123456789.-"}

Scorer = Callable[[list[str]], int]


@dataclass(frozen=True)
class TypedTable(Table):
    """`totals` are the rows that sum the others. `notes` gathers what the user must be told.

    `titles` are the rows of words above the headings.
    """

    separator: str = ","
    totals: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    titles: list[list[str]] = field(default_factory=list)

    def note(self, text: str, lines: list[int] | None = None) -> None:
        self.notes.append(f"{self.path.name}{f', {rows_named(lines)}' if lines else ''}: {text}")

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]


@dataclass(frozen=True)
class _Start:
    score: int
    separator: str
    rows: list[Row]
    index: int

    @property
    def has_columns(self) -> bool:
        """Whether the separator parts the headings, and a row under them into as many cells."""
        width, *below = (len(cells) for _, cells in self.rows[self.index : self.index + 6])
        return width > 1 and (self.score > 1 or width in below)


def read_typed_table(
    path: Path,
    known: Scorer,
    *,
    expected: str,
    limit: int,
    arranged: Callable[[Path, list[Row]], list[Row]] = lambda _, rows: rows,
) -> TypedTable:
    """`known` counts the cells of a row that it knows as headings; the row with most is taken.

    `arranged` may first put the rows of another layout into this one.
    """
    if is_workbook(path, limit):
        found = {
            n: s
            for n, rows in sheets(path, limit)
            if (s := _start(WORKBOOK, arranged(path, rows), known))
        }
        # One known word on a sheet of remarks does not make it a table.
        found = {name: start for name, start in found.items() if start.score > 1} or found
        if len(found) > 1:
            raise InputError(f"{path}: sheets {', '.join(found)} each hold such a table. Keep one.")
        starts = list(found.values())
    else:
        starts = []
        for separator, rows in _splittings(path, read_text(path, limit=limit).split("\n")):
            if not (separator == " " and any(start.has_columns for start in starts)):
                other = arranged(path, rows)
                starts += filter(None, [_start(separator, other, known)])
                if other is not rows:  # only the right separator shows that layout
                    starts = starts[-1:]
                    break
    if not starts:
        raise InputError(f"{path}: found no row of headings. Expected {expected}.")
    table = _table(path, max(starts, key=lambda start: start.score))
    if not table.rows:
        raise InputError(f"{path}: there are headings but no rows under them.")
    return table


def _splittings(path: Path, lines: list[str]) -> Iterator[tuple[str, list[Row]]]:
    text = "\n".join(lines[: 2 * MOST_TITLE_ROWS])
    for separator in [mark for mark in "\t;,|" if mark in text] or [","]:
        yield separator, list(split_rows(path, lines, separator))
    # In padded columns, a heading may hold single spaces.
    wide = [re.split(r"\s{2,}", line.strip()) for line in lines]
    narrow = list(split_rows(path, lines, " "))
    yield (
        " ",
        [
            (number, [part.strip('"') for part in parts] if len(parts) > 1 else cells)
            for parts, (number, cells) in zip(wide, narrow, strict=True)
        ],
    )
    yield " ", narrow


def _uncommented(cells: list[str], separator: str) -> list[str]:
    if cells[0] == "#":
        return cells[1:] if separator == " " else cells
    return [cells[0].lstrip("# "), *cells[1:]]


def _start(separator: str, rows: list[Row], known: Scorer) -> _Start | None:
    best, has_data = None, False
    for index, (_, cells) in enumerate(rows[:MOST_TITLE_ROWS]):
        filled = [cell for cell in cells if cell]
        if any(map(is_number, filled)):
            has_data = has_data or is_number(filled[0]) or sum(map(is_number, filled)) > 1
            if best and best.score > 1 and has_data:
                break
        elif filled and (score := known(_uncommented(cells, separator))):
            # A title may use the same words as the headings under it.
            is_comment = len(filled[0]) > 1 and filled[0].startswith("#")
            if not best or score > best.score - (not has_data and not is_comment):
                best, has_data = _Start(score, separator, rows, index), False
    return best


def _table(path: Path, start: _Start) -> TypedTable:
    headings = _uncommented(start.rows[start.index][1], start.separator)
    width = max(index for index, heading in enumerate(headings) if heading) + 1
    table = TypedTable(path, headings[:width], [], [], start.separator)
    above = [n for n, cells in start.rows[: start.index] if any(map(is_number, cells))]
    table.titles.extend(c for n, c in start.rows[: start.index] if any(c) and n not in above)
    if above:
        table.note("the values above the headings are not read.", above)
    body = [
        (line, cells, first)
        for line, cells in start.rows[start.index + 1 :]
        if (first := next(filter(None, cells), ""))
        and cells != headings
        and not RULE.fullmatch("|".join(cells))
    ]
    are_numbered = 2 * sum(bool(_SERIAL.fullmatch(first)) for *_, first in body) > len(body)
    is_named = next(filter(None, headings)).lower() == "name"
    summaries, short = [], []
    for line, cells, first in body:
        row = [cell.translate(_FULL_WIDTH) for cell in cells[:width]] + [""] * (width - len(cells))
        if _COMMENT.match(first) and not (are_numbered and _SERIAL.fullmatch(first)):
            continue
        if _TOTAL.fullmatch(first):
            table.totals.append((line, row))
        elif _SUMMARY.fullmatch(first) and not is_named:
            summaries.append(line)
        elif any(cells[width:]):
            raise too_many_cells(path, line, len(cells), width)
        elif len(cells) == 1 < width and not is_number(first):
            raise InputError(
                f"{path}, row {line}: {first[:40]!r} stands alone under {width} headings. "
                "Fill the row, or start it with # to have it ignored."
            )
        else:
            table.rows.append(row)
            table.lines.append(line)
            short += [line] if start.separator == " " and len(cells) < width else []
    if summaries:
        table.note("taken as a summary of the other rows, and left out.", summaries)
    _join_units(table)
    if short := [line for line in short if line >= min(table.lines, default=0)]:
        table.note("spaces do not show which cell is blank; the last were taken to be.", short)
    return table


def _join_units(table: TypedTable) -> None:
    """A row of units under the headings becomes part of them."""
    if len(table.rows) < 2 or any(map(is_number, table.rows[0])):
        return
    units = [re.sub(r"^[(\[](.*)[)\]]$", r"\1", cell).strip() for cell in table.rows[0]]
    if any(
        is_unit(unit) and is_number(row[i])
        for row in table.rows[1:4]
        for i, unit in enumerate(units)
    ):
        for index, (heading, unit) in enumerate(zip(table.headings, units, strict=True)):
            if not is_blank(unit) and not heading.endswith((f"({unit})", f"[{unit}]")):
                table.headings[index] = f"{heading} ({unit})"
        del table.rows[0], table.lines[0]
