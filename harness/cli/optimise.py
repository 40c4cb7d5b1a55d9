"""The optimise command."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from harness.campaign.options import Slurm
from harness.cli import solving
from harness.cli.flags import with_flags
from harness.cli.options import AsJson, Output
from harness.cli.output import print_json, print_table, print_text, print_warnings
from harness.cli.status import status
from harness.optimisation.options import SearchOptions
from postproc.warning_codes.cfd import FAILED

if TYPE_CHECKING:
    from harness.optimisation.record import Optimisation


@with_flags
def optimise(
    spec: Annotated[
        Path,
        typer.Argument(
            metavar="SPEC", help="A spec with [optimise]; `cyclone init optimise` makes one."
        ),
    ],
    output: Output,
    *,
    executor: solving.Where = solving.Executor.LOCAL,
    options: SearchOptions,
    slurm: Slurm,
    as_json: AsJson = False,
) -> None:
    """Find the best design under the spec's [optimise]. Run it again to resume."""
    from harness.steps import optimise as step

    options = replace(options, slurm=solving.chosen_slurm(executor, slurm))
    with solving.watched(options.slurm) as observe:
        outcome = step.run_search(spec, output, options, observe)
    if outcome is None:
        print(
            f"A batch is queued; you can log out. Watch with `cyclone status {output}`, and run the same command for the next batch.",
            file=sys.stderr,
        )
        if as_json:
            status(output, as_json)
        return
    if as_json:
        print_json(outcome.summary())
    else:
        _print_outcome(outcome, output)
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
    failed = [
        (case, [FAILED(f"Failed; `cyclone status {output}` says why.")]) for case in outcome.failed
    ]
    print_warnings((dict(failed) | dict(findings.case_warnings(outcome))).items())
    print_text(*filter(None, [findings.next_step(outcome)]))
    if outcome.best:
        print(f"Best design: {output / 'best.toml'}")
    print(f"Report: {output / 'report.html'}")
