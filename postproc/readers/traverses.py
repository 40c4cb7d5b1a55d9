"""Velocities along a line through the vortex: laser tables, Fluent XY plots, OpenFOAM samples."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from postproc.errors import InputError
from postproc.field import Array, Rows, some_rows
from postproc.readers.assembly import unit_factor
from postproc.readers.headings import Heading, heading_of
from postproc.readers.options import ReadOptions
from postproc.readers.validity import plain_name, several_cases, valid_rows
from postproc.tables import Table, split_heading
from postproc.text import parse_number, read_text
from postproc.units import conversion
from postproc.warning_codes.reading import COLUMN_CHOICE, POINTS_LEFT_OUT

MOST_BYTES = 50_000_000
MOST_STATIONS = 25
FEWEST_POINTS = 6
_ALIKE = {"from_wall": "radius", "depth": "station"}
_WITH_UNIT = re.compile(r"([-+]?[\d.,]+(?:[eE][-+]?\d+)?+) ?((?![eE])[^\W\d].*)")
_OF_ONE_FLOW = re.compile(
    r"repe|^rep|^run|trial|pass|side|angle|azimuth|theta|direction|valid|flag|status|mask|note"
    r"|date|operator|samples|count|rms|std|err|uncert"
)
Columns = dict[str, list[tuple[int, Heading]]]


@dataclass(frozen=True)
class Traverse:
    """`position` runs along the line. It is meant to be zero on the axis, unless `from_wall`."""

    position: Array
    swirl: Array
    axial: Array | None = None
    depth: float | None = None
    from_wall: bool = False


@dataclass(frozen=True)
class Traverses:
    """In SI, unless `radius_in`, `depth_in` or `speed_in` names what they are multiples of."""

    lines: list[Traverse]
    radius_in: str | None = None
    speed_in: str | None = None
    depth_in: str | None = None
    source: dict[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def traverse_columns(headings: list[str], swirl_name: str | None = None) -> Columns:
    """The columns of each role. There are none unless a radius and a swirl are among them."""
    found: Columns = {}
    for index, text in enumerate(headings):
        heading, (name, unit) = heading_of(text), split_heading(text)
        if swirl_name and swirl_name.lower() in (name, text.lower()):
            found["named"] = [(index, heading or Heading("swirl", unit))]
        elif heading:
            found.setdefault(_ALIKE.get(heading.role, heading.role), []).append((index, heading))
    # A bare "velocity" is the swirl only if nothing else could be.
    bare = found.pop("velocity", [])
    found["swirl"] = found.pop("named", []) or found.get("swirl") or bare * (len(bare) == 1)
    return found if found["swirl"] and "radius" in found else {}


def _values(table: Table, column: tuple[int, Heading], given: str | None, kind: str) -> Array:
    index, heading = column
    scale = heading.factor if heading.over else unit_factor(table.path, heading.unit, given, kind)
    return scale * table.numbers(index)


def _stations(
    table: Table, columns: Columns, swirl: Heading, options: ReadOptions
) -> tuple[Array, Heading | None]:
    """Each row's station, and their heading if they are lengths and not mere labels."""
    if swirl.station:
        heading, levels = heading_of(swirl.station[0]), np.full(len(table.rows), swirl.station[1])
    elif "station" in columns and any(row[columns["station"][0][0]] for row in table.rows):
        index, heading = columns["station"][0]
        cells = [row[index] for row in table.rows]
        # A spreadsheet's merged cell has its value in the first row only.
        first = np.maximum.accumulate([row * bool(cell) for row, cell in enumerate(cells)])
        try:
            levels = table.numbers(index)[first]
        except InputError:
            if heading.role == "depth":
                raise
            return np.unique(cells, return_inverse=True)[1][first].astype(float), None
    else:
        return np.zeros(len(table.rows)), None
    if heading and not heading.over:
        levels = levels * unit_factor(table.path, heading.unit, options.length_unit, "length")
    return levels, heading


