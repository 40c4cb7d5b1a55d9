"""Shows the sizes that were found, or why there is none."""

from harness.cli.layout import wrap
from harness.cli.output import print_expected, print_table, print_text, print_warnings
from harness.cli.unit_systems import Display, percentage
from harness.prediction.duty import DIAMETER_RANGE, LIMITS, VELOCITY_RANGE, Sizing
from harness.prediction.size_search import MOST_TUBES
from harness.reporting.expected_table import columns_of_many, shown
from harness.reporting.tables import BAND_NOTE, figure, with_interval


def why_none(nearest: Sizing | None, tubes: int | None, is_fixed: bool, show: Display) -> str:

    speed = "that velocity" if is_fixed else "{:g}-{:g} m/s".format(*VELOCITY_RANGE)
    count = _tubes(tubes) if tubes else f"up to {MOST_TUBES} tubes"
    text = f"No size meets that with {count} of {DIAMETER_RANGE[0]:g}-{DIAMETER_RANGE[1]:g} m at {speed}. "
    if nearest is None:
        text += "No such tube carries this flow; choose another velocity or number of tubes."
    else:
        figures = [f"{show(nearest.pressure_drop_pa, 'pressure')} {show.unit['pressure']}"]
        if nearest.d50_um:
            figures.append(f"a d50 of {figure(nearest.d50_um)} um")
        if nearest.overall_efficiency is not None:
            figures.append(f"{percentage(nearest.overall_efficiency)} %")
        if set(nearest.models.values()) == {"expected"}:
            figures += [
                f"{found.label.partition(' (')[0]} {found.value} ({found.range}) {found.label.partition(' (')[2][:-1]}"
                for name, found in shown(nearest.expected, us=show.is_us).items()
                if name in ("fan_pressure_pa", "emission")
            ]
        text += (
            f"The closest found is {_tubes(nearest.tubes)} of {show(nearest.diameter_m, 'length')} "
            f"{show.unit['length']} at {show(nearest.inlet_velocity_m_s, 'velocity')} "
            f"{show.unit['velocity']}, with {', '.join(figures)}. "
            "Ease the target or the limit on the drop, or choose another shape or velocity."
        )
    return "\n".join(wrap(text, 80 - len("error: ")))


def _tubes(count: int) -> str:
    return f"{count} tube{'s' if count > 1 else ''}"


def _size_columns(found: list[Sizing], show: Display) -> dict[str, list[str]]:
    columns = {
        "tubes": [str(o.tubes) for o in found],
        f"D ({show.unit['length']})": [show(o.diameter_m, "length") for o in found],
        "stock size (in)": [str(o.standard_size_in or "-") for o in found],
        f"inlet ({show.unit['velocity']})": [show(o.inlet_velocity_m_s, "velocity") for o in found],
    }
    return {heading: cells for heading, cells in columns.items() if set(cells) != {"-"}}


def print_sizes(found: list[Sizing], show: Display, *, is_fewest: bool, with_models: bool) -> None:
    first, columns = found[0], _size_columns(found, show)
    stock = f" (a stock size of {first.standard_size_in} in)" if first.standard_size_in else ""
    print_text(
        f"{_tubes(first.tubes)} of D {show(first.diameter_m, 'length')} {show.unit['length']}{stock}, "
        f"entered at {show(first.inlet_velocity_m_s, 'velocity')} {show.unit['velocity']}",
        "",
    )
    print_expected([first.expected], {}, us=show.is_us)
    print()
    if with_models:
        _print_models(found, show)
    elif len(found) > 1:
        columns |= columns_of_many([o.expected for o in found], us=show.is_us, with_ranges=False)
        print_table("With more tubes", list(columns), zip(*columns.values(), strict=True))
    limits = dict.fromkeys(option.set_by for option in found)
    for limit in limits:
        counts = ", ".join(str(option.tubes) for option in found if option.set_by == limit)
        print_text(
            f"The size is set by {LIMITS[limit]}{f' (tubes: {counts})' if len(limits) > 1 else ''}."
        )
    if is_fewest and first.tubes > 1:
        print_text(f"Fewer than {first.tubes} tubes cannot meet all that was asked.")
    print_warnings(
        (_tubes(o.tubes), [w for w in o.warnings if with_models or not getattr(w, "model", None)])
        for o in found
    )


def _print_models(found: list[Sizing], show: Display) -> None:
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
            show(
                o.pressure_drop_pa,
                "pressure",
                o.error_band["pressure_drop_pa"] or o.pressure_drop_interval_pa,
            ),
            with_interval(o.d50_um, o.error_band["d50_um"] or o.d50_interval_um),
            percentage(o.overall_efficiency),
        ]
        for o in found
    ]
    print_table("By " + " and ".join(dict.fromkeys(found[0].models.values())), columns, rows)
    if any(band for option in found for band in option.error_band.values()):
        print_text(BAND_NOTE)
