"""The designs of a campaign, the flows that they share, and where their files lie."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from harness.campaign.identity import flow_name, result_name
from harness.campaign.options import SolveOptions
from harness.design.point import Design
from harness.foam.state import load_state


@dataclass(frozen=True)
class Campaign:
    output: Path
    designs: list[Design]
    options: SolveOptions = field(default_factory=SolveOptions)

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
