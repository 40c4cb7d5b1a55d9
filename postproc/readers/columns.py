"""Tables of points: Fluent, STAR-CCM+, CFX and ParaView exports, and radius-velocity tables."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from postproc.errors import InputError
from postproc.field import Array, FlowField
from postproc.readers.assembly import Fetch, assemble, require_velocity, vector, without_sums
from postproc.readers.headings import heading_of
from postproc.readers.names import Found, recognise
from postproc.readers.options import ReadOptions
from postproc.readers.traverses import (
    MOST_STATIONS,
    Traverse,
    Traverses,
    parallel_lines,
    traverse_columns,
    traverses_of_table,
)
from postproc.readers.validity import refuse_several_cases, valid_rows
from postproc.tables import Table, read_table

MOST_BYTES = 500_000_000
_EXPECTED = 'coordinates and velocity components, or a radius and a tangential velocity, such as "r (mm), v_t (m/s)" or "r/R, Vt/Vin"'


def _table(path: Path, options: ReadOptions) -> Table:
    """Where no row will do for the headings, the error names those of the likeliest row."""
    rows: list[list[str]] = []
    found: list[bool] = []

    def recognises(cells: list[str]) -> bool:
        rows.append([cell for cell in cells if cell])
        has_position = "position" in recognise(cells, ReadOptions())
        found.append(has_position or bool(traverse_columns(cells, options.velocity_field)))
        return found[-1]

    try:
        return read_table(path, recognises, expected=_EXPECTED, limit=MOST_BYTES)
    except ValueError as error:
        if not isinstance(error, InputError):
            raise InputError(f"{path}: {error}.") from None
        worded = [
            r for r in rows if len(r) > 1 and not any(re.fullmatch(r"[-+\d.,eE]+", c) for c in r)
        ]
        if any(found) or not worded:
            raise
    row = max(worded, key=lambda row: sum(heading_of(cell) is not None for cell in row))
    unknown = ", ".join(repr(cell[:40]) for cell in row[:12] if heading_of(cell) is None)
    problem = f"these headings are not understood: {unknown}" if unknown else "a column is missing"
    raise InputError(f"{path}: {problem}. Expected {_EXPECTED}.")


def _in_meridian_plane(table: Table, found: dict[str, Found]) -> Found | None:
    """An axial and a radial coordinate, if they cover a whole section and not a few stations."""
    columns = traverse_columns(table.headings)
    if "station" not in columns or "velocity" not in found or "axial" not in found["velocity"].axes:
        return None
    (radius, across), (level, along) = columns["radius"][0], columns["station"][0]
    if across.over or along.over or len({row[level] for row in table.rows}) <= MOST_STATIONS:
        return None
    return Found((table.headings[level], table.headings[radius]), "", axes=("x", "y"))


def _along_lines(
    path: Path, points: Array, velocity: Found, fetch: Fetch, options: ReadOptions
) -> Traverses | None:
    """Cylindrical components along a few lines are profiles already."""
    if not velocity.is_cylindrical:
        return None
    values = vector(path, velocity, fetch, options.velocity_unit, "velocity")
    whole = np.isfinite(points + values).all(axis=1)
    points, values = points[whole], values[whole]
    lines = [
        Traverse(
            points[rows] @ along,
            values[rows, 2],
            values[rows, 0] if "axial" in velocity.axes else None,
        )
        for rows, along in (parallel_lines(points) if len(points) > 1 else [])
    ]
    source = {"format": "table", "fields": {"velocity": list(velocity.names)}}
    return Traverses(lines, source=source) if lines else None


def read_columns(path: Path, options: ReadOptions) -> FlowField | Traverses:
    table = _table(path, options)
    refuse_several_cases(table)
    is_traverse = bool(traverse_columns(table.headings, options.velocity_field))
    try:
        found = recognise(table.headings, options)
    except ValueError as error:
        if is_traverse:
            return traverses_of_table(table, options)
        raise InputError(f"{path}: {error}.") from None
    if "position" in found and found["position"].is_cylindrical:
        del found["position"]
    if "position" not in found and (plane := _in_meridian_plane(table, found)):
        found["position"] = plane
        options = replace(options, axis=(1.0, 0.0, 0.0), origin=(0.0, 0.0, 0.0))
    if is_traverse and not {"position", "velocity"} <= set(found):
        return traverses_of_table(table, options)
    require_velocity(path, found, table.headings)
    if "position" not in found:
        raise InputError(f"{path}: it holds no x, y and z. Expected {_EXPECTED}.")
    if table.last_row_is_short:
        raise InputError(
            f"{path}: truncated: its last row, {table.lines[-1]}, stops part of the way."
        )
    table, notes = valid_rows(table, [table.headings.index(n) for n in found["velocity"].names])

    def fetch(name: str) -> object:
        if table.headings.count(name) > 1 and name not in found["position"].names:
            raise InputError(f"{path}: two columns are named {name!r}. Keep one.")
        return table.numbers(table.headings.index(name))

    points = vector(path, found["position"], fetch, options.length_unit, "length")
    if lines := _along_lines(path, points, found["velocity"], fetch, options):
        return replace(lines, warnings=tuple(notes))
    field = assemble(
        path, points, without_sums(found, table.headings, fetch, options), fetch, options
    )
    field.source["format"] = "table"
    counted = re.match(r"(node|cell) ?number", table.headings[0].lower())
    return replace(
        field,
        on_nodes=counted[1] == "node" if counted else None,
        warnings=(*notes, *field.warnings),
    )
