"""The main job: generate, solve, measure, calibrate and report."""

import hashlib
import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

from harness.campaign.campaign import Campaign
from harness.campaign.collecting import failure_reasons, gather, result_files
from harness.campaign.folder import SUMMARIES, check_ours, claim, list_cases
from harness.campaign.local import Observer
from harness.campaign.options import SolveOptions
from harness.campaign.solving import solve_flows
from harness.files import Location, read_versioned, write_versioned
from harness.foam.installation import check_openfoam
from harness.options import as_keywords
from harness.results.result import CaseResult
from harness.spec.loading import Specs, load_specs

OUTPUTS = ("results.h5", "results.csv", "calibration.json", "report.html")
_SUMMARIES_VERSION = 2


@as_keywords(SolveOptions)
def run(spec: Specs, output: Location, options: SolveOptions) -> list[CaseResult]:
    """Solves and measures every case, and writes the outputs. Called again, it resumes.

    `timeout` is in seconds for each case. `openfoam` is the version or the folder of the one to
    solve with. The list is empty while detached jobs are at work.
    """
    from harness.results.store import read_results

    campaign = Campaign(Path(output), load_specs(spec), options)
    return [] if run_campaign(campaign, lambda *_: None) is None else read_results(output)


def run_campaign(campaign: Campaign, observe: Observer) -> list[dict[str, Any]] | None:
    """Returns each case's summary, or None if detached jobs are still at work."""
    options = campaign.options
    check_ours(campaign.output, "run")
    if options.slurm is None and (campaign.unsolved() or options.openfoam):
        check_openfoam(options.openfoam)
    with claim(campaign.output, "run"):
        cases = list_cases(campaign.output, campaign.designs)
        is_done = solve_flows(campaign, campaign.remaining(), observe)
        return _collect(campaign, cases) if is_done else None


def _collect(campaign: Campaign, cases: list[dict[str, str]]) -> list[dict[str, Any]]:
    """Writes the outputs, unless nothing that they show has changed."""
    shown = [
        version("cyclone-harness"),
        _SUMMARIES_VERSION,
        cases,
        failure_reasons(campaign.output, cases),
        sorted({d.spec_text for d in campaign.designs}),
        [(d.swept, d.family, d.tubes) for d in campaign.designs],
    ]
    digest = hashlib.sha256(json.dumps(shown, default=str).encode()).hexdigest()
    if all((campaign.output / name).is_file() for name in (*OUTPUTS, SUMMARIES)):
        earlier = read_versioned(campaign.output / SUMMARIES, "summaries", _SUMMARIES_VERSION)
        if earlier["digest"] == digest:
            return list(earlier["cases"])
    from harness.steps.outputs import write_outputs

    results = gather(campaign, cases)
    write_outputs(campaign.output, results, result_files(campaign.output, cases))
    summaries = [result.summary() for result in results]
    write_versioned(
        campaign.output / SUMMARIES,
        "summaries",
        _SUMMARIES_VERSION,
        {"digest": digest, "cases": summaries},
    )
    return summaries
