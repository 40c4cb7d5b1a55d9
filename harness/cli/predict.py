"""The predict command."""

import gc
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from harness.cli.options import AsJson, CalibrationFile, SpecFiles
from harness.cli.output import print_json, print_text, print_warnings
from harness.cli.unit_systems import Display, System, Units
from postproc.errors import InputError

if TYPE_CHECKING:
    from harness.prediction.record import Prediction

FEW_CASES = 20  # more are shown one to a row, by two models
_PROGRESS_FROM = 1000


def predict(
    specs: SpecFiles,
    calibration: CalibrationFile = None,
    sort: Annotated[
        str | None,
        typer.Option(metavar="FIGURE", help="Best first: d50, pressure_drop, efficiency, ..."),
    ] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="TEST", help='Such as "pressure_drop < 1 kPa". May be repeated.'),
    ] = None,
    top: Annotated[int | None, typer.Option(min=1, metavar="N", help="Keep the best N.")] = None,
    pressure_model: Annotated[
        str | None, typer.Option(metavar="NAME", help="To rank, filter and list by.")
    ] = None,
    efficiency_model: Annotated[str | None, typer.Option(metavar="NAME", help="Likewise.")] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE.csv", help="Write a row a case, in SI."),
    ] = None,
    units: Units = System.SI,
    as_json: AsJson = False,
) -> None:
    """Show every analytic model side by side, or rank many cases. No CFD is run."""
    from harness.calibration.loading import load_calibration
    from harness.cli.prediction_list import Listing
    from harness.cli.prediction_tables import print_every_model
    from harness.files import write_text
    from harness.prediction.ranking import Ranking
    from harness.prediction.side_by_side import predict_designs
    from harness.reporting.prediction_rows import CsvLines, json_line
    from harness.spec.echo import conditions_as_read
    from harness.spec.loading import load_specs

    _check_output(output, specs)
    gc.set_threshold(100_000)  # a sweep makes millions of objects, and no garbage cycles
    fitted, designs = load_calibration(calibration), load_specs(specs)
    ranking = Ranking(
        designs,
        fitted,
        sort=sort,
        where=where or (),
        top=top,
        pressure_model=pressure_model,
        efficiency_model=efficiency_model,
    )
    is_list = ranking.is_asked or len(designs) > FEW_CASES
    cases = predict_designs(
        designs,
        fitted,
        only=ranking.models.values() if is_list and not (as_json or output) else None,
        brief=is_list and not as_json,
        worded=FEW_CASES if as_json else 0,
    )
    show = Display(units)
    listing = Listing(ranking, show, designs)
    csv_line = CsvLines(designs, with_bands=fitted is not None)

    def forms(case: "Prediction") -> tuple["Prediction | None", str, str]:
        return (
            None if as_json else listing.trimmed(case) if is_list else case,
            csv_line(case) if output else "",
            json_line(case) if as_json else "",
        )

    selected = ranking.select(_with_progress(cases, len(designs)), forms)
    kept = [case for case, _, _ in selected.rows if case]
    if output:
        write_text(output, csv_line.headings + "".join(line for _, line, _ in selected.rows))
    if as_json:
        _print_json_lines([line for _, _, line in selected.rows])
        if ranking.is_asked:
            with redirect_stdout(sys.stderr):
                print_text(*listing.account(selected))
        return
    if len(designs) > 1:
        print_text(f"As read, for {designs[0].name}:")
    print_text(*conditions_as_read(designs[0], us=units == System.US), "")
    if not is_list:
        print_every_model(kept, show)
    else:
        print_text(*listing.account(selected), "")
        if kept and not (output and len(kept) > FEW_CASES):
            listing.print_table(kept, with_bands=len(kept) <= FEW_CASES)
    print_warnings((case.case if len(designs) > 1 else "", case.warnings) for case in kept)
    if output:
        print_text(f"Wrote {len(kept)} case{'s' if len(kept) != 1 else ''} to {output}")


def _check_output(output: Path | None, specs: list[Path]) -> None:
    """Before the work, and so that no table of the user's is lost to a slip."""
    if output is None:
        return
    if output.suffix.lower() != ".csv" or output.is_dir():
        raise InputError(f"-o {output}: give the name of a file that ends in .csv.")
    if not output.parent.is_dir():
        raise InputError(f"-o {output}: there is no folder {output.parent}. Make it first.")
    if output.exists() and output.stat().st_size:
        with output.open("rb") as file:
            if b"overall_efficiency.muschelknautz" not in file.readline(100_000):
                raise InputError(
                    f"-o {output}: this file was not written by predict. Choose another name."
                )


def _print_json_lines(lines: list[str]) -> None:
    import json

    if len(lines) <= FEW_CASES:
        print_json([json.loads(line) for line in lines])
        return
    print("[")
    for number, line in enumerate(lines, start=1):
        print(line + ("," if number < len(lines) else ""))
    print("]")


def _with_progress(cases: Iterable["Prediction"], total: int) -> Iterator["Prediction"]:
    end, every = ("\r", 0.2) if sys.stderr.isatty() else ("\n", 3.0)
    due = 0.0 if total >= _PROGRESS_FROM else time.monotonic() + 2.0
    is_shown = False
    for done, case in enumerate(cases):
        if time.monotonic() >= due:
            print(f"{done} of {total} cases predicted", end=end, file=sys.stderr, flush=True)
            due, is_shown = time.monotonic() + every, True
        yield case
    if is_shown:
        print(f"{total} of {total} cases predicted", file=sys.stderr, flush=True)
