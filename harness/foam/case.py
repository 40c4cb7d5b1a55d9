"""Writes a standalone OpenFOAM case from the templates."""

import math
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import jinja2

from harness.design import Design
from harness.foam.inlet import InletClosure, inlet_closure
from harness.foam.schedule import (
    STEPS_PER_WRITE,
    Schedule,
    plan_schedule,
    seed_swirl,
    seed_turbulence,
)
from harness.foam.wedge import AXIAL_SPACING, Vector, Wedge, build_wedge
from harness.resources import TEMPLATES
from postproc.pressure import OUTLET_PLANE_HEIGHT

PLUG_RESISTANCE = 40.0  # Forchheimer coefficient, per body diameter
STEPS_PER_SAMPLE = 5


@dataclass(frozen=True)
class CasePlan:
    design: Design
    wedge: Wedge
    inlet: InletClosure
    schedule: Schedule


def plan_case(design: Design) -> CasePlan:
    wedge = build_wedge(design.geometry, design.cfd.resolution)
    inlet = inlet_closure(design)
    schedule = plan_schedule(
        design, inlet.swirl, min(wedge.axial_spacing, AXIAL_SPACING * design.geometry.diameter)
    )
    return CasePlan(design, wedge, inlet, schedule)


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
    unused = {"0/R.j2", "0/k.j2"} - {f"0/{name}.j2" for name in turbulence_fields(plan.design)}
    names = [name for name in _templates().list_templates() if not name.startswith("_")]
    _render([name for name in names if name not in unused], plan, folder)
    (folder / "case.foam").touch()


def write_controls(plan: CasePlan, folder: Path) -> None:
    _render(["system/controlDict.j2"], plan, folder)


def turbulence_fields(design: Design) -> tuple[str, ...]:
    return ("k" if design.cfd.turbulence_model == "kEpsilon" else "R", "epsilon")


def _render(names: list[str], plan: CasePlan, folder: Path) -> None:
    context = _context(plan)
    for name in names:
        path, text = (
            folder / name.removesuffix(".j2"),
            _templates().get_template(name).render(context),
        )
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


def _inlet_velocity(plan: CasePlan) -> Vector:
    design, outline = plan.design, plan.wedge.outline
    if outline.entry == "axial":
        return (0.0, plan.inlet.swirl, -design.flow_rate / design.geometry.annulus_area)
    ring = design.geometry.wall_between(0.0, outline.inlet_height)
    area = sum(math.pi * (a[1] + b[1]) * (b[0] - a[0]) for a, b in pairwise(ring))
    return (-design.flow_rate / area, plan.inlet.swirl, 0.0)


def _turbulence_values(energy: float, dissipation: float) -> dict[str, object]:
    stress = 2 / 3 * energy
    return {"k": energy, "epsilon": dissipation, "R": (stress, 0, 0, stress, 0, stress)}


def _context(plan: CasePlan) -> dict[str, Any]:
    design, wedge = plan.design, plan.wedge
    diameter = design.geometry.diameter
    patches = wedge.patches()
    centres = [centre for block in wedge.blocks for centre in block.cell_centres()]
    inlet = plan.inlet
    energy, dissipation = seed_turbulence(design, inlet.swirl)
    return {
        "design": design,
        "inlet": plan.inlet,
        "schedule": plan.schedule,
        "vertices": list(wedge.vertices),
        "blocks": [(wedge.hexahedron(block), block) for block in wedge.blocks],
        "patches": patches,
        "inlet_velocity": _inlet_velocity(plan),
        "inlet_values": _turbulence_values(inlet.turbulent_energy, inlet.dissipation),
        "initial_values": _turbulence_values(energy, dissipation),
        "seed": [(0, seed_swirl(design, plan.inlet.swirl, radius), 0) for _, radius in centres],
        "plug_resistance": (0, 0, PLUG_RESISTANCE / diameter),
        # Just off the plane, which may hold mesh faces.
        "outlet_plane": (0, 0, (OUTLET_PLANE_HEIGHT + 1e-4) * diameter),
        "turbulence_fields": turbulence_fields(design),
        "steps_per_write": STEPS_PER_WRITE,
        "steps_per_sample": STEPS_PER_SAMPLE,
    }
