"""The run command."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from harness.cli import solving
from harness.cli.options import AsJson, OpenFoamName, Output, SpecFiles
from harness.cli.output import print_json, print_results, print_warnings
from harness.cli.status import status

if TYPE_CHECKING:
    from harness.campaign.worker import Work
    from harness.steps.estimate_cost import Cost


def run(
    specs: SpecFiles,
    output: Output,
    jobs: solving.CasesAtOnce = None,
    executor: solving.Where = solving.Executor.LOCAL,
    dry_run: Annotated[
        bool,
        typer.Option("--dry-run", help="Check every case, estimate the cost and write nothing."),
    ] = False,
    timeout: solving.Timeout = None,
    prune: solving.Prune = False,
    cold_start: solving.ColdStart = False,
    openfoam: OpenFoamName = None,
    partition: solving.Partition = None,
    account: solving.Account = None,
    time_limit: solving.TimeLimit = None,
    memory: solving.Memory = None,
    max_queued: solving.MaxQueued = None,
    retries: solving.Retries = 0,
    launcher: solving.Launcher = None,
    setup: solving.Setup = None,
    detach: solving.Detach = False,
    as_json: AsJson = False,
) -> None:
    """Generate, solve, measure, calibrate and report. Run it again to resume."""
    from harness.campaign.worker import Work
    from harness.spec.loading import load_specs
    from harness.steps import run as step
    from harness.steps.estimate_cost import estimate_cost

    slurm = solving.chosen_slurm(
        executor,
        partition=partition,
        account=account,
        time_limit=time_limit,
        setup=setup,
        detach=detach,
        memory=memory,
        max_queued=max_queued,
        retries=retries,
        launcher=launcher,
    )
    seconds = solving.timeout_seconds(timeout)
    if dry_run:
        _print_cost(estimate_cost(specs, output, jobs=jobs), as_json)
        return
    work = Work(output, load_specs(specs), seconds, prune, not cold_start, openfoam)
    if slurm is None:
        _say_which_openfoam(work)
    with solving.watched(slurm) as observe:
        summaries = step.run_campaign(work, jobs, slurm, observe)
    if summaries is not None:
        print_results(summaries, output, as_json)
    print(
        f"Queued; you can log out. Watch with `cyclone status {output}`, and run the same command to collect the results.",
        file=sys.stderr,
    )
    if as_json:
        status(output, as_json)


def _say_which_openfoam(work: "Work") -> None:
    from harness.foam.installation import find_openfoam
    from harness.foam.state import load_state

    unsolved = work.unsolved()
    taken = find_openfoam(work.openfoam) if unsolved or work.openfoam else None
    if taken is None:
        return
    if unsolved:
        print(f"Solving with {taken.description}.", file=sys.stderr)
    states = (load_state(work.folder(flow)) for flow in work.flows)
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
        f"Cases: {cost.cases}, all valid. Flows: {cost.flows}. Still to solve: {cost.flows_to_solve}."
    )
    print(
        f"Roughly {duration(cost.core_seconds)} of core time, or {duration(cost.wall_seconds)} on the clock."
    )
    print_warnings(cost.warnings.items())
