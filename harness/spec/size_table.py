"""Reads a measured size distribution: bins, cumulative shares or a sieve analysis."""

import re
from functools import lru_cache
from pathlib import Path

import numpy as np

from harness.design.dust import SizeTable
from harness.spec.tables.cells import say
from harness.spec.tables.layout import TypedTable, read_typed_table
from harness.spec.tables.numbers import settle_numbers
from harness.spec.tables.sieve import is_sieve_analysis, read_sieves
from harness.spec.tables.size_columns import (
    SHARES,
    SIZES,
    Roles,
    amounts,
    check_amounts,
    count_known,
    grams_per_unit,
    note_unused,
    only,
    roles_of,
    size_in_metres,
)
from postproc.errors import InputError
from postproc.field import Array
from postproc.text import check_size

MOST_BYTES = 5_000_000
_EXPECTED = (
    'sizes with a unit and shares of mass, such as "from (um), to (um), mass (%)", '
    '"size (um), undersize (%)" or "aperture (um), retained (g)"'
)
_RANGE = re.compile(
    r"(?:<=?|≤)\s*(?P<only>\S+)|(?P<low>[\d.,]+)\s*(?:-|\u2013|to)\s*(?P<high>[\d.,]+)"
)


def read_size_table(path: Path, bin_sizes: str | None = None) -> SizeTable:
    """`bin_sizes` says which point of its bin a lone size is, where the heading does not."""
    check_size(path, MOST_BYTES)
    # A sweep asks for the same file once for every case.
    return _read(path.resolve(), path.stat().st_mtime_ns, bin_sizes)


@lru_cache(maxsize=32)
def _read(path: Path, _modified: int, bin_sizes: str | None) -> SizeTable:
    table = read_typed_table(path, count_known, expected=_EXPECTED, limit=MOST_BYTES)
    roles = roles_of(table.headings)
    settle_numbers(table, [index for indices in roles.values() for index in indices])
    if is_sieve_analysis(table, roles) and (bin_sizes in (None, "lower") or "size" not in roles):
        distribution = _checked(path, *read_sieves(table, roles))
    else:
        distribution = _checked(path, *_read_bins(table, roles, bin_sizes))
    say(table.notes)
    return distribution


def _read_bins(table: TypedTable, roles: Roles, bin_sizes: str | None) -> tuple[Array, Array]:
    path, kind = table.path, next((role for role in SHARES if role in roles), None)
    if kind is None:
        raise InputError(
            f"{path}: the shares are by number or are a density. Export shares of mass or volume."
        )
    column = {role: only(table, roles[role]) for role in (kind, *SIZES) if role in roles}
    heading, shares = table.headings[column[kind]], amounts(table, column[kind])
    lower, sizes, point, used = _sizes(table, column)
    blank = np.flatnonzero(np.isnan(shares)).tolist()
    # A sizer lists one more edge than it has bins. A blank in any other table is a gap.
    if kind == "share" and point is None and blank in ([0], [len(shares) - 1]):
        point = "upper" if sizes[blank[0]] == sizes.min() else "lower"
        point, shares = bin_sizes or point, np.nan_to_num(shares)
        table.note(
            f"{heading!r} is blank, so the sizes are taken as the bins' {point} ends.",
            [table.lines[blank[0]]],
        )
    check_amounts(table, column[kind], shares)
    if len(table.headings) > len(used) + 1:
        names = " and ".join(repr(table.headings[index]) for index in used)
        meaning = {"share": "each bin's share", "oversize": "the oversize"}.get(
            kind, "the undersize"
        )
        table.note(f"took {names} as the sizes, and {heading!r} as {meaning}.")
        note_unused(table, [*used, column[kind]])
    order = np.argsort(sizes, kind="stable")
    if np.any(np.diff(sizes[order]) == 0):
        raise InputError(
            f"{path}: the size {1e6 * sizes[order][np.argmin(np.diff(sizes[order]))]:g} um is listed twice."
        )
    sizes, shares, lower = sizes[order], shares[order], None if lower is None else lower[order]
    if kind == "share":
        if grams_per_unit(heading) and shares.any():
            shares = shares / shares.sum()
        return _accumulate(path, lower, sizes, shares, point or bin_sizes)
    whole = 100.0 if shares.max() > 1.02 else 1.0
    if kind == "oversize":
        return sizes, 1 - shares / whole
    if lower is None:
        return sizes, shares / whole
    return np.append(lower[0], sizes), np.append(0.0, shares / whole)


