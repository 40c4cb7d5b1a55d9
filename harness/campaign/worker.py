"""Takes one flow from nothing to its results. It runs in a thread, or as a Slurm task."""

import sys
import time
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from filelock import FileLock

from harness.campaign.folder import CASE_LOCK
from harness.campaign.identity import earlier_flow_names, flow_name, result_name
from harness.design.point import Design
from harness.files import read_versioned, write_versioned
from harness.foam.installation import portable_name, require_openfoam
from harness.foam.plan import CasePlan, plan_case, starting_design
from harness.foam.restart import prune
from harness.foam.seed import Donor, similarity
from harness.foam.solve import Progress, Solver, is_written, prepare
from harness.foam.state import START_FOLDER, SolveState, load_state
from postproc.errors import InputError, NotMeasurable

FORMAT_VERSION = 3  # version 1 names no OpenFOAM; before 3, flows have earlier names and one slot
FARTHEST_DONOR = 0.6


@dataclass(frozen=True)
class Work:
    """Every design of a campaign, and how to treat them."""

    output: Path
    designs: list[Design]
    timeout: float | None = None
    prune: bool = False
    warm_start: bool = True
    openfoam: str | None = None

    @cached_property
    def flows(self) -> dict[str, list[Design]]:
        """The designs that share each solution."""
        shared = defaultdict(list)
        for design in self.designs:
            shared[flow_name(design)].append(design)
        return dict(shared)

    def folder(self, flow: str) -> Path:
        return self.output / "cases" / flow

    def result_file(self, flow: str, design: Design) -> Path:
        return self.folder(flow) / f"{result_name(design)}.h5"

    def unmeasured(self, flow: str) -> list[Design]:
        return [d for d in self.flows[flow] if not self.result_file(flow, d).is_file()]

    def remaining(self) -> list[str]:
        """Judged from the files alone."""
        unfinished = (
            (flow, load_state(self.folder(flow))) for flow in self.flows if self.unmeasured(flow)
        )
        return [flow for flow, state in unfinished if state is None or state.status != "diverged"]

    def unsolved(self) -> list[str]:
        """Those of the remaining flows that need the solver, and not only measuring."""
        states = ((flow, load_state(self.folder(flow))) for flow in self.remaining())
        return [flow for flow, state in states if state is None or not state.solved]

    def process(self, flow: str, progress: Progress) -> None:
        """A fault of this case is recorded in its folder. Only a fault of the machine is raised."""
        folder = self.folder(flow)
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / CASE_LOCK):
            state = self._solved(self.flows[flow][0], folder, progress)
            try:
                if state.solved:
                    self._measure(flow, state, progress)
            except (InputError, NotMeasurable) as error:
                replace(state, measuring_error=str(error)).save(folder)
                return
            if self.prune and state.solved:
                prune(folder)

    def _measure(self, flow: str, state: SolveState, progress: Progress) -> None:
        from harness.foam.solved_case import SolvedCase
        from harness.results.store import write_results

        folder, solved = self.folder(flow), None
        for design in self.unmeasured(flow):
            progress(0.99)
            solved = solved or SolvedCase(design, folder, state)
            write_results(self.result_file(flow, design), [solved.measure(design)])

    def _solved(self, design: Design, folder: Path, progress: Progress) -> SolveState:
        state = load_state(folder)
        if state and state.status not in ("pending", "stopped"):
            return state
        openfoam, began = require_openfoam(self.openfoam), time.monotonic()
        plan = replace(plan_case(design), dialect=openfoam.dialect)
        if plan.is_3d:
            start = replace(starting_design(design), name="its axisymmetric solution")
            plan = first = self._started_from(start, plan, folder, progress)
        elif is_written(plan, folder):
            first = plan
        else:
            first = self._best_start(plan)
            if first.donor is None and design.cfd.resolution != "coarse":
                # Spinning up takes longest, and a coarse mesh does it for a third of the cost.
                cfd = replace(design.cfd, resolution="coarse", ranks=1)
                start = replace(design, name="its coarse solution", cfd=cfd)
                first = self._started_from(start, plan, folder, progress)
        solver = Solver(plan, folder, openfoam, progress, self.timeout, began)
        return solver.solve(prepare(first, folder))

    def _started_from(
        self, start: Design, plan: CasePlan, folder: Path, progress: Progress
    ) -> CasePlan:
        """Solves `start` inside the case's folder. If that fails, the plan is left cold."""
        state = self._solved(start, folder / START_FOLDER, lambda _: progress(0.0))
        return plan.warm(_donor(start, folder / START_FOLDER)) if state.solved else plan

    @cached_property
    def _similarity(self) -> np.ndarray:
        return np.array([similarity(designs[0]) for designs in self.flows.values()])

    def _best_start(self, plan: CasePlan) -> CasePlan:
        distances = np.linalg.norm(self._similarity - similarity(plan.design), axis=1)
        flows = list(self.flows)
        for index in np.argsort(distances) if self.warm_start else []:
            if distances[index] > FARTHEST_DONOR:
                break
            folder, donor = self.folder(flows[index]), self.flows[flows[index]][0]
            is_alike = (donor.entry, donor.cfd.fidelity, donor.cfd.turbulence_model) == (
                plan.design.entry,
                plan.design.cfd.fidelity,
                plan.design.cfd.turbulence_model,
            )
            if is_alike and (state := load_state(folder)) and state.status == "converged":
                try:
                    return plan.warm(_donor(donor, folder))
                except (InputError, OSError):
                    continue
        return plan

    def save(self, path: Path, flows: list[str]) -> None:
        from harness.results.store import adapter

        designs = [
            adapter(Design).dump_python(replace(d, spec_text=""), mode="json") for d in self.designs
        ]
        options = {
            "timeout": self.timeout,
            "prune": self.prune,
            "warm_start": self.warm_start,
            "openfoam": self.openfoam and portable_name(self.openfoam),
        }
        write_versioned(
            path, "batch", FORMAT_VERSION, {"flows": flows, "options": options, "designs": designs}
        )


def _donor(design: Design, folder: Path) -> Donor:
    from postproc.readers.openfoam import read_openfoam

    return Donor(design, plan_case(design).wedge.outline, read_openfoam(folder))


def main(batch: Path, index: int) -> None:
    """One task of a Slurm array. `batch` lies in the output folder's slurm folder."""
    from harness.results.store import adapter

    content = read_versioned(batch, "batch", FORMAT_VERSION)
    designs = [adapter(Design).validate_python(design) for design in content["designs"]]
    work = Work(batch.resolve().parent.parent, designs, **content["options"])
    flow = content["flows"][index]
    flows = [flow]
    if flow not in work.flows:
        # A task that was queued before an upgrade knows its flow by an earlier name.
        flows = [
            name for name, shared in work.flows.items() if flow in earlier_flow_names(shared[0])
        ]
    if not flows:
        raise InputError(f"{batch}: it has no design for {flow}. Run the campaign again.")
    for flow in flows:
        work.process(flow, lambda _: None)


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]), int(sys.argv[2]))
    except InputError as problem:
        sys.exit(f"error: {problem}")
