"""The generate command."""

from typing import Annotated

import typer

from harness.cli.options import AsJson, Output, SpecFiles
from harness.cli.output import print_json, print_table, print_warnings
from postproc.warning_codes.stored import warning_lists


def generate(
    specs: SpecFiles,
    output: Output,
    openfoam: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="A version such as v2312 or 13, or its folder; the one found here unless given.",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Write standalone OpenFOAM cases, each runnable with ./Allrun."""
    from harness.design.stages import every_stage
    from harness.foam.validity import cfd_warnings
    from harness.spec.loading import load_specs
    from harness.steps import generate as step

    designs = load_specs(specs)
    folders = step.generate(designs, output, openfoam=openfoam)
    warnings = {design.name: cfd_warnings(design) for design in every_stage(designs)}
    if as_json:
        print_json(
            [
                {"case": name, "folder": folder, **warning_lists(warnings[name])}
                for name, folder in folders.items()
            ]
        )
    else:
        print_table(
            "", ["case", "folder"], [(name, str(folder)) for name, folder in folders.items()]
        )
        print_warnings(warnings.items())
