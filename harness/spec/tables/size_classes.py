"""The sizes of a table's rows: single sizes, ranges, or two columns; the end classes may be open."""

import re
from dataclasses import dataclass

import numpy as np

from harness.spec.tables.layout import TypedTable
from harness.spec.tables.size_columns import SIZES, size_in_metres
from postproc.errors import InputError
from postproc.field import Array

_RANGE = re.compile(r"([\d.,]+) ?([^\W\d]*?) *(?:-|\u2013|to) *([\d.,]+) ?([^\W\d]*)")
_BELOW = re.compile(r"(?:<=?|≤|under|below|less than|up to) *(\d.*|\.\d.*)", re.IGNORECASE)
_ABOVE = re.compile(
    r"(?:>=?|≥|\+|over|above|(?:more|greater) than) *([\d.].*)"
    r"|([\d.].*?) *(?:\+|(?:and|or) (?:over|above|more|up)|(?:-|\u2013|to) *(?:∞|inf\w*)?)",
    re.IGNORECASE,
)
_NO_END = re.compile(r"|-+|∞|inf\w*|>.*|\+|max|over|above", re.IGNORECASE)


@dataclass(frozen=True)
class Classes:
    """In metres. `point` says which point of its bin a size is, if the table shows that.

    `open_from` is where a top class starts whose end was made up.
    """

    lower: Array | None
    sizes: Array
    point: str | None
    columns: list[int]
    open_from: float | None = None


def one_step_above(sizes: Array) -> float:
    """Where an open top class is taken to end: as far on as the last step between sizes."""
    *_, before, last = 0.0, *np.unique(sizes)
    return float(last * (last / before if before else 2.0))


def _ends(cell: str) -> tuple[str | None, str | None]:
    """The lower end is None for a single size, and the upper for an open class.

    >>> _ends("2-5 um"), _ends("<2"), _ends("100+"), _ends("7")
    (('2 um', '5 um'), ('0', '2'), ('100', None), (None, '7'))
    """
    if match := _RANGE.fullmatch(cell):
        return f"{match[1]} {match[2] or match[4]}".strip(), f"{match[3]} {match[4]}".strip()
    if match := _BELOW.fullmatch(cell):
        return "0", match[1]
    if match := _ABOVE.fullmatch(cell):
        return match[1] or match[2], None
    return None, cell


def read_classes(table: TypedTable, column: dict[str, int], *, is_oversize: bool) -> Classes:
    def metres(index: int, texts: list[str | None]) -> Array:
        return np.array(
            [
                np.nan if text is None else size_in_metres(table, row, index, text)
                for row, text in enumerate(texts)
            ]
        )

    role = next(role for role in SIZES if role in column)
    index, point = column[role], None if role == "size" else role
    if role == "upper" and "lower" in column:
        starts, used = table.cells(column["lower"]), [column["lower"], index]
        sizes = metres(index, [None if _NO_END.fullmatch(c) else c for c in table.cells(index)])
        starts = [re.sub(r"^[>≥]=? *", "", cell) for cell in starts]
        finest = int(np.argmin(np.nan_to_num(sizes, nan=np.inf)))
        starts[finest] = "0" if starts[finest] in ("", "-", "<") else starts[finest]
        lower = metres(column["lower"], list(starts))
    else:
        ends, used = [_ends(cell) for cell in table.cells(index)], [index]
        lower, sizes = (metres(index, list(texts)) for texts in zip(*ends, strict=True))
    is_open, open_from = np.isnan(sizes), None
    if is_oversize:  # with an open top class, each share is that above its class's start
        is_counted_from_start = not np.isnan(lower).any() and is_open.any()
        sizes = np.where(is_open | is_counted_from_start, lower, sizes)
    elif is_open.any():
        row = int(np.flatnonzero(is_open)[0])
        open_from, point = float(lower[row]), "upper"
        if is_open.sum() > 1 or is_open.all() or open_from < np.nanmax(sizes) * (1 - 1e-9):
            raise InputError(
                f"{table.place(row, index)}: only the coarsest class may have no upper end."
            )
        sizes[row] = min(one_step_above(np.append(sizes[~is_open], open_from)), 0.1)
    has_lower = not (np.isnan(lower).any() or is_oversize)
    bad = ~((sizes >= 0) & (sizes <= 0.1)) | (has_lower & ~((lower >= 0) & (lower < sizes)))
    if bad.any():
        raise InputError(
            f"{table.place(int(np.argmax(bad)), index)}: expected a size from 0 to 100 mm, above the bin's lower end."
        )
    if has_lower:
        return Classes(lower, sizes, "upper", used, open_from)
    return Classes(None, sizes, point, used, open_from)
