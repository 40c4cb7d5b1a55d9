"""The size command."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from harness.cli.options import AsJson, CalibrationFile, option_in_si, text_option
from harness.cli.output import print_json, print_text
from harness.cli.unit_systems import Display, System, Units
from postproc.errors import InputError


def size(
    spec: Annotated[
        Path | None,
        typer.Argument(help="Gives the shape, gas, flow and dust; the options override it."),
    ] = None,
    flow: Annotated[
        str | None, text_option("4000 cfm", "Through all tubes: actual, or in Nm3/h, scfm or kg/h")
    ] = None,
    standard_flow: Annotated[
        str | None, text_option("4000 cfm", "Or: flow of standard air")
    ] = None,
    family: Annotated[
        str | None, typer.Option(help="1d3d unless given here or in the spec.")
    ] = None,
    inlet: Annotated[
        str | None, typer.Option(metavar="KIND", help="slot, round or scroll.")
    ] = None,
    inlets: Annotated[int | None, typer.Option(metavar="N", help="Equal ducts on a tube.")] = None,
    inlet_diameter: Annotated[str | None, text_option("0.4 D", "Of a round inlet")] = None,
    scroll_wrap: Annotated[str | None, text_option("180 deg", "Of a scroll")] = None,
    temperature: Annotated[str | None, text_option("90 degF", "Of the gas")] = None,
    pressure: Annotated[
        str | None, text_option("26.5 inHg", "Absolute, or gauge if the unit says so")
    ] = None,
    humidity: Annotated[str | None, text_option("40 %", "Relative")] = None,
    composition: Annotated[
        str | None, text_option("N2=72, CO2=13, H2O=11, O2=4", "By moles; air unless given")
    ] = None,
    dust_density: Annotated[str | None, text_option("2700 kg/m^3", "Of the particles")] = None,
    mmd: Annotated[str | None, text_option("13 um", "Mass median diameter")] = None,
    gsd: Annotated[str | None, text_option("1.7", "Geometric standard deviation")] = None,
    concentration: Annotated[str | None, text_option("20 g/Nm3", "Of dust at the inlet")] = None,
    d50: Annotated[str | None, text_option("3 um", "Target: the largest cut size")] = None,
    efficiency: Annotated[
        str | None, text_option("95 %", "Target: the least overall efficiency")
    ] = None,
    max_pressure_drop: Annotated[str | None, text_option("1 kPa", "Limit")] = None,
    velocity: Annotated[str | None, text_option("18 m/s", "Fix the actual inlet velocity")] = None,
    tubes: Annotated[
        int | None, typer.Option(min=1, max=10_000, help="Fix the number of tubes.")
    ] = None,
    efficiency_model: Annotated[str, typer.Option(metavar="NAME")] = "iozia-leith",
    pressure_model: Annotated[
        str | None, typer.Option(metavar="NAME", help="texas for its method; else shepherd-lapple.")
    ] = None,
    calibration: CalibrationFile = None,
    units: Units = System.SI,
    as_json: AsJson = False,
) -> None:
    """Find the diameter and number of tubes for a flow.

    For a target, a limit on the drop or a velocity; with none, by the Texas A&M method.
    """
    from harness.cli.size_tables import print_sizes, why_none
    from harness.spec.echo import conditions_as_read
    from harness.spec.loading import load_with_overrides
    from harness.steps.size import sizer_for

    if not (spec or flow or standard_flow):
        raise InputError('Give the flow, as in --flow "4000 cfm", or a spec.')
    if inlet_diameter and not inlet_diameter.strip().upper().endswith("D"):
        raise InputError(
            f'--inlet-diameter {inlet_diameter}: the inlet is scaled with the cyclone, so give it in body diameters, as in "0.4 D".'
        )
    overrides = {
        "flow.rate": flow,
        "flow.standard_rate": standard_flow,
        "cyclone.family": family,
        "cyclone.inlet": inlet,
        "cyclone.inlets": inlets,
        "cyclone.inlet_diameter": inlet_diameter,
        "cyclone.scroll_wrap": scroll_wrap,
        # The spec's own size does not matter, and must not make a new flow supersonic.
        "cyclone.tubes": 10_000 if spec and (flow or standard_flow) else None,
        "gas.temperature": temperature,
        "gas.pressure": pressure,
        "gas.relative_humidity": humidity,
        "gas.composition": composition and _analysis(composition),
        "dust.density": dust_density,
        "dust.mmd": mmd,
        "dust.gsd": gsd,
        "dust.concentration": concentration,
    }
    design = load_with_overrides(
        spec or {"cyclone": {"family": "1d3d", "diameter": "20 m"}},
        {key: value for key, value in overrides.items() if value is not None},
    )
    asked = (
        option_in_si("--d50", d50, "length"),
        efficiency,
        option_in_si("--max-pressure-drop", max_pressure_drop, "pressure"),
        option_in_si("--velocity", velocity, "velocity"),
    )
    show = Display(units)
    with sizer_for(design, *asked, efficiency_model, pressure_model, calibration) as sizer:
        found = sizer.sizes(tubes)
        if not found:
            raise InputError(why_none(sizer.nearest(tubes), tubes, bool(velocity), show))
    if as_json:
        print_json([option.summary() for option in found])
        return
    shape = design.family or "the spec's shape"
    print_text(*conditions_as_read(design, us=units == System.US), f"Shape: {shape}", "")
    print_sizes(found, show, is_fewest=tubes is None)


def _analysis(text: str) -> Any:
    """The spec's table of gases, from "N2=79, O2=21"; or one gas's name."""
    parts = [
        re.fullmatch(r"\s*(.+?)(?:\s*[=:]\s*|\s+(?=[\d.]|balance))(.+?)\s*", part)
        for part in re.split(r"[,;]\s*(?=[A-Za-z])", text.strip("{} ,;"))
    ]
    if parts == [None]:
        return text
    shares = {part[1]: part[2].strip("\"'") for part in parts if part}
    if len(shares) < len(parts):
        raise InputError(
            f'--composition {text}: name each gas once, with its share, as in "N2=79, O2=21".'
        )
    return shares
