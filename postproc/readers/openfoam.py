"""Reads an OpenFOAM case of either flavour, in any of its layouts, without OpenFOAM."""

import re
import tempfile
import threading
from dataclasses import replace
from pathlib import Path
from typing import Any

from postproc.errors import InputError
from postproc.field import FlowField
from postproc.readers.assembly import require_velocity, time_mean
from postproc.readers.blocks import field_of_blocks, named_blocks, vtk_errors
from postproc.readers.foam_edits import after_last_edit
from postproc.readers.foam_files import bytes_per_item, check_whole, content, entry, head, locate
from postproc.readers.foam_layout import Snapshot, snapshots
from postproc.readers.foam_settings import read_settings
from postproc.readers.names import GAS_PROPERTIES, Found, parse, recognise
from postproc.readers.options import ReadOptions
from postproc.warning_codes.reading import (
    INITIAL_CONDITIONS,
    PRESSURE_UNIT,
    REGION_CHOICE,
    TIME_PASSED_OVER,
)

DEFAULT_REGION = "region0"  # as OpenFOAM calls it
# VTK's error window is one for the whole process.
_VTK = threading.Lock()


def read_openfoam(case: Path, options: ReadOptions | None = None) -> FlowField:
    options = _with_kept_window(case, options or ReadOptions())
    chosen, warnings = choose_snapshots(case, options)
    by_time = {snapshot.time: snapshot for snapshot in chosen}
    start, edits = after_last_edit([by_time[time] for time in sorted(by_time)])
    field = time_mean(
        case, sorted(by_time)[start:], lambda time: _read(case, by_time[time], options)
    )
    region = chosen[0].region
    phase = field.source["fields"]["velocity"][0].partition(".")[2]
    facts, notes = read_settings(
        case, region, re.sub(r"(Mean)?(_.*)?$", "", phase), field.source["stated_gas"]
    )
    return replace(
        field,
        warnings=(*warnings, *edits, *field.warnings, *notes),
        source=field.source | facts | ({"region": region} if region else {}),
    )


def _with_kept_window(case: Path, options: ReadOptions) -> ReadOptions:
    """A generated case that ran by itself has no mean, but keeps the times to take it from."""
    control = case / "system/controlDict"
    start = (
        re.search(r"\naveragingStart +([\d.e+-]+);", head(control)) if control.is_file() else None
    )
    if not start or options.time is not None or options.window:
        return options
    kept = [s for s in snapshots(case) if s.time > float(start[1]) * (1 + 1e-6)]
    if len(kept) < 2 or "UMean" in kept[0].field_names:
        return options
    return replace(options, window=(kept[-1].time, kept[0].time))


def _in_region(
    case: Path, every: list[Snapshot], options: ReadOptions
) -> tuple[list[Snapshot], list[str]]:
    """The region that was asked for, or else the only one with a velocity."""
    regions = list(dict.fromkeys(region for snapshot in every[:2] for region in snapshot.regions))
    if not regions:
        return every, []
    solved = [snapshot for snapshot in every if snapshot.time != 0] or every
    flowing = [
        region
        for region in ("", *regions)
        if any(_velocities(replace(s, region=region).field_names, options) for s in solved[:3])
    ]
    listed = ", ".join(region or DEFAULT_REGION for region in flowing or regions)
    if options.region and options.region not in (*regions, DEFAULT_REGION):
        raise InputError(f"{case}: it has no region named {options.region}, only: {listed}.")
    if not options.region and len(flowing) != 1:
        raise InputError(
            f"{case}: {'each' if flowing else 'none'} of its regions {listed} holds a velocity. Name the cyclone's with --region."
        )
    region = (options.region or flowing[0]).replace(DEFAULT_REGION, "")
    note = REGION_CHOICE(f"Of its regions, only {listed} holds a velocity, so that one was read.")
    return [replace(s, region=region) for s in every], [] if options.region else [note]


def choose_snapshots(case: Path, options: ReadOptions) -> tuple[list[Snapshot], list[str]]:
    """Those asked for, or else the latest that is complete."""
    every = snapshots(case)
    if not every:
        raise InputError(f"{case}: there are no time folders, so no results. Solve the case first.")
    every, notes = _in_region(case, every, options)
    try:
        asked = options.times_among(sorted({snapshot.time for snapshot in every}))
    except ValueError as error:
        raise InputError(f"{case}: {error}.") from None
    solved = [snapshot for snapshot in every if snapshot.time != 0]
    chosen: dict[float, Snapshot] = {}
    problems: dict[float, InputError] = {}
    for snapshot in [s for s in every if s.time in asked] if asked else solved or every:
        try:
            if snapshot.time not in chosen:
                _check_complete(snapshot, every, options)
                chosen[snapshot.time] = snapshot
        except InputError as problem:
            problems.setdefault(snapshot.time, problem)
        if chosen and not asked:
            break
    if not chosen:
        raise next(iter(problems.values()))
    warnings = [
        TIME_PASSED_OVER(f"Time {time:g} was passed over: {str(problem).rstrip('.')}.")
        for time, problem in problems.items()
        if time not in chosen
    ]
    if 0 in chosen and not asked:
        warnings.append(
            INITIAL_CONDITIONS(
                "Implausible as a solution: there is only time 0, the initial conditions. If these are results, pass --time 0."
            )
        )
    return list(chosen.values()), notes + warnings[:5]


def _velocities(names: list[str], options: ReadOptions) -> list[str]:
    return [
        name
        for name in names
        if (name.startswith("U") and parse(name).quantity == "velocity")
        or name.lower() == (options.velocity_field or "").lower()
    ]


