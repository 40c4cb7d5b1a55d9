"""What an OpenFOAM postProcessing folder holds: pressure monitors, probes and line samples."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from postproc.errors import InputError
from postproc.field import Array, FlowField
from postproc.readers.assembly import unit_factor
from postproc.readers.columns import MOST_BYTES, read_columns
from postproc.readers.monitors import read_monitor, time_folders
from postproc.readers.options import ReadOptions
from postproc.text import read_text

AVERAGED_SHARE = 0.4


@dataclass
class Samples:
    """`pressure_drop` has the times and inlet less outlet, in the solver's own unit."""

    lines: list[FlowField] = field(default_factory=list)
    pressure_drop: tuple[Array, Array] | None = None
    pressure_unit: str | None = None


def averaging_window(time: Array, options: ReadOptions) -> tuple[float, float]:
    return options.window or (float(time[-1] - AVERAGED_SHARE * np.ptp(time)), float(time[-1]))


def read_pressure_drop(folder: Path) -> tuple[Array, Array] | None:
    """From surface averages of p whose function or patch is named for the inlet and the outlet."""
    series: dict[str, Array] = {}
    for function in sorted(folder.iterdir()) if folder.is_dir() else []:
        if not any(function.glob("*/surfaceFieldValue*.dat")):
            continue
        monitor = read_monitor(function, "surfaceFieldValue*.dat")
        titles = re.findall(
            r"(\w+)\(([^)]*)\)",
            next((line for line in monitor.header if re.match(r"#\s*Time\b", line)), ""),
        )
        column = _pressure_column(titles, monitor.rows.shape[1])
        end = re.search(r"inlet|outlet", f"{function.name} {monitor.header[:1]}".lower())
        if column and end:
            series.setdefault(end[0], monitor.rows[:, [0, column]])
    if len(series) < 2:
        return None
    inlet, outlet = series["inlet"], series["outlet"]
    inlet = inlet[(inlet[:, 0] >= outlet[0, 0]) & (inlet[:, 0] <= outlet[-1, 0])]
    return (inlet[:, 0], inlet[:, 1] - np.interp(inlet[:, 0], *outlet.T)) if len(inlet) else None


def _pressure_column(titles: list[tuple[str, str]], columns: int) -> int | None:
    widths = [3 if name.startswith("U") else 1 for _, name in titles]
    for index, (operation, name) in enumerate(titles):
        if name in ("p", "pMean") and "average" in operation.lower() and 1 + sum(widths) == columns:
            return 1 + sum(widths[:index])
    return None


def read_probes(function: Path, name: str, options: ReadOptions) -> FlowField:
    monitor = read_monitor(function, name)
    places = dict(re.findall(r"# Probe (\d+) \(([^)]*)\)", "\n".join(monitor.header)))
    if not places or monitor.rows.shape[1] != 1 + 3 * len(places):
        raise InputError(
            f"{function}: {name} does not hold a velocity for each probe. Give the probes of U."
        )
    time = monitor.rows[:, 0]
    first, last = averaging_window(time, options)
    rows = monitor.rows[(time >= first) & (time <= last), 1:]
    if not len(rows):
        raise InputError(
            f"{function}: no samples lie in the window; they run from {time[0]:g} to {time[-1]:g}."
        )
    points, velocity = (
        np.array([place.split() for place in places.values()], dtype=float),
        rows.mean(axis=0).reshape(-1, 3),
    )
    # A probe outside the mesh reports a huge number.
    inside = np.abs(velocity).max(axis=1) < 1e10
    scale = unit_factor(function, "", options.length_unit, "length")
    return FlowField(
        scale * points[inside],
        velocity[inside],
        source={"format": "OpenFOAM probes", "time": [first, last]},
    )


def read_line(path: Path, options: ReadOptions) -> FlowField:
    """A `sets` file. The raw format has no header; its name lists the fields."""
    text = read_text(path, limit=MOST_BYTES)
    if re.search(r"(?m)^#?\s*x[,\s]+y\b", text[:2000]) and isinstance(
        table := read_columns(path, options), FlowField
    ):
        return table
    names = path.stem.split("_")[1:]
    velocity = next((name for name in ("UMean", "U") if name in names), None)
    if velocity is None:
        raise InputError(
            f"{path}: by its name it holds {', '.join(names) or 'no field'}, not the velocity U."
        )
    try:
        rows = np.array(
            [
                line.replace(",", " ").split()
                for line in text.split("\n")[:-1]
                if re.match(r"\s*[-+.\d]", line)
            ],
            dtype=float,
            ndmin=2,
        )
    except ValueError:
        raise InputError(f"{path}: damaged: its rows are not all numbers of one length.") from None
    names = names[
        next(
            i
            for i, name in enumerate(names)
            if re.fullmatch(r"(U|p|k|epsilon|omega|nut|T)(Mean)?", name)
        ) :
    ]
    widths = [3 if name.startswith("U") else 1 for name in names]
    leading = rows.shape[1] - sum(widths)
    if leading not in (1, 3):
        raise InputError(
            f"{path}: its {rows.shape[1]} columns are not a position and then {', '.join(names)}."
        )
    start = leading + sum(widths[: names.index(velocity)])
    speeds, points = rows[:, start : start + 3], rows[:, :leading]
    if leading == 1:
        # Only the distance is kept. The line runs along the weakest component: the radial one.
        points = points * np.eye(3)[np.argmin(np.abs(speeds).mean(axis=0))]
    return FlowField(
        points * unit_factor(path, "", options.length_unit, "length"),
        speeds,
        source={"format": "OpenFOAM line"},
    )


def read_samples(folder: Path, options: ReadOptions) -> Samples:
    """`folder` is postProcessing, or one function's folder in it."""
    functions = (
        [folder] if time_folders(folder) else sorted(p for p in folder.iterdir() if p.is_dir())
    )
    samples = Samples(pressure_drop=read_pressure_drop(folder), pressure_unit=options.pressure_unit)
    for function in functions:
        times = time_folders(function)
        probed = next(
            (name for name in ("UMean", "U") if any((time / name).is_file() for time in times)),
            None,
        )
        if probed:
            samples.lines.append(read_probes(function, probed, options))
        for file in sorted(times[-1].iterdir()) if times else []:
            if file.suffix in (".xy", ".csv") and {"U", "UMean"} & set(file.stem.split("_")[1:]):
                samples.lines.append(read_line(file, options))
    if not samples.lines and samples.pressure_drop is None:
        held = (
            ", ".join(sorted({p.name for p in folder.rglob("*") if p.is_file()})[:12]) or "nothing"
        )
        raise InputError(
            f"{folder}: found no velocity probes, line samples, or inlet and outlet pressure averages, only: {held}."
        )
    return samples
