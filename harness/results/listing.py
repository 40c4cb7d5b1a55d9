"""The list that a step returns: it gives a table, and shows itself briefly."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

Item = TypeVar("Item")
MOST_SHOWN = 10
_LONGEST_LINE = 200


def frame_of(rows: Iterable[Mapping[str, Any]]) -> Any:
    """A pandas DataFrame. Keys inside keys become dotted columns, and what is missing is NaN."""
    import pandas  # type: ignore[import-untyped]

    frame = pandas.json_normalize(list(rows))
    empty = frame.columns[frame.isna().all()]
    return frame.astype(dict.fromkeys(empty, float))


class Listing(list[Item]):
    """Of things that each have a `summary()`."""

    def summary(self) -> list[dict[str, Any]]:
        """The object that `--json` prints."""
        return [item.summary() for item in self]  # type: ignore[attr-defined]

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each."""
        return frame_of(self.summary())

    def __repr__(self) -> str:
        lines = [
            line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]}..."
            for line in map(repr, self[:MOST_SHOWN])
        ]
        if len(self) > MOST_SHOWN:
            lines.append(f"... and {len(self) - MOST_SHOWN} more")
        return "[" + ",\n ".join(lines) + "]"
