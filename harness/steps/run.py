"""The main job: generate, solve, measure, calibrate and report."""

import hashlib
import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

from harness.campaign.collecting import failure_reasons, gather, result_files
from harness.campaign.folder import SUMMARIES, check_ours, claim, list_cases
from harness.campaign.local import Observer
from harness.campaign.slurm import Slurm
from harness.campaign.solving import check_jobs, solve_flows
from harness.campaign.worker import Work
from harness.files import Location, read_versioned, write_versioned
from harness.foam.installation import require_openfoam
from harness.results.result import CaseResult
from harness.spec.loading import Specs, load_specs

OUTPUTS = ("results.h5", "results.csv", "calibration.json", "report.html")


def run(
    spec: Specs,
    output: Location,
    *,
    jobs: int | None = None,
    slurm: Slurm | None = None,
    timeout: float | None = None,
    prune: bool = False,
    warm_start: bool = True,
    openfoam: str | None = None,
) -> list[CaseResult]:
    """Solves and measures every case, and writes the outputs. Called again, it resumes.

    `timeout` is in seconds for each case. `openfoam` is the version or the folder of the one to
    solve with. The list is empty while detached jobs are at work.
    """
    from harness.results.store import read_results

    work = Work(Path(output), load_specs(spec), timeout, prune, warm_start, openfoam)
    return [] if run_campaign(work, jobs, slurm, lambda *_: None) is None else read_results(output)


def run_campaign(
    work: Work, jobs: int | None, slurm: Slurm | None, observe: Observer
) -> list[dict[str, Any]] | None:
    """Returns each case's summary, or None if detached jobs are still at work."""
    check_jobs(jobs)
    check_ours(work.output, "run")
    if slurm is None and (work.unsolved() or work.openfoam):
        _ = require_openfoam(work.openfoam).dialect
    with claim(work.output, "run"):
        cases = list_cases(work.output, work.designs)
        is_done = solve_flows(work, work.remaining(), jobs, slurm, observe)
        return _collect(work, cases) if is_done else None


def _collect(work: Work, cases: list[dict[str, str]]) -> list[dict[str, Any]]:
    """Writes the outputs, unless nothing that they show has changed."""
    shown = [
        version("cyclone-harness"),
        cases,
        failure_reasons(work.output, cases),
        sorted({d.spec_text for d in work.designs}),
        [(d.swept, d.family, d.tubes) for d in work.designs],
    ]
    digest = hashlib.sha256(json.dumps(shown, default=str).encode()).hexdigest()
    if all((work.output / name).is_file() for name in (*OUTPUTS, SUMMARIES)):
        earlier = read_versioned(work.output / SUMMARIES, "summaries", 1)
        if earlier["digest"] == digest:
            return list(earlier["cases"])
    from harness.steps.outputs import write_outputs

    results = gather(work, cases)
    write_outputs(work.output, results, result_files(work.output, cases))
    summaries = [result.summary() for result in results]
    write_versioned(work.output / SUMMARIES, "summaries", 1, {"digest": digest, "cases": summaries})
    return summaries
