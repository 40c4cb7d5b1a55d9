"""The calibrate command."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from harness.cli.options import AsJson
from harness.cli.output import print_json, print_notes, print_table, print_text, print_warnings
from postproc.errors import InputError

if TYPE_CHECKING:
    from harness.calibration.drops import Drop
    from harness.calibration.record import Calibration, DataSet


def calibrate(
    sources: Annotated[
        list[Path],
        typer.Argument(
            metavar="DIR...", help="Output folders, and CSV or xlsx tables of measurements."
        ),
    ],
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="FILE", help="Its report goes beside it, as .html."),
    ] = Path("calibration.json"),
    spec: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Gives what the tables' rows leave out.")
    ] = None,
    model: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Fit only this model; repeatable.")
    ] = None,
    constant: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Insist on fitting this constant; repeatable."),
    ] = None,
    power_laws: Annotated[
        bool, typer.Option(help="Let a constant follow the ratios that were varied.")
    ] = True,
    drop: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The pressure drop to fit: area-mean, wall-tap or total. "
            "By default the one that the tables name, or else area-mean.",
        ),
    ] = None,
    every_fit: Annotated[
        bool, typer.Option("--all", help="Show every model's fit, as the report does.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Fit the models' constants to runs, ingested cases and measurements."""
    from harness.reporting.page import write_calibration_report
    from harness.steps import calibrate as step

    output = output / "calibration.json" if output.is_dir() else output
    page = output.with_suffix(".html")
    if output.suffix != ".json" or not output.parent.is_dir():
        raise InputError(f"{output}: give a file that ends in .json, in a folder that exists.")
    for path in (output, page):
        if path.is_file() and b"cyclone-harness" not in path.read_bytes()[:500]:
            raise InputError(
                f"{path}: exists and was not made by cyclone. Choose another name with -o."
            )
    calibration = step.calibrate(
        sources,
        spec=spec,
        models=model or (),
        constants=constant or (),
        power_laws=power_laws,
        drop=cast("Drop | None", drop),  # the step refuses any other word
    )
    calibration.save(output)
    write_calibration_report(page, calibration)
    if as_json:
        print_json(calibration.summary())
        return
    is_full = every_fit or bool(model or constant)
    for data in calibration.data_sets:
        (_print_fits if is_full else _print_best)(data)
    if is_full and any(fit.leans_on_closure for d in calibration.data_sets for fit in d.fits):
        print("* Leans on the wedge's inlet closure.")
    print_warnings(_warnings(calibration, with_refusals=is_full))
    print_notes(calibration.notes)
    print_text(f"Wrote {output} and {page}" + ("" if is_full else "; --all shows every model."))


def _print_best(data: "DataSet") -> None:
    """Each quantity's best model; the classic one where there are too few cases to rank them."""
    from harness.reporting.tables import best_fit_rows, data_set_title, grade_note

    columns = ["quantity", "model", "constant", "fitted (95 %)", "error, left out"]
    print_table(data_set_title(data), columns, best_fit_rows(data))
    if data.grade:
        print_text(grade_note(data.grade), "")


def _print_fits(data: "DataSet") -> None:
    """The report's one wide table, as two: how well each model does, and with what constants."""
    from harness.reporting.tables import FIT_COLUMNS, data_set_title, fit_rows, grade_note

    errors, constants = [], []
    for quantity, model, name, fitted, textbook, laws, *misses in fit_rows(data):
        errors += [[quantity, model, *misses]] if model else []
        constants.append([model, name, fitted, textbook])
        constants += [["", "  times", law, ""] for law in re.findall(r"\(.*?\)\S+", laws)]
    print_table(data_set_title(data), [*FIT_COLUMNS[:2], *FIT_COLUMNS[-2:]], errors)
    print_table("", FIT_COLUMNS[1:5], constants)
    print_text(*([grade_note(data.grade)] if data.grade else []))
    print_text(f"Taken to cover {data.scope.description}.", "")


def _warnings(
    calibration: "Calibration", *, with_refusals: bool
) -> Iterator[tuple[str, list[str]]]:
    sets = calibration.data_sets
    yield from ((data.title if len(sets) > 1 else "", data.warnings) for data in sets)
    yield from ((case, [f"Left out. {reason}"]) for case, reason in calibration.left_out.items())
    for refusal in (refusal for data in sets for refusal in data.refused if with_refusals):
        yield refusal.model, [f"{refusal.constant} was not fitted: {refusal.reason}."]