def _sizes(
    table: TypedTable, column: dict[str, int]
) -> tuple[Array | None, Array, str | None, list[int]]:
    """Lower edges if there are any, the sizes, which point of its bin a size is, and the columns."""

    def metres(index: int, texts: list[str]) -> Array:
        return np.array([size_in_metres(table, row, index, text) for row, text in enumerate(texts)])

    role = next(role for role in SIZES if role in column)
    index, lower, used = column[role], None, [column[role]]
    ranges = [match for cell in table.cells(index) if (match := _RANGE.fullmatch(cell))]
    for row, cell in enumerate(table.cells(index)):
        if cell.startswith((">", "≥")):
            raise InputError(
                f"{table.place(row, index)}: {cell} has no upper end. Give the largest size."
            )
    if len(ranges) == len(table.rows):
        lower = metres(index, [match["low"] or "0" for match in ranges])
        sizes = metres(index, [match["high"] or match["only"] for match in ranges])
    else:
        sizes = metres(index, table.cells(index))
        if role == "upper" and "lower" in column:
            lower = metres(column["lower"], table.cells(column["lower"]))
            used.insert(0, column["lower"])
    bad = ~((sizes >= 0) & (sizes <= 0.1) & (lower is None or (lower >= 0) & (lower < sizes)))
    if bad.any():
        raise InputError(
            f"{table.place(int(np.argmax(bad)), index)}: expected a size from 0 to 100 mm, above the bin's lower end."
        )
    return lower, sizes, "upper" if lower is not None else None if role == "size" else role, used


def _accumulate(
    path: Path, lower: Array | None, sizes: Array, shares: Array, point: str | None
) -> tuple[Array, Array]:
    total = shares.sum()
    if not (abs(total - 100) <= 2 or abs(total - 1) <= 0.02):
        raise InputError(
            f"{path}: the shares add up to {total:.4g}, not 100 % or 1. Add the missing rows, or, if they "
            'are cumulative, name the column "undersize (%)".'
        )
    if point is None or len(sizes) < 2:
        raise InputError(
            f"{path}: each size could be its bin's upper end, lower end or middle. Say which with "
            'dust.bin_sizes = "upper", "lower" or "middle", or give both ends of two bins or more.'
        )
    if lower is not None and np.any(lower[1:] < sizes[:-1] * (1 - 1e-9)):
        raise InputError(f"{path}: some of the bins overlap.")
    summed = np.append(0.0, np.cumsum(shares)) / total
    if lower is not None:
        starts = np.maximum(lower, np.append(0.0, sizes[:-1]))
        return np.column_stack([starts, sizes]).ravel(), np.column_stack(
            [summed[:-1], summed[1:]]
        ).ravel()
    beyond = sizes[-1] * (sizes[-1] / sizes[-2] if sizes[-2] else 2.0)
    if point == "middle":
        sizes = np.sqrt(sizes * np.append(sizes[1:], beyond))
    return (np.append(sizes, beyond) if point == "lower" else np.append(0.0, sizes)), summed


def _checked(path: Path, edges: Array, undersize: Array) -> SizeTable:
    if np.any(np.diff(undersize) < -1e-9) or undersize[0] < -0.02:
        raise InputError(
            f'{path}: the cumulative share must rise with size; if it falls, name the column "oversize (%)".'
        )
    if abs(undersize[-1] - 1) > 0.02:
        raise InputError(
            f"{path}: {undersize[-1]:.1%} of the mass is below the largest size. Add a row for the size that all of it is below."
        )
    if undersize[0] > 0 and edges[0] > 0:
        edges, undersize = np.append(0.0, edges), np.append(0.0, undersize)
    return SizeTable(
        tuple(edges.tolist()), tuple(np.clip(undersize / undersize[-1], 0, 1).tolist())
    )
