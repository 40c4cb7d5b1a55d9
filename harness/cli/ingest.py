"""The ingest command."""

import math
import re
from pathlib import Path
from typing import Annotated, Any

import typer

from harness.cli.options import AsJson, Output, option_in_si, text_option
from harness.cli.output import print_results, print_table
from postproc.errors import InputError


def _named(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning)


def _vector(option: str, text: str | None, scale: float = 1.0) -> Any:
    if text is None:
        return None
    if named := re.fullmatch(r"([+-]?)([xyz])", text.lower()):
        return tuple(float(named[1] + "1") * (named[2] == axis) for axis in "xyz")
    try:
        x, y, z = (scale * float(part) for part in re.split(r"[,;\s]+", text.strip("()[] ")))
        if math.isfinite(x + y + z):
            return x, y, z
    except ValueError:
        pass
    raise InputError(f'{option} {text}: expected three numbers, such as "0,0,1".')


def _in_si(typed: dict[str, Any]) -> dict[str, Any]:
    """The command's options as the function's, which have the same names."""
    from harness.ingestion.options import MEASURED_OPTIONS

    options = dict(typed)
    for name, kind in MEASURED_OPTIONS.items():
        text = typed[name]
        if kind == "density" and text and re.fullmatch(r"[-+\d.,e]+", text):
            text += " kg/m^3"
        options[name] = option_in_si(f"--{name.replace('_', '-')}", text, kind)
    first, last = options.pop("average_from"), options.pop("average_to")
    if first is not None or last is not None:
        options["window"] = 1e-300 if first is None else first, 1e300 if last is None else last
    metres = option_in_si("--length-unit", f"1 {typed['length_unit'] or 'm'}", "length")
    options["axis"] = _vector("--axis", typed["axis"])
    options["origin"] = _vector("--origin", typed["origin"], metres or 1.0)
    return options


def ingest(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH...", help="Case folders, exported files or tables."),
    ],
    output: Output,
    spec: Annotated[
        Path | None, _named("FILE", "Gives what the files lack: gas, dust, inlet area.")
    ] = None,
    length_unit: Annotated[
        str | None, _named("UNIT", "Of files that name none; m unless given.")
    ] = None,
    velocity_unit: Annotated[
        str | None, _named("UNIT", "Of files that name none; m/s unless given.")
    ] = None,
    pressure_unit: Annotated[
        str | None, _named("UNIT", "Of files that name none: kinematic, Pa, kPa...")
    ] = None,
    density: Annotated[str | None, text_option("1.2 kg/m^3", "Of the gas")] = None,
    viscosity: Annotated[str | None, text_option("1.8e-5 Pa s", "Of the gas")] = None,
    dust_density: Annotated[
        str | None, text_option("2700 kg/m^3", "Turns particle tracking on")
    ] = None,
    time: Annotated[float | None, _named("T", "Read this time, not the latest.")] = None,
    average_from: Annotated[
        float | None, _named("T", "Average the times from this one on.")
    ] = None,
    average_to: Annotated[float | None, _named("T", "Average the times up to this one.")] = None,
    velocity_field: Annotated[str | None, _named("NAME", "The gas's velocity.")] = None,
    pressure_field: Annotated[str | None, _named("NAME", "The static pressure.")] = None,
    axis: Annotated[str | None, _named("X,Y,Z", "Toward the gas outlet; or x, -y, z...")] = None,
    origin: Annotated[str | None, _named("X,Y,Z", "A point on the axis, in --length-unit.")] = None,
    diameter: Annotated[
        str | None, text_option("290 mm", "Of the body: scales profiles, checks a mesh")
    ] = None,
    outlet_diameter: Annotated[
        str | None, text_option("145 mm", "Inside the vortex finder")
    ] = None,
    vortex_finder_length: Annotated[str | None, text_option("145 mm", "From the roof")] = None,
    inlet_patch: Annotated[str | None, _named("NAME", "The inlet.")] = None,
    outlet_patch: Annotated[str | None, _named("NAME", "The gas outlet.")] = None,
    flow_rate: Annotated[
        str | None, text_option("0.135 m^3/s", "Through the whole cyclone")
    ] = None,
    region: Annotated[str | None, _named("NAME", "The cyclone's, among several.")] = None,
    depth: Annotated[str | None, text_option("220 mm", "Of a traverse, below the roof")] = None,
    compare: Annotated[
        Path | None, _named("DIR", "Lay the profiles over the solved case in this output folder.")
    ] = None,
    compare_case: Annotated[str | None, _named("NAME", "That case, among several.")] = None,
    as_json: AsJson = False,
) -> None:
    """Measure existing results. OpenFOAM is not needed, and the sources are only read.

    The cyclone is worked out from the data; the options override what is inferred.
    """
    options = dict(locals())  # first, while it holds only the arguments
    from harness.steps import ingest as step

    del options["as_json"]
    results = step.ingest(**_in_si(options))
    for result in [] if as_json else results:
        if inferred := result.provenance.get("inferred"):
            read = {
                "time": result.provenance.get("time"),
                "fields": [n for names in result.provenance["fields"].values() for n in names],
                **{
                    f"gas {key}": f"{result.provenance['gas'][key]:.4g}, from {origin}"
                    for key, origin in result.provenance["gas_from"].items()
                },
            }
            print_table(
                f"Inferred for {result.case}",
                ["what", "value"],
                [(key, _shown(value)) for key, value in (read | inferred).items()],
            )
        if comparison := result.provenance.get("comparison"):
            stations = comparison["solved_less_measured"].values()
            columns = list(dict.fromkeys(key for station in stations for key in station))
            print_table(
                f"{comparison['case']} less {result.case}",
                columns,
                [[_shown(station.get(key)) for key in columns] for station in stations],
            )
    print_results([result.summary() for result in results], output, as_json)


def _shown(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_shown, value)) or "-"
    return (
        f"{round(value, 6) + 0.0:.4g}"
        if isinstance(value, float)
        else "-"
        if value is None
        else str(value)
    )
