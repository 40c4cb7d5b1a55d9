"""A few predictions, with every model side by side."""

from collections.abc import Callable, Sequence
from typing import Any

from harness.calibration.drops import describe_drop
from harness.cli.output import print_table, print_text
from harness.cli.unit_systems import Display, percentage
from harness.prediction.record import Prediction
from harness.reporting.tables import BAND_NOTE, figure, with_interval


def print_every_model(cases: list[Prediction], show: Display) -> None:
    if len(cases) > 1:
        _print_sweep(cases, show)
    else:
        for part in (*cases[0].stages, cases[0]):
            _print_case(part, show)
    print_calibration(cases, with_bands=True)


def print_calibration(cases: Sequence[Prediction], *, with_bands: bool) -> None:
    parts = [part for case in cases for part in (case, *case.stages)]
    fitted = [
        (part, quantity, model)
        for part in parts
        for quantity, titles in part.calibrated.items()
        for model in titles
    ]
    for title in dict.fromkeys(part.calibrated[q][model] for part, q, model in fitted):
        print_text(f"Calibrated to: {title}.")
    for drop in dict.fromkeys(drop for part in parts for drop in part.calibrated_drop.values()):
        print_text(f"The calibration predicts {describe_drop(drop)}.")
    if not with_bands:
        return
    if any(part.error_band[q][model] for part, q, model in fitted):
        print_text(BAND_NOTE)
    if any(part.intervals[q][model] and not part.error_band[q][model] for part, q, model in fitted):
        print_text("* Only the fit's own 95 % prediction interval, without the error of its data.")


def with_range(case: Prediction, quantity: str, model: str, text: Callable[..., str]) -> str:
    """The error band, or else the fit's own interval, marked."""
    band, interval = (t.get(quantity, {}).get(model) for t in (case.error_band, case.intervals))
    return text(getattr(case, quantity)[model], band or interval) + (
        "*" if interval and not band else ""
    )


def as_pressure(show: Display) -> Callable[..., str]:
    return lambda drop, ends: show(drop, "pressure", ends)


def _print_case(case: Prediction, show: Display) -> None:
    given, unit = case.parameters, show.unit
    tubes = f"{given['tubes']} tubes, " if given["tubes"] > 1 else ""
    print_text(
        f"{case.case}: all {len(case.stages)} stages in series"
        if case.stages
        else f"{case.case}: {tubes}D {show(given['diameter_m'], 'length')} {unit['length']}, "
        f"{given['entry']} entry at {show(given['inlet_velocity_m_s'], 'velocity')} {unit['velocity']}",
        "",
    )
    if not case.stages:
        print_table(
            "",
            ["vortex model", "n"],
            [
                (name, with_range(case, "vortex_exponent", name, with_interval))
                for name in case.vortex_exponent
            ],
        )
    drops = [
        (name, with_range(case, "pressure_drop_pa", name, as_pressure(show)))
        for name in case.pressure_drop_pa
    ]
    print_table("", ["pressure model", f"drop ({unit['pressure']})"], drops)
    rows = [
        (
            name,
            with_range(case, "d50_um", name, with_interval),
            figure(case.d50_aerodynamic_um[name]),
            percentage(case.overall_efficiency[name]),
            show(case.outlet_concentration_kg_m3[name], "density"),
            figure(
                outlet["diameter_um"][outlet["undersize"].index(0.5)]
                if (outlet := case.outlet_distribution[name])
                else None
            ),
        )
        for name in case.d50_um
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


def _print_sweep(cases: list[Prediction], show: Display) -> None:
    keys = list(dict.fromkeys(key for case in cases for key in case.swept))
    if keys:
        print_table(
            "Cases",
            ["case", *keys],
            [[c.case, *(str(c.swept.get(key, "-")) for key in keys)] for c in cases],
        )
    tables: dict[str, tuple[str, Any]] = {
        "vortex_exponent": ("Vortex exponent", with_interval),
        "pressure_drop_pa": (
            f"Pressure drop ({show.unit['pressure']})",
            as_pressure(show),
        ),
        "d50_um": ("Cut size d50 (um)", with_interval),
        "overall_efficiency": ("Overall efficiency (%)", lambda share, _: percentage(share)),
    }
    for quantity, (title, text) in tables.items():
        rows = [
            [c.case, *(with_range(c, quantity, model, text) for model in getattr(c, quantity))]
            for c in cases
        ]
        print_table(title, ["case", *getattr(cases[0], quantity)], rows)
