"""A table whose columns are keys of the spec: a sweep's cases, or a rig's points."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness.spec.document import MOST_CASES, Settings, known_keys, suggest_key, without_indices
from harness.spec.tables.cells import is_blank, is_number, listed, say
from harness.spec.tables.headings import AMBIGUOUS, readings, spec_names, squashed, value_keys
from harness.spec.tables.layout import TypedTable, read_typed_table
from harness.spec.tables.numbers import settle_numbers
from postproc.errors import InputError

MOST_TABLE_BYTES = 10_000_000
# Columns of a table that set nothing.
REMARKS = ("source", "series", "note", "notes", "comment", "comments", "remark", "remarks", "date")
TO_IGNORE = 'To have the column ignored, start its heading with "note".'
_BOOKKEEPING = re.compile(
    r"(run|test|trial|point|sample|case|exp|experiment|reading|s|sr|serial)?(no|nr|number|id|#)?"
    r"|index|item|row|repeat|replicate|(date)?time(stamp)?|day|operator|unnamed\d+"
)
_NOT_A_DROP = re.compile(r"(m?bar|[km]?pa|psi) ?\(?(a|abs|g)\)?", re.IGNORECASE)
_TEXT_KEYS = ("name", "dust.file", "cyclone.family", *REMARKS)


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    unit: str


@dataclass(frozen=True)
class SettingsTable:
    """`rows` has each row's number and the keys that it sets. A blank cell sets nothing."""

    table: TypedTable
    columns: dict[str, Column]
    rows: list[tuple[int, Settings]]

    def blanks(self, key: str) -> list[int]:
        return [line for line, row in self.rows if key not in row]


def read_settings(path: Path) -> list[tuple[int, Settings]]:
    """A sweep's rows. Says what it took for what, and which blanks the spec fills."""
    read = read_settings_table(path, {}, 'keys of the spec, such as "cyclone.diameter (m)"')
    for key, column in read.columns.items():
        if key not in ("name", *REMARKS) and (lines := read.blanks(key)):
            read.table.note(f"{column.heading!r} is blank, so the spec's value stands.", lines)
    say(read.table.notes)
    return read.rows


def read_settings_table(path: Path, extra: Mapping[str, str], expected: str) -> SettingsTable:
    """`extra` maps the squashed names of further columns to their keys."""
    names = spec_names() | {name: name for name in REMARKS} | dict(extra)

    def known(cells: list[str]) -> int:
        keys = [_meaning(cell, names)[0] for cell in cells if cell]
        settings = [key for key in keys if key and key not in ("name", *REMARKS)]
        return sum(map(bool, keys)) if settings else 0

    table = read_typed_table(path, known, expected=expected, limit=MOST_TABLE_BYTES)
    if len(table.rows) > MOST_CASES:
        raise InputError(f"{path}: {len(table.rows)} rows are over the limit of {MOST_CASES}.")
    columns = _columns(table, names)
    settle_numbers(table, [c.index for key, c in columns.items() if key not in _TEXT_KEYS])
    rows, unused = [], [line for line, _ in table.totals]
    for row, (line, cells) in enumerate(zip(table.lines, table.rows, strict=True)):
        values = {
            key: _value(table, row, key, column)
            for key, column in columns.items()
            if cells[column.index] not in ("", "-", "--")
        }
        if values.keys() - REMARKS:
            rows.append((line, values))
        else:
            unused.append(line)
    if not rows:
        raise InputError(f"{path}: there are headings but no values under them.")
    if unused:
        table.note("left out, being a total or having no values.", sorted(unused))
    return SettingsTable(table, columns, rows)


def _meaning(heading: str, names: Mapping[str, str]) -> tuple[str | None, str]:
    """The key, if it is known, and the unit."""
    for name, unit in readings(heading):
        key = name.strip().lower().replace(" ", "_")
        if "." in key and without_indices(key) in value_keys():
            return key, unit
        if squashed(name) in names:
            return names[squashed(name)], unit
        if "gas.pressure" in AMBIGUOUS.get(squashed(name), ()) and _NOT_A_DROP.fullmatch(unit):
            return "gas.pressure", unit
    return None, ""


