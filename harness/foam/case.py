"""Writes a standalone OpenFOAM case from the templates."""

import shlex
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from harness.design.point import Design
from harness.foam.initial import body_start, wedge_start
from harness.foam.overriding import overridden
from harness.foam.plan import CasePlan, plan_case
from harness.foam.sublayer import Layer
from harness.meshing.body import build_body
from harness.meshing.section import Labels
from harness.resources import TEMPLATES
from harness.spec.overrides import ORG_NAMES

PLUG_RESISTANCE = 40.0  # Forchheimer coefficient, per body diameter
PLUG_ENTRY_SHARE = 0.2


@cache
def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES / "case"),
        undefined=jinja2.StrictUndefined,
        finalize=_foam_value,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def write_case(plan: CasePlan, folder: Path) -> None:
    unused = {f"0/{name}" for name in {"R", "k", "epsilon", "omega"} - set(plan.turbulence_fields)}
    if plan.is_3d:
        mesh = build_body(plan.design.geometry, plan.wedge, plan.cells_around, copies=plan.copies)
        x, y, z = mesh.centres.T
        layers = plan.viscous_layers(np.hypot(x, y), -z)
        replace(mesh, zones=mesh.zones | _cells_of(layers)).write(folder / "constant/polyMesh")
        context = body_start(plan, mesh)
        unused |= {"system/blockMeshDict", "system/cellZones"}
    else:
        wedge, patches = plan.wedge, plan.wedge.patches()
        blocks = [(wedge.hexahedron(block), block) for block in wedge.blocks]
        layers = plan.viscous_layers(*plan.wedge_cells)
        if not layers:
            unused.add("system/cellZones")
        context = wedge_start(plan) | {
            "zones": wedge.zones() | {name: c.tolist() for name, c in _cells_of(layers).items()},
            "vertices": list(wedge.vertices),
            "blocks": blocks,
            "patches": patches,
        }
    for name in (*ORG_NAMES, *ORG_NAMES.values()):
        (folder / name).unlink(missing_ok=True)
    names = {
        name.removesuffix(".j2")
        for name in _templates().list_templates()
        if not name.startswith("_")
    }
    _render(sorted(names - unused), plan, context | {"viscous_layers": layers}, folder)
    (folder / "case.foam").touch()


def check_overrides(designs: Iterable[Design]) -> None:
    """Raises InputError for one that does not fit its file, before anything is solved."""
    kinds = {
        (d.entry, d.cfd.fidelity, d.cfd.turbulence_model, *d.cfd.overrides): d
        for d in designs
        if d.cfd.overrides
    }
    for design in kinds.values():
        coarse = replace(design, cfd=replace(design.cfd, resolution="coarse"))
        with tempfile.TemporaryDirectory(prefix="cyclone-") as folder:
            write_case(plan_case(coarse), Path(folder))


def _cells_of(layers: dict[str, Layer]) -> dict[str, Labels]:
    return {name: layer.cells for name, layer in layers.items()}


def write_controls(plan: CasePlan, folder: Path) -> None:
    _render(["system/controlDict"], plan, {}, folder)


def _render(names: list[str], plan: CasePlan, context: dict[str, Any], folder: Path) -> None:
    diameter = plan.design.geometry.diameter
    shared = {
        "plan": plan,
        "design": plan.design,
        "schedule": plan.schedule,
        "org": plan.dialect.org_version,
        "les": not plan.turbulence_fields,
        "turbulence_fields": plan.turbulence_fields,
        "plug_resistances": {
            "plug": PLUG_RESISTANCE / diameter,
            "plugEntry": PLUG_ENTRY_SHARE * PLUG_RESISTANCE / diameter,
        },
        "solver": plan.dialect.solver,
        "bashrc": plan.dialect.bashrc and shlex.quote(str(plan.dialect.bashrc)),
    }
    for name in names:
        path = folder / (ORG_NAMES.get(name, name) if plan.dialect.org_version else name)
        text = _templates().get_template(f"{name}.j2").render(shared | context, file_name=path.name)
        text = overridden(text, name, plan.design, is_org=bool(plan.dialect.org_version))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        if text.startswith("#!"):
            path.chmod(0o755)


def _foam_value(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, tuple | list):
        return "(" + " ".join(str(_foam_value(item)) for item in value) + ")"
    return value
