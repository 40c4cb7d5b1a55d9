"""What a cell of a typed table holds, and how a note names its rows."""

import logging
import re
import textwrap
from collections.abc import Iterable, Sequence
from functools import lru_cache

from postproc.tables import MISSING
from postproc.units import KINDS, conversion

MOST_ROWS_NAMED = 8
_NUMBER = re.compile(r"[+-]?[.,]?\d(?:[\d.,']| \d{3})*+(?:[eE][+-]?\d+)?\s*(.*)")
_DATE = re.compile(r"\d\d?\.\d\d?\.\d{2,4}")
# Units that only the spec's own parser knows are told by their look.
_LOOKS_LIKE_UNIT = re.compile(
    r"D|(?i:[a-zµμ]{1,3}[ ^]?[23²³]?(?: ?/ ?[a-z]{1,3}\^?[23²³]?){1,2}"
    r"|(?:m?bar|[kM]?Pa|psi) ?\(?[ag]\)?|d?scf[mh]|[mk]?g|grams?|lb|oz)"
)
_log = logging.getLogger(__name__)


@lru_cache(maxsize=1024)
def is_unit(text: str, kind: str | None = None) -> bool:
    """Of that kind of quantity, or else of any."""
    if not 0 < len(text) <= 20:
        return False
    if kind is None:
        return bool(_LOOKS_LIKE_UNIT.fullmatch(text)) or any(is_unit(text, k) for k in KINDS)
    try:
        conversion(text, kind)
    except ValueError:
        return False
    return True


def is_blank(cell: str) -> bool:
    return cell.lower() in MISSING


def is_number(cell: str) -> bool:
    """With or without a unit, but not a date, a time or a name such as 1d3d."""
    match = _NUMBER.fullmatch(cell)
    if not match or _DATE.match(cell):
        return False
    return not match[1] or (not re.match(r"[-:/]|\dd|d\d", match[1]) and is_unit(match[1]))


def rows_named(lines: Sequence[int]) -> str:
    """
    >>> rows_named([4]), rows_named([5, 6])
    ('row 4', 'rows 5 and 6')
    """
    names = [str(line) for line in lines[:MOST_ROWS_NAMED]]
    names += [f"{len(lines) - len(names)} more"] if len(lines) > len(names) else []
    return f"row{'s' if len(lines) > 1 else ''} {listed(names)}"


def listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def say(notes: Iterable[str]) -> None:
    """On standard error, unless the caller has set up logging."""
    for note in notes:
        _log.warning(
            textwrap.fill(
                f"note: {note}",
                80,
                subsequent_indent="  ",
                break_long_words=False,
                break_on_hyphens=False,
            )
        )
