"""Columns that mark each row of a table as sound or not."""

from harness.spec.tables.headings import readings, squashed
from harness.spec.tables.layout import TypedTable
from postproc.errors import InputError

_KEEPING = (
    "valid",
    "validity",
    "ok",
    "good",
    "use",
    "used",
    "include",
    "included",
    "accepted",
    "keep",
)
_DROPPING = (
    "invalid",
    "bad",
    "exclude",
    "excluded",
    "reject",
    "rejected",
    "outlier",
    "discard",
    "ignore",
)
# Under these, only words say which way a mark goes.
_EITHER = ("flag", "status", "quality", "qc", "check")
_YES, _NO = ("yes", "y", "true", "1", "1.0", "x"), ("no", "n", "false", "0", "0.0")


def flag_of(heading: str) -> str | None:
    """The heading's word, if it is a flag's."""
    word = squashed(next(readings(heading))[0]).rstrip("?").removeprefix("is")
    return word if word in (*_KEEPING, *_DROPPING, *_EITHER) else None


def is_wanted(table: TypedTable) -> list[bool]:
    """For each row. A note names those that a flag leaves out."""
    wanted = [True] * len(table.rows)
    for index, heading in enumerate(table.headings):
        if word := flag_of(heading):
            out = [row for row in range(len(wanted)) if not _keeps(table, row, index, word)]
            if out:
                table.note(f"left out, as {heading!r} says.", [table.lines[row] for row in out])
            for row in out:
                wanted[row] = False
    return wanted


def _keeps(table: TypedTable, row: int, index: int, word: str) -> bool:
    cell = table.rows[row][index].strip().lower()
    if cell in (*_KEEPING, "pass", "passed", "converged"):
        return True
    if cell in (*_DROPPING, "fail", "failed", "unconverged"):
        return False
    if not cell:  # no cross, where others have one
        return word not in _KEEPING or "x" not in map(str.lower, table.cells(index))
    if word in _EITHER or cell not in (*_YES, *_NO):
        raise InputError(
            f"{table.place(row, index)}: {cell!r} does not say whether the row counts. Write ok or "
            'bad, or start the heading with "note" to have the column ignored.'
        )
    return (cell in _YES) == (word in _KEEPING)
