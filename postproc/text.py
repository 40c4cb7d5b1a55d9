"""Text as people really save it: any common encoding, line ending and way to write a number."""

import codecs
import logging
import re
from functools import lru_cache
from pathlib import Path

from postproc.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LOOKALIKES = {
    "\r\n": "\n",
    "\r": "\n",
    "\u00a0": " ",
    "\u202f": " ",
    "\u2212": "-",
    "\ufeff": "",
    "\u200b": "",
    "\x1a": "",
}
_log = logging.getLogger(__name__)
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_COMMA_OR_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. '])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")


def check_size(path: Path, limit: int) -> None:
    try:
        size = path.stat().st_size
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    if not path.is_file():
        raise InputError(f"{path}: expected a file, not a folder or a device.")
    if size > limit:
        raise InputError(f"{path}: {size / 1e6:.3g} MB is over the limit of {limit / 1e6:g} MB.")


def read_text(path: Path, *, limit: int) -> str:
    """UTF-8, UTF-16, UTF-32, or else Windows-1252, with a logged note. `limit` is in bytes."""
    check_size(path, limit)
    try:
        text, is_guess = _decode(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        raise InputError(f"{path}: this is not text, or it is damaged. Save it as UTF-8.")
    for odd, plain in _LOOKALIKES.items():
        text = text.replace(odd, plain)
    if is_guess and (first := re.search(r"[^\0-\x7f]", text)):
        before, after = text[: first.start()].split("\n"), text[first.start() : first.start() + 20]
        _note_guess(path, len(before), (before[-1][-20:] + after.partition("\n")[0]).strip())
    return text


@lru_cache(maxsize=256)  # once, however often a command reads the file
def _note_guess(path: Path, line: int, sample: str) -> None:
    _log.warning(
        "%s is not Unicode, so it was read as Windows-1252. If line %d should not have %r, "
        "save it as UTF-8.",
        path,
        line,
        sample,
    )


def _decode(data: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding is only a guess."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding), False
    head = data[:400]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros):
            return data.decode(encoding), False
    try:
        return data.decode("utf-8"), False
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace"), True


def unmistakable(number: float) -> str:
    """With a further zero, if three decimals could be taken for thousands.

    >>> unmistakable(1.2), unmistakable(1.225)
    ('1.2', '1.2250')
    """
    text = str(number).removesuffix(".0")
    return text + ("0" if _COMMA_OR_THOUSANDS.fullmatch(text.replace(".", ",")) else "")


def two_readings(number: float) -> str:
    return f"could mean {1000 * number:.0f} or {unmistakable(number)}; write one of those"


def parse_number(text: str, *, decimal: str | None = None) -> float:
    """`decimal` is the file's decimal mark, where that is known. Raises ValueError.

    >>> parse_number("0,29"), parse_number("1,225.5"), parse_number("1,225", decimal=",")
    (0.29, 1225.5, 1.225)
    """
    text = text.strip()
    if decimal is None and _COMMA_OR_THOUSANDS.fullmatch(text):
        thousands, decimals = text.replace(",", ""), text.replace(",", ".") + "0"
        raise ValueError(f"{text} could mean {thousands} or {decimals}; write one of those")
    grouped = _GROUPED.fullmatch(text)
    if grouped and (grouped[1] != (decimal or ".") or grouped[2] or grouped[3]):
        text = text.replace(grouped[1], "")
    plain = text.replace(",", ".")
    if not _PLAIN.fullmatch(plain):
        raise ValueError(f"{text!r} is not a number")
    return float(plain)
