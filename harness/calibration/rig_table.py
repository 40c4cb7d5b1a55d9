"""Reads a rig's table: each row's cyclone and conditions, and what was measured there."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness.calibration.drops import DROPS
from harness.design.point import Design
from harness.spec.building import design_at
from harness.spec.document import Document, Settings, describe
from harness.spec.settings_table import REMARKS, TO_IGNORE, SettingsTable, read_settings_table
from harness.spec.tables.headings import names_of
from postproc.errors import InputError
from postproc.units import to_si

# How far a velocity may be from the one that its row's flow gives, for rounding.
FLOW_AGREEMENT = 0.03
_VELOCITY = "flow.inlet_velocity"
_MEASURED = {
    "pressure_drop": ("pressure_drop_pa", "pressure", 1.0),
    "pressure_drop_wall_tap": ("pressure_drop_wall_tap_pa", "pressure", 1.0),
    "pressure_drop_total": ("pressure_drop_total_pa", "pressure", 1.0),
    "d50": ("d50_um", "length", 1e6),
    "vortex_exponent": ("vortex_exponent", "share", 1.0),
    "efficiency": ("overall_efficiency", "share", 1.0),
}
_PLAIN = {
    # "?p" is what a Western code page makes of the delta.
    "pressure_drop": "dp, delta p, ?p, drop, pressure loss, pressure difference, "
    "differential pressure, diff pressure, static pressure drop, measured pressure drop",
    "pressure_drop_wall_tap": "dp wall tap, wall tap pressure drop, wall tap drop",
    "pressure_drop_total": "dp total, total pressure drop, total pressure loss",
    "d50": "x50, dp50, cut size, cut point, cut diameter, cut size d50, d50 cut size",
    "vortex_exponent": "vortex exponent n",
    "efficiency": "eff, eta, η, overall efficiency, collection efficiency, total efficiency, "
    "separation efficiency",
}
_NAMES = names_of(_PLAIN) | {
    name + word: f"{key}_uncertainty"
    for name, key in names_of(_PLAIN).items()
    for word in ("uncertainty", "unc")
}
_COLUMNS = {*_NAMES.values(), *REMARKS}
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
    read = read_settings_table(path, _NAMES, _EXPECTED)
    points = []
    for line, row in read.rows:
        try:
            points.append(_point(path, line, row, base, base_path))
        except InputError as error:
            raise InputError(f"{error}{_hints(read, str(error))}") from None
    shares = [p.values["overall_efficiency"] for p in points if "overall_efficiency" in p.values]
    if shares and max(shares) <= 0.01:
        raise InputError(
            f"{path}, column {read.columns['efficiency'].heading!r}: every efficiency is 1 % or "
            "less. If they are fractions, take the % out of the heading."
        )
    _note_what_was_filled_in(read, base)
    return points, read.table.notes


def _hints(read: SettingsTable, message: str) -> str:
    """An error speaks of keys, which the table may have called something else."""
    return "".join(
        f"\n{column.heading!r} was taken as {key}. {TO_IGNORE}"
        for key, column in read.columns.items()
        if f"{key} = " in message and key not in column.heading.lower()
    )


def _point(path: Path, line: int, row: Settings, base: Document, base_path: Path) -> RigPoint:
    place = f"{path}, row {line}"
    values, uncertainty = _measured(row, "", place), _measured(row, "_uncertainty", place)
    if not values:
        raise InputError(
            f"{place}: nothing is measured. Add a value under one of: {', '.join(_MEASURED)}."
        )
    settings = {"name": f"{path.stem[:60]} row {line}"} | {
        key: value for key, value in row.items() if key not in _COLUMNS
    }
    design = _design(settings, base, base_path, place)
    if "d50_um" in values and design.dust is None:
        raise InputError(f"{place}: a d50 needs dust.density, in a column or in --spec.")
    drops = set(DROPS.values())
    for name, (key, _, _) in _MEASURED.items():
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
    if abs(by_velocity.flow_rate / by_rate.flow_rate - 1) > FLOW_AGREEMENT:
        raise InputError(
            f"{place}: a flow of {settings[rates[0]]} gives {by_rate.inlet_velocity:.3g} m/s in this "
            f"cyclone's inlet, but the velocity is {settings[_VELOCITY]}. Check the spec's inlet, "
            f"or keep one of the two. {TO_IGNORE}"
        )
    return by_rate


def _measured(row: Settings, suffix: str, place: str) -> dict[str, float]:
    found = {}
    for name, (quantity, kind, scale) in _MEASURED.items():
        if (given := row.get(name + suffix)) is None:
            continue
        said = f"{place}: {name + suffix} = {given}"
        try:
            found[quantity] = scale * to_si(given, kind)
        except ValueError as error:
            where = ", or in the heading's brackets" if "missing" in str(error) else ""
            raise InputError(f"{said}: {error}{where}.") from None
        most = 1.5 if quantity == "vortex_exponent" else 1 if kind == "share" else 1e7
        if not 0 < found[quantity] <= most:
            advice = (
                "; write a percentage with %, in the heading or the cell" if kind == "share" else ""
            )
            raise InputError(f"{said}: must be above zero and possible{advice}.")
    return found


def _note_what_was_filled_in(read: SettingsTable, base: Document) -> None:
    note, flows = read.table.note, _flows(read.columns)
    for key, column in read.columns.items():
        lines = read.blanks(key)
        if key in flows:
            lines = [line for line, row in read.rows if not _flows(row)] if key == flows[0] else []
            outcome = "the spec's flow is used"
        elif key in _MEASURED:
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
