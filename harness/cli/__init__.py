"""The `cyclone` command. Commands import what they need when they run, to start quickly."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from harness.cli import (
    calibrate,
    cancel,
    doctor,
    draw,
    generate,
    ingest,
    init,
    mesh_study,
    optimise,
    predict,
    report,
    run,
    sheet,
    size,
    status,
    stl,
    validate,
    view,
)
from postproc.errors import InputError

app = typer.Typer(
    help="Design gas cyclones: analytic models, OpenFOAM campaigns and calibration.",
    epilog="Exit status: 0 done, 1 a case failed, 2 bad input.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    doctor.doctor,
    init.init,
    predict.predict,
    size.size,
    generate.generate,
    run.run,
    optimise.optimise,
    draw.draw,
    sheet.sheet,
    status.status,
    cancel.cancel,
    ingest.ingest,
    calibrate.calibrate,
    validate.validate,
    report.report,
    view.view,
    mesh_study.mesh_study,
    stl.stl,
):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"cyclone-harness {version('cyclone-harness')}")
        raise typer.Exit


@app.callback()
def _common_options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """typer takes the options that stand before a command from this signature."""


def main() -> None:
    # Our matrices are tiny, and idle BLAS threads spin on the cores that the cases need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.freeze()  # what is imported by now lives to the end, and need not be scanned again
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="cyclone")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except ImportError as error:
        print(f"error: the installation is broken: {error}", file=sys.stderr)
        sys.exit(1)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(
            f"error: {place}{error.strerror or error}. Mend that and run the same command again.",
            file=sys.stderr,
        )
        sys.exit(1)
