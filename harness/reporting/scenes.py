"""What the viewer shows of a solved case, an ingested one or a spec."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyvista as pv

from harness.design.point import stages_of
from harness.meshing.surface import surface_of
from harness.reporting.tables import verdict
from harness.results.analysis import tracker_of
from harness.results.result import CaseResult
from harness.spec.loading import load_spec
from postproc.errors import InputError
from postproc.field import FlowField
from postproc.frame import Frame
from postproc.readers.options import ReadOptions
from postproc.readers.sources import read_source
from postproc.scenes.scene import Exhibit, Scene, core_line, helix
from postproc.scenes.volume import revolved, revolved_walls, solved_volume, whole_circle

_PATCH_COLOURS = {"inlet": "#0072B2", "outlet": "#D55E00", "vanes": "#E69F00"}


def build_scene(
    chosen: list[tuple[Path, CaseResult | None]],
    field: str,
    layers: Sequence[str],
    *,
    controls: bool,
    stage: int | None = None,
) -> Scene:
    exhibits = [
        _exhibit(path, result) if result else _preview(path, stage) for path, result in chosen
    ]
    if any(
        exhibit.volume is not None and field not in exhibit.volume.point_data
        for exhibit in exhibits
    ):
        raise InputError(f"These data hold no {field}.")
    return Scene(exhibits, field, layers, controls=controls)


def _preview(spec: Path, stage: int | None) -> Exhibit:
    design = load_spec(spec)[0]
    mesh = surface_of(design, stage)
    surfaces = {
        name: pv.PolyData.from_regular_faces(mesh.points, mesh.triangles(name)).clean()
        for name in mesh.patches
    }
    patches = {
        colour: surfaces[name] for name, colour in _PATCH_COLOURS.items() if name in surfaces
    }
    return Exhibit(
        f"{design.name}{f' stage {stage or 1}' if design.next_stage else ''}: not solved; inlet in blue",
        surfaces["walls"],
        stages_of(design)[(stage or 1) - 1].geometry.diameter,
        patches=patches,
    )


def volume_of(folder: Path, result: CaseResult) -> tuple[Any, bool]:
    """The solver's own mesh if the case is 3-D and its files are still there; else the mean, revolved."""
    assert result.meridian is not None
    known, mesh = result.provenance, None
    source = (
        Path(known["source"])
        if "source" in known
        else (folder if folder.is_dir() else folder.parent) / known.get("folder", "absent")
    )
    if known["fidelity"] == "3d" and source.exists():
        options = ReadOptions(**known.get("reading", {}))
        field = read_source(source, options)
        if isinstance(field, FlowField):
            field = replace(
                field, kinematic=known.get("inferred", {}).get("kinematic_pressure", True)
            )
            density = result.design.gas.density if result.design else known["gas"]["density"]
            if density is None and field.kinematic:
                field = replace(field, pressure=None)
            mesh = solved_volume(source, options, field, Frame(**known.get("frame", {})), density)
    if mesh is None:
        return revolved(result.meridian), False
    sector = known.get("inferred", {}).get("sector_deg")
    copies = round(360 / sector) if sector else known.get("mesh", {}).get("copies", 1)
    return whole_circle(mesh, copies) if copies > 1 else mesh, True


def _exhibit(folder: Path, result: CaseResult) -> Exhibit:
    assert result.meridian is not None
    outline, (volume, is_real) = result.meridian.outline, volume_of(folder, result)
    if is_real:
        # Above the measuring plane is only the outlet's plug. Cleaning joins the processors' parts.
        shown = volume.extract_cells(volume.cell_centers().points[:, 2] < 1.05 * outline.diameter)
        volume = shown.clean().cell_data_to_point_data()
    if "pressure" in volume.point_data:
        volume["pressure"] = volume["pressure"] - volume["pressure"].min()
    sense = result.provenance.get("frame", {}).get("sense", 1) if is_real else 1
    lines = {
        "core": [
            core_line(
                volume, -outline.finder_depth, -outline.cone_depth, 0.6 * outline.finder_radius
            )
        ]
    }
    if tracker := tracker_of(result):
        lines["streamlines"] = [helix(path, sense) for path in tracker.streamlines(2)]
        if "d50_um" in result.values:
            lines["particles"] = [
                helix(path, sense)
                for path, _ in tracker.paths(1.5e-6 * result.values["d50_um"], 4)
                if len(path) > 1
            ]
    wall = (
        volume.extract_surface(algorithm="dataset_surface")
        if is_real
        else revolved_walls(result.meridian)
    )
    wall.clear_data()
    return Exhibit(
        f"{result.case}: {verdict(result)}" + ("" if is_real else ", revolved mean"),
        wall,
        outline.diameter,
        volume,
        lines,
    )
