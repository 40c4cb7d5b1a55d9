"""The draw command."""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.options import AsJson, SpecFile, Stage
from harness.cli.output import print_json


def draw(
    spec: SpecFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .svg, .pdf, .dxf or .png.")
    ],
    units: Annotated[
        str, typer.Option("--units", "--length-unit", metavar="UNIT", help="mm or in.")
    ] = "mm",
    stage: Stage = None,
    letters: Annotated[
        bool,
        typer.Option("--letters", help="A sketch with each dimension's letter, and no numbers."),
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Draw every stage with its dimensions and flat patterns. Nothing is solved."""
    from harness.steps import draw as step

    step.draw(spec, output, units=units, stage=stage, letters=letters)
    print_json({"file": output}) if as_json else print(f"Wrote {output}")
