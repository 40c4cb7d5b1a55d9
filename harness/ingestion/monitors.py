"""The pressure drop that a solver monitored, and whether it had settled."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from harness.foam.monitors import read_samples
from harness.foam.state import MONITORS
from harness.ingestion.setting import Setting
from postproc.errors import InputError
from postproc.field import Array, FlowField
from postproc.inference.survey import Survey
from postproc.measurements import Measurements
from postproc.readers.options import ReadOptions
from postproc.readers.pressure_monitors import PressureDrop, read_pressure_drop
from postproc.readers.samples import averaging_window
from postproc.readers.settling import after_last_gap, left_out, settled_from
from postproc.series import window_statistics
from postproc.warning_codes.cfd import UNCONVERGED
from postproc.warning_codes.ingestion import MONITORS_UNUSED

MOST_DRIFT = 0.02
MOST_LAG = 0.1  # how long before the fields the monitors may end, as a share of their span


def _settled_start(found: Measurements, time: Array, drop: Array) -> float:
    """After any gap, and any drift that has ended."""
    start, notes = after_last_gap(time)
    time, drop = time[start:], drop[start:]
    start, is_level = settled_from(drop, MOST_DRIFT)
    start *= is_level
    if start:
        notes.append(left_out(time, start, "the monitored pressure drop drifts until then"))
    found.warnings += notes
    return float(time[start])


def judge(found: Measurements, time: Array, drop: Array, reading: ReadOptions) -> float:
    """The mean drop. Its uncertainty, and any drift, go into `found`."""
    first, last = averaging_window(time, reading)
    kept = time <= max(last, time[0])
    if (within := kept & (time >= first)).any():
        first = _settled_start(found, time[within], drop[within])
    window = window_statistics(time[kept], drop[kept], first)
    found.uncertainty["pressure_drop_pa"] = window.uncertainty
    if abs(window.drift) > MOST_DRIFT:
        found.warnings.append(
            UNCONVERGED(
                f"Unconverged: the monitored pressure drop drifts by {window.drift:+.1%} between times {first:g} and {last:g}."
            )
        )
    return window.mean


def history_beside(
    found: Measurements,
    case: Path,
    field: FlowField,
    seen: Survey,
    pascals: float,
    setting: Setting,
) -> dict[str, Array]:
    """From the monitors beside a whole field: those on its own patches, those so named, or our own."""
    folder = case / "postProcessing" / field.source.get("region", "")
    inlets, outlets = seen.inferred["inlet_patches"], seen.inferred["outlet_patches"]
    series, problems = None, []
    for names in ((inlets, outlets), (inlets, ()), ((), ())):
        try:
            series = series or read_pressure_drop(folder, *names)
        except InputError as error:
            problems.append(error)
    if series is None and (case / MONITORS).is_file():
        time, drop = np.array([sample[:2] for sample in read_samples(case)]).reshape(-1, 2).T
        series = PressureDrop(time, drop, inlets, "the outlet plane", "p") if len(time) else None
    if series is None or "pressure_drop_pa" not in found.values:
        found.warnings += [
            MONITORS_UNUSED(f"The monitors were not used: {error}") for error in problems[-1:]
        ]
        return {}
    times = np.atleast_1d(field.source.get("time") or series.time[-1])
    if series.time[-1] < times[0] - MOST_LAG * np.ptp(series.time):
        found.warnings.append(
            MONITORS_UNUSED(
                f"The monitors were not used: they end at time {series.time[-1]:g}, before the fields that were read."
            )
        )
        return {}
    reading = setting.reading
    if len(times) == 2 and reading.window:  # the fields' own stretch may be shorter
        reading = replace(reading, window=(float(times[0]), float(times[1])))
    with found.attempt("uncertainty of the pressure drop"):
        judge(found, series.time, pascals * series.drop, reading)
    return {"time": series.time, "pressure_drop": pascals * series.drop}
