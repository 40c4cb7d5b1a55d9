"""The run command."""

import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from harness.campaign.options import Slurm
from harness.cli import solving
from harness.cli.flags import with_flags
from harness.cli.options import AsJson, Output, SpecFiles
from harness.cli.output import exit_status, print_json, print_results, print_warnings
from harness.cli.status import status
from harness.steps.run_options import RunOptions

if TYPE_CHECKING:
    from harness.campaign.campaign import Campaign
    from harness.steps.estimate_cost import Cost


@with_flags
def run(
    specs: SpecFiles,
    output: Output,
    *,
    executor: solving.Where = solving.Executor.LOCAL,
    dry_run: Annotated[
        bool,
        typer.Option("--dry-run", help="Check every case, estimate the cost and write nothing."),
    ] = False,
    options: RunOptions,
    slurm: Slurm,
    as_json: AsJson = False,
) -> None:
    """Generate, solve, measure, calibrate and report. Run it again to resume."""
    from harness.campaign.campaign import Campaign
    from harness.design.stages import every_stage
    from harness.spec.loading import load_specs
    from harness.steps import run as step
    from harness.steps.estimate_cost import estimate_cost

    options = replace(options, slurm=solving.chosen_slurm(executor, slurm))
    if dry_run:
        _print_cost(estimate_cost(specs, output, jobs=options.jobs), as_json)
        return
    campaign = Campaign(output, every_stage(load_specs(specs)), options.solving)
    rig = step.rig_of(options.calibration)
    if options.slurm is None:
        _say_which_openfoam(campaign)
    with solving.watched(options.slurm) as observe:
        summaries = step.run_campaign(campaign, observe, rig)
    if summaries is not None:
        print_results(summaries, output, as_json)
        raise typer.Exit(exit_status(summaries))
    print(
        f"Queued; you can log out. Watch with `cyclone status {output}`, and run the same command to collect the results.",
        file=sys.stderr,
    )
    if as_json:
        status(output, as_json)


def _say_which_openfoam(campaign: "Campaign") -> None:
    from harness.foam.installation import find_openfoam
    from harness.foam.state import load_state

    unsolved = campaign.unsolved()
    taken = (
        find_openfoam(campaign.options.openfoam) if unsolved or campaign.options.openfoam else None
    )
    if taken is None:
        return
    if unsolved:
        print(f"Solving with {taken.description}.", file=sys.stderr)
    states = (load_state(campaign.folder(flow)) for flow in campaign.flows)
    others = {str(state.solver) for state in states if state and state.solved} - {str(taken)}
    if others:
        print(
            f"The cases that {' and '.join(sorted(others))} solved are kept. To solve them with {taken}, give -o a new folder.",
            file=sys.stderr,
        )


def _print_cost(cost: "Cost", as_json: bool) -> None:
    from harness.cli.progress import duration

    if as_json:
        print_json(cost.summary())
        return
    print(
        f"Cases: {cost.cases}, all valid. Different flows: {cost.flows}. Still to solve: {cost.flows_to_solve}."
    )
    print(
        f"Roughly {duration(cost.core_seconds)} of core time, or {duration(cost.wall_seconds)} on the clock."
    )
    print_warnings(cost.warnings.items())
