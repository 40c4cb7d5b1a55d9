"""Reads a rig's table: each row's cyclone and conditions, and what was measured there."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean
from typing import Any

from harness.calibration.drops import DROPS
from harness.calibration.rig_columns import (
    AGREEMENT,
    EFFICIENCY,
    MEASURED,
    NAMES,
    SIZE,
    measured_in,
)
from harness.design.dust import Lognormal
from harness.design.point import Design
from harness.models.real_curve import CurveShape, fit_logistic, measured_cut_size
from harness.spec.building import design_at
from harness.spec.document import Document, Settings, describe
from harness.spec.settings_table import REMARKS, TO_IGNORE, SettingsTable, read_settings_table
from harness.spec.tables.cells import rows_named
from postproc.errors import InputError

_VELOCITY = "flow.inlet_velocity"
_COLUMNS = {*NAMES.values(), *REMARKS}
FEWEST_SIZES = 3  # of a grade curve
_EXPECTED = (
    'what was set and what was measured, such as "inlet velocity (m/s), pressure drop (Pa)", '
    'or keys of the spec, such as "cyclone.diameter (m)"'
)


@dataclass(frozen=True)
class RigPoint:
    line: int
    design: Design
    values: dict[str, float]
    uncertainty: dict[str, float]
    remarks: dict[str, Any]
    grade: tuple[tuple[float, float], ...] = ()


def read_rig(path: Path, base: Document, base_path: Path) -> tuple[list[RigPoint], list[str]]:
    """Keys of the spec stand over `base`. Also returns what the user must be told of the reading."""
    read = read_settings_table(path, NAMES, _EXPECTED)
    _check_titles(read)
    points = []
    for line, row in read.rows:
        try:
            points.append(_point(path, line, row, base, base_path))
        except InputError as error:
            raise InputError(f"{error}{_hints(read, str(error))}") from None
    shares = [p.values[EFFICIENCY] for p in points if EFFICIENCY in p.values]
    column = read.columns.get("efficiency") or read.columns.get("grade_efficiency")
    if column and shares and max(shares) <= 0.01:
        raise InputError(
            f"{path}, column {column.heading!r}: every efficiency is 1 % or "
            "less. If they are fractions, take the % out of the heading."
        )
    _note_what_was_filled_in(read, base)
    if "euler" in read.columns:
        read.table.note("Eu is taken on the inlet's velocity.")
    return _with_curves(points, read), read.table.notes


def _check_titles(read: SettingsTable) -> None:
    is_said = any("aerodynamic" in cell.lower() for row in read.table.titles for cell in row)
    for key in ("d50", "particle_size") if is_said else ():
        if (column := read.columns.get(key)) and not re.search(
            "physical|stokes", column.heading.lower()
        ):
            raise InputError(
                f"{read.table.path}, column {column.heading!r}: a title speaks of aerodynamic sizes. "
                'Start this heading with "aerodynamic" or with "physical", to say which it has.'
            )


def _with_curves(points: list[RigPoint], read: SettingsTable) -> list[RigPoint]:
    """The rows that differ only in their particle size become one point, with a grade curve."""
    rows, groups = dict(read.rows), defaultdict(list)
    for point in points:
        settings = {k: v for k, v in rows[point.line].items() if k not in (*_COLUMNS, "name")}
        groups[repr(settings) if SIZE in point.values else point.line].append(point)
    found = []
    for group in groups.values():
        if len({point.values.get(SIZE) for point in group}) >= FEWEST_SIZES:
            found.append(curve := _as_curve(group, read.table.path))
            read.table.note(
                f"taken as one grade curve, with a d50 of {curve.values['d50_um']:.3g} um.",
                [point.line for point in group],
            )
        else:
            found += map(_of_one_size, group)
    return found


def _as_curve(group: list[RigPoint], path: Path) -> RigPoint:
    curve = tuple(sorted((point.values[SIZE], point.values[EFFICIENCY]) for point in group))
    if curve[-1][1] <= curve[0][1]:
        raise InputError(
            f"{path}, {rows_named([point.line for point in group])}: the efficiency does not rise "
            "with the particle size. If the column has what gets through, head it penetration."
        )
    others = {
        name: [p.values[name] for p in group if name in p.values]
        for q in group
        for name in q.values
    }
    values = {
        "d50_um": measured_cut_size(curve),
        "grade_slope": CurveShape(fit_logistic(curve)[1]).slope,
    }
    values |= {
        name: fmean(given) for name, given in others.items() if name not in (SIZE, EFFICIENCY)
    }
    uncertainty = {name: error for name, error in group[0].uncertainty.items() if name in values}
    return replace(group[0], values=values, uncertainty=uncertainty, grade=curve)


def _of_one_size(point: RigPoint) -> RigPoint:
    """Too few sizes for a curve: each is a test with a dust of that size alone."""
    if SIZE not in point.values:
        return point
    assert point.design.dust
    values = dict(point.values)
    dust = replace(point.design.dust, distribution=Lognormal(1e-6 * values.pop(SIZE), 1.0))
    return replace(point, design=replace(point.design, dust=dust), values=values)


def _hints(read: SettingsTable, message: str) -> str:
    """An error speaks of keys, which the table may have called something else."""
    return "".join(
        f"\n{column.heading!r} was taken as {key}. {TO_IGNORE}"
        for key, column in read.columns.items()
        if f"{key} = " in message and key not in column.heading.lower()
    )


def _point(path: Path, line: int, row: Settings, base: Document, base_path: Path) -> RigPoint:
    place = f"{path}, row {line}"
    if not MEASURED.keys() & row.keys():
        raise InputError(
            f"{place}: nothing is measured. Add a value under one of: pressure_drop, euler, d50, vortex_exponent, efficiency, penetration."
        )
    settings = {"name": f"{path.stem[:60]} row {line}"} | {
        key: value for key, value in row.items() if key not in _COLUMNS
    }
    design = _design(settings, base, base_path, place)
    values, uncertainty = (measured_in(row, design, place, end) for end in ("", "_uncertainty"))
    if values.keys() & {"d50_um", SIZE} and design.dust is None:
        raise InputError(f"{place}: a d50 or a size needs dust.density, in a column or in --spec.")
    if (SIZE in values and EFFICIENCY not in values) or (
        "grade_efficiency" in row and SIZE not in values
    ):
        raise InputError(f"{place}: a grade curve needs both a particle size and an efficiency.")
    drops = set(DROPS.values())
    for name, (key, *_) in MEASURED.items():
        if key in uncertainty and key not in values and values.keys() & drops and key in drops:
            raise InputError(
                f"{place}: {name}_uncertainty is given, but {name} is not. "
                "Name an uncertainty's column after its drop's."
            )
    uncertainty = {key: value for key, value in uncertainty.items() if key in values}
    return RigPoint(line, design, values, uncertainty, {k: row[k] for k in REMARKS if k in row})


def _flows(keys: Any) -> list[str]:
    return [key for key in keys if key.startswith("flow.")]


def _design(settings: Settings, base: Document, base_path: Path, place: str) -> Design:
    """A log often has both the flow and the velocity worked out from it."""
    rates = [key for key in _flows(settings) if key != _VELOCITY]
    if not rates or _VELOCITY not in settings:
        return design_at(base, settings, base_path, place)
    by_rate, by_velocity = (
        design_at(base, {k: v for k, v in settings.items() if k not in without}, base_path, place)
        for without in ([_VELOCITY], rates)
    )
    if abs(by_velocity.flow_rate / by_rate.flow_rate - 1) > AGREEMENT:
        raise InputError(
            f"{place}: a flow of {settings[rates[0]]} gives {by_rate.inlet_velocity:.3g} m/s in this "
            f"cyclone's inlet, but the velocity is {settings[_VELOCITY]}. Check the spec's inlet, "
            f"or keep one of the two. {TO_IGNORE}"
        )
    return by_rate


def _note_what_was_filled_in(read: SettingsTable, base: Document) -> None:
    note, flows = read.table.note, _flows(read.columns)
    for key, column in read.columns.items():
        lines = read.blanks(key)
        if key in flows:
            lines = [line for line, row in read.rows if not _flows(row)] if key == flows[0] else []
            outcome = "the spec's flow is used"
        elif key in MEASURED:
            outcome = "it counts as not measured"
        elif key in _COLUMNS:
            outcome = "the default uncertainty is used"
        else:
            given = describe(base, key)
            outcome = f"the spec's {given} is used" if given != key else "its default is used"
        if lines and key not in ("name", *REMARKS):
            note(f"{column.heading!r} is blank, so {outcome}.", lines)
    if not flows:
        note("no column gives a flow or a velocity, so every row has the spec's.")
    elif any(len(_flows(row)) > 1 for _, row in read.rows):
        note("the flow is used, and the velocity only checked against it.")
    loading = describe(base, "dust.concentration")
    if "dust.concentration" not in read.columns and "=" in loading:
        note(f"every row has the spec's {loading}. If the rig ran on clean gas, take that out.")
