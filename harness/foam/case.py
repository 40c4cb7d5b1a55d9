"""Writes a standalone OpenFOAM case from the templates."""

import math
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from harness.design import Design
from harness.foam.inlet import InletClosure, inlet_closure
from harness.foam.schedule import (
    SPIN_UP,
    STEPS_PER_WRITE,
    UNATTENDED_RUN,
    Schedule,
    plan_schedule,
    stable_time_step,
)
from harness.foam.seed import Donor, Seed, rankine_seed, similar_seed
from harness.foam.wedge import AXIAL_SPACING, Vector, Wedge, build_wedge
from harness.resources import TEMPLATES
from postproc.pressure import OUTLET_PLANE_HEIGHT

PLUG_RESISTANCE = 40.0  # Forchheimer coefficient, per body diameter
STEPS_PER_SAMPLE = 5


# Measured on one core of the machine in docs/performance.md.
SECONDS_PER_CELL_STEP = 6.5e-6


@dataclass(frozen=True)
class CasePlan:
    design: Design
    wedge: Wedge
    inlet: InletClosure
    schedule: Schedule
    donor: Donor | None = None


def plan_case(design: Design) -> CasePlan:
    """From a cold start, up to the first window that could show convergence."""
    wedge, inlet = build_wedge(design.geometry, design.cfd.resolution), inlet_closure(design)
    # The answer depends a little on the step, so a coarse mesh does not get a longer one.
    spacing = min(wedge.axial_spacing, AXIAL_SPACING * design.geometry.diameter)
    time_step = stable_time_step(design, inlet.swirl, spacing)
    return CasePlan(design, wedge, inlet, plan_schedule(design, time_step, lead=SPIN_UP))


def warm_plan(plan: CasePlan, donor: Donor) -> CasePlan:
    return replace(
        plan, donor=donor, schedule=plan_schedule(plan.design, plan.schedule.time_step, lead=0)
    )


def unattended_plan(plan: CasePlan) -> CasePlan:
    """Long enough to converge with nothing watching it."""
    return replace(
        plan, schedule=plan_schedule(plan.design, plan.schedule.time_step, lead=UNATTENDED_RUN)
    )


def expected_seconds(design: Design) -> float:
    plan = plan_case(design)
    return (
        SECONDS_PER_CELL_STEP * plan.wedge.cell_count * plan.schedule.extended().extended().end_step
    )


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
    _render(
        [name for name in names if name not in unused],
        _controls(plan) | _mesh_and_fields(plan),
        folder,
    )
    (folder / "case.foam").touch()


def write_controls(plan: CasePlan, folder: Path) -> None:
    _render(["system/controlDict.j2"], _controls(plan), folder)


def turbulence_fields(design: Design) -> tuple[str, ...]:
    return ("k" if design.cfd.turbulence_model == "kEpsilon" else "R", "epsilon")


def _render(names: list[str], context: dict[str, Any], folder: Path) -> None:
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


def _seed(plan: CasePlan) -> Seed:
    depth, radius = np.array(
        [centre for block in plan.wedge.blocks for centre in block.cell_centres()]
    ).T
    if plan.donor is None:
        return rankine_seed(plan.design, radius)
    return similar_seed(plan.design, plan.wedge.outline, radius, depth, plan.donor)


def _controls(plan: CasePlan) -> dict[str, Any]:
    return {
        "design": plan.design,
        "schedule": plan.schedule,
        # Just off the plane, which may hold mesh faces.
        "outlet_plane": (0, 0, (OUTLET_PLANE_HEIGHT + 1e-4) * plan.design.geometry.diameter),
        "turbulence_fields": turbulence_fields(plan.design),
        "steps_per_write": STEPS_PER_WRITE,
        "steps_per_sample": STEPS_PER_SAMPLE,
    }


def _mesh_and_fields(plan: CasePlan) -> dict[str, Any]:
    wedge, inlet, seed = plan.wedge, plan.inlet, _seed(plan)
    patches, stress = wedge.patches(), 2 / 3 * inlet.turbulent_energy
    return {
        "inlet": inlet,
        "vertices": list(wedge.vertices),
        "blocks": [(wedge.hexahedron(block), block) for block in wedge.blocks],
        "patches": patches,
        "plug_resistance": (0, 0, PLUG_RESISTANCE / plan.design.geometry.diameter),
        "inlet_values": {
            "U": _inlet_velocity(plan),
            "k": inlet.turbulent_energy,
            "epsilon": inlet.dissipation,
            "R": (stress, 0, 0, stress, 0, stress),
        },
        "initial_values": {
            "U": seed.velocity.tolist(),
            "k": (seed.stress[:, :3].sum(axis=1) / 2).tolist(),
            "epsilon": seed.dissipation.tolist(),
            "R": seed.stress[:, [0, 3, 5, 1, 4, 2]].tolist(),
        },
    }
