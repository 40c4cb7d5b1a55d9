"""A table whose columns are keys of the spec: a sweep's cases, or a rig's points."""

from pathlib import Path
from typing import Any

from harness.spec.document import MOST_CASES, Settings, known_keys, suggest_key, without_indices
from postproc.errors import InputError
from postproc.tables import MISSING, read_table, split_heading

MOST_TABLE_BYTES = 10_000_000
# Columns of a table that set nothing.
REMARKS = ("source", "series", "note", "notes", "comment", "comments", "remark", "remarks", "date")


def read_settings(
    path: Path, extra: tuple[str, ...] = (), aliases: dict[str, tuple[str, str]] | None = None
) -> list[tuple[int, Settings]]:
    """Each row's number and the keys that it sets. An empty cell sets nothing.

    `extra` are further columns to allow, and `aliases` maps a heading to a key and a unit.
    """
    keys = {*known_keys(), *extra, *REMARKS}

    def meaning(heading: str) -> tuple[str, str]:
        name, unit = split_heading(heading)
        key, implied = (aliases or {}).get(name.replace(" ", "_"), (name.replace(" ", "_"), ""))
        return key, unit or implied

    def recognises(cells: list[str]) -> bool:
        return any(without_indices(key) in keys and "." in key for key, _ in map(meaning, cells))

    table = read_table(
        path,
        recognises,
        expected='keys of the spec, such as "cyclone.diameter (m)"',
        limit=MOST_TABLE_BYTES,
    )
    if len(table.rows) > MOST_CASES:
        raise InputError(f"{path}: {len(table.rows)} rows are over the limit of {MOST_CASES}.")
    columns: dict[str, tuple[int, str]] = {}
    for index, (key, unit) in enumerate(map(meaning, table.headings)):
        if key and (without_indices(key) not in keys or key in columns):
            raise InputError(
                f"{path}, column {table.headings[index]!r}: "
                + (
                    "given twice."
                    if key in columns
                    else f"not a key of the spec; {suggest_key(key)}"
                )
            )
        if key:
            columns[key] = (index, unit)

    def value(row: int, key: str) -> Any:
        index, unit = columns[key]
        cell = table.rows[row][index]
        is_number = (
            key not in ("name", *REMARKS)
            and not cell.strip("+-.,0123456789eE ")
            and any(map(str.isdigit, cell))
        )
        return (
            (f"{table.number(row, index)} {unit}" if unit else table.number(row, index))
            if is_number
            else cell
        )

    for row, cells in enumerate(table.rows):
        for index, _ in columns.values():
            if cells[index].lower() in MISSING - {"", "-", "--"}:
                raise InputError(
                    f"{table.place(row, index)}: {cells[index]} is not a value. Give one, or leave the cell empty."
                )
    return [
        (
            line,
            {
                key: value(row, key)
                for key, (index, _) in columns.items()
                if table.rows[row][index].lower() not in MISSING
            },
        )
        for row, line in enumerate(table.lines)
    ]
