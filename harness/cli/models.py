"""Commands that use the analytic models and no CFD."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from harness.cli.output import (
    AsJson,
    CalibrationFile,
    SpecFiles,
    option_in_si,
    print_json,
    print_table,
    print_warnings,
    text_option,
)
from harness.reporting.tables import figure, with_interval
from postproc.errors import InputError

if TYPE_CHECKING:
    from harness.prediction import Prediction


class System(StrEnum):
    SI = "si"
    US = "us"


Units = Annotated[
    System, typer.Option(case_sensitive=False, help="Of the tables. JSON is always SI.")
]
_SHOWN = {
    "pressure": ("Pa", "inH2O"),
    "velocity": ("m/s", "fpm"),
    "length": ("m", "in"),
    "density": ("mg/m^3", "gr/ft^3"),
}


class _Display:
    def __init__(self, system: System) -> None:
        self.unit = {kind: pair[system == System.US] for kind, pair in _SHOWN.items()}

    def __call__(
        self, value: float | None, kind: str, interval: tuple[float, float] | None = None
    ) -> str:
        from postproc.units import from_si

        factor = from_si(1.0, self.unit[kind], kind)
        return with_interval(
            None if value is None else factor * value,
            (factor * interval[0], factor * interval[1]) if interval else None,
        )


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{100 * share:.2f}"


def predict(
    specs: SpecFiles,
    calibration: CalibrationFile = None,
    units: Units = System.SI,
    as_json: AsJson = False,
) -> None:
    """Show every analytic model side by side. No CFD is run."""
    from harness import prediction

    predictions = prediction.predict(specs, calibration=calibration)
    if as_json:
        print_json([case.summary() for case in predictions])
        return
    show = _Display(units)
    if len(predictions) > 1:
        _print_sweep(predictions, show)
    else:
        for part in (*predictions[0].stages, predictions[0]):
            _print_case(part, show)
    for title in dict.fromkeys(
        t
        for case in predictions
        for part in (case, *case.stages)
        for titles in part.calibrated.values()
        for t in titles.values()
    ):
        print(f"Calibrated to: {title}. Ranges in brackets are 95 % prediction intervals.")
    print_warnings((case.case, case.warnings) for case in predictions)


def _print_case(case: "Prediction", show: _Display) -> None:
    def within(quantity: str, model: str) -> Any:
        return case.intervals.get(quantity, {}).get(model)

    given, unit = case.parameters, show.unit
    tubes = f"{given['tubes']} tubes, " if given["tubes"] > 1 else ""
    print(
        f"{case.case}: all {len(case.stages)} stages in series\n"
        if case.stages
        else f"{case.case}: {tubes}D {show(given['diameter_m'], 'length')} {unit['length']}, "
        f"{given['entry']} entry at {show(given['inlet_velocity_m_s'], 'velocity')} {unit['velocity']}\n"
    )
    if not case.stages:
        print_table(
            "",
            ["vortex model", "n"],
            [
                (name, with_interval(n, within("vortex_exponent", name)))
                for name, n in case.vortex_exponent.items()
            ],
        )
    drops = [
        (name, show(drop, "pressure", within("pressure_drop_pa", name)))
        for name, drop in case.pressure_drop_pa.items()
    ]
    print_table("", ["pressure model", f"drop ({unit['pressure']})"], drops)
    rows = [
        (
            name,
            with_interval(d50, within("d50_um", name)),
            figure(case.d50_aerodynamic_um[name]),
            _percent(case.overall_efficiency[name]),
            show(case.outlet_concentration_kg_m3[name], "density"),
            figure(
                outlet["diameter_um"][outlet["undersize"].index(0.5)]
                if (outlet := case.outlet_distribution[name])
                else None
            ),
        )
        for name, d50 in case.d50_um.items()
    ]
    columns = [
        "efficiency model",
        "d50 (um)",
        "aerodynamic (um)",
        "overall (%)",
        f"outlet ({unit['density']})",
        "outlet MMD (um)",
    ]
    print_table("", columns, rows)


def _print_sweep(cases: list["Prediction"], show: _Display) -> None:
    keys = list(dict.fromkeys(key for case in cases for key in case.swept))
    if keys:
        print_table(
            "Cases",
            ["case", *keys],
            [[c.case, *(str(c.swept.get(key, "-")) for key in keys)] for c in cases],
        )
    tables: dict[str, tuple[str, Any]] = {
        "vortex_exponent": ("Vortex exponent", figure),
        "pressure_drop_pa": (
            f"Pressure drop ({show.unit['pressure']})",
            lambda drop: show(drop, "pressure"),
        ),
        "d50_um": ("Cut size d50 (um)", figure),
        "overall_efficiency": ("Overall efficiency (%)", _percent),
    }
    for quantity, (title, text) in tables.items():
        rows = [[case.case, *map(text, getattr(case, quantity).values())] for case in cases]
        print_table(title, ["case", *getattr(cases[0], quantity)], rows)


def size(
    spec: Annotated[
        Path | None,
        typer.Argument(help="Gives the shape, gas, flow and dust; the options override it."),
    ] = None,
    flow: Annotated[str | None, text_option("4000 cfm", "Actual flow through all tubes")] = None,
    standard_flow: Annotated[
        str | None, text_option("4000 cfm", "Or: flow of standard air")
    ] = None,
    family: Annotated[
        str | None, typer.Option(help="1d3d unless given here or in the spec.")
    ] = None,
    temperature: Annotated[str | None, text_option("90 degF", "Of the gas")] = None,
    pressure: Annotated[str | None, text_option("26.5 inHg", "Absolute")] = None,
    humidity: Annotated[str | None, text_option("40 %", "Relative")] = None,
    dust_density: Annotated[str | None, text_option("2700 kg/m^3", "Of the particles")] = None,
    mmd: Annotated[str | None, text_option("13 um", "Mass median diameter")] = None,
    gsd: Annotated[str | None, text_option("1.7", "Geometric standard deviation")] = None,
    d50: Annotated[str | None, text_option("3 um", "Target: the largest cut size")] = None,
    efficiency: Annotated[
        str | None, text_option("95 %", "Target: the least overall efficiency")
    ] = None,
    max_pressure_drop: Annotated[str | None, text_option("1 kPa", "Limit")] = None,
    tubes: Annotated[
        int | None, typer.Option(min=1, max=10_000, help="Fix the number of tubes.")
    ] = None,
    efficiency_model: Annotated[str, typer.Option(metavar="NAME")] = "iozia-leith",
    pressure_model: Annotated[
        str | None, typer.Option(metavar="NAME", help="texas; with a target, shepherd-lapple.")
    ] = None,
    calibration: CalibrationFile = None,
    units: Units = System.SI,
    as_json: AsJson = False,
) -> None:
    """Find the diameter and number of tubes for a flow.

    With no target, by the Texas A&M method on standard air.
    """
    from harness import sizing
    from harness.spec.loading import load_with_overrides

    if not (spec or flow or standard_flow):
        raise InputError('Give the flow, as in --flow "4000 cfm", or a spec.')
    overrides = {
        "flow.rate": flow,
        "flow.standard_rate": standard_flow,
        "cyclone.family": family,
        "gas.temperature": temperature,
        "gas.pressure": pressure,
        "gas.relative_humidity": humidity,
        "dust.density": dust_density,
        "dust.mmd": mmd,
        "dust.gsd": gsd,
    }
    # The spec's own size does not matter here; the largest keeps any flow subsonic.
    base = {"cyclone": {"family": "1d3d", "diameter": "20 m"}}
    found = sizing.size(
        load_with_overrides(
            spec or base, {key: value for key, value in overrides.items() if value}
        ),
        d50=option_in_si("--d50", d50, "length"),
        efficiency=option_in_si("--efficiency", efficiency, "share"),
        max_pressure_drop=option_in_si("--max-pressure-drop", max_pressure_drop, "pressure"),
        tubes=tubes,
        efficiency_model=efficiency_model,
        pressure_model=pressure_model,
        calibration=calibration,
    )
    if not found:
        raise InputError(
            f"No size meets that with {tubes or f'up to {sizing.MOST_TUBES}'} tubes at {sizing.VELOCITY_RANGE[0]:g}-"
            f"{sizing.VELOCITY_RANGE[1]:g} m/s. Ease the target or the pressure-drop limit."
        )
    if as_json:
        print_json([option.summary() for option in found])
        return
    show = _Display(units)
    columns = [
        "tubes",
        f"D ({show.unit['length']})",
        "stock size (in)",
        f"inlet ({show.unit['velocity']})",
        f"drop ({show.unit['pressure']})",
        "d50 (um)",
        "overall (%)",
    ]
    rows = [
        [
            str(o.tubes),
            show(o.diameter_m, "length"),
            str(o.standard_size_in or "-"),
            show(o.inlet_velocity_m_s, "velocity"),
            show(o.pressure_drop_pa, "pressure", o.pressure_drop_interval_pa),
            with_interval(o.d50_um, o.d50_interval_um),
            _percent(o.overall_efficiency),
        ]
        for o in found
    ]
    print_table("By " + " and ".join(found[0].models.values()), columns, rows)
    print_warnings((f"{option.tubes} x", option.warnings) for option in found)
