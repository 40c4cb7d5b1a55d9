"""Lays text and tables out to a width, without splitting a name or a number."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

GAP = "  "
NARROWEST_PROSE = 18
# What reads as one thing: a short bracket, or a word with the sign or unit that belongs to it.
_PIECE = re.compile(r"\([^()]{1,28}\)\S*|\S+(?:(?<=\d) (?:± \S+|(?:%|m/s|Pa|um|m|D)(?![\w/])\S*))?")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]+")


def _length(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


@lru_cache(maxsize=4096)
def _pieces(text: str) -> list[str]:
    return _PIECE.findall(text) if " " in text else [text]


def wrap(text: str, width: int, indent: str = "") -> list[str]:
    """Breaks at spaces only, so a word that is wider than the line stands whole on its own.

    >>> wrap("a drop of 821 (700 to 960) Pa", 16, "  ")
    ['a drop of 821', '  (700 to 960)', '  Pa']
    """
    if _length(text) <= width:
        return [text]
    lines: list[str] = []
    for piece in _pieces(text):
        if lines and _length(lines[-1]) + 1 + _length(piece) <= width:
            lines[-1] += " " + piece
        else:
            lines.append((indent if lines else "") + piece)
    return lines or [""]


@dataclass(frozen=True)
class _Column:
    """`least` is its width with everything wrapped, and `full` with only its heading wrapped."""

    heading: str
    cells: list[str]
    least: int
    full: int


def _column(heading: str, given: Sequence[str]) -> _Column:
    cells = [cell if cell.isprintable() else _CONTROL.sub(" ", cell) for cell in given]
    distinct, top = set(cells), max(map(_length, _pieces(heading)), default=0)
    full = max([top, *map(_length, distinct)])
    least = max([top, *(_length(piece) for cell in distinct for piece in _pieces(cell))])
    is_prose = any(len(_pieces(cell)) > 3 for cell in distinct)
    return _Column(heading, cells, max(least, min(full, NARROWEST_PROSE if is_prose else 0)), full)


def _span(widths: Sequence[int]) -> int:
    return sum(widths) + len(GAP) * (len(widths) - 1)


def _fits(columns: Sequence[_Column], width: int) -> bool:
    return _span([column.least for column in columns]) <= width


def table_lines(
    headings: Sequence[str], rows: Sequence[Sequence[str]], width: int, rule: str = "-"
) -> list[str]:
    """One table if it fits; else several, each led by the columns that name a row; else blocks."""
    columns = [
        _column(heading, [row[index] if index < len(row) else "" for row in rows])
        for index, heading in enumerate(headings)
    ]
    columns = [column for column in columns if any(column.cells)] or columns
    if _fits(columns, width):
        return list(_grid(columns, 0, width, rule))
    count = _naming_columns(columns)
    # A figure never stands without the word that says whether to trust it.
    count += [column.heading for column in columns[count : count + 1]] == ["status"]
    names, others = columns[:count], columns[count:]
    if not others or not all(_fits([*names, column], width) for column in others):
        return list(_blocks(columns, width))[:-1]
    parts = _parts(names, others, width)
    return [line for part in parts for line in (*_grid(names + part, count, width, rule), "")][:-1]


def _naming_columns(columns: list[_Column]) -> int:
    """How many of the first columns it takes to tell the rows apart."""
    for count in (1, 2, 3):
        names = [row for row in zip(*(c.cells for c in columns[:count]), strict=True) if any(row)]
        if len(set(names)) == len(names):
            return count
    return 1


def _parts(names: list[_Column], others: list[_Column], width: int) -> list[list[_Column]]:
    """As few as fit, and as even as they can be."""

    def packed(room: int) -> list[list[_Column]]:
        parts: list[list[_Column]] = [[]]
        for column in others:
            if parts[-1] and not _fits([*names, *parts[-1], column], room):
                parts.append([])
            parts[-1].append(column)
        return parts

    fewest = len(packed(width))
    return next(parts for room in range(width + 1) if len(parts := packed(room)) == fewest)


def _widths(columns: list[_Column], width: int) -> list[int]:
    """Spare room goes first to the cells that it keeps on one line, and then to the headings."""
    widths = [column.least for column in columns]
    for wanted in ([c.full for c in columns], [max(c.full, _length(c.heading)) for c in columns]):
        short = sorted(range(len(columns)), key=lambda index: wanted[index] - widths[index])
        for place, index in enumerate(short):
            spare, lack = width - _span(widths), wanted[index] - widths[index]
            widths[index] += lack if lack <= spare else spare // (len(short) - place)
    return widths


def _grid(columns: list[_Column], names: int, width: int, rule: str) -> Iterator[str]:
    widths = _widths(columns, width)

    def lines(cells: Sequence[str], is_heading: bool = False) -> Iterator[str]:
        wrapped = [wrap(cell, room) for cell, room in zip(cells, widths, strict=True)]
        height = max(map(len, wrapped))
        blanks = [[""] * (height - len(cell)) for cell in wrapped]
        filled = [b + c if is_heading else c + b for b, c in zip(blanks, wrapped, strict=True)]
        for line in zip(*filled, strict=True):
            padded = (t + " " * (room - _length(t)) for t, room in zip(line, widths, strict=True))
            yield GAP.join(padded).rstrip()

    yield from lines([column.heading for column in columns], is_heading=True)
    yield rule * _span(widths)
    for row in zip(*(column.cells for column in columns), strict=True):
        if any(row[names:]) or any(row[:1]):
            yield from lines(row)


def _blocks(columns: list[_Column], width: int) -> Iterator[str]:
    for row in zip(*(column.cells for column in columns), strict=True):
        for index, (column, cell) in enumerate(zip(columns, row, strict=True)):
            if cell:
                indent = GAP if index else ""
                first, *rest = wrap(f"{column.heading}: {cell}", width - len(indent), GAP)
                yield indent + first
                # A long path has the whole line, if that is what it takes.
                yield from (indent + t if _length(indent + t) <= width else t.strip() for t in rest)
        yield ""
