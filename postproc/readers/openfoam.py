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
from postproc.readers.foam_files import bytes_per_item, check_whole, content, entry, head, locate
from postproc.readers.foam_layout import Snapshot, snapshots
from postproc.readers.names import Found, recognise
from postproc.readers.options import ReadOptions

# VTK's error window is one for the whole process.
_VTK = threading.Lock()


def read_openfoam(case: Path, options: ReadOptions | None = None) -> FlowField:
    options = options or ReadOptions()
    chosen, warnings = choose_snapshots(case, options)
    by_time = {snapshot.time: snapshot for snapshot in chosen}
    field = time_mean(case, sorted(by_time), lambda time: _read(case, by_time[time], options))
    return replace(
        field, warnings=(*warnings, *field.warnings), source=field.source | _settings(case)
    )


def choose_snapshots(case: Path, options: ReadOptions) -> tuple[list[Snapshot], list[str]]:
    """Those asked for, or else the latest that is complete."""
    every = snapshots(case)
    if not every:
        raise InputError(f"{case}: there are no time folders, so no results. Solve the case first.")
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
        f"Time {time:g} was passed over: {str(problem).rstrip('.')}."
        for time, problem in problems.items()
        if time not in chosen
    ]
    if 0 in chosen and not asked:
        warnings.append(
            "Implausible as a solution: there is only time 0, the initial conditions. If these are results, pass --time 0."
        )
    return list(chosen.values()), warnings[:5]


def _fields(snapshot: Snapshot, options: ReadOptions) -> dict[str, Found]:
    names, folder = snapshot.field_names, snapshot.parts[0] / snapshot.name
    # Running means cannot be averaged again over a window.
    names = [name for name in names if not (options.window and "Mean" in name)] or names
    vectors = [
        n
        for n in names
        if re.match(r"U(Mean)?(\.|$)", n) or n.lower() == (options.velocity_field or "").lower()
    ]
    try:
        found = recognise(names, options, vectors=vectors)
    except ValueError as error:
        raise InputError(f"{folder}: {error}.") from None
    require_velocity(folder, found, names)
    spare = ("resolved_stress", "turbulent_energy") * ("stress" in found) + (
        "frequency",
        "eddy_viscosity",
    ) * ("dissipation" in found)
    return {
        quantity: item
        for quantity, item in found.items()
        if quantity not in spare and len(item.names) == 1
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
        if name in ("p", "pMean") and (name == "p" or "UMean" in names)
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
    for name in gas_fields(snapshot, options):
        if not blocks.n_blocks or name not in blocks[0].cell_data:
            raise InputError(
                f"{snapshot.field_file(snapshot.parts[0], name)}: damaged, or it does not belong to this mesh."
            )
    if "pressure" in found and not options.pressure_unit:
        file = snapshot.field_file(snapshot.parts[0], found["pressure"].names[0])
        options = replace(options, pressure_unit=pressure_unit(file))
    field = field_of_blocks(case, named_blocks(blocks), options, closed=closed)
    field.source.update(format="OpenFOAM", time=snapshot.time, decomposed=snapshot.decomposed)
    return field


def pressure_unit(file: Path) -> str | None:
    dimensions = " ".join((entry(head(file), "dimensions") or "").strip("[]").split())
    if dimensions.startswith(("0 2 -2", "kinematicPressure", "m^2 s^-2")):
        return "kinematic"
    return "Pa" if dimensions.startswith(("1 -1 -2", "pressure", "Pa", "kg m^-1")) else None


def _settings(case: Path) -> dict[str, Any]:
    """What the dictionaries say outright. Macros and code in them are never expanded or run."""
    from foamlib import FoamFile

    found: dict[str, Any] = {}
    for pattern in (
        "transportProperties",
        "physicalProperties*",
        "turbulenceProperties*",
        "momentumTransport*",
    ):
        for path in sorted((case / "constant").glob(pattern))[:1]:
            try:
                settings: Any = FoamFile(path).as_dict()
                viscosity, kind = (
                    getattr(settings.get("nu"), "value", settings.get("nu")),
                    settings.get("simulationType"),
                )
                model = settings.get(kind, {})
                name = model.get("model") or model.get(f"{kind}Model") or kind
            except Exception:  # these are extras; a dictionary that foamlib cannot parse is no loss
                continue
            if isinstance(viscosity, float) and viscosity > 0:
                found["kinematic_viscosity"] = viscosity
            if isinstance(name, str) and not name.startswith(("$", "#")):
                found["turbulence_model"] = name
    return found
