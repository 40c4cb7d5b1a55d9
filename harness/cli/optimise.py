"""The optimise command."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from harness.cli import solving
from harness.cli.options import AsJson, OpenFoamName, Output
from harness.cli.output import print_json, print_table, print_text, print_warnings
from harness.cli.status import status

if TYPE_CHECKING:
    from harness.optimisation.record import Optimisation


def optimise(
    spec: Annotated[
        Path,
        typer.Argument(
            metavar="SPEC", help="A spec with [optimise]; `cyclone init optimise` makes one."
        ),
    ],
    output: Output,
    confirm: Annotated[
        bool, typer.Option("--confirm", help="Solve the winner and the starting shape in 3-D too.")
    ] = False,
    calibration: Annotated[
        str, typer.Option(metavar="FILE", help='The calibration.json to start from, or "shipped".')
    ] = "shipped",
    jobs: solving.CasesAtOnce = None,
    executor: solving.Where = solving.Executor.LOCAL,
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
    """Find the best design under the spec's [optimise]. Run it again to resume."""
    from harness.campaign.worker import Work
    from harness.steps import optimise as step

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
    work = Work(output, [], solving.timeout_seconds(timeout), prune, not cold_start, openfoam)
    with solving.watched(slurm) as observe:
        outcome = step.run_search(
            step.load_space(spec, calibration), work, confirm, jobs, slurm, observe
        )
    if outcome is None:
        print(
            f"A batch is queued; you can log out. Watch with `cyclone status {output}`, and run the same command for the next batch.",
            file=sys.stderr,
        )
        if as_json:
            status(output, as_json)
        return
    print_json(outcome.summary()) if as_json else _print_outcome(outcome, output)
    raise typer.Exit(1 if outcome.failed or outcome.best is None else 0)


def _print_outcome(outcome: "Optimisation", output: Path) -> None:
    from harness.reporting import findings
    from harness.reporting.tables import BAND_NOTE

    print_text(findings.headline(outcome))
    print()
    if outcome.front:
        print_table("The trade-off", *findings.front_table(outcome))
    print_table("", *findings.comparison(outcome))
    print_text(*findings.findings(outcome))
    print()
    if outcome.confirmation:
        print_table("Checked in 3-D", *findings.comparison(outcome, in_3d=True))
        print_text(*findings.confirmation_findings(outcome))
        print()
    if outcome.best:
        print_text(BAND_NOTE, findings.method_note(outcome))
    print_text(*(f"warning: {warning}" for warning in outcome.warnings))
    failed = [(case, [f"Failed; `cyclone status {output}` says why."]) for case in outcome.failed]
    print_warnings((dict(failed) | dict(findings.case_warnings(outcome))).items())
    print_text(*filter(None, [findings.next_step(outcome)]))
    if outcome.best:
        print(f"Best design: {output / 'best.toml'}")
    print(f"Report: {output / 'report.html'}")
