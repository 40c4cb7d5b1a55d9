"""A size analysis that runs across the page, as laser sizers export it: a row for each sample."""

import re
from itertools import groupby, pairwise
from pathlib import Path

from harness.spec.tables.cells import rows_named
from harness.spec.tables.size_columns import length_unit, roles_of
from postproc.errors import InputError
from postproc.tables import MOST_TITLE_ROWS, Row

FEWEST_SIZES = 4
_BARE_NUMBER = re.compile(r"\d*[.,]?\d+([eE][+-]?\d+)?")
_UNIT = re.compile(r"(?<![a-z])([uµμnm]m|microns?)\b", re.IGNORECASE)


def _rising_run(cells: list[str]) -> range:
    """The longest run of columns that hold numbers, if these rise."""
    runs = groupby(range(len(cells)), lambda index: bool(_BARE_NUMBER.fullmatch(cells[index])))
    run = max((list(indices) for is_number, indices in runs if is_number), key=len, default=[])
    values = [float(cells[index].replace(",", ".")) for index in run]
    rises = len(run) >= FEWEST_SIZES and all(a < b for a, b in pairwise(values))
    return range(run[0], run[-1] + 1) if rises else range(0)


def _share_heading(title: str, labels: list[str], is_labelled: bool) -> str:
    """`labels` are the cells before the shares: a quantity's name, or else a sample's details."""
    if is_labelled and labels and roles_of(labels[-1:]):
        return labels[-1]
    other = re.compile(r"number|count|surface( area)?|length|intensity", re.IGNORECASE)
    kind = next(filter(other.fullmatch, labels), None) or (other.findall(title) and "number")
    if re.search(r"below|under|passing|cum", title, re.IGNORECASE):
        return f"{kind or 'volume'} undersize (%)"
    is_oversize = re.search(r"above|over", title, re.IGNORECASE)
    return f"{kind or 'volume'}{' oversize' if is_oversize else ''} (%)"


def upright(path: Path, rows: list[Row]) -> list[Row]:
    """The same analysis with a row for each size. Any other table is returned as it is."""
    filled = [(line, cells) for line, cells in rows if any(cells)]
    first = next(
        (i for i, (_, cells) in enumerate(filled[:MOST_TITLE_ROWS]) if _rising_run(cells)), None
    )
    if first is None:
        return rows
    line, sizes = filled[first]
    run = _rising_run(sizes)
    if any(any(cells[run.start + 1 : run.stop]) for _, cells in filled[:first]):
        return rows  # each column has a heading of its own
    samples = [
        (number, cells)
        for number, cells in filled[first + 1 :]
        if sum(bool(re.match(r"[.,]?\d", c)) for c in cells[run.start : run.stop]) >= len(run) - 1
    ]
    above = [cells[run.start] for _, cells in filled[:first] if len(cells) > run.start]
    label = sizes[run.start - 1] if run.start else ""
    title = " ".join([*above[-1:], label])
    if not samples or not (unit := _UNIT.search(title)):
        return rows
    if len(samples) > 1:
        raise InputError(
            f"{path}: {rows_named([number for number, _ in samples])} each hold a size "
            "distribution. Keep one."
        )
    number, shares = samples[0][0], samples[0][1] + [""] * len(sizes)
    is_labelled = bool(length_unit(label)) and not any(sizes[: run.start - 1])
    meaning = re.findall(r"aerodynamic|radius", title, re.IGNORECASE)
    headings = [
        label if is_labelled else " ".join([*meaning, f"size ({unit[1]})"]),
        _share_heading(title, shares[: run.start], is_labelled),
    ]
    return [(line, headings), *((number, [sizes[index], shares[index]]) for index in run)]
