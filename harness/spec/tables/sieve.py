"""A sieve analysis: what each sieve retained or passed, and what reached the pan.

A cascade impactor is read alike: its stages are the sieves, and its filter is the pan.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from harness.spec.tables.cells import listed
from harness.spec.tables.layout import TypedTable
from harness.spec.tables.mesh_numbers import mesh_apertures
from harness.spec.tables.size_classes import one_step_above
from harness.spec.tables.size_columns import (
    Roles,
    amount,
    amounts,
    check_amounts,
    could_be_either,
    grams_per_unit,
    length_unit,
    note_unused,
    only,
    size_in_metres,
)
from postproc.errors import InputError
from postproc.field import Array

Order = NDArray[np.intp]
AGREEMENT = 0.02  # of the whole mass, for rounding and for what sieving loses
_OF_SIEVES = re.compile(r"sieve|screen|mesh|tyler|aperture|opening|retained|residue|tare", re.I)
_OF_IMPACTORS = re.compile(r"impactor|\bstage|\bcut\b|cut.?(off|point)|\becd\b", re.I)
_PAN = re.compile(
    r"((bottom|base|back.?up|after|final)[ -]?)?(pan|receiver|bottom|base|fines|filter|back.?up)\b.*",
    re.IGNORECASE,
)
_BELOW = re.compile(r"[<≤-]=? ?\d.*")


@dataclass(frozen=True)
class _Reading:
    """The share that passed each sieve, the finest first, by some of the columns."""

    columns: list[int]
    meaning: str
    passing: Array


def is_impactor(table: TypedTable) -> bool:
    return any(map(_OF_IMPACTORS.search, table.headings)) and not any(
        re.search("sieve|screen|mesh", heading, re.IGNORECASE) for heading in table.headings
    )


def _part(table: TypedTable) -> str:
    return "stage" if is_impactor(table) else "sieve"


def is_sieve_analysis(table: TypedTable, roles: Roles) -> bool:
    if roles.keys() & {"lower", "upper", "middle"}:
        return False
    cells = [cell for index in roles.get("size", []) for cell in table.cells(index)]
    if any(re.match(r"[\d.,]+\s*(-|\u2013|to)\s*\d", cell) for cell in cells):
        return False
    is_named = any(map(_OF_SIEVES.search, table.headings)) or is_impactor(table)
    return is_named or any(map(_PAN.fullmatch, cells))


def read_sieves(table: TypedTable, roles: Roles) -> tuple[Array, Array]:
    """Sizes in metres, and the share of the mass below each."""
    sizes, column, series = _apertures(table, roles)
    order = np.argsort(sizes, kind="stable")
    sizes = sizes[order]
    for place in np.flatnonzero(np.diff(sizes) == 0)[:1]:
        raise InputError(f"{table.place(order[place + 1], column)}: this sieve is listed twice.")
    if np.count_nonzero(sizes) < 2:
        raise InputError(f"{table.path}: a size distribution needs two sieves or more.")
    first, *others = _readings(table, roles, order, has_pan=bool(sizes[0] == 0))
    for other in others:
        if np.abs(other.passing - first.passing).max() > AGREEMENT:
            raise could_be_either(table, first.columns + other.columns, "disagree, and ")
    taken = " less ".join(repr(table.headings[index]) for index in first.columns)
    checks = [index for other in others for index in other.columns]
    table.note(
        f"took {table.headings[column]!r} as {series}, and {taken} as {first.meaning}"
        + (
            f", checked against {listed(repr(table.headings[i]) for i in checks)}."
            if checks
            else "."
        )
    )
    note_unused(table, [column, *first.columns, *checks])
    return _with_ends(table, sizes[sizes > 0], first.passing[sizes > 0])


def _apertures(table: TypedTable, roles: Roles) -> tuple[Array, int, str]:
    """The pan's is zero."""
    labels = roles.get("size", []) + roles.get("mesh", [])
    with_unit = [index for index in labels if length_unit(table.headings[index])] or [
        index for index in labels if any(map(length_unit, table.cells(index)))
    ]
    column = only(table, with_unit or labels)
    rows = [
        row
        for row, cells in enumerate(table.rows)
        if not any(map(_PAN.fullmatch, cells[: max(labels) + 1]))
        and not _BELOW.fullmatch(cells[column])
    ]
    sizes = np.zeros(len(table.rows))
    series = "the stages' cut sizes" if is_impactor(table) else "the apertures"
    is_marked = all(re.match(r"(?i)#|no|\d+ ?(#|mesh)", table.rows[row][column]) for row in rows)
    if not with_unit and (column in roles.get("mesh", []) or is_marked):
        sizes[rows], name = mesh_apertures(table, column, rows)
        series = f"{name} mesh numbers"
    else:
        sizes[rows] = [
            size_in_metres(table, row, column, table.rows[row][column].lstrip(">≥= "))
            for row in rows
        ]
    for row in np.flatnonzero(~(sizes <= 0.1))[:1]:
        raise InputError(f"{table.place(row, column)}: expected an aperture of up to 100 mm.")
    return sizes, column, series


