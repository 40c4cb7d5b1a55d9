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
        bool, typer.Option("--solve", help="Solve the CFD here, in place of the shipped figures.")
    ] = False,
    calibration: CalibrationFile = "shipped",
    jobs: Jobs = None,
    models: Annotated[
        bool, typer.Option("--models", help="Score every model and the CFD on each data set too.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Compare the expected answer, the CFD and the models with published measurements."""
    from harness.cli.progress import progress_display
    from harness.reporting.tables import (
        COVERAGE_COLUMNS,
        COVERAGE_NOTE,
        COVERAGE_TITLE,
        EXPECTED_COLUMNS,
        EXPECTED_NOTE,
        EXPECTED_TITLE,
        SCORE_COLUMNS,
        agreement_note,
        coverage_rows,
        expected_rows,
        score_rows,
        score_title,
    )
    from harness.steps import validate as step
    from harness.validation import installation
    from harness.validation.swirl_checks import SOURCES

    with progress_display() as observe:
        found = step.validate(
            output, solve=solve, calibration=calibration, jobs=jobs, observe=observe
        )
    if as_json:
        print_json(found.summary())
        return
    for command in ("predict", "run"):
        rows = expected_rows(found.expected, command)
        print_table(EXPECTED_TITLE.format(command), EXPECTED_COLUMNS, rows)
    print_text(EXPECTED_NOTE, agreement_note(found.agreement), "")
    print_table(
        installation.TITLE, installation.COLUMNS, [drop.row() for drop in found.installation]
    )
    print_text(installation.ASSUMED, "")
    # Whoever gives a calibration or solves wants to see its scores.
    is_full = models or solve or calibration != "shipped"
    for _, scores in groupby(found.scores, lambda score: (score.data_set, score.quantity)):
        listed = list(scores)
        if is_full or listed[0].data_set in SOURCES.values():
            print_table(score_title(listed[0]), SCORE_COLUMNS, score_rows(listed))
    if found.bands and is_full:
        print_table(COVERAGE_TITLE, COVERAGE_COLUMNS, coverage_rows(found.bands))
        print_text(COVERAGE_NOTE)
    print_text(*found.notes, *([f"Plots: {output / 'validation.html'}"] if output else []))
