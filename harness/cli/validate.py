"""The validate command."""

from itertools import groupby
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.options import AsJson, CalibrationFile, Jobs
from harness.cli.output import print_json, print_table, print_text


def validate(
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="DIR", help="Write validation.html, with plots, here."
        ),
    ] = None,
    solve: Annotated[
        bool, typer.Option("--solve", help="Solve the CFD here (about 25 core-minutes).")
    ] = False,
    calibration: CalibrationFile = "shipped",
    jobs: Jobs = None,
    as_json: AsJson = False,
) -> None:
    """Compare the textbook models, the CFD and the calibrated models with published measurements."""
    from harness.cli.progress import progress_display
    from harness.reporting.tables import (
        COVERAGE_COLUMNS,
        COVERAGE_TITLE,
        SCORE_COLUMNS,
        coverage_rows,
        score_rows,
        score_title,
    )
    from harness.steps import validate as step

    with progress_display() as observe:
        found = step.validate(
            output, solve=solve, calibration=calibration, jobs=jobs, observe=observe
        )
    if as_json:
        print_json(found.summary())
        return
    for _, scores in groupby(found.scores, lambda score: (score.data_set, score.quantity)):
        listed = list(scores)
        print_table(score_title(listed[0]), SCORE_COLUMNS, score_rows(listed))
    if found.bands:
        print_table(COVERAGE_TITLE, COVERAGE_COLUMNS, coverage_rows(found.bands))
    print_text(*found.notes, *([f"Plots: {output / 'validation.html'}"] if output else []))
