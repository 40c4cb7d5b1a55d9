"""The view command."""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.options import AsJson, Stage
from harness.cli.output import print_json


def view(
    sources: Annotated[
        list[Path],
        typer.Argument(
            metavar="DIR...",
            help="One or two output folders; or specs, to see their shape before solving.",
        ),
    ],
    case: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="The first unless given; twice for two side by side."),
    ] = None,
    field: Annotated[
        str, typer.Option(metavar="NAME", help="tangential, axial, radial, speed or pressure.")
    ] = "tangential",
    show: Annotated[
        str,
        typer.Option(metavar="LAYERS", help="Any of wall, slice, streamlines, core and particles."),
    ] = "wall,slice,streamlines,core",
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write .png, interactive .html, or .vtu for ParaView.",
        ),
    ] = None,
    stage: Stage = None,
    as_json: AsJson = False,
) -> None:
    """Look at the flow in 3-D. Without a display, view.png is written."""
    from harness.steps import view as step

    written = step.view(
        sources,
        cases=case or (),
        field=field.lower(),
        layers=show.lower().replace(",", " ").split(),
        output=output,
        stage=stage,
    )
    if as_json:
        print_json({"file": written})
    elif written:
        print(f"Wrote {written}")