def _chosen(table: Table, columns: Columns, notes: list[str]) -> list[dict[str, Any]]:
    """Each swirl column in the first one's scale, with the position to its left and its axial."""
    first, sets = columns["swirl"][0][1], list[dict[str, Any]]()
    for index, swirl in columns["swirl"]:
        before = [column for column in columns["radius"] if column[0] < index]
        is_paired = len(columns["radius"]) == len(columns["swirl"]) and before
        radius = before[-1] if is_paired else columns["radius"][0]
        axials = [c for c in columns.get("axial", []) if c[1].station == swirl.station]
        axial = next((c for c in axials if c[1].over == swirl.over), None)
        if (swirl.over, radius[1].over) == (
            first.over,
            (sets[0]["radius"] if sets else radius)[1].over,
        ):
            sets.append({"radius": radius, "swirl": (index, swirl), "axial": axial})
    used = {column[0] for chosen in sets for column in chosen.values() if column}
    for index, heading in columns["radius"] + columns["swirl"]:
        name = table.headings[index]
        if index not in used:
            notes.append(
                COLUMN_CHOICE(f"The column {name!r} was not used; another gives the same quantity.")
            )
        elif heading.guessed:
            whole = "inlet velocity" if heading.over == "inlet" else "body's radius"
            notes.append(
                COLUMN_CHOICE(f"The column {name!r} was taken as a multiple of the {whole}.")
            )
        if index in used and heading.role == "velocity":
            notes.append(
                COLUMN_CHOICE(f"The column {name!r} was taken as the tangential velocity.")
            )
    return sets


def _with_units_of_cells(table: Table, columns: Columns) -> Table:
    """Cells such as "975 mm" become numbers in their heading's unit, or else in the first's."""
    headings, rows = list(table.headings), [list(row) for row in table.rows]
    for role, found in columns.items():
        kind = "length" if role in ("radius", "station") else "velocity"
        for index, heading in found:
            cells = {i: m for i, row in enumerate(rows) if (m := _WITH_UNIT.fullmatch(row[index]))}
            if not cells or heading.over:
                continue
            unit = heading.unit or next(iter(cells.values()))[2]
            try:
                scales = {m[2]: conversion(m[2], kind)[0] for m in cells.values()}
                scale = conversion(unit, kind)[0]
            except ValueError:
                continue  # labels, or else refused by row when they are read as numbers
            for row, match in cells.items():
                number = table.number(row, index, match[1])
                text = f"{number * scales[match[2]] / scale:.9e}"
                rows[row][index] = text.replace(".", table.decimal or ".")
            headings[index] += "" if heading.unit else f" ({unit})"
    return replace(table, headings=headings, rows=rows)


def _refuse_mixed_lines(table: Table, columns: Columns, rows: Rows, position: Array) -> None:
    """An unread column, whatever its name, may part a station's rows into whole traverses."""
    read = {index for found in columns.values() for index, _ in found}
    for column, heading in enumerate(table.headings):
        if column in read or _OF_ONE_FLOW.search(plain_name(heading)):
            continue
        label, spans = "", dict[str, list[float]]()
        for row in rows.tolist():
            label = table.rows[row][column] or label  # a merged cell has only its first row
            spans.setdefault(label, []).append(position[row])
        starts, ends = zip(*((min(span), max(span)) for span in spans.values()), strict=True)
        shared = min(ends) - max(starts)
        is_whole = all(len(span) >= FEWEST_POINTS for span in spans.values())
        if len(spans) > 1 and is_whole and shared > 0.7 * np.min(np.subtract(ends, starts)):
            raise several_cases(table, column)


