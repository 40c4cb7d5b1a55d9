"""Commands that write and solve cases."""

from typing import Annotated

import typer

from harness.cli.output import AsJson, Output, SpecFiles, print_json, print_results, print_table


def generate(specs: SpecFiles, output: Output, as_json: AsJson = False) -> None:
    """Write standalone OpenFOAM cases, each runnable with ./Allrun."""
    from harness.campaign import running

    folders = running.generate(specs, output)
    if as_json:
        print_json([{"case": name, "folder": folder} for name, folder in folders.items()])
    else:
        print_table(
            "", ["case", "folder"], [(name, str(folder)) for name, folder in folders.items()]
        )


def run(
    specs: SpecFiles,
    output: Output,
    jobs: Annotated[int | None, typer.Option(min=1, help="Cases at once.")] = None,
    as_json: AsJson = False,
) -> None:
    """Generate, solve, measure, calibrate and report. Run it again to resume."""
    from rich.console import Console
    from rich.progress import Progress

    from harness.campaign import running

    with Progress(console=Console(stderr=True)) as bars:
        tasks = {}

        def show(case: str, share: float) -> None:
            if case not in tasks:
                tasks[case] = bars.add_task(case, total=1.0)
            bars.update(tasks[case], completed=share)

        results = running.run(specs, output, jobs=jobs, progress=show)
    print_results([result.summary() for result in results], output, as_json)
