"""Reads a measured size distribution: bins, cumulative shares, sieves or an impactor's stages."""

import re
from functools import lru_cache
from pathlib import Path

import numpy as np

from harness.design.dust import SizeTable
from harness.spec.tables.cells import say
from harness.spec.tables.layout import TypedTable, read_typed_table
from harness.spec.tables.numbers import settle_numbers
from harness.spec.tables.sieve import is_impactor, is_sieve_analysis, read_sieves
from harness.spec.tables.size_classes import Classes, one_step_above, read_classes
from harness.spec.tables.size_columns import (
    SHARES,
    SIZES,
    Roles,
    amounts,
    check_amounts,
    count_known,
    grams_per_unit,
    is_radius,
    note_unused,
    only,
    roles_of,
)
from harness.spec.tables.wide import upright
from postproc.errors import InputError
from postproc.field import Array
from postproc.text import check_size

MOST_BYTES = 5_000_000
_EXPECTED = (
    'sizes with a unit and shares of mass, such as "from (um), to (um), mass (%)", '
    '"size (um), undersize (%)" or "aperture (um), retained (g)"'
)
MOST_IN_OPEN_CLASS = 0.5
_BY_NUMBER = re.compile(
    r"by (number|count)|(number|count|surface|area|intensity)[ -](distribution|weighted|based|%)"
    r"|^(number|count)$",
    re.IGNORECASE,
)


class AerodynamicSizes(SizeTable):
    """A table that says that its diameters are aerodynamic; the dust's density converts them."""


def read_size_table(path: Path, bin_sizes: str | None = None) -> SizeTable:
    """`bin_sizes` says which point of its bin a lone size is, where the heading does not."""
    check_size(path, MOST_BYTES)
    # A sweep asks for the same file once for every case.
    return _read(path.resolve(), path.stat().st_mtime_ns, bin_sizes)


@lru_cache(maxsize=32)
def _read(path: Path, _modified: int, bin_sizes: str | None) -> SizeTable:
    table = read_typed_table(
        path, count_known, expected=_EXPECTED, limit=MOST_BYTES, arranged=upright
    )
    _join_upper_headings(table)
    roles = roles_of(table.headings)
    _check_by_mass(table, roles)
    settle_numbers(table, [index for indices in roles.values() for index in indices])
    if is_sieve_analysis(table, roles) and (bin_sizes in (None, "lower") or "size" not in roles):
        distribution = _checked(table, *read_sieves(table, roles))
    else:
        distribution = _checked(table, *_read_bins(table, roles, bin_sizes))
    sizes = [table.headings[index] for role in SIZES for index in roles.get(role, [])]
    if any(map(is_radius, sizes)):
        table.note("the sizes are radii, and were doubled.")
    if _is_aerodynamic(table, sizes):
        table.note("the sizes are taken as aerodynamic, and converted with the dust's density.")
        distribution = AerodynamicSizes(distribution.diameters, distribution.shares)
    say(table.notes)
    return distribution


def _join_upper_headings(table: TypedTable) -> None:
    """A heading of two rows may have the word that matters in the upper one."""
    above = table.titles[-1] if table.titles else []
    for index, cell in enumerate(above[: len(table.headings)] if sum(map(bool, above)) > 1 else []):
        if re.search(r"^cum|radius|^(number|count|surface|area)\b", cell, re.IGNORECASE):
            table.headings[index] = f"{cell} {table.headings[index]}"


def _check_by_mass(table: TypedTable, roles: Roles) -> None:
    shares = [table.headings[i] for role in (*SHARES, "gross") for i in roles.get(role, [])]
    is_said = re.search(r"mass|weight|\bwt|vol|[qp]3|\bm?g\b", " ".join(shares), re.IGNORECASE)
    is_titled = any(_BY_NUMBER.search(cell) for row in table.titles for cell in row)
    if (not shares and "count" in roles) or (is_titled and not is_said):
        raise InputError(
            f"{table.path}: the shares are by number, surface or intensity, in which the coarse "
            "particles that hold the mass hardly show. Export shares of mass or volume."
        )


def _is_aerodynamic(table: TypedTable, sizes: list[str]) -> bool:
    """By the sizes' headings, or else by a title. An impactor sorts by aerodynamic size."""
    for text in (" ".join(sizes), " ".join(cell for row in table.titles for cell in row)):
        if re.search(r"physical|stokes|geometric diam", text, re.IGNORECASE):
            return False
        if re.search(r"\baero(dyn|\b)|\bd_?ae?\b|\baed\b|impactor", text, re.IGNORECASE):
            return True
    return is_impactor(table)


