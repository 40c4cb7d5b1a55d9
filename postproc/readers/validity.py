"""Columns of a table that say which rows count: flags of validity, and labels of several cases."""

import re

import numpy as np

from postproc.errors import InputError
from postproc.field import Mask
from postproc.tables import MISSING, Table, split_heading
from postproc.warning_codes.reading import POINTS_LEFT_OUT

_VALID = re.compile(
    r"(is|vector)?(valid|validity|validated|good|ok|accepted|enabled)(flag|vector)?|chc"
)
_PIVLAB = re.compile(r"vectortype|typevector")  # 0 is masked
_INVALID = re.compile(
    r"(is)?(invalid|masked|outlier|rejected|bad|spurious|excluded|disabled)(flag)?"
)
_EITHER = re.compile(r"(vector)?(mask|flags?|status)")
_WORDS = dict.fromkeys(("true", "yes", "y", "t", "x"), 1.0) | dict.fromkeys(
    ("false", "no", "n", "f"), 0.0
)
_VERDICTS = re.compile(r"valid|ok|good|accepted|(invalid|bad|masked|outlier|rejected)")
_CASE_LABEL = re.compile(
    r"(cyclone|design|case|model|geometry|config(uration)?|variant|condition)(name|no|number|id|type)?"
    r"|inlet(velocity|speed)|[uv]in|flow(rate)?"
)


def plain_name(heading: str) -> str:
    return re.sub(r"[^a-z0-9]", "", split_heading(heading)[0])


def _are_set(table: Table, column: int) -> Mask:
    words = [row[column].lower() for row in table.rows]
    if words[0] in _WORDS or not set(words).isdisjoint(_WORDS):
        values = [
            _WORDS[w] if w in _WORDS else table.number(i, column) for i, w in enumerate(words)
        ]
        return np.array(values) > 0
    return table.numbers(column) > 0


def _invalid_by(table: Table, column: int, velocities: list[int]) -> Mask | None:
    """None if the column is no flag."""
    name = plain_name(table.headings[column])
    if not any(form.fullmatch(name) for form in (_VALID, _PIVLAB, _INVALID, _EITHER)):
        return None
    words = {row[column].lower() for row in table.rows} - MISSING
    if words and all(map(_VERDICTS.fullmatch, words)):
        bad = {word for word in words if (match := _VERDICTS.fullmatch(word)) and match[1]}
        return np.array([row[column].lower() in bad for row in table.rows])
    is_set = _are_set(table, column)
    if not _EITHER.fullmatch(name):
        return is_set if _INVALID.fullmatch(name) else ~is_set
    if is_set.all() or not is_set.any():
        return None
    # Programs differ in which value marks a good vector, but they blank the bad ones.
    is_blank = ~np.any([np.nan_to_num(table.numbers(index)) for index in velocities], axis=0)
    for marked in (is_set, ~is_set):
        if is_blank[marked].all():
            return marked
    raise InputError(
        f"{table.path}: the column {table.headings[column]!r} could mark the good rows or the bad "
        'ones. Name it "valid" if 1 is good, or "invalid" if 1 is bad.'
    )


def valid_rows(table: Table, velocities: list[int]) -> tuple[Table, list[str]]:
    """Without the rows that a flag marks as invalid, and with a warning for each such flag."""
    kept, notes = np.ones(len(table.rows), dtype=bool), []
    for column, heading in enumerate(table.headings):
        if (invalid := _invalid_by(table, column, velocities)) is not None and invalid.any():
            kept &= ~invalid
            notes.append(
                POINTS_LEFT_OUT(
                    f"{invalid.sum()} of {len(invalid)} rows are marked as invalid by {heading!r} and were left out."
                )
            )
    if not kept.any():
        raise InputError(f"{table.path}: every row is marked as invalid.")
    rows = np.flatnonzero(kept).tolist() if notes else None
    if rows is None:
        return table, notes
    return Table(
        table.path, table.headings, [table.rows[i] for i in rows], [table.lines[i] for i in rows]
    ), notes


def several_cases(table: Table, column: int) -> InputError:
    labels = list(dict.fromkeys(row[column] for row in table.rows if row[column]))
    shown = ", ".join(label[:20] for label in labels[:5]) + ", ..." * (len(labels) > 5)
    return InputError(
        f"{table.path}: the column {table.headings[column]!r} tells {len(labels)} sets of rows apart "
        f"({shown}), which would be averaged as one flow. Give each a file of its own, or if they "
        'are repeats of one flow, name the column "repeat".'
    )


def refuse_several_cases(table: Table) -> None:
    """A column named for a cyclone or a duty, whose few values each stand over many rows."""
    for column, heading in enumerate(table.headings):
        if _CASE_LABEL.fullmatch(plain_name(heading)):
            count = len({row[column] for row in table.rows} - {""})
            if 1 < count <= len(table.rows) / 3:
                raise several_cases(table, column)
