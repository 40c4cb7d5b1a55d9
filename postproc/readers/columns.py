"""Tables of points: Fluent, STAR-CCM+, CFX and ParaView exports, and radius-velocity tables."""

from pathlib import Path

from postproc.errors import InputError
from postproc.field import FlowField
from postproc.readers.assembly import assemble, require_velocity, vector
from postproc.readers.names import recognise
from postproc.readers.options import ReadOptions
from postproc.readers.traverses import Traverses, traverse_columns, traverses_of_table
from postproc.tables import read_table

MOST_BYTES = 500_000_000
_EXPECTED = 'coordinates and velocity components, or a radius and a tangential velocity, such as "r (mm), v_t (m/s)"'


def _recognises(headings: list[str]) -> bool:
    return "position" in recognise(headings, ReadOptions()) or bool(traverse_columns(headings))


def read_columns(path: Path, options: ReadOptions) -> FlowField | Traverses:
    table = read_table(path, _recognises, expected=_EXPECTED, limit=MOST_BYTES)
    try:
        found = recognise(table.headings, options)
    except ValueError as error:
        raise InputError(f"{path}: {error}.") from None
    if not {"position", "velocity"} <= set(found) and traverse_columns(table.headings):
        return traverses_of_table(table, options)
    require_velocity(path, found, table.headings)

    def fetch(name: str) -> object:
        if table.headings.count(name) > 1 and name not in found["position"].names:
            raise InputError(f"{path}: two columns are named {name!r}. Keep one.")
        return table.numbers(table.headings.index(name))

    if table.last_row_is_short:
        raise InputError(
            f"{path}: truncated: its last row, {table.lines[-1]}, stops part of the way."
        )
    field = assemble(
        path,
        vector(path, found["position"], fetch, options.length_unit, "length"),
        found,
        fetch,
        options,
    )
    field.source["format"] = "table"
    return field
