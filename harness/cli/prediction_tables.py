"""A few predictions: the expected answer, and on request every model side by side."""

from collections.abc import Callable, Sequence
from typing import Any

from harness.calibration.drops import describe_drop
from harness.cli.output import print_expected, print_table, print_text
from harness.cli.unit_systems import Display, percentage
from harness.prediction.record import Prediction
from harness.reporting.expected_table import columns_of_many
from harness.reporting.tables import BAND_NOTE, figure, with_interval
from postproc.warning_codes.calibration import CALIBRATED_DROP, CALIBRATED_TO_INGESTED, UNCALIBRATED
from postproc.warning_codes.stored import code_of

_OF_THE_MODELS = (CALIBRATED_DROP, UNCALIBRATED, CALIBRATED_TO_INGESTED)


def warnings_that_matter(case: Prediction) -> list[str]:
    """To the expected answer: none about a single model, or about the models side by side."""
    return [
        warning
        for warning in case.warnings
        if not getattr(warning, "model", None) and code_of(warning) not in _OF_THE_MODELS
    ]


def swept_columns(cases: Sequence[Prediction]) -> dict[str, list[str]]:
    columns = {"case": [case.case for case in cases]}
    for key in dict.fromkeys(key for case in cases for key in case.swept):
        words = key.removeprefix("cyclone.").replace(".", " ").replace("_", " ")
        columns[words] = [str(case.swept.get(key, "-")) for case in cases]
    return columns


def print_few(
    cases: list[Prediction], show: Display, *, with_models: bool, with_curve: bool
) -> None:
    first = cases[0]
    if len(cases) == 1:
        print_text(_headline(first, show), "")
    print_expected([case.expected for case in cases], swept_columns(cases), us=show.is_us)
    if len(cases) == 1 and first.stages:
        columns = {"stage": [str(number) for number, _ in enumerate(first.stages, 1)]}
        columns |= columns_of_many(
            [s.expected for s in first.stages], us=show.is_us, with_ranges=False
        )
        print()
        print_table("Each stage", list(columns), zip(*columns.values(), strict=True))
    if with_curve or with_models:
        print()
        for case in cases if with_curve or len(cases) == 1 else ():
            _print_curve(case, with_models=with_models, is_named=len(cases) > 1)
    if not with_models:
        return
    if len(cases) > 1:
        _print_sweep(cases, show)
    else:
        for part in (*first.stages, first):
            if first.stages:
                print_text(_headline(part, show), "")
            _print_case(part, show)
    print_calibration(cases, with_bands=True)


def _print_curve(case: Prediction, *, with_models: bool, is_named: bool) -> None:
    if curve := case.grade_curve:
        shown = {
            n: shares
            for n, shares in curve["efficiency"].items()
            if shares and (with_models or n == "expected")
        }
        rows = [
            [f"{size:.4g}", *(percentage(shares[row]) for shares in shown.values())]
            for row, size in enumerate(curve["diameter_um"])
        ]
        title = f"{case.case}: collected (%)" if is_named else "Collected (%), by particle size"
        print_table(title, ["size (um)", *shown], rows)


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


def _headline(case: Prediction, show: Display) -> str:
    if case.stages:
        return f"{case.case}: all {len(case.stages)} stages in series"
    given, unit = case.parameters, show.unit
    tubes = f"{given['tubes']} tubes, " if given["tubes"] > 1 else ""
    return (
        f"{case.case}: {tubes}D {show(given['diameter_m'], 'length')} {unit['length']}, "
        f"{given['entry']} entry at {show(given['inlet_velocity_m_s'], 'velocity')} {unit['velocity']}"
    )


def _print_case(case: Prediction, show: Display) -> None:
    unit = show.unit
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
        f"outlet ({unit['density']} actual)",
        "outlet MMD (um)",
    ]
    print_table("", columns, rows)


def _print_sweep(cases: list[Prediction], show: Display) -> None:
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
