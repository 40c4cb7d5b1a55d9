"""Turns the [sweep] section into the values that each case sets."""

import itertools
import math
from typing import Any

from harness.spec.document import known_keys, suggest_key, without_indices
from harness.spec.fields import Problem

MOST_CASES = 10_000

Settings = dict[str, Any]


def expand_sweep(section: Any) -> list[Settings]:
    if not isinstance(section, dict):
        raise Problem("sweep", "must be a section, [sweep]")
    lists = _flatten(section)
    for key, values in lists.items():
        if without_indices(key) not in known_keys():
            raise Problem(f"sweep.{key}", f"is not a key of the spec; {suggest_key(key)}")
        if not isinstance(values, list) or not values:
            raise Problem(f"sweep.{key}", 'must be a list of values, such as ["10 m/s", "16 m/s"]')
    count = math.prod(len(values) for values in lists.values())
    if count > MOST_CASES:
        raise Problem("sweep", f"makes {count} cases; the limit is {MOST_CASES}")
    return [dict(zip(lists, row, strict=True)) for row in itertools.product(*lists.values())]


def _flatten(section: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """A dotted key without quotes is a nested table to TOML."""
    flat: dict[str, Any] = {}
    for key, value in section.items():
        flat |= (
            _flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
        )
    return flat