def traverses_of_table(table: Table, options: ReadOptions) -> Traverses:
    table = _with_units_of_cells(table, traverse_columns(table.headings, options.velocity_field))
    columns = traverse_columns(table.headings, options.velocity_field)
    table, notes = valid_rows(table, [index for index, _ in columns["swirl"]])
    names = [table.headings[index] for index, _ in columns["swirl"]]
    asked = (options.velocity_field or "").lower()
    if asked and asked not in (names[0].lower(), split_heading(names[0])[0]):
        raise InputError(
            f"{table.path}: it has no column named {options.velocity_field}, only: {', '.join(table.headings)}."
        )
    sets, lines, depth_in = _chosen(table, columns, notes), [], None
    for chosen in sets:
        position = _values(table, chosen["radius"], options.length_unit, "length")
        swirl, axial = (
            chosen[role] and _values(table, chosen[role], options.velocity_unit, "velocity")
            for role in ("swirl", "axial")
        )
        levels, place = _stations(table, columns, chosen["swirl"][1], options)
        whole = np.isfinite(position + swirl + levels)
        if not whole.all() and len(sets) == 1:
            notes.append(
                POINTS_LEFT_OUT(
                    f"{np.count_nonzero(~whole)} of {len(whole)} rows have missing values and were left out."
                )
            )
        # A positive z could be counted down from the roof or up from anywhere.
        is_below_zero = place and place.role == "station" and levels[whole].max(initial=-1) < 0
        is_depth = place and (place.role == "depth" or is_below_zero)
        if is_below_zero:
            notes.append(
                COLUMN_CHOICE("The stations were taken as heights, with the roof at zero.")
            )
        depth_in = place.over if place and is_depth else depth_in
        for level in np.unique(levels[whole]):
            rows = whole & (levels == level)
            _refuse_mixed_lines(table, columns, np.flatnonzero(rows), position)
            lines.append(
                Traverse(
                    position[rows],
                    swirl[rows],
                    axial[rows] if axial is not None and np.isfinite(axial[rows]).all() else None,
                    abs(float(level)) if is_depth else None,
                    chosen["radius"][1].role == "from_wall",
                )
            )
    return Traverses(
        lines,
        sets[0]["radius"][1].over,
        sets[0]["swirl"][1].over,
        depth_in,
        {"format": "table", "fields": {"velocity": names}},
        tuple(dict.fromkeys(notes)),
    )


def parallel_lines(points: Array) -> list[tuple[Rows, Array]]:
    """The rows and the direction of each line, if the points lie on a few that are parallel."""
    sample = points[some_rows(len(points), 20_000)]
    middle, size = sample.mean(axis=0), np.ptp(sample, axis=0).max()
    variances, directions = np.linalg.eigh(np.cov(sample.T))
    if variances[1] <= 1e-6 * variances[2]:
        along = directions[:, 2]
        return [(np.arange(len(points)), along * np.sign(along[np.argmax(np.abs(along))]))]
    for along in np.eye(3):

        def places(chosen: Array, along: Array = along) -> Array:
            return np.round((chosen - middle) * (1 - along) / (1e-3 * size)) @ [1, 1e4, 1e8]

        if len(np.unique(places(sample))) <= MOST_STATIONS // 2:
            _, line, counts = np.unique(places(points), return_inverse=True, return_counts=True)
            if counts.min() >= FEWEST_POINTS and len(counts) <= MOST_STATIONS:
                return [(np.flatnonzero(line == index), along) for index in range(len(counts))]
    return []


def read_fluent_xy(path: Path, options: ReadOptions) -> Traverses:
    text = read_text(path, limit=MOST_BYTES)
    labels = re.search(r'\(labels\s+"([^"]*)"\s+"([^"]*)"', text)
    if labels is None or not text.rstrip().endswith(")"):
        raise InputError(f"{path}: truncated, or not a Fluent XY plot.")
    if not re.search("tangential|swirl", labels[2], re.IGNORECASE):
        raise InputError(
            f"{path}: it holds {labels[2]!r} against {labels[1]!r}. The vortex needs the tangential (swirl) velocity."
        )
    length = unit_factor(path, split_heading(labels[1])[1], options.length_unit, "length")
    speed = unit_factor(path, split_heading(labels[2])[1], options.velocity_unit, "velocity")
    lines = []
    for label, body in re.findall(r'\(\(xy/key/label\s+"([^"]*)"\)([^()]*)\)', text):
        try:
            rows = np.array([parse_number(word) for word in body.split()]).reshape(-1, 2)
        except ValueError as error:
            raise InputError(f"{path}, curve {label!r}: damaged: {error}.") from None
        lines.append(Traverse(length * rows[:, 0], speed * rows[:, 1]))
    return Traverses(lines, source={"format": "Fluent XY"})
