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
from harness.cli.output import FEW_CASES, print_json, print_text, print_warnings
from harness.cli.unit_systems import Display, System, Units
from postproc.errors import InputError

if TYPE_CHECKING:
    from harness.prediction.record import Prediction

_PROGRESS_FROM = 1000


def predict(
    specs: SpecFiles,
    calibration: CalibrationFile = None,
    models: Annotated[
        bool, typer.Option("--models", help="Show every analytic model side by side too.")
    ] = False,
    sizes: Annotated[
        str | None,
        typer.Option(metavar="LIST", help='Give the efficiency at these, such as "1, 2.5, 10 um".'),
    ] = None,
    sort: Annotated[
        str | None,
        typer.Option(metavar="FIGURE", help="Best first: d50, fan_pressure, emission, ..."),
    ] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="TEST", help='Such as "pressure_drop < 1 kPa". May be repeated.'),
    ] = None,
    whole_band: Annotated[
        bool, typer.Option("--whole-band", help="The whole 95 % range must meet --where.")
    ] = False,
    top: Annotated[int | None, typer.Option(min=1, metavar="N", help="Keep the best N.")] = None,
    pressure_model: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="To rank, filter and list by, in place of the expected answer."
        ),
    ] = None,
    efficiency_model: Annotated[str | None, typer.Option(metavar="NAME", help="Likewise.")] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE.csv", help="Write a row a case, in SI."),
    ] = None,
    units: Units = System.SI,
    as_json: AsJson = False,
) -> None:
    """Give the expected drop, cut size and emission, or rank many cases. No CFD is run."""
    from harness.calibration.loading import load_calibration
    from harness.cli.prediction_list import Listing
    from harness.cli.prediction_tables import print_few, warnings_that_matter
    from harness.files import write_text
    from harness.prediction.grade_table import read_sizes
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
        whole_band=whole_band,
    )
    diameters, is_list = read_sizes(sizes), ranking.is_asked or len(designs) > FEW_CASES
    if is_list and (models or sizes) and not (as_json or output):
        raise InputError(
            f"{'--models' if models else '--sizes'} shows up to {FEW_CASES} cases that are not ranked. "
            "For these, add -o FILE.csv or --json."
        )
    if sizes and all(design.dust is None for design in designs):
        raise InputError("--sizes: an efficiency needs the dust's density. Add a [dust] section.")
    # Whoever sets a model's constant wants to see that model.
    models = models or any(design.constants for design in designs)
    cases = predict_designs(
        designs,
        fitted,
        only=ranking.models.values() if is_list and not (as_json or output) else None,
        brief=is_list and not as_json,
        worded=FEW_CASES if as_json or not is_list else 0,
        sizes=diameters,
    )
    show = Display(units)
    listing = Listing(ranking, show, designs)
    sizes_um = [] if diameters is None else (1e6 * diameters).tolist()
    csv_line = CsvLines(designs, with_bands=fitted is not None, sizes_um=sizes_um)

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
        print_few(kept, show, with_models=models, with_curve=bool(sizes))
    else:
        account = listing.account(selected)
        print_text(*account, *[""] * bool(account))
        if kept and not (output and len(kept) > FEW_CASES):
            listing.print_table(kept, with_bands=len(kept) <= FEW_CASES)
    is_brief = not (is_list or models)
    print_warnings(
        (
            case.case if len(designs) > 1 else "",
            warnings_that_matter(case) if is_brief else case.warnings,
        )
        for case in kept
    )
    if is_brief:
        print_text(
            "Add --models to see every analytic model, or --sizes for the share caught of each size."
        )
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