def _read_bins(table: TypedTable, roles: Roles, bin_sizes: str | None) -> tuple[Array, Array]:
    path, kind = table.path, next((role for role in SHARES if role in roles), None)
    if kind is None:
        raise InputError(f"{path}: found no shares. Expected {_EXPECTED}.")
    column = {role: only(table, roles[role]) for role in (kind, *SIZES) if role in roles}
    heading, shares = table.headings[column[kind]], amounts(table, column[kind])
    classes = read_classes(table, column, is_oversize=kind == "oversize")
    lower, sizes, point, used = classes.lower, classes.sizes, classes.point, classes.columns
    is_binned = kind in ("share", "density")
    if is_binned and lower is None:
        point, shares = _bin_point(table, classes, heading, shares, bin_sizes)
    check_amounts(table, column[kind], shares)
    if len(table.headings) > len(used) + 1:
        names = " and ".join(repr(table.headings[index]) for index in used)
        meaning = (
            "each bin's share" if is_binned else f"the {kind.replace('cumulative', 'undersize')}"
        )
        table.note(f"took {names} as the sizes, and {heading!r} as {meaning}.")
        note_unused(table, [*used, column[kind]])
    order = np.argsort(sizes, kind="stable")
    if np.any(np.diff(sizes[order]) == 0):
        raise InputError(
            f"{path}: the size {1e6 * sizes[order][np.argmin(np.diff(sizes[order]))]:g} um is listed "
            "twice. Keep one sample's rows."
        )
    sizes, shares, lower = sizes[order], shares[order], None if lower is None else lower[order]
    if kind == "density":
        point = point or "middle"
        shares = _shares_of_density(table, heading, lower, sizes, shares, point)
    whole = 100.0 if shares.max() > 1.02 else 1.0
    if is_binned:
        is_mass = grams_per_unit(heading) or re.search(r"[uµμm]?g ?/ ?n?m", heading)
        shares = shares / shares.sum() if is_mass and shares.any() else shares
        edges, undersize = _accumulate(path, lower, sizes, shares, point)
    elif kind == "oversize":
        edges, undersize = sizes, 1 - shares / whole
    elif lower is None:
        edges, undersize = sizes, shares / whole
    else:
        edges, undersize = np.append(lower[0], sizes), np.append(0.0, shares / whole)
    if classes.open_from:
        _note_open_class(table, classes.open_from, edges, undersize)
    return edges, undersize


def _bin_point(
    table: TypedTable, classes: Classes, heading: str, shares: Array, bin_sizes: str | None
) -> tuple[str | None, Array]:
    """Which point of its bin a lone size is, and the shares without a sizer's extra edge."""
    point, sizes, blank = classes.point, classes.sizes, np.flatnonzero(np.isnan(shares)).tolist()
    why = f"the column {table.headings[classes.columns[0]]!r}"
    # A sizer lists one more edge than it has bins. A blank in any other table is a gap.
    if blank in ([0], [len(shares) - 1]):
        shown = "upper" if sizes[blank[0]] == sizes.min() else "lower"
        if point in (None, shown):
            point, shares, why = shown, np.nan_to_num(shares), f"the blank under {heading!r}"
            table.note(
                f"{heading!r} is blank, so the sizes are taken as the bins' {point} ends.",
                [table.lines[blank[0]]],
            )
    if point and bin_sizes and point != bin_sizes:
        raise InputError(
            f'{table.path}: {why} shows that each size is its bin\'s "{point}" one, but '
            f'dust.bin_sizes is "{bin_sizes}". Remove dust.bin_sizes, or mend the table.'
        )
    return point or bin_sizes, shares


def _shares_of_density(
    table: TypedTable, heading: str, lower: Array | None, sizes: Array, values: Array, point: str
) -> Array:
    """Each value times its bin's width, which is in the logarithm of size unless it says not."""
    is_linear = bool(re.search(r"/ ?([uµμm]m|d ?[dx]p?)\b", heading, re.IGNORECASE))
    if len(sizes) < 2 or not values.any() or not (is_linear or sizes[0] > 0):
        raise InputError(f"{table.path}: {heading!r} needs two sizes or more, all above zero.")
    scaled = np.asarray if is_linear else np.log
    steps = np.diff(scaled(sizes))
    if lower is not None and (is_linear or lower[0] > 0):
        widths = scaled(sizes) - scaled(lower)
    elif point == "middle":
        widths = np.gradient(scaled(sizes))
    else:
        widths = np.append(steps[0], steps) if point == "upper" else np.append(steps, steps[-1])
    table.note(
        f"{heading!r} is taken as mass per unit of {'size' if is_linear else 'log size'}, and each "
        f'size as its bin\'s "{point}" one.'
    )
    return np.asarray(values * widths / (values @ widths))


def _note_open_class(table: TypedTable, start: float, edges: Array, undersize: Array) -> None:
    share = 1 - float(np.interp(start, edges, undersize))
    if share > MOST_IN_OPEN_CLASS:
        raise InputError(
            f"{table.path}: {share:.1%} of the mass is above {1e6 * start:.4g} um, the largest "
            "size, so the median is not known. Add a row for the size that all of it is below."
        )
    table.note(
        f"{100 * share:.3g} % is above {1e6 * start:.4g} um, and is taken to be under "
        f"{1e6 * edges[-1]:.4g} um. That matters only if the cut size is near it."
    )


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
    beyond = one_step_above(sizes)
    if point == "middle":
        edges = np.sqrt(sizes * np.append(sizes[1:], beyond))
        return np.append(sizes[0] ** 2 / (edges[0] or 1.0), edges), summed
    return (np.append(sizes, beyond) if point == "lower" else np.append(0.0, sizes)), summed


def _checked(table: TypedTable, edges: Array, undersize: Array) -> SizeTable:
    if np.any(np.diff(undersize) < -1e-9) or undersize[0] < -0.02:
        raise InputError(
            f'{table.path}: the cumulative share must rise with size; if it falls, name the column "oversize (%)".'
        )
    if undersize[-1] > 1.02:
        raise InputError(f"{table.path}: the cumulative share ends at {undersize[-1]:.1%}.")
    if undersize[-1] < 0.98:
        edges, undersize = np.append(edges, one_step_above(edges)), np.append(undersize, 1.0)
        _note_open_class(table, edges[-2], edges, undersize)
    if undersize[0] > 0 and edges[0] > 0:
        edges, undersize = np.append(0.0, edges), np.append(0.0, undersize)
    return SizeTable(
        tuple(edges.tolist()), tuple(np.clip(undersize / undersize[-1], 0, 1).tolist())
    )
