"""The nominal apertures, in micrometres, of sieves that are named by their mesh number."""

import re

from harness.spec.tables.layout import TypedTable
from postproc.errors import InputError

# Aperture, US number (ASTM E11), and the Tyler mesh that corresponds to it.
_SIEVES = (
    *((4750, 4, 4), (4000, 5, 5), (3350, 6, 6), (2800, 7, 7), (2360, 8, 8), (2000, 10, 9)),
    *((1700, 12, 10), (1400, 14, 12), (1180, 16, 14), (1000, 18, 16), (850, 20, 20)),
    *((710, 25, 24), (600, 30, 28), (500, 35, 32), (425, 40, 35), (355, 45, 42), (300, 50, 48)),
    *((250, 60, 60), (212, 70, 65), (180, 80, 80), (150, 100, 100), (125, 120, 115)),
    *((106, 140, 150), (90, 170, 170), (75, 200, 200), (63, 230, 250), (53, 270, 270)),
    *((45, 325, 325), (38, 400, 400), (32, 450, None), (25, 500, 500), (20, 635, 635)),
)
_SERIES = {
    "US": {us: aperture for aperture, us, _ in _SIEVES},
    "Tyler": {tyler: aperture for aperture, _, tyler in _SIEVES if tyler},
}
_NAMED = {"US": r"\b(u\.?s|astm)\b", "Tyler": r"tyler", "other": r"\b(bss?|british|din|is|iso)\b"}
_NUMBER = re.compile(r"(?:no\.? ?|# ?|\+)?(\d{1,4})(?: ?#| ?mesh)?", re.IGNORECASE)
_REMEDY = 'Give the apertures, under a heading such as "aperture (um)".'


def mesh_apertures(table: TypedTable, column: int, rows: list[int]) -> tuple[list[float], str]:
    """In metres, and the series that they were taken from."""
    heading, numbers = table.headings[column], []
    named = [name for name, words in _NAMED.items() if re.search(words, heading.lower())]
    series = {name: sizes for name, sizes in _SERIES.items() if not named or name in named}
    if not series:
        raise InputError(f"{table.path}, column {heading!r}: that series is not known. {_REMEDY}")
    for row in rows:
        match = _NUMBER.fullmatch(table.rows[row][column])
        numbers.append(int(match[1]) if match else 0)
        left = {name: sizes for name, sizes in series.items() if numbers[-1] in sizes}
        if not left:
            raise InputError(
                f"{table.place(row, column)}: {table.rows[row][column]!r} is not a "
                f"{' or '.join(series)} mesh number. {_REMEDY}"
            )
        series = left
    first, *others = ([1e-6 * sizes[number] for number in numbers] for sizes in series.values())
    if others and others[0] != first:
        raise InputError(
            f"{table.path}, column {heading!r}: US and Tyler sieves of these numbers differ. "
            'Name the column "US mesh" or "Tyler mesh".'
        )
    return first, " or ".join(series)
