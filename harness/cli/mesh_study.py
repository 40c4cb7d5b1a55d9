"""The mesh-study command."""

import typer

from harness.campaign.options import SolveOptions
from harness.cli.options import AsJson, Jobs, Output, SpecFile, Stage
from harness.cli.output import print_json, print_table
from harness.reporting.tables import figure


def mesh_study(
    spec: SpecFile,
    output: Output,
    jobs: Jobs = None,
    stage: Stage = None,
    as_json: AsJson = False,
) -> None:
    """Solve at three resolutions; give the observed order and the grid-convergence index."""
    from harness.campaign.campaign import Campaign
    from harness.cli.progress import progress_display
    from harness.results.store import read_results
    from harness.steps import mesh_study as step
    from harness.steps.run import run_campaign

    with progress_display() as observe:
        run_campaign(
            Campaign(output, step.resolutions_of(spec, stage), SolveOptions(jobs=jobs)), observe
        )
    results = read_results(output)
    studies = step.conclude(results, output)
    if as_json:
        print_json([study.summary() for study in studies])
    else:
        rows = [
            [
                s.quantity,
                *map(figure, (*s.values, s.order, s.extrapolated)),
                "-" if s.index is None else f"{s.index:.1%}",
                s.behaviour,
            ]
            for s in studies
        ]
        print_table(
            "",
            [
                "quantity",
                *step.RESOLUTIONS,
                "order",
                "extrapolated",
                "GCI (fine)",
                "convergence",
            ],
            rows,
        )
    raise typer.Exit(1 if any(result.status == "failed" for result in results) else 0)
