"""The main job: generate, solve, measure, calibrate and report."""

import hashlib
import json
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from harness.campaign import slurm as cluster
from harness.campaign.folder import check_ours, claim, read_manifest, write_manifest
from harness.campaign.identity import flow_name, result_name
from harness.campaign.local import Observer, available_cores, run_locally
from harness.campaign.slurm import Slurm
from harness.campaign.status import status
from harness.campaign.worker import Work
from harness.design import Design
from harness.files import Location, read_versioned, write_versioned
from harness.foam.installation import Dialect, find_openfoam, require_openfoam
from harness.foam.plan import plan_case
from harness.foam.restart import prune as prune_case
from harness.foam.solve import prepare
from harness.foam.state import load_state
from harness.foam.validity import cfd_warnings
from harness.result import CaseResult
from harness.spec.loading import Specs, load_specs
from postproc.errors import InputError

OUTPUTS = ("results.h5", "results.csv", "calibration.json", "report.html")
_SUMMARIES = ".summaries.json"


@dataclass(frozen=True)
class Cost:
    """`flows` counts distinct solutions; cases that differ only in their dust share one."""

    cases: int
    flows: int
    flows_to_solve: int
    core_seconds: float
    wall_seconds: float
    warnings: dict[str, list[str]]

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return dict(vars(self))


def _list_cases(output: Path, designs: list[Design]) -> list[dict[str, str]]:
    cases = [
        {"case": d.name, "folder": f"cases/{flow_name(d)}", "result": result_name(d)}
        for d in designs
    ]
    if read_manifest(output)["cases"] != cases:
        write_manifest(output, {"kind": "run", "cases": cases})
    return cases


def generate(spec: Specs, output: Location, *, openfoam: str | None = None) -> dict[str, Path]:
    """Writes standalone OpenFOAM cases and returns their folders, by case name.

    `openfoam` is the version to write for, such as "v2312" or "12"; by default, the one found.
    """
    work, found = Work(Path(output), load_specs(spec)), None if openfoam else find_openfoam()
    dialect = found.dialect if found else Dialect.of(openfoam or "v2312")
    with claim(work.output, "run"):
        _list_cases(work.output, work.designs)
        for flow, designs in work.flows.items():
            prepare(replace(plan_case(designs[0]).unattended(), dialect=dialect), work.folder(flow))
    return {design.name: work.folder(flow_name(design)) for design in work.designs}


def estimate_cost(spec: Specs, output: Location, *, jobs: int | None = None) -> Cost:
    """Checks every case and writes nothing."""
    work = Work(Path(output), load_specs(spec))
    check_ours(work.output, "run")
    unsolved = work.unsolved()
    seconds = [plan_case(work.flows[flow][0]).expected_seconds for flow in unsolved]
    wall = sum(seconds) / min(
        jobs or available_cores(), sum(work.flows[f][0].cfd.ranks for f in unsolved) or 1
    )
    warnings = {d.name: found for d in work.designs if (found := cfd_warnings(d))}
    return Cost(
        len(work.designs),
        len(work.flows),
        len(unsolved),
        round(sum(seconds)),
        round(wall),
        warnings,
    )


def run(
    spec: Specs,
    output: Location,
    *,
    jobs: int | None = None,
    slurm: Slurm | None = None,
    timeout: float | None = None,
    prune: bool = False,
    warm_start: bool = True,
) -> list[CaseResult]:
    """Solves and measures every case, and writes the outputs. Called again, it resumes.

    `timeout` is in seconds for each case. The list is empty while detached jobs are at work.
    """
    from harness.store import read_results

    work = Work(Path(output), load_specs(spec), timeout, prune, warm_start)
    return [] if run_campaign(work, jobs, slurm, lambda *_: None) is None else read_results(output)


def run_campaign(
    work: Work, jobs: int | None, slurm: Slurm | None, observe: Observer
) -> list[dict[str, Any]] | None:
    """Returns each case's summary, or None if detached jobs are still at work."""
    check_ours(work.output, "run")
    if slurm is None and work.unsolved():
        _ = require_openfoam().dialect
    with claim(work.output, "run"):
        cases, flows = _list_cases(work.output, work.designs), work.remaining()
        if flows and slurm:
            cluster.forget_finished(work.output)
            cluster.submit(work, flows, slurm, jobs)
            if slurm.detach:
                return None
            cluster.wait_for(work, flows, observe)
        elif flows:
            if cluster.queued_flows(work.output):
                raise InputError(
                    f"{work.output}: Slurm jobs are at work here. Wait with --executor slurm, or: cyclone cancel {work.output}"
                )
            run_locally(work, flows, jobs, observe)
        for flow in work.flows if work.prune else ():
            if not work.unmeasured(flow):
                prune_case(work.folder(flow))
        return _collect(work, cases)


def _collect(work: Work, cases: list[dict[str, str]]) -> list[dict[str, Any]]:
    """Writes the outputs, unless nothing that they show has changed."""
    files = [work.output / case["folder"] / f"{case['result']}.h5" for case in cases]
    reasons = [None if file.is_file() else "" for file in files]
    if "" in reasons:
        reasons = [
            None if file.is_file() else case.reason
            for file, case in zip(files, status(work.output), strict=True)
        ]
    shown = [
        version("cyclone-harness"),
        cases,
        reasons,
        sorted({d.spec_text for d in work.designs}),
        [(d.swept, d.family, d.tubes) for d in work.designs],
    ]
    digest = hashlib.sha256(json.dumps(shown, default=str).encode()).hexdigest()
    if all((work.output / name).is_file() for name in (*OUTPUTS, _SUMMARIES)):
        earlier = read_versioned(work.output / _SUMMARIES, "summaries", 1)
        if earlier["digest"] == digest:
            return list(earlier["cases"])
    from harness.campaign.outputs import write_outputs
    from harness.foam.measuring import failed_case
    from harness.store import read_results

    results = [
        replace(read_results(file)[0], case=design.name, design=design)
        if file.is_file()
        else failed_case(design, load_state(file.parent), reason or "")
        for design, file, reason in zip(work.designs, files, reasons, strict=True)
    ]
    for result, case in zip(results, cases, strict=True):
        result.provenance["folder"] = case["folder"]
    (work.output / _SUMMARIES).unlink(missing_ok=True)
    write_outputs(work.output, results)
    summaries = [result.summary() for result in results]
    write_versioned(
        work.output / _SUMMARIES, "summaries", 1, {"digest": digest, "cases": summaries}
    )
    return summaries