def _fields(snapshot: Snapshot, options: ReadOptions) -> dict[str, Found]:
    names, folder = snapshot.field_names, snapshot.parts[0] / snapshot.name / snapshot.region
    # Running means cannot be averaged again over a window.
    names = [name for name in names if not (options.window and "Mean" in name)] or names
    try:
        found = recognise(names, options, vectors=_velocities(names, options))
    except ValueError as error:
        raise InputError(f"{folder}: {error}.") from None
    require_velocity(folder, found, names)
    spare = (("resolved_stress", "turbulent_energy") if "stress" in found else ()) + (
        (
            "frequency",
            "eddy_viscosity",
        )
        if "dissipation" in found
        else ()
    )
    return {
        quantity: item
        for quantity, item in found.items()
        if quantity not in (*spare, "position") and len(item.names) == 1
    }


def _check_complete(snapshot: Snapshot, every: list[Snapshot], options: ReadOptions) -> None:
    names = {item.names[0] for item in _fields(snapshot, options).values()}
    # A time that was still being written lacks what the one before it has.
    before = next(
        (s for s in every if s.parts == snapshot.parts and 0 < s.time < snapshot.time), None
    )
    names |= {
        name
        for name in (before.field_names if before else [])
        if name in ("p", "pMean") and (name == "p" or "UMean" in snapshot.field_names)
    }
    for part in snapshot.parts:
        for name in sorted(names):
            check_whole(snapshot.field_file(part, name))


def read_blocks(case: Path, snapshot: Snapshot, fields: list[str]) -> tuple[Any, set[str]]:
    """VTK's blocks for these fields, and the patches that no gas crosses."""
    import pyvista as pv
    from vtkmodules.vtkIOParallel import vtkPOpenFOAMReader

    with _VTK, tempfile.TemporaryDirectory(prefix="cyclone-") as folder:
        staged = Path(folder)
        originals = snapshot.stage(fields, staged)
        mesh = staged / ("processor0" if snapshot.decomposed else "") / "constant/polyMesh"
        owner, points, boundary = (
            locate(mesh / name) or mesh for name in ("owner", "points", "boundary")
        )
        patches = dict(
            re.findall(r"([^\s{}]+)\s*\{[^{}]*?\btype\s+(\w+)", content(boundary).decode("latin-1"))
        )
        _check_all_ranks_present(case, staged)
        (staged / "case.foam").touch()
        with vtk_errors(case, originals):
            # Not pyvista's wrapper: it looks for an undecomposed mesh before it can be told.
            reader = vtkPOpenFOAMReader()
            reader.SetCaseType(0 if snapshot.decomposed else 1)
            reader.SetUse64BitLabels(bytes_per_item(owner) == 8)
            reader.SetUse64BitFloats(bytes_per_item(points) != 12)
            reader.SetCreateCellToPoint(False)
            reader.SetFileName(str(staged / "case.foam"))
            reader.UpdateInformation()
            reader.EnableAllPatchArrays()
            reader.UpdateTimeStep(1.0)
            blocks = pv.wrap(reader.GetOutput())
    # VTK goes by the name in a file's header, which a copied or renamed file still has.
    for name in fields:
        inside = entry(
            head(snapshot.field_file(snapshot.parts[0], name)).split("dimensions")[0], "object"
        )
        for _, block in named_blocks(blocks):
            if name not in block.cell_data and inside in block.cell_data and inside not in fields:
                block.rename_array(inside, name)
    return blocks, {name for name, kind in patches.items() if kind not in ("patch", "mappedPatch")}


def _check_all_ranks_present(case: Path, staged: Path) -> None:
    files = list(staged.glob("processor*/constant/polyMesh/boundary*"))
    for file in files:
        for rank in re.findall(rb"neighbProcNo\s+(\d+)", content(file)):
            if int(rank) >= len(files):
                raise InputError(
                    f"{case}: the data of processor{int(rank)} are missing from the decomposed case."
                )


def gas_fields(snapshot: Snapshot, options: ReadOptions) -> list[str]:
    return [item.names[0] for item in _fields(snapshot, options).values()]


def _read(case: Path, snapshot: Snapshot, options: ReadOptions) -> FlowField:
    found = _fields(snapshot, options)
    blocks, closed = read_blocks(case, snapshot, gas_fields(snapshot, options))
    for name in (f.names[0] for quantity, f in found.items() if quantity not in GAS_PROPERTIES):
        if not blocks.n_blocks or name not in blocks[0].cell_data:
            raise InputError(
                f"{snapshot.field_file(snapshot.parts[0], name)}: damaged, or it does not belong to this mesh."
            )
    notes = [found["velocity"].note] if found["velocity"].note else []
    if "pressure" in found:
        file = snapshot.field_file(snapshot.parts[0], found["pressure"].names[0])
        own, given = pressure_unit(file), options.pressure_unit
        if own and given and own.lower() != given.lower():
            notes.append(
                PRESSURE_UNIT(
                    f"By its dimensions {file.name} is {own}, but --pressure-unit says {given}, which was used."
                )
            )
        options = replace(options, pressure_unit=given or own)
    options = replace(options, region=None, pressure_field=None)
    if "pressure" in found:
        options = replace(options, pressure_field=found["pressure"].names[0])
    field = field_of_blocks(case, named_blocks(blocks), options, closed=closed)
    field = replace(field, warnings=(*notes, *field.warnings))
    field.source.update(format="OpenFOAM", time=snapshot.time, decomposed=snapshot.decomposed)
    return field


def pressure_unit(file: Path) -> str | None:
    dimensions = " ".join((entry(head(file), "dimensions") or "").strip("[]").split())
    if dimensions.startswith(("0 2 -2", "kinematicPressure", "m^2 s^-2", "m^2/s^2")):
        return "kinematic"
    return "Pa" if dimensions.startswith(("1 -1 -2", "pressure", "Pa", "kg", "N")) else None
