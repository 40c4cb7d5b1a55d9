"""Solves one case until it has converged, has diverged for good, or has had its share of time."""

import math
import re
import shutil
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from harness.foam.case import write_case, write_controls
from harness.foam.convergence import judge
from harness.foam.installation import OpenFoam
from harness.foam.plan import CasePlan
from harness.foam.process import run_script
from harness.foam.restart import discard_solution, discard_unfinished, tail
from harness.foam.state import SolveState, load_state
from postproc.errors import InputError, NotMeasurable

MOST_EXTENSIONS = {"axisymmetric": 12, "3d": 5}
# Of the faster of the inlet swirl and the outlet velocity. No real vortex comes near it.
RUNAWAY_SPEED = 30
SAFER_SETTINGS = (
    "restarted with more correctors and heavier relaxation",
    "restarted with half the time step, which raises the drop by a few percent",
)

SOLVER_LOGS = "log.*[Ff]oam*"

Progress = Callable[[float], None]


class Diverged(Exception):
    pass


class Stopped(Exception):
    """By something other than the flow."""


def _donor_name(plan: CasePlan) -> str | None:
    return plan.donor.design.name if plan.donor else None


def is_written(plan: CasePlan, folder: Path) -> bool:
    """A case that was generated for another OpenFOAM, and never run, counts as not written."""
    state = load_state(folder)
    return state is not None and (
        state.org_version == plan.dialect.org_version or any(folder.glob(SOLVER_LOGS))
    )


def prepare(plan: CasePlan, folder: Path) -> SolveState:
    """Writes the case, unless it is there already."""
    if not is_written(plan, folder):
        write_case(plan, folder)
        SolveState(
            plan.schedule, started_from=_donor_name(plan), org_version=plan.dialect.org_version
        ).save(folder)
    state = load_state(folder)
    assert state is not None
    return state


@dataclass
class Solver:
    """`plan` is what a retry goes back to; for a wedge, a cold start."""

    plan: CasePlan
    folder: Path
    openfoam: OpenFoam
    progress: Progress
    timeout: float | None = None

    def solve(self, state: SolveState) -> SolveState:
        deadline = time.monotonic() + (self.timeout or math.inf)
        if state.status == "stopped":
            state.status, state.reason = "pending", ""
            state.save(self.folder)
        while state.status == "pending":
            started, plan = time.monotonic(), replace(self.plan, schedule=state.schedule)
            state.solver = str(self.openfoam)
            try:
                self._run(plan, deadline)
                self._conclude(plan, state)
            except Stopped as reason:
                state.status, state.reason = "stopped", str(reason)
            except Diverged as reason:
                self._retry(state, f"diverged: {reason}")
            state.seconds += time.monotonic() - started
            state.save(self.folder)
        return state

    def _latest_time(self, plan: CasePlan) -> float:
        return discard_unfinished(
            self.folder, plan.turbulence_fields, plan.schedule.averaging_start
        )

    def _run(self, plan: CasePlan, deadline: float) -> None:
        def finished() -> bool:
            return self._latest_time(plan) > plan.schedule.end_time - plan.schedule.time_step / 2

        if finished():
            return
        write_controls(plan, self.folder)
        complaint = run_script(
            self.folder / "Allrun", self.openfoam.environment, lambda: self._watch(plan, deadline)
        )
        log = max(
            self.folder.glob(SOLVER_LOGS),
            key=lambda path: path.stat().st_mtime,
            default=self.folder / "log",
        )
        if complaint and re.search(rb"sigFpe::|Floating point exception(?! trap)", tail(log)):
            raise Diverged("the solver met a floating-point exception")
        if complaint:
            raise Stopped(complaint.splitlines()[-1])
        self._watch(plan, math.inf)
        if not finished():
            raise Stopped("the solver's last fields are incomplete; is the disk full?")

    def _conclude(self, plan: CasePlan, state: SolveState) -> None:
        most = MOST_EXTENSIONS[plan.design.cfd.fidelity]
        try:
            state.reason = "; ".join(judge(self.folder, plan).complaints)
        except (InputError, NotMeasurable) as damage:
            # A full disk leaves gaps in the monitors. Another window gives whole ones.
            shutil.rmtree(self.folder / "postProcessing", ignore_errors=True)
            state.schedule = plan.schedule.extended()
            if plan.schedule.extensions > most:
                raise Stopped(f"the monitors cannot be read: {damage}") from None
            return
        if not state.reason:
            state.status = "converged"
        elif plan.schedule.extensions < most:
            state.schedule = plan.schedule.extended()
        else:
            state.status = "unconverged"

    def _retry(self, state: SolveState, reason: str) -> None:
        caution = state.schedule.caution + 1
        if caution > len(SAFER_SETTINGS):
            state.status, state.reason = (
                "diverged",
                f"{reason}, even with the safest settings",
            )
            return
        schedule = replace(
            self.plan.schedule.halved() if caution > 1 else self.plan.schedule, caution=caution
        )
        discard_solution(self.folder)
        for log in self.folder.glob(SOLVER_LOGS):
            log.replace(self.folder / f"diverged-{caution}.{log.name}")
        write_case(replace(self.plan, schedule=schedule), self.folder)
        state.schedule, state.started_from = schedule, _donor_name(self.plan)
        state.retries.append(f"{reason}; {SAFER_SETTINGS[caution - 1]}")

    def _watch(self, plan: CasePlan, deadline: float) -> None:
        now, speeds = latest_sample(self.folder)
        limit = RUNAWAY_SPEED * max(plan.inlet.swirl, plan.design.outlet_velocity)
        if not all(abs(speed) < limit for speed in speeds):
            raise Diverged(f"the velocity passed {limit:.0f} m/s at t = {now:.4g} s")
        if time.monotonic() > deadline:
            raise Stopped(f"timed out after {self.timeout:g} s; run again to carry on")
        # One more window is usually needed.
        self.progress(min(now / plan.schedule.extended().end_time, 0.99))


def latest_sample(folder: Path) -> tuple[float, list[float]]:
    """The time and the peak velocity that the solver last reported."""
    newest = max(
        folder.glob("postProcessing/peakVelocity/*/*.dat"),
        key=lambda path: path.stat().st_mtime,
        default=None,
    )
    rows = (
        re.findall(rb"\n([\d.e+-]+)\s+\((\S+) (\S+) (\S+)\)", tail(newest, 400)) if newest else []
    )
    try:
        now, *speeds = map(float, rows[-1])
    except (IndexError, ValueError):
        return 0.0, []
    return now, speeds
