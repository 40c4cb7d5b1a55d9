"""Commands about a cyclone's surface and its mesh."""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.output import AsJson, Output, print_json, print_table
from harness.reporting.tables import figure
from postproc.errors import InputError

SpecFile = Annotated[Path, typer.Argument(metavar="SPEC", help="A TOML spec of one cyclone.")]


def stl(
    spec: SpecFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The STL file to write.")
    ],
    length_unit: Annotated[str, typer.Option(metavar="UNIT", help="Of the coordinates.")] = "m",
    as_json: AsJson = False,
) -> None:
    """Write the wetted surface as a watertight STL with named patches."""
    from harness.meshing.surface import write_stl

    if output.suffix.lower() != ".stl" or not output.parent.is_dir():
        raise InputError(f"{output}: give a file that ends in .stl, in a folder that exists.")
    write_stl(spec, output, length_unit=length_unit)
    print_json({"stl": output}) if as_json else print(f"Wrote {output}")


def mesh_study(
    spec: SpecFile,
    output: Output,
    jobs: Annotated[
        int | None, typer.Option("--jobs", "-j", min=1, metavar="N", help="Cases at once.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Solve at three resolutions; give the observed order and the grid-convergence index."""
    from harness import refinement
    from harness.campaign.running import run_campaign
    from harness.campaign.worker import Work
    from harness.cli.progress import progress_display
    from harness.store import read_results

    with progress_display() as observe:
        run_campaign(Work(output, refinement.resolutions_of(spec)), jobs, None, observe)
    results = read_results(output)
    studies = refinement.conclude(results, output)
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
                *refinement.RESOLUTIONS,
                "order",
                "extrapolated",
                "GCI (fine)",
                "convergence",
            ],
            rows,
        )
    raise typer.Exit(1 if any(result.status == "failed" for result in results) else 0)
