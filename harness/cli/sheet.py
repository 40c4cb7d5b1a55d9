"""The sheet command."""

from pathlib import Path
from typing import Annotated

import typer

from harness.cli.flags import with_flags
from harness.cli.options import AsJson
from harness.cli.output import print_json, print_text
from harness.reporting.sheet_options import SheetOptions


@with_flags
def sheet(
    source: Annotated[
        Path,
        typer.Argument(metavar="SPEC_OR_DIR", help="A spec, or the folder of a run or a search."),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The .html file to write.")
    ],
    *,
    options: SheetOptions,
    as_json: AsJson = False,
) -> None:
    """Write one printable page for a design, solved or not, with pass or fail against its limits."""
    from harness.steps import sheet as step

    found = step.sheet(source, output, **vars(options))
    if as_json:
        print_json(found.summary())
        return
    for limit in found.limits:
        remark = f", {limit.remark}" if limit.remark else ""
        print_text(f"{limit.limit}: {limit.outcome}{remark}. Expected: {limit.found.strip()}")
    print(f"Wrote {output}")
