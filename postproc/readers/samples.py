"""What an OpenFOAM postProcessing folder holds: pressure monitors, probes and line samples."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from postproc.errors import InputError
from postproc.field import Array, FlowField
from postproc.readers.assembly import time_mean, unit_factor
from postproc.readers.line_samples import holds_velocity, read_line
from postproc.readers.monitors import read_monitor, time_folders
from postproc.readers.names import parse
from postproc.readers.options import ReadOptions
from postproc.readers.pressure_monitors import PressureDrop, read_pressure_drop
from postproc.readers.settling import after_drift, after_last_gap

AVERAGED_SHARE = 0.4


@dataclass
class Samples:
    lines: list[FlowField] = field(default_factory=list)
    pressure_drop: PressureDrop | None = None
    pressure_unit: str | None = None
    source: dict[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def averaging_window(time: Array, options: ReadOptions) -> tuple[float, float]:
    """That which was asked for, or else the last part of the run up to the time asked for."""
    last = float(time[-1]) if options.time is None else options.time
    first, last = options.window or (last - AVERAGED_SHARE * (last - time[0]), last)
    return max(float(first), float(time[0])), min(last, float(time[-1]))


def read_probes(function: Path, name: str, options: ReadOptions) -> FlowField:
    monitor = read_monitor(function, name)
    places = dict(re.findall(r"# Probe (\d+) \(([^)]*)\)", "\n".join(monitor.header)))
    if not places or monitor.rows.shape[1] != 1 + 3 * len(places):
        raise InputError(
            f"{function}: {name} does not hold a velocity for each probe. Give the probes of U."
        )
    time = monitor.rows[:, 0]
    first, last = averaging_window(time, options)
    rows = monitor.rows[(time >= first) & (time <= last)]
    if not len(rows):
        raise InputError(
            f"{function}: no samples lie in the window; they run from {time[0]:g} to {time[-1]:g}."
        )
    points = np.array([place.split() for place in places.values()], dtype=float)
    start, gaps = after_last_gap(rows[:, 0])
    time, velocities = rows[start:, 0], rows[start:, 1:].reshape(-1, len(points), 3)
    # A probe outside the mesh reports a huge number.
    inside = np.abs(velocities).max(axis=(0, 2)) < 1e10
    start, drifts = after_drift(time, np.linalg.norm(velocities[:, inside], axis=(1, 2)))
    velocity = velocities[start:].mean(axis=0)
    first = float(time[start]) if gaps or drifts else first
    return FlowField(
        unit_factor(function, "", options.length_unit, "length") * points[inside],
        unit_factor(function, "", options.velocity_unit, "velocity") * velocity[inside],
        source={"format": "OpenFOAM probes", "time": [first, last], "fields": {"velocity": [name]}},
        warnings=(*gaps, *drifts),
    )


def _probed(function: Path, options: ReadOptions) -> list[FlowField]:
    fitting = list(
        {
            file.name
            for file in function.glob("*/U*")
            if parse(file.name).quantity == "velocity"
            and options.velocity_field in (None, file.name)
            if file.is_file() and _start(file).startswith("# Probe")
        }
    )
    fitting.sort(key=lambda name: ("Mean" not in name, len(name), name))
    return [read_probes(function, name, options) for name in fitting[:1]]


def _sampled(function: Path, options: ReadOptions) -> list[FlowField]:
    """Each line at the latest time, or averaged over the times that were asked for."""
    folders = {float(folder.name): folder for folder in time_folders(function)}
    if not any(map(holds_velocity, filter(Path.is_file, function.glob("*/*")))):
        return []
    try:
        times = options.times_among(list(folders)) or list(folders)[-1:]
    except ValueError as error:
        raise InputError(f"{function}: {error}.") from None
    lines = []
    for file in filter(holds_velocity, sorted(filter(Path.is_file, folders[times[-1]].iterdir()))):

        def read(time: float, name: str = file.name) -> FlowField:
            return read_line(folders[time] / name, options)

        if not options.velocity_field or options.velocity_field in file.name + _start(file):
            lines.append(time_mean(function, times, read))
            lines[-1].source.setdefault("time", times[-1])
    means = [line for line in lines if line.source["time_mean"]]
    return means or lines


def _start(file: Path) -> str:
    with file.open("rb") as opened:
        return opened.readline(4000).decode("latin-1")


def _region_folder(folder: Path, options: ReadOptions) -> Path:
    """A case of several regions keeps each one's functions in a folder of its own."""
    inner = sorted(p for p in folder.iterdir() if p.is_dir())
    regions = [
        p for p in inner if not time_folders(p) and has_functions(p) and not p.name[0].isdigit()
    ]
    if options.region and folder / options.region in regions:
        return folder / options.region
    if len(regions) > 1 or (regions and options.region):
        raise InputError(
            f"{folder}: it holds the regions {', '.join(p.name for p in regions)}. Name the cyclone's with --region."
        )
    return regions[0] if len(regions) == len(inner) == 1 else folder


def has_functions(folder: Path) -> bool:
    return any(
        time_folders(p) for p in (folder, *folder.glob("*"), *folder.glob("*/*")) if p.is_dir()
    )


def read_samples(folder: Path, options: ReadOptions) -> Samples:
    """`folder` is postProcessing, or one function's folder in it."""
    samples = Samples(pressure_unit=options.pressure_unit, source={"format": "OpenFOAM samples"})
    if (region := _region_folder(folder, options)) != folder:
        folder, samples.source["region"] = region, region.name
    samples.pressure_drop = read_pressure_drop(
        folder, options.inlet_patches, options.outlet_patches, options.pressure_field
    )
    functions = (
        [folder] if time_folders(folder) else sorted(p for p in folder.iterdir() if p.is_dir())
    )
    for function in functions:
        for line in _probed(function, options) + _sampled(function, options):
            samples.lines.append(replace(line, source=line.source | {"function": function.name}))
    if not samples.lines and samples.pressure_drop is None:
        held = (
            ", ".join(sorted({p.name for p in folder.rglob("*") if p.is_file()})[:12]) or "nothing"
        )
        raise InputError(
            f"{folder}: found no probes or line samples of {options.velocity_field or 'U'}, and no averages of {options.pressure_field or 'p'} "
            f"on an inlet and an outlet (--inlet-patch and --outlet-patch name them), only: {held}."
        )
    return samples
