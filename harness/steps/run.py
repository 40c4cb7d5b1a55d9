"""The main job: generate, solve, measure, calibrate and report."""

import hashlib
import json
from importlib.metadata import version
from typing import Any

from harness.calibration.loading import CalibrationSource, load_calibration
from harness.calibration.record import Calibration
from harness.campaign.campaign import Campaign
from harness.campaign.collecting import failure_reasons, first_files, gather
from harness.campaign.folder import SUMMARIES, check_ours, claim, list_cases
from harness.campaign.local import Observer
from harness.campaign.solving import solve_flows
from harness.design.stages import every_stage
from harness.files import Location, read_versioned, write_versioned
from harness.foam.installation import check_openfoam
from harness.options import as_keywords
from harness.prediction.expectation import add_expected
from harness.prediction.levels import shipped_levels
from harness.results.result import Results
from harness.spec.arguments import path_of
from harness.spec.emission import inlet_unit
from harness.spec.loading import Specs, load_specs
from harness.steps.run_options import RunOptions
from postproc.errors import InputError

OUTPUTS = ("results.h5", "results.csv", "calibration.json", "report.html")
_SUMMARIES_VERSION = 2


@as_keywords(RunOptions)
def run(spec: Specs, output: Location, options: RunOptions) -> Results:
    """Solves and measures every case, and writes the outputs. Called again, it resumes.

    `timeout` is for each case. `openfoam` is the version or the folder of the one to
    solve with. A rig in `calibration` sets the level of each result's `expected`. The list is empty while detached jobs are at work.
    """
    from harness.results.store import read_results

    campaign = Campaign(path_of(output, "output"), every_stage(load_specs(spec)), options.solving)
    summaries = run_campaign(campaign, lambda *_: None, rig_of(options.calibration))
    return Results() if summaries is None else read_results(output)


def rig_of(source: CalibrationSource) -> Calibration | None:
    """A run has its own trends, so only a calibration's measurements are of use to it."""
    calibration = load_calibration(source)
    if calibration and not any(d.level.fidelity == "measured" for d in calibration.data_sets):
        raise InputError(
            "The calibration has no measurements, and only those can set a run's level. Leave it out."
        )
    return calibration


def run_campaign(
    campaign: Campaign, observe: Observer, rig: Calibration | None = None
) -> list[dict[str, Any]] | None:
    """Returns each design's summary, or None if detached jobs are still at work.

    The campaign's cases are as `every_stage` lists them.
    """
    options = campaign.options
    check_ours(campaign.output, "run")
    if options.slurm is None and (campaign.unsolved() or options.openfoam):
        check_openfoam(options.openfoam)
    with claim(campaign.output, "run"):
        cases = list_cases(campaign.output, campaign.designs)
        is_done = solve_flows(campaign, campaign.remaining(), observe)
        return _collect(campaign, cases, rig) if is_done else None


def _collect(
    campaign: Campaign, cases: list[dict[str, str]], rig: Calibration | None
) -> list[dict[str, Any]]:
    """Writes the outputs, unless nothing that they show has changed."""
    shown = [
        version("cyclone-harness"),
        _SUMMARIES_VERSION,
        cases,
        failure_reasons(campaign.output, cases),
        sorted({d.spec_text for d in campaign.designs}),
        [(d.swept, d.family, d.tubes) for d in campaign.designs],
        [
            (inlet_unit(d), d.origin.makeup, d.next_stage, d.losses, d.fan_efficiency)
            for d in campaign.designs
        ],
        shipped_levels(),
        rig and rig.summary(),
    ]
    digest = hashlib.sha256(json.dumps(shown, default=str).encode()).hexdigest()
    if all((campaign.output / name).is_file() for name in (*OUTPUTS, SUMMARIES)):
        earlier = read_versioned(campaign.output / SUMMARIES, "summaries", _SUMMARIES_VERSION)
        if earlier["digest"] == digest:
            return list(earlier["cases"])
    from harness.steps.outputs import write_outputs

    results = gather(campaign, cases)
    add_expected(results, rig)
    write_outputs(campaign.output, results, first_files(campaign, cases))
    summaries = [result.summary() for result in results]
    write_versioned(
        campaign.output / SUMMARIES,
        "summaries",
        _SUMMARIES_VERSION,
        {"digest": digest, "cases": summaries},
    )
    return summaries
