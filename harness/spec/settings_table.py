"""A table whose columns are keys of the spec: a sweep's cases, or a rig's points."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness.design.families import FAMILIES
from harness.spec.document import MOST_CASES, Settings, known_keys, suggest_key, without_indices
from harness.spec.tables.cells import is_blank, is_number, is_unit, listed, say
from harness.spec.tables.flags import flag_of, is_wanted
from harness.spec.tables.headings import (
    AMBIGUOUS,
    LETTERS,
    is_slip_of,
    readings,
    spec_names,
    squashed,
    value_keys,
)
from harness.spec.tables.layout import TypedTable, read_typed_table
from harness.spec.tables.numbers import settle_numbers
from postproc.errors import InputError
from postproc.units import conversion

MOST_TABLE_BYTES = 10_000_000
# Columns of a table that set nothing.
REMARKS = ("source", "series", "note", "notes", "comment", "comments", "remark", "remarks", "date")
TO_IGNORE = 'To have the column ignored, start its heading with "note".'
_BOOKKEEPING = re.compile(
    r"(run|test|trial|point|sample|case|exp|experiment|reading|s|sr|serial)?(no|nr|number|id|#)?"
    r"|index|item|row|repeat|replicate|(date)?time(stamp)?|day|operator|unnamed\d+"
)
_NOT_A_DROP = re.compile(r"(m?bar|[km]?pa|psi) ?\(?(a|abs|g)\)?", re.IGNORECASE)
# A column of words under such a heading may tell cyclones, dusts or kinds of reading apart.
_KIND = re.compile(
    r"(cyclone|geometry|design|model|shape|config(uration)?|variant|body|inlet|unit|dust|powder"
    r"|material|gas|tap|basis|type|kind)(name|type|id|no)?"
)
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
    wanted = is_wanted(table)
    settle_numbers(table, [c.index for key, c in columns.items() if key not in _TEXT_KEYS])
    rows, unused = [], [line for line, _ in table.totals]
    for row, (line, cells) in enumerate(zip(table.lines, table.rows, strict=True)):
        if not wanted[row]:
            continue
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


def _is_micro(unit: str) -> bool:
    return is_unit(unit, "length") and conversion(unit, "length")[0] < 2e-6


def _check_letter_case(table: TypedTable, columns: dict[str, Column]) -> None:
    """b is the inlet's width and B the dust outlet, and likewise h and H."""
    letters = {next(iter(_letters_in(c.heading)), ""): c.heading for c in columns.values()}
    words = re.findall(r"[A-Za-z]+", " ".join(table.headings))
    has_lost_case = {"A", "DE"} & set(words) and not {"a", "b", "h", "De"} & set(words)
    has_lost_case = has_lost_case or (
        {"d", "de"} & set(words) and not {"D", "De", "H", "B", "S"} & set(words)
    )
    for letter in "bBhH" if has_lost_case else "":
        if letter in letters:
            either = " or ".join(LETTERS[form] for form in (letter.lower(), letter.upper()))
            raise InputError(
                f"{table.path}, column {letters[letter]!r}: the headings are all in one letter case, "
                f"so this could be {either}; name it so."
            )


def _letters_in(heading: str) -> list[str]:
    return [name.strip() for name, _ in readings(heading) if name.strip() in LETTERS]


def _meaning(heading: str, names: Mapping[str, str]) -> tuple[str | None, str]:
    """The key, if it is known, and the unit."""
    for name, unit in readings(heading):
        if name.strip() in LETTERS and (unit.upper() == "D" or is_unit(unit, "length") or not unit):
            return LETTERS[name.strip()], unit
        if squashed(name) in ("a", "s") and (unit.upper() == "D" or is_unit(unit, "length")):
            return LETTERS.get(name.strip().swapcase()), unit
        if squashed(name) in ("dp", "d") and "particlesize" in names and _is_micro(unit):
            return names["particlesize"], unit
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
    taken, ignored, kinds = [], [], list[str]()
    for index, heading in enumerate(table.headings):
        key, unit = _meaning(heading, names)
        labels = {cell.lower() for cell in table.cells(index) if not is_blank(cell)}
        if (
            key is None
            and _KIND.fullmatch(squashed(heading))
            and labels
            and labels <= set(FAMILIES)
        ):
            key = "cyclone.family"
        if key is None and flag_of(heading) is not None:
            continue
        if key is None:
            kinds += [heading] if len(labels) > 1 and _KIND.fullmatch(squashed(heading)) else []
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
    _check_letter_case(table, columns)
    for heading in kinds:
        _check_told_apart(table, heading, columns)
    if taken:
        table.note(f"took {listed(taken)}.")
    if ignored:
        table.note(f"ignored {listed(ignored)}.")
    return columns


def _check_told_apart(table: TypedTable, heading: str, columns: dict[str, Column]) -> None:
    """Rows that it names differently must differ in more than their flow, or they would be pooled."""
    settings = [c.index for key, c in columns.items() if "." in key and not key.startswith("flow.")]
    index, labels = table.headings.index(heading), dict[tuple[str, ...], str]()
    for cells in table.rows:
        first = labels.setdefault(tuple(cells[i] for i in settings), cells[index])
        if first.lower() != cells[index].lower() and not (
            is_blank(first) or is_blank(cells[index])
        ):
            raise InputError(
                f"{table.path}, column {heading!r}: it tells {first!r} from {cells[index]!r}, but no "
                f"column says how they differ. Add one, or give each a table and a spec of its own. {TO_IGNORE}"
            )


def _check_spare(table: TypedTable, index: int, names: Mapping[str, str]) -> None:
    """A column that holds numbers, or looks like a misspelt key, may be meant to count."""
    heading = table.headings[index]
    stems = [squashed(name) for name, _ in readings(heading)]
    if stems[0].startswith(("note", "comment", "remark")) or _BOOKKEEPING.fullmatch(stems[0]):
        return
    dotted = re.match(r"(\w+)\.[\w.]+", heading.lower())
    is_key = bool(dotted and dotted[1] in known_keys())
    slips = (key for name, key in names.items() if any(is_slip_of(stem, name) for stem in stems))
    nearest = next((key for key in slips if key not in ("name", *REMARKS)), None)
    filled = [cell for cell in table.cells(index) if not is_blank(cell)]
    is_numeric = 2 * sum(map(is_number, filled[:50])) >= len(filled[:50]) > 0
    if not (is_key or is_numeric or (filled and nearest)):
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


def _value(table: TypedTable, row: int, key: str, column: Column) -> Any:
    cell = table.rows[row][column.index]
    if key in REMARKS:
        return cell
    if is_blank(cell):
        raise InputError(
            f"{table.place(row, column.index)}: {cell} is not a value. Give one, or leave the cell empty."
        )
    if key in _TEXT_KEYS:
        return cell
    if cell.strip("+-.,0123456789e ") or not any(map(str.isdigit, cell)):
        if (
            column.unit
            and not is_unit(column.unit)
            and not cell.lower().endswith(column.unit.lower())
        ):
            raise InputError(
                f"{table.place(row, column.index)}: {cell!r} has a unit of its own, so the heading's "
                f"{column.unit!r} would be lost. Put it in the cells, or take it out."
            )
        return cell
    try:
        number = float(cell)
    except ValueError:
        raise InputError(f"{table.place(row, column.index)}: {cell!r} is not a number.") from None
    return f"{cell} {column.unit}" if column.unit else number
