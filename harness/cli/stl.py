"""The stl command."""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.options import AsJson, SpecFile, Stage
from harness.cli.output import print_json
from postproc.errors import InputError


def stl(
    spec: SpecFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The STL file to write.")
    ],
    length_unit: Annotated[str, typer.Option(metavar="UNIT", help="Of the coordinates.")] = "m",
    stage: Stage = None,
    as_json: AsJson = False,
) -> None:
    """Write the wetted surface as a watertight STL with named patches."""
    from harness.steps.stl import write_stl

    if output.suffix.lower() != ".stl" or not output.parent.is_dir():
        raise InputError(f"{output}: give a file that ends in .stl, in a folder that exists.")
    write_stl(spec, output, length_unit=length_unit, stage=stage)
    print_json({"stl": output}) if as_json else print(f"Wrote {output}")
