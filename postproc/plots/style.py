"""What the figures share."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

# Okabe and Ito's palette, which is safe for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")


def panels(
    columns: int,
    *,
    width: float = 3.4,
    height: float = 3.2,
    rows: int = 1,
    legend: float = 0.0,
    gap: float = 0.85,
    **shared: Any,
) -> tuple[Figure, list[Any]]:
    """Sizes are in inches. Margins are fixed: an automatic layout doubles the time to draw."""
    across, down = columns * width, rows * height + legend
    figure = Figure(figsize=(across, down))
    margins = {
        "left": 0.8 / across,
        "right": 1 - 0.15 / across,
        "bottom": (0.55 + legend) / down,
        "top": 1 - 0.3 / down,
    }
    spacing = {"wspace": gap / (width - gap), "hspace": 0.9 / (height - 0.9)}
    axes = list(
        figure.subplots(rows, columns, squeeze=False, gridspec_kw=margins | spacing, **shared).flat
    )
    for axis in axes:
        axis.spines[["top", "right"]].set_visible(False)
        axis.set_prop_cycle(color=COLOURS)
        axis.tick_params(labelsize=9)
        axis.locator_params(nbins=5)
        axis.set_title("", y=1.0)  # an automatic place costs a second layout of the ticks
    return figure, axes


def legend_below(figure: Figure, axis: Any, columns: int) -> None:
    figure.legend(
        *axis.get_legend_handles_labels(),
        loc="lower center",
        ncols=columns,
        frameon=False,
        fontsize=9,
    )


def plain_log_scale(axis: Any, *names: str) -> None:
    """Logarithmic, labelled 1, 2, 5 and not in powers of ten."""
    for name in names:
        axis.set(**{f"{name}scale": "log"})
        low, high = sorted(getattr(axis, f"get_{name}lim")())
        steps = (
            (1,)
            if high > 300 * low
            else (1, 2, 5)
            if high > 4 * low
            else (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
        )
        ticks = getattr(axis, f"{name}axis")
        is_narrow = high < 1.6 * low  # too narrow to hold several of those steps
        ticks.set_major_locator(
            MaxNLocator(5) if is_narrow else LogLocator(subs=steps, numticks=12)
        )
        ticks.set_major_formatter("{x:g}")
        ticks.set_minor_locator(NullLocator())


def plain(text: str) -> str:
    """Users' text, kept from being read as mathematics."""
    return text.replace("$", r"\$")
