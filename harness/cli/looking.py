"""Commands for looking at results."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.campaigns import Folder
from harness.cli.output import AsJson, print_json


class FigureFormat(StrEnum):
    PNG = "png"
    SVG = "svg"


def report(
    folder: Folder,
    case: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Illustrate this case; repeatable. Up to 48 are chosen unless given.",
        ),
    ] = None,
    figures: Annotated[
        FigureFormat | None,
        typer.Option(case_sensitive=False, help="Also write each figure to DIR/figures."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Write report.html again from the stored results."""
    from harness.reporting import page

    path = page.report(folder, cases=case or (), figure_format=figures.value if figures else None)
    drawn = folder / "figures" if figures else None
    print_json({"report": path, "figures": drawn}) if as_json else print(
        f"Wrote {path}" + (f" and {drawn}" if drawn else "")
    )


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
    as_json: AsJson = False,
) -> None:
    """Look at the flow in 3-D. Without a display, view.png is written."""
    from harness import viewing

    written = viewing.view(
        sources,
        cases=case or (),
        field=field.lower(),
        layers=show.lower().replace(",", " ").split(),
        output=output,
    )
    if as_json:
        print_json({"file": written})
    elif written:
        print(f"Wrote {written}")
