"""Tables as people and programs save them: CSV with any separator, padded columns, or xlsx."""

import csv
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from postproc.errors import InputError
from postproc.field import Array
from postproc.text import check_size, parse_number, read_text

MOST_TITLE_ROWS = 200
MISSING = frozenset(("", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--"))
_SEPARATORS = ("\t", ";", ",", "|", " ")
# Totals and comments, but not a spreadsheet's error cell such as #DIV/0!
_FOOTER = re.compile(r"(grand )?totals?\b|sum\b|#(?!n/a|[a-z/0]+[!?]|#+$)", re.IGNORECASE)
RULE = re.compile(r"(```|~~~).*|[-=_:+| ]*[-=_]{3}[-=_:+| ]*")  # Markdown's fences and rules
# A name and the unit in brackets after it are one heading.
_PADDED_CELL = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]*[)\]])?)')

Row = tuple[int, list[str]]
Recogniser = Callable[[list[str]], bool]


@dataclass(frozen=True)
class Table:
    """`lines` has each row's number in the file."""

    path: Path
    headings: list[str]
    rows: list[list[str]]
    lines: list[int]

    @property
    def last_row_is_short(self) -> bool:
        return (
            len(self.rows) > 1
            and not self.rows[-1][-1]
            and bool(self.rows[-2][-1])
            and bool(self.rows[0][-1])
        )

    def place(self, row: int, column: int) -> str:
        return f"{self.path}, row {self.lines[row]}, column {self.headings[column]!r}"

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark, if some cell shows it beyond doubt and none contradicts it."""
        sample = "\n".join(cell for row in self.rows[:2000] for cell in row)
        marks = {
            mark
            for mark in ".,"
            if re.search(rf"(?<![\d.,])0\{mark}\d|\d\{mark}(\d\d?|\d{{4,}})(?![\d.,])", sample)
        }
        return marks.pop() if len(marks) == 1 else None

    def number(self, row: int, column: int, text: str | None = None) -> float:
        """NaN where the cell is empty."""
        text = self.rows[row][column] if text is None else text
        if text.lower() in MISSING:
            return np.nan
        try:
            return parse_number(text.removesuffix("%"), decimal=self.decimal)
        except ValueError as error:
            raise InputError(f"{self.place(row, column)}: {error}.") from None

    def numbers(self, column: int) -> Array:
        if self.decimal == ".":
            try:
                return np.array([row[column] for row in self.rows], dtype=float)
            except ValueError:
                pass
        return np.array([self.number(row, column) for row in range(len(self.rows))])


def split_heading(heading: str) -> tuple[str, str]:
    """The name in lower case, and the unit that follows it in brackets.

    >>> split_heading("Velocity[i] (m/s)"), split_heading("X [ m ]"), split_heading("U[0]")
    (('velocity[i]', 'm/s'), ('x', 'm'), ('u[0]', ''))
    """
    match = re.fullmatch(
        r"(.+?)\s*(?:\(([^()]*)\)|\[(?![ijxyzk0-9]\])([^\[\]]*)\])", heading.strip()
    )
    name, unit = (match[1], match[2] or match[3] or "") if match else (heading, "")
    return " ".join(name.lower().split()), unit.strip()


def read_table(path: Path, recognises: Recogniser, *, expected: str, limit: int) -> Table:
    """The table under the first row that is recognised as its headings."""
    if is_workbook(path, limit):
        tables = {
            name: t
            for name, rows in sheets(path, limit)
            if (t := _table(path, iter(rows), recognises))
        }
        if len(tables) > 1:
            raise InputError(
                f"{path}: sheets {', '.join(tables)} each hold such a table. Keep one."
            )
        table = next(iter(tables.values()), None)
    else:
        lines = read_text(path, limit=limit).split("\n")
        table = next(
            filter(
                None, (_table(path, split_rows(path, lines, s), recognises) for s in _SEPARATORS)
            ),
            None,
        )
    if table is None:
        raise InputError(f"{path}: found no row of headings. Expected {expected}.")
    if not table.rows:
        raise InputError(f"{path}: there are headings but no rows under them.")
    return table


def is_workbook(path: Path, limit: int) -> bool:
    """Refuses a file that is too large, or a spreadsheet of another format."""
    check_size(path, limit)
    if path.suffix.lower() in (".xls", ".ods", ".numbers"):
        raise InputError(f"{path}: this spreadsheet format is not read. Save it as .xlsx or CSV.")
    return zipfile.is_zipfile(path) or path.suffix.lower() == ".xlsx"


def split_rows(path: Path, lines: list[str], separator: str) -> Iterator[Row]:
    if separator == " ":
        for number, line in enumerate(lines, start=1):
            yield number, [a or b for a, b in _PADDED_CELL.findall(line)]
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise InputError(
            f"{path}, row {reader.line_num}: {error}. Look for an unclosed quote."
        ) from None


def sheets(path: Path, limit: int) -> list[tuple[str, list[Row]]]:
    import openpyxl

    def text(value: object) -> str:
        return "" if value is None else " ".join(str(value).split())

    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(item.file_size for item in archive.infolist())
        if unpacked <= 10 * limit:
            with path.open("rb") as file:
                book = openpyxl.load_workbook(file, read_only=True, data_only=True)
                return [
                    (
                        sheet.title,
                        [
                            (n, [text(v) for v in row])
                            for n, row in enumerate(sheet.iter_rows(values_only=True), 1)
                        ],
                    )
                    for sheet in book.worksheets
                    if sheet.sheet_state == "visible"
                ]
    except Exception as error:  # openpyxl raises whatever its XML parser met
        raise InputError(
            f"{path}: damaged, or not an xlsx workbook ({error}). Save it again."
        ) from None
    raise InputError(f"{path}: unpacks to more than the limit of {10 * limit / 1e6:g} MB.")


def _table(path: Path, rows: Iterator[Row], recognises: Recogniser) -> Table | None:
    for _, cells in islice(rows, MOST_TITLE_ROWS):
        if cells and cells[0].startswith("#"):
            cells = cells[1:] if cells[0] == "#" else [cells[0].lstrip("# "), *cells[1:]]
        if any(cells) and recognises(cells):
            return _with_units_row(_body(path, cells, rows))
    return None


def _with_units_row(table: Table) -> Table:
    """Joins a row of units under the headings to them."""
    units = [cell.strip("()[] ") for cell in table.rows[0]] if table.rows else []
    named = [unit for unit in units if unit.lower() not in MISSING]
    if not named or not all(
        re.fullmatch(r"%|[a-zµμ°][a-z/^ .³²%]{0,6}\d?", unit, re.IGNORECASE) for unit in named
    ):
        return table
    headings = [
        f"{name} ({unit})" if unit in named and split_heading(name)[1] != unit else name
        for name, unit in zip(table.headings, units, strict=True)
    ]
    return (
        Table(table.path, headings, table.rows[1:], table.lines[1:])
        if len(table.rows) > 1
        and not all(re.match(r"[a-z]", c, re.IGNORECASE) for c in table.rows[1] if c)
        else table
    )


def _body(path: Path, headings: list[str], rows: Iterable[Row]) -> Table:
    width = max(index for index, heading in enumerate(headings) if heading) + 1
    table = Table(path, headings[:width], [], [])
    for number, cells in rows:
        if not any(cells) or cells == headings or _FOOTER.match(next(filter(None, cells))):
            continue
        if not next(filter(None, cells))[-1].isdigit() and RULE.fullmatch("|".join(cells)):
            continue
        if any(cells[width:]):
            raise too_many_cells(path, number, len(cells), width)
        table.rows.append(cells[:width] + [""] * (width - len(cells)))
        table.lines.append(number)
    return table


def too_many_cells(path: Path, line: int, cells: int, headings: int) -> InputError:
    return InputError(
        f"{path}, row {line}: {cells} cells under {headings} headings. If commas are both "
        "the separator and the decimal mark, save it with semicolons between the cells."
    )
