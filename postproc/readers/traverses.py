"""Velocities along a line through the vortex: laser tables, Fluent XY plots, OpenFOAM samples."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from postproc.errors import InputError
from postproc.field import Array
from postproc.readers.assembly import unit_factor
from postproc.readers.options import ReadOptions
from postproc.tables import Table, split_heading
from postproc.text import parse_number, read_text

MOST_BYTES = 50_000_000
_WORDS = {
    "swirl": r"(mean )?(tangential|swirl|circumferential|azimuthal)( velocity| speed)?( mean)?|[uvw] ?(t|tan|theta|θ|phi)|velocity tangential|velocity",
    "axial": r"(mean )?axial( velocity)?|[uvw] ?(ax|axial|z)",
    "radius": r"r|radius|radial (position|distance|coordinate)|position",
    "station": r"z|depth|height|station|axial (position|distance)",
}
_RATIO = re.compile(r"(.+?) ?/ ?(r|d|[uv] ?(in|inlet|0)?)")


@dataclass(frozen=True)
class Traverse:
    """`position` is signed if the line crosses the axis, which is at zero."""

    position: Array
    swirl: Array
    axial: Array | None = None
    depth: float | None = None


@dataclass(frozen=True)
class Traverses:
    """In SI, unless `radius_in` names the length ("r" or "d") that positions are a multiple of,
    or `relative_speed` says that speeds are multiples of the inlet velocity."""

    lines: list[Traverse]
    radius_in: str | None = None
    relative_speed: bool = False
    source: dict[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def traverse_columns(headings: list[str]) -> dict[str, tuple[int, str, str | None]]:
    """For each role that is present: its column, its unit, and what it is divided by."""
    found: dict[str, tuple[int, str, str | None]] = {}
    for index, heading in enumerate(headings):
        name, unit = split_heading(heading)
        if not unit and (
            suffix := re.fullmatch(r"(.+?)[ _,]+(mm|cm|m|in|ft|m[/_]s|ft[/_]s)", name)
        ):
            name, unit = suffix[1], suffix[2].replace("_", "/")
        name = re.sub(r"[-_ ]+", " ", name)
        ratio = _RATIO.fullmatch(name)
        for role, words in _WORDS.items():
            if re.fullmatch(words, ratio[1] if ratio else name) and (
                role not in found or headings[found[role][0]].lower().startswith("velocity")
            ):
                found[role] = (index, "" if ratio else unit, ratio[2] if ratio else None)
    return found if {"radius", "swirl"} <= set(found) else {}


def traverses_of_table(table: Table, options: ReadOptions) -> Traverses:
    columns = traverse_columns(table.headings)
    units = {"radius": (options.length_unit, "length"), "station": (options.length_unit, "length")}
    values, warnings = {}, []
    for role, (index, unit, divisor) in columns.items():
        given, kind = units.get(role, (options.velocity_unit, "velocity"))
        is_label = role == "station" and not (unit or given)
        values[role] = (
            np.unique([row[index] for row in table.rows], return_inverse=True)[1].astype(float)
            if is_label
            else table.numbers(index)
        )
        if not (divisor or is_label):
            values[role] = values[role] * unit_factor(table.path, unit, given, kind)
    whole = np.isfinite(values["radius"] + values["swirl"] + values.get("station", 0.0))
    if not whole.all():
        warnings.append(
            f"{np.count_nonzero(~whole)} of {len(whole)} rows have missing values and were left out."
        )
    station = values.get("station", np.zeros(len(whole)))
    is_depth = (
        "station" in columns
        and table.headings[columns["station"][0]].lower().startswith("depth")
        and bool(columns["station"][1])
    )
    lines = []
    for level in np.unique(station[whole]):
        rows = whole & (station == level)
        axial = (
            values["axial"][rows]
            if "axial" in values and np.isfinite(values["axial"][rows]).all()
            else None
        )
        lines.append(
            Traverse(
                values["radius"][rows],
                values["swirl"][rows],
                axial,
                float(level) if is_depth else None,
            )
        )
    return Traverses(
        lines,
        columns["radius"][2],
        columns["swirl"][2] is not None,
        {"format": "table"},
        tuple(warnings),
    )


def read_fluent_xy(path: Path, options: ReadOptions) -> Traverses:
    text = read_text(path, limit=MOST_BYTES)
    labels = re.search(r'\(labels\s+"([^"]*)"\s+"([^"]*)"', text)
    if labels is None or not text.rstrip().endswith(")"):
        raise InputError(f"{path}: truncated, or not a Fluent XY plot.")
    if not re.search("tangential|swirl", labels[2], re.IGNORECASE):
        raise InputError(
            f"{path}: it holds {labels[2]!r} against {labels[1]!r}. The vortex needs the tangential (swirl) velocity."
        )
    length = unit_factor(path, split_heading(labels[1])[1], options.length_unit, "length")
    speed = unit_factor(path, split_heading(labels[2])[1], options.velocity_unit, "velocity")
    lines = []
    for label, body in re.findall(r'\(\(xy/key/label\s+"([^"]*)"\)([^()]*)\)', text):
        try:
            rows = np.array([parse_number(word) for word in body.split()]).reshape(-1, 2)
        except ValueError as error:
            raise InputError(f"{path}, curve {label!r}: damaged: {error}.") from None
        lines.append(Traverse(length * rows[:, 0], speed * rows[:, 1]))
    return Traverses(lines, source={"format": "Fluent XY"})