def _columns(table: TypedTable, names: Mapping[str, str]) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    taken, ignored = [], []
    for index, heading in enumerate(table.headings):
        key, unit = _meaning(heading, names)
        if key is None:
            _check_spare(table, index, names)
            if any(table.cells(index)):
                ignored.append(repr(heading) if heading else f"column {index + 1} (no heading)")
        elif key not in columns:
            columns[key] = Column(index, heading, unit)
            if not re.match(rf"{re.escape(key)}\s*($|[(\[])", heading, re.IGNORECASE):
                taken.append(f"{heading!r} as {key}" + (f" in {unit}" if unit else ""))
        elif key not in REMARKS:
            raise InputError(
                f"{table.path}: {key} is given twice, by {columns[key].heading!r} and by "
                f"{heading!r}. Keep one. {TO_IGNORE}"
            )
    if taken:
        table.note(f"took {listed(taken)}.")
    if ignored:
        table.note(f"ignored {listed(ignored)}.")
    return columns


def _check_spare(table: TypedTable, index: int, names: Mapping[str, str]) -> None:
    """A column that holds numbers, or looks like a misspelt key, may be meant to count."""
    heading = table.headings[index]
    stems = [squashed(name) for name, _ in readings(heading)]
    if stems[0].startswith(("note", "comment", "remark")) or _BOOKKEEPING.fullmatch(stems[0]):
        return
    dotted = re.match(r"(\w+)\.[\w.]+", heading.lower())
    is_key = bool(dotted and dotted[1] in known_keys())
    likeness = {
        key: max(difflib.SequenceMatcher(None, stem, name).ratio() for stem in stems)
        for name, key in sorted(names.items(), key=lambda pair: len(pair[0]))
        if key not in ("name", *REMARKS) and any(_is_near(stem, name) for stem in stems)
    }
    nearest = max(likeness, key=likeness.__getitem__, default=None)
    filled = [cell for cell in table.cells(index) if not is_blank(cell)]
    is_numeric = 2 * sum(map(is_number, filled[:50])) >= len(filled[:50]) > 0
    if not (is_key or is_numeric or (filled and nearest and likeness[nearest] > 0.9)):
        return
    if either := next((AMBIGUOUS[stem] for stem in stems if stem in AMBIGUOUS), None):
        advice = f"could be {' or '.join(k for k in either if k in names.values())}; name it so."
    elif dotted and is_key:
        advice = f"not a key of the spec; {suggest_key(dotted[0])}".rstrip(".")
    elif nearest:
        advice = f"not a known heading; did you mean {nearest}?"
    else:
        advice = "not a known heading. If it counts, name it by its key, such as gas.temperature."
    raise InputError(
        f"{table.path}, column {heading!r}: {advice}{'.' if advice[-1] not in '.?' else ''} {TO_IGNORE}"
    )


def _is_near(stem: str, name: str) -> bool:
    return (len(name) > 3 and name in stem) or bool(
        difflib.get_close_matches(stem, [name], 1, 0.75)
    )


def _value(table: TypedTable, row: int, key: str, column: Column) -> Any:
    cell = table.rows[row][column.index]
    if key in REMARKS:
        return cell
    if is_blank(cell):
        raise InputError(
            f"{table.place(row, column.index)}: {cell} is not a value. Give one, or leave the cell empty."
        )
    if key in _TEXT_KEYS or cell.strip("+-.,0123456789e ") or not any(map(str.isdigit, cell)):
        return cell
    try:
        number = float(cell)
    except ValueError:
        raise InputError(f"{table.place(row, column.index)}: {cell!r} is not a number.") from None
    return f"{cell} {column.unit}" if column.unit else number
