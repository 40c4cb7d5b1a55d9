"""The ingest command."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from harness.cli.flags import with_flags
from harness.cli.options import AsJson, Output, option_in_si
from harness.cli.output import exit_status, print_results, print_table
from harness.ingestion.options import IngestOptions
from postproc.errors import InputError

_UNITS = {"_m3_s": "m3/s", "_m_s": "m/s", "_m2": "m2", "_m": "m", "_deg": "deg"}
_GAS_UNITS = {"density": "kg/m3", "viscosity": "Pa s"}


def _named(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning)


def _vector(option: str, text: str | None, scale: float = 1.0) -> Any:
    if text is None:
        return None
    if named := re.fullmatch(r"([+-]?)([xyz])", text.lower()):
        return tuple(float(named[1] + "1") if named[2] == axis else 0.0 for axis in "xyz")
    try:
        x, y, z = (scale * float(part) for part in re.split(r"[,;\s]+", text.strip("()[] ")))
        if math.isfinite(x + y + z):
            return x, y, z
    except ValueError:
        pass
    raise InputError(f'{option} {text}: expected three numbers, such as "0,0,1".')


def _window(first: float | None, last: float | None) -> tuple[float, float] | None:
    """An open start leaves out time 0, which holds the initial conditions."""
    if first is None and last is None:
        return None
    return 1e-300 if first is None else first, 1e300 if last is None else last


@with_flags
def ingest(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH...", help="Case folders, exported files or tables."),
    ],
    output: Output,
    options: IngestOptions,
    average_from: Annotated[
        float | None, _named("T", "Average the times from this one on.")
    ] = None,
    average_to: Annotated[float | None, _named("T", "Average the times up to this one.")] = None,
    axis: Annotated[str | None, _named("X,Y,Z", "Toward the gas outlet; or x, -y, z...")] = None,
    origin: Annotated[str | None, _named("X,Y,Z", "A point on the axis, in --length-unit.")] = None,
    as_json: AsJson = False,
) -> None:
    """Measure existing results. OpenFOAM is not needed, and the sources are only read.

    The cyclone is worked out from the data; the options override what is inferred.
    """
    from harness.steps import ingest as step

    metres = option_in_si("--length-unit", f"1 {options.length_unit or 'm'}", "length")
    options = replace(
        options,
        window=_window(average_from, average_to),
        axis=_vector("--axis", axis),
        origin=_vector("--origin", origin, metres or 1.0),
    )
    results = step.ingest(paths, output, **vars(options))
    for result in [] if as_json else results:
        if inferred := result.provenance.get("inferred"):
            read = {
                "time": result.provenance.get("time"),
                "fields": [n for names in result.provenance["fields"].values() for n in names],
                **{
                    f"gas {key}": f"{result.provenance['gas'][key]:.4g} {_GAS_UNITS.get(key, '')}, from {origin}"
                    for key, origin in result.provenance["gas_from"].items()
                },
            }
            print_table(
                f"Inferred for {result.case}",
                ["what", "value"],
                [(_label(key), _shown(value)) for key, value in (read | inferred).items()],
            )
        if comparison := result.provenance.get("comparison"):
            stations = comparison["solved_less_measured"].values()
            columns = list(dict.fromkeys(key for station in stations for key in station))
            print_table(
                f"Velocities solved in {comparison['case']}, minus those measured in {result.case}",
                [_label(key) for key in columns],
                [[_shown(station.get(key)) for key in columns] for station in stations],
            )
    summaries = [result.summary() for result in results]
    print_results(summaries, output, as_json)
    raise typer.Exit(exit_status(summaries))


def _label(key: str) -> str:
    """
    >>> _label("flow_rate_m3_s")
    'flow rate (m3/s)'
    """
    for ending, unit in _UNITS.items():
        if key.endswith(ending):
            key = f"{key.removesuffix(ending)} ({unit})"
    return key.replace("_", " ")


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(_shown, value)) or "-"
    if isinstance(value, float):
        return f"{round(value, 6) + 0.0:.4g}"
    return "-" if value is None else str(value)
