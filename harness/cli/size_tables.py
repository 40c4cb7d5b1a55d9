"""Shows the sizes that were found, or why there is none."""

from harness.cli.layout import wrap
from harness.cli.output import print_table, print_text, print_warnings
from harness.cli.unit_systems import Display, percentage
from harness.prediction.duty import DIAMETER_RANGE, LIMITS, VELOCITY_RANGE, Sizing
from harness.prediction.size_search import MOST_TUBES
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
        text += (
            f"The closest found is {_tubes(nearest.tubes)} of {show(nearest.diameter_m, 'length')} "
            f"{show.unit['length']} at {show(nearest.inlet_velocity_m_s, 'velocity')} "
            f"{show.unit['velocity']}, with {', '.join(figures)}. "
            "Ease the target or the limit on the drop, or choose another shape or velocity."
        )
    return "\n".join(wrap(text, 80 - len("error: ")))


def _tubes(count: int) -> str:
    return f"{count} tube{'s' if count > 1 else ''}"


def print_sizes(found: list[Sizing], show: Display, *, is_fewest: bool) -> None:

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
    limits = dict.fromkeys(option.set_by for option in found)
    for limit in limits:
        counts = ", ".join(str(option.tubes) for option in found if option.set_by == limit)
        print_text(
            f"The size is set by {LIMITS[limit]}{f' (tubes: {counts})' if len(limits) > 1 else ''}."
        )
    if is_fewest and found[0].tubes > 1:
        print_text(f"Fewer than {found[0].tubes} tubes cannot meet all that was asked.")
    if any(band for option in found for band in option.error_band.values()):
        print_text(BAND_NOTE)
    print_warnings(
        (f"{option.tubes} tube{'s' if option.tubes > 1 else ''}", option.warnings)
        for option in found
    )