def _readings(table: TypedTable, roles: Roles, order: Order, has_pan: bool) -> list[_Reading]:
    """Every column that gives the distribution. Weighings come first, being the least rounded."""
    found = []
    for columns, values, is_mass in _retained(table, roles):
        whole = _whole(table, columns, values, is_mass, has_pan)
        passing = (np.cumsum(values[order]) - values[order]) / whole
        found.append(_Reading(columns, f"what each {_part(table)} retained", passing))
    for role in ("undersize", "oversize", "cumulative"):
        found += [_cumulative(table, i, role, order, has_pan) for i in roles.get(role, [])]
    if not found:
        raise InputError(
            f"{table.path}: found no mass or share. Add a column such as "
            '"retained (g)" or "passing (%)", or both "tare (g)" and "gross (g)".'
        )
    return found


def _retained(table: TypedTable, roles: Roles) -> Iterator[tuple[list[int], Array, bool]]:
    """Also whether each is a mass, rather than a share."""

    def checked(column: int) -> Array:
        check_amounts(table, column, values := amounts(table, column))
        return values * (grams_per_unit(table.headings[column]) or 1.0)

    if "gross" in roles and "tare" in roles:
        gross, tare = only(table, roles["gross"]), only(table, roles["tare"])
        net = checked(gross) - checked(tare)
        for row in np.flatnonzero(net < 0)[:1]:
            raise InputError(f"{table.place(row, gross)}: less than the sieve's tare.")
        yield [gross, tare], net, True
    masses = [i for i in roles.get("share", []) if grams_per_unit(table.headings[i])]
    for column in masses + [i for i in roles.get("share", []) if i not in masses]:
        if any(table.cells(column)):
            yield [column], checked(column), column in masses


def _whole(
    table: TypedTable, columns: list[int], values: Array, is_mass: bool, has_pan: bool
) -> float:
    whole, heading = float(values.sum()), table.headings[columns[0]]
    said = f"{table.path}, column {heading!r}: the rows add up to {whole:.4g}"
    stated = [
        (line, total * (grams_per_unit(heading) or 1.0))
        for line, cells in (table.totals[:1] if len(columns) == 1 else [])
        if (total := amount(table, line, columns[0], cells[columns[0]])) > 0
    ]
    for line, total in stated:
        if abs(whole / total - 1) > AGREEMENT:
            raise InputError(
                f"{said}, but row {line} gives {total:.4g}. Add what is missing, such as the pan."
            )
    if is_mass and not (has_pan or stated):
        last = "filter" if is_impactor(table) else "pan"
        raise InputError(f'{said}, but there is no row "{last}". Add it, with 0 if it was empty.')
    if whole == 0 or not (is_mass or min(abs(whole / end - 1) for end in (1, 100)) <= AGREEMENT):
        raise InputError(
            f"{said}, not 100 % or 1. Add the missing rows, such as the pan. If these are masses, "
            'name the column "retained (g)"; if cumulative, "passing (%)".'
        )
    return whole


def _cumulative(table: TypedTable, column: int, role: str, order: Order, has_pan: bool) -> _Reading:
    heading, values = table.headings[column], amounts(table, column)
    sieves = order[has_pan:]
    # Nothing passes the pan, so its cell may be blank.
    check_amounts(table, column, np.where(np.isin(range(len(values)), sieves), values, 0.0))
    if role == "cumulative":
        role = "oversize" if values[sieves[0]] > values[sieves[-1]] else "undersize"
    most = float(np.nanmax(values))
    if grams_per_unit(heading):
        if role != "oversize" or not (has_pan and values[order[0]] > 0):
            raise InputError(
                f"{table.path}, column {heading!r}: the sample's whole mass is not known. "
                "Give this column in %, or the mass that each sieve and the pan retained."
            )
        whole = values[order[0]]
    else:
        is_fine_dust = role == "oversize" and "%" in heading and most < 1 - AGREEMENT
        whole = 100.0 if most > 1 + AGREEMENT or is_fine_dust else 1.0
    passing = values[order] / whole if role == "undersize" else 1 - values[order] / whole
    passing[: int(has_pan)] = 0.0
    meaning = (
        f"what passed each {_part(table)}" if role == "undersize" else "the cumulative retained"
    )
    return _Reading([column], meaning, passing)


def _with_ends(table: TypedTable, sizes: Array, passing: Array) -> tuple[Array, Array]:
    """Sieves do not show how fine the pan's dust is, nor how coarse the top sieve's."""
    if passing[0] > 0:
        table.note(
            f"{100 * passing[0]:.3g} % passed the finest {_part(table)}, and is spread evenly from 0 to "
            f"{1e6 * sizes[0]:.4g} um. The overall efficiency rests on that; measure the fines."
        )
    if passing[-1] < 1 - 1e-9:
        sizes = np.append(sizes, one_step_above(sizes))
        table.note(
            f"{100 * (1 - passing[-1]):.3g} % stayed on the coarsest {_part(table)}, and is taken to be "
            f"under {1e6 * sizes[-1]:.4g} um."
        )
        passing = np.append(passing, 1.0)
    return sizes, passing
