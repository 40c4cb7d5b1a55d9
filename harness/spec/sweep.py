"""Turns the [sweep] section into the values that each case sets."""

import itertools
import math
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness.spec.document import MOST_CASES, Settings, known_keys, suggest_key, without_indices
from harness.spec.fields import Problem, suggest
from harness.spec.overrides import is_override, with_entry_paths
from harness.spec.settings_table import REMARKS, read_settings
from postproc.units import split_quantity

# The options that each method takes.
METHODS = {
    "grid": (),
    "paired": (),
    "sobol": ("samples", "seed"),
    "latin-hypercube": ("samples", "seed"),
    "table": ("file",),
}
SKIP = "skip_impossible"
_WHOLE = ("count", "inlets", "tubes", "ranks", "seed", "particles_per_size")


@dataclass(frozen=True)
class Range:
    start: float
    end: float
    unit: str
    logarithmic: bool
    whole: bool
    count: Any

    def at(self, share: float) -> Any:
        value = (
            self.start * (self.end / self.start) ** share
            if self.logarithmic
            else self.start + share * (self.end - self.start)
        )
        if self.whole:
            return round(value)
        return f"{value:.5g} {self.unit}" if self.unit else float(f"{value:.5g}")


def expand_sweep(section: Any, folder: Path) -> list[Settings]:
    if not isinstance(section, dict):
        raise Problem("sweep", "must be a section, [sweep]")
    method = (
        str(section.get("method", "table" if "file" in section else "grid"))
        .lower()
        .replace(" ", "-")
        .replace("_", "-")
    )
    if method not in METHODS:
        raise Problem("sweep.method", f"not known; {suggest(method, METHODS)}")
    for option in {"samples", "seed", "file"}.intersection(section).difference(METHODS[method]):
        raise Problem(f"sweep.{option}", f"has no meaning for method = {method}")
    if not isinstance(section.get(SKIP, False), bool):
        raise Problem(f"sweep.{SKIP}", "must be true or false, without quotes")
    options = ("method", SKIP, *METHODS[method])
    given = flatten({key: value for key, value in section.items() if key not in options})
    axes = {key: axis_of(key, value) for key, value in with_entry_paths(given).items()}
    if method in ("sobol", "latin-hypercube"):
        return _sampled(
            method,
            axes,
            _whole(section, "samples", 1, MOST_CASES),
            _whole({"seed": 1} | section, "seed", 0, 2**32),
        )
    lists = {key: _listed(key, axis) for key, axis in axes.items()}
    if method == "paired":
        if len({len(values) for values in lists.values()}) != 1:
            raise Problem(
                "sweep",
                "paired lists must be of one length, not "
                + ", ".join(f"{len(v)} for {k}" for k, v in lists.items()),
            )
        rows, lists = (
            [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)],
            {},
        )
    else:
        rows = _table(folder, section.get("file")) if method == "table" else [{}]
    count = len(rows) * math.prod(len(values) for values in lists.values())
    if count > MOST_CASES:
        raise Problem("sweep", f"makes {count} cases; the limit is {MOST_CASES}")
    return [
        row | dict(zip(lists, values, strict=True))
        for row in rows
        for values in itertools.product(*lists.values())
    ]


def _whole(section: dict[str, Any], key: str, least: int, most: int, place: str = "sweep") -> int:
    value = section.get(key)
    if type(value) is not int or not least <= value <= most:
        raise Problem(f"{place}.{key}", f"must be given, as a whole number from {least} to {most}")
    return value


def flatten(section: dict[str, Any], prefix: str = "", *, whole: str = "") -> dict[str, Any]:
    """A dotted key without quotes is a nested table to TOML. The key `whole` keeps its table."""
    flat: dict[str, Any] = {}
    for key, value in section.items():
        is_nested = isinstance(value, dict) and not {"from", "to"} & set(value)
        if is_nested and prefix + key != whole:
            flat |= flatten(value, f"{prefix}{key}.", whole=whole)
        else:
            flat[prefix + key] = value
    return flat


def axis_of(key: str, given: Any) -> list[Any] | Range:
    place = f"sweep.{key}"
    if without_indices(key) not in known_keys() and not is_override(key):
        option = suggest(key, ("method", "samples", "seed", "file", SKIP))
        hint = option if "." not in key and option.endswith("?") else suggest_key(key)
        raise Problem(place, f"is not a key of the spec; {hint}")
    if isinstance(given, list) and given:
        return given
    if not isinstance(given, dict) or not {"from", "to"} <= set(given) <= {
        "from",
        "to",
        "count",
        "scale",
    }:
        raise Problem(
            place,
            'must be a list, such as ["10 m/s", "16 m/s"], or a range: {from, to}, with count and scale if wanted',
        )
    try:
        (start, unit), (end, other) = (split_quantity(str(given[end])) for end in ("from", "to"))
    except ValueError as error:
        raise Problem(place, str(error)) from None
    scale = str(given.get("scale", "linear")).lower()
    if unit.lower() != other.lower():
        raise Problem(
            place, f"from and to must be in one unit, not {unit or 'none'} and {other or 'none'}"
        )
    if scale not in ("linear", "log") or (scale == "log" and min(start, end) <= 0):
        raise Problem(place, 'scale must be "linear", or "log" with both ends above zero')
    return Range(start, end, unit, scale == "log", key.endswith(_WHOLE), given.get("count"))


def _listed(key: str, axis: list[Any] | Range) -> list[Any]:
    if isinstance(axis, list):
        return axis
    count = _whole({"count": axis.count}, "count", 2, MOST_CASES, f"sweep.{key}")
    return [axis.at(index / (count - 1)) for index in range(count)]


def _sampled(
    method: str, axes: dict[str, list[Any] | Range], samples: int, seed: int
) -> list[Settings]:
    from scipy.stats import qmc

    if not axes:
        raise Problem("sweep", "has no key to vary")
    engine = (qmc.Sobol if method == "sobol" else qmc.LatinHypercube)(len(axes), seed=seed)
    with warnings.catch_warnings(action="ignore"):  # Sobol's balance is best at powers of two
        points = engine.random(samples).tolist()
    return [
        {
            key: axis[int(share * len(axis))] if isinstance(axis, list) else axis.at(share)
            for (key, axis), share in zip(axes.items(), point, strict=True)
        }
        for point in points
    ]


def _table(folder: Path, file: Any) -> list[Settings]:
    if not isinstance(file, str):
        raise Problem("sweep.file", "must be given, as the name of a CSV or xlsx file")
    rows = read_settings(folder / file.replace("\\", "/"))
    return [{key: value for key, value in row.items() if key not in REMARKS} for _, row in rows]
