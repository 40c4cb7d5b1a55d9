"""Solves one case until it has converged, has diverged or has had its share of time."""

import re
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from harness.foam.case import CasePlan, write_case, write_controls
from harness.foam.convergence import judge
from harness.foam.installation import OpenFoam
from harness.foam.process import run_script
from harness.foam.state import SolveState, load_state

MOST_EXTENSIONS = 4
# Of the faster of the inlet swirl and the outlet velocity. No real vortex comes near it.
RUNAWAY_SPEED = 30

Progress = Callable[[float], None]


class Diverged(Exception):
    pass


def prepare(plan: CasePlan, folder: Path) -> SolveState:
    """Writes the case, unless it is there already."""
    state = load_state(folder)
    if state is None:
        write_case(plan, folder)
        state = SolveState(plan.schedule)
        state.save(folder)
    return state


def solve(plan: CasePlan, folder: Path, openfoam: OpenFoam, progress: Progress) -> SolveState:
    state = prepare(plan, folder)
    while state.status == "pending":
        started = time.monotonic()
        state.solver = str(openfoam)
        _advance(replace(plan, schedule=state.schedule), folder, openfoam, progress, state)
        state.seconds += time.monotonic() - started
        state.save(folder)
    return state


def _advance(
    plan: CasePlan, folder: Path, openfoam: OpenFoam, progress: Progress, state: SolveState
) -> None:
    write_controls(plan, folder)
    try:
        complaint = run_script(
            folder / "Allrun", openfoam.environment, lambda: _watch(plan, folder, progress)
        )
        if complaint and re.search(r"sigFpe|Floating point exc", _tail(folder / "log.pimpleFoam")):
            raise Diverged("the solver met a floating-point exception")
    except Diverged as reason:
        complaint = f"diverged: {reason}"
    if complaint:
        state.status, state.reason = "failed", complaint.splitlines()[-1]
        return
    state.reason = "; ".join(judge(folder, plan).complaints)
    if not state.reason:
        state.status = "converged"
    elif plan.schedule.extensions < MOST_EXTENSIONS:
        state.schedule = plan.schedule.extended()
    else:
        state.status = "unconverged"


def _tail(path: Path, size: int = 4000) -> str:
    try:
        with path.open("rb") as file:
            file.seek(max(path.stat().st_size - size, 0))
            return file.read().decode(errors="replace")
    except FileNotFoundError:
        return ""


def _watch(plan: CasePlan, folder: Path, progress: Progress) -> None:
    tables = list((folder / "postProcessing/peakVelocity").glob("*/*.dat"))
    newest = max(tables, key=lambda path: path.stat().st_mtime, default=None)
    rows = (
        re.findall(r"\n([\d.e+-]+)\s+\((\S+) (\S+) (\S+)\)", _tail(newest, 400)) if newest else []
    )
    if rows:
        now, *speeds = map(float, rows[-1])
        limit = RUNAWAY_SPEED * max(plan.inlet.swirl, plan.design.outlet_velocity)
        if not all(abs(speed) < limit for speed in speeds):
            raise Diverged(f"the velocity passed {limit:.0f} m/s at t = {now:.4g} s")
        progress(now / plan.schedule.end_time)
