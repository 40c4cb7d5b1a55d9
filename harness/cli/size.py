"""The size command."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from harness.cli.flags import with_flags
from harness.cli.options import AsJson
from harness.cli.output import print_json, print_text
from harness.cli.unit_systems import Display, System, Units
from harness.options import Flag, flags_of
from harness.prediction.size_options import SizeOptions
from postproc.errors import InputError

if TYPE_CHECKING:
    from harness.design.point import Design


@dataclass(frozen=True, kw_only=True)
class SpecOverrides:
    """Flags that stand in for a spec, or over its keys."""

    flow: Annotated[
        str | None,
        Flag(
            "Through all tubes: actual, or in Nm3/h, scfm or kg/h",
            example="4000 cfm",
            spec_key="flow.rate",
        ),
    ] = None
    standard_flow: Annotated[
        str | None,
        Flag("Or: flow of standard air", example="4000 cfm", spec_key="flow.standard_rate"),
    ] = None
    family: Annotated[
        str | None, Flag("1d3d unless given here or in the spec.", spec_key="cyclone.family")
    ] = None
    inlet: Annotated[
        str | None, Flag("slot, round or scroll.", metavar="KIND", spec_key="cyclone.inlet")
    ] = None
    inlets: Annotated[
        int | None, Flag("Equal ducts on a tube.", metavar="N", spec_key="cyclone.inlets")
    ] = None
    inlet_diameter: Annotated[
        str | None, Flag("Of a round inlet", example="0.4 D", spec_key="cyclone.inlet_diameter")
    ] = None
    scroll_wrap: Annotated[
        str | None, Flag("Of a scroll", example="180 deg", spec_key="cyclone.scroll_wrap")
    ] = None
    temperature: Annotated[
        str | None, Flag("Of the gas", example="90 degF", spec_key="gas.temperature")
    ] = None
    pressure: Annotated[
        str | None,
        Flag(
            "Absolute, or gauge if the unit says so", example="26.5 inHg", spec_key="gas.pressure"
        ),
    ] = None
    humidity: Annotated[
        str | None, Flag("Relative", example="40 %", spec_key="gas.relative_humidity")
    ] = None
    composition: Annotated[
        str | None,
        Flag(
            "By moles; air unless given",
            example="N2=72, CO2=13, H2O=11, O2=4",
            spec_key="gas.composition",
        ),
    ] = None
    dust_density: Annotated[
        str | None, Flag("Of the particles", example="2700 kg/m^3", spec_key="dust.density")
    ] = None
    mmd: Annotated[
        str | None, Flag("Mass median diameter", example="13 um", spec_key="dust.mmd")
    ] = None
    gsd: Annotated[
        str | None, Flag("Geometric standard deviation", example="1.7", spec_key="dust.gsd")
    ] = None
    concentration: Annotated[
        str | None, Flag("Of dust at the inlet", example="20 g/Nm3", spec_key="dust.concentration")
    ] = None


@with_flags
def size(
    *,
    spec: Annotated[
        Path | None,
        typer.Argument(help="Gives the shape, gas, flow and dust; the options override it."),
    ] = None,
    overrides: SpecOverrides,
    options: SizeOptions,
    units: Units = System.SI,
    as_json: AsJson = False,
) -> None:
    """Find the diameter and number of tubes for a flow.

    For a target, a limit on the pressure or a velocity; with none, by the Texas A&M method.
    """
    from harness.cli.size_tables import print_sizes, why_none
    from harness.spec.echo import conditions_as_read
    from harness.steps.size import sizer_for

    design, tubes = _design(spec, overrides, options.stage), options.tubes
    show = Display(units)
    with sizer_for(design, options) as sizer:
        found = sizer.sizes(tubes)
        if not found:
            raise InputError(why_none(sizer.nearest(tubes), tubes, bool(options.velocity), show))
    if as_json:
        print_json([option.summary() for option in found])
        return
    shape = sizer.stage.family or "the spec's shape"
    if design.next_stage:
        shape += f", for stage {options.stage}. The figures are of all the stages together."
    print_text(*conditions_as_read(design, us=units == System.US), f"Shape: {shape}", "")
    is_named = bool(options.efficiency_model or options.pressure_model)
    print_sizes(found, show, is_fewest=tubes is None, with_models=is_named)


def _design(spec: Path | None, overrides: SpecOverrides, stage: int | None) -> "Design":
    from harness.design.stages import stage_index
    from harness.spec.document import key_of_stage
    from harness.spec.loading import load_with_overrides

    has_flow, duct = bool(overrides.flow or overrides.standard_flow), overrides.inlet_diameter
    if not (spec or has_flow):
        raise InputError('Give the flow, as in --flow "4000 cfm", or a spec.')
    if duct and not duct.strip().upper().endswith("D"):
        raise InputError(
            f'--inlet-diameter {duct}: the inlet is scaled with the cyclone, so give it in body diameters, as in "0.4 D".'
        )
    settings = {
        flag.spec_key: value
        for name, flag in flags_of(overrides).items()
        if flag.spec_key and (value := getattr(overrides, name)) is not None
    }
    if overrides.composition:
        settings["gas.composition"] = _analysis(overrides.composition)
    if spec and has_flow:
        # The spec's own size does not matter, and must not make a new flow supersonic.
        settings["cyclone.tubes"] = 10_000
    if spec and stage is not None:
        # The flags for the shape are for the stage that is sized.
        index = stage_index(load_with_overrides(spec, {}), stage)
        settings = {key_of_stage(key, index): value for key, value in settings.items()}
    return load_with_overrides(
        spec or {"cyclone": {"family": "1d3d", "diameter": "20 m"}}, settings
    )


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
