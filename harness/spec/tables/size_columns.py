"""Which column of a size analysis is which, and the sizes and amounts that they hold."""

import re

import numpy as np

from harness.spec.tables.cells import is_unit, listed
from harness.spec.tables.headings import readings
from harness.spec.tables.layout import TypedTable
from postproc.errors import InputError
from postproc.field import Array
from postproc.units import conversion, split_quantity

Roles = dict[str, list[int]]

_WEIGHED = r"(mass|weight|wt)( of)?( the)?"
# The first that matches a heading decides what the column is.
_ROLES = {
    "gross": r"gross|(sieve|tare|pan) (\w+ )?(plus|and|with)\b|plus (sieve|tare)|\b(full|final|after)\b",
    "tare": rf"\btare\b|empty|sieve {_WEIGHED}\b(?!.*retained)|{_WEIGHED} sieve|\b(initial|before)\b",
    "mesh": r"mesh|tyler|(sieve|screen|astm|us) (no|nr|num\w*)\b",
    "count": r"number|count|\b[dp]?q[012]\b|\bd[ns] d|surface|\barea\b|intensity|^(n|no) %",
    "density": r"\bd ?(m|v|w|c|q3?|mass|vol\w*) d ?(log|ln|lg|d|x)|density|\bq3 ?(lg|log|ln)",
    "oversize": r"oversize|coarser|above|greater|larger|cum.*(ret|residue)|(ret|residue).*cum|% over|\bover %",
    "undersize": r"undersize|passing|\bpass\b|finer|below|less than|smaller|\bunder\b|\bq3\b",
    "cumulative": r"cum",
    "share": r"mass|weight|\bwt\b|\bvol|fraction|percent|pct|share|retained|residue|\bnet\b|%|\bp3\b|\bg$",
    "lower": r"\b(from|lower|low|min|minimum|dmin)\b",
    "upper": r"\b(to|upper|high|max|maximum|dmax)\b",
    "middle": r"\b(mid\w*|mean|cent(er|re)|average)\b",
    "size": r"size|diam|\bdp?\b|\bx\b|range|class|sieve|screen|micron|aperture|opening|radi(us|i)",
}
SIZES = ("upper", "size", "lower", "middle", "mesh")
SHARES = ("undersize", "cumulative", "oversize", "share", "density")
_MASS_UNITS = {"mg": 1e-3, "g": 1.0, "gram": 1.0, "grams": 1.0, "kg": 1e3, "oz": 28.35, "lb": 453.6}


def _words(heading: str) -> str:
    return re.sub(r"[^\w%]+|_", " ", heading.lower().replace("+", " plus ")).strip()


def length_unit(heading: str) -> str | None:
    units = [unit for _, unit in readings(heading)] + [heading]
    return next((unit for unit in units if "%" not in unit and is_unit(unit, "length")), None)


def grams_per_unit(heading: str) -> float | None:
    return _MASS_UNITS.get(_words(heading).rpartition(" ")[2])


def name_of(heading: str) -> str:
    return next(readings(heading))[0].lower()


def _by_symbol(heading: str, headings: list[str]) -> str | None:
    """Where letter case or a sign decides: Q3 is cumulative, and q3 is its slope."""
    if re.search(r"\bq3", heading) and (
        re.search(r"q3 ?\*|/ ?[uµμm]m\)?\]?$", heading) or any("Q3" in h for h in headings)
    ):
        return "density"
    if (sign := re.search(r"(?:%|(?i:cum\w*\.?|volume|mass)) ?([<>])", heading)) and not re.search(
        _ROLES["count"], _words(heading)
    ):
        return "undersize" if sign[1] == "<" else "oversize"
    return None


def roles_of(headings: list[str]) -> Roles:
    found: Roles = {}
    for index, heading in enumerate(headings):
        words = _words(heading)
        role = next((role for role, pattern in _ROLES.items() if re.search(pattern, words)), None)
        role = _by_symbol(heading, headings) or role
        if role == "density" and not re.search(r"%|/|vol|mass|distrib|q3", name_of(heading)):
            role = "density" if "%" in heading else None  # the material's
        # "Mesh size (um)" and "size fraction (um)" are sizes, but "mass retained in" is not.
        unit = length_unit(heading)
        if (
            role in (None, "mesh", "share")
            and unit
            and (unit.lower() != "in" or heading[-1] in ")]")
        ):
            role = "size"
        if role:
            found.setdefault(role, []).append(index)
    return found


def count_known(headings: list[str]) -> int:
    roles = roles_of(headings)
    is_whole = roles.keys() & SIZES and roles.keys() - SIZES
    return sum(map(len, roles.values())) if is_whole else 0


def only(table: TypedTable, columns: list[int]) -> int:
    if len(columns) > 1:
        raise could_be_either(table, columns)
    return columns[0]


def could_be_either(table: TypedTable, columns: list[int], because: str = "") -> InputError:
    names = listed(repr(table.headings[index]) for index in columns)
    return InputError(f"{table.path}: {names} {because}could each be the one meant. Keep one.")


def is_radius(heading: str) -> bool:
    return bool(re.search(r"radi(us|i)\b|^r ?p?$", name_of(heading)))


def size_in_metres(table: TypedTable, row: int, column: int, text: str) -> float:
    """As a diameter. A unit in the cell stands over the heading's."""
    heading = table.headings[column]
    if not text:
        raise InputError(
            f'{table.place(row, column)}: blank. Give the size, or for the pan write "pan".'
        )
    try:
        number, unit = split_quantity(text)
    except ValueError:
        raise InputError(f"{table.place(row, column)}: {text!r} is not a number.") from None
    unit = unit or length_unit(heading) or ("m" if number == 0 else "")
    if not is_unit(unit, "length"):
        raise InputError(
            f"{table.place(row, column)}: {text} has no unit of length. "
            f'Name the column like "{name_of(heading)} (um)".'
        )
    return number * conversion(unit, "length")[0] * (2 if is_radius(heading) else 1)


def amount(table: TypedTable, line: int, column: int, cell: str) -> float:
    """A share or a mass; NaN where the cell is blank."""
    number = re.sub(r" ?%$" if grams_per_unit(table.headings[column]) != 1 else r" ?g$", "", cell)
    try:
        return float(number) if number.strip("-") else np.nan
    except ValueError:
        raise InputError(
            f"{table.path}, row {line}, column {table.headings[column]!r}: {cell!r} is not a number."
        ) from None


def amounts(table: TypedTable, column: int) -> Array:
    cells = zip(table.lines, table.cells(column), strict=True)
    return np.array([amount(table, line, column, cell) for line, cell in cells])


def check_amounts(table: TypedTable, column: int, values: Array) -> None:
    for row in np.flatnonzero(~((values >= 0) & np.isfinite(values)))[:1]:
        advice = " A blank is not taken as 0; write that." if np.isnan(values[row]) else ""
        raise InputError(
            f"{table.place(row, column)}: expected a share or mass of 0 or more.{advice}"
        )


def note_unused(table: TypedTable, used: list[int]) -> None:
    spare = [repr(h) for i, h in enumerate(table.headings) if i not in used and any(table.cells(i))]
    if spare:
        table.note(f"ignored {listed(spare)}.")
