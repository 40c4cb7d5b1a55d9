"""Writes validation.html."""

import math
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from harness.reporting.html import embedded, write_page
from harness.validation import installation
from harness.validation.expected_fit import FITTED_BY
from harness.validation.scores import WALL_TAP, CurveComparison, Validation
from postproc.plots.style import COLOURS, legend_below, panels, plain_log_scale

# Efficiencies crowd against 100 %, so what gets through is plotted.
_PANELS = {
    "pressure_drop_pa": ("pressure drop (Pa)", "shepherd-lapple"),
    "d50_um": ("d50 (µm)", "iozia-leith"),
    "overall_efficiency": ("dust not caught (%)", "iozia-leith"),
}


def plot_validation(validation: Validation) -> Figure:
    figure, axes = panels(3, height=3.5, legend=0.3)
    for axis, (quantity, (label, model)) in zip(axes, _PANELS.items(), strict=True):
        points = [point for point in validation.comparisons if point.quantity == quantity]
        styles = {
            model: ("textbook model", "+", "0.5"),
            f"{model} calibrated": ("calibrated model", "x", COLOURS[1]),
            WALL_TAP: ("CFD, wall tap", "v", COLOURS[2]),
            "cfd": ("CFD", "o", COLOURS[0]),
        }
        for method, (name, marker, colour) in styles.items():
            pairs = np.array(
                [
                    (p.measured, p.predicted.get(method, np.nan))
                    for p in points
                    if not (p.used_in_fit and "calibrated" in method)
                ]
            ).reshape(-1, 2)
            pairs = (
                np.maximum(100 * (1 - pairs), 0.01) if quantity == "overall_efficiency" else pairs
            )
            axis.plot(*pairs.T, marker, color=colour, markersize=4.5, label=name)
        ends = np.array([0.9, 1.1]) * np.sort(pairs[:, 0])[[0, -1]]
        axis.fill_between(ends, 0.8 * ends, 1.2 * ends, color="0.92", zorder=0, label="within 20 %")
        axis.set(xlabel=f"Measured {label}", ylabel="Predicted")
        axis.set_title(f"CFD and {model}", fontsize=10, y=1.0)
        plain_log_scale(axis, "x", "y")
    legend_below(figure, axes[0], 5)
    return figure


def plot_expected(validation: Validation) -> Figure:
    """Each measurement against the answer of a fit that never saw its group, with `run`'s range."""
    figure, axes = panels(3, height=3.5, legend=0.3)
    labels = {
        "pressure_drop_pa": "pressure drop (Pa)",
        "d50_um": "d50 (µm)",
        "penetration": "dust that escapes (%)",
    }
    for axis, (quantity, label) in zip(axes, labels.items(), strict=True):
        own = [
            t
            for t in validation.trials
            if (t.quantity, t.left_out) == (quantity, FITTED_BY[quantity])
        ]
        scale = 100 if quantity == "penetration" else 1
        for command, marker, colour in (("predict", "x", COLOURS[1]), ("run", "o", COLOURS[0])):
            rows = [(t.measured, t.value, t.low, t.high) for t in own if t.command == command]
            measured, value, low, high = scale * np.array(rows).reshape(-1, 4).T
            axis.plot(measured, value, marker, color=colour, markersize=4, label=command)
            if command == "run":
                axis.vlines(measured, low, high, color="0.8", zorder=0, label="95 % range of run")
        ends = scale * np.array([min(t.measured for t in own), max(t.measured for t in own)])
        axis.plot(ends, ends, color="black", linewidth=0.7, label="equal")
        axis.set(xlabel=f"Measured {label}", ylabel="Expected")
        plain_log_scale(axis, "x", "y")
    legend_below(figure, axes[0], 4)
    return figure


def plot_curves(curves: Sequence[CurveComparison]) -> Figure:
    figure, axes = panels(4, rows=math.ceil(len(curves) / 4), width=2.55, height=2.2, legend=0.3)
    for axis, curve in zip(axes, curves, strict=False):
        sizes = curve.diameter_um
        axis.plot(sizes, 100 * np.array(curve.measured), "ko", markersize=3.5, label="measured")
        tracked = curve.predicted.get("cfd", [np.nan] * len(sizes))
        axis.plot(sizes, 100 * np.array(tracked), color=COLOURS[0], label="tracked in the CFD")
        axis.set(xlabel="Diameter (µm)", ylabel="Collected (%)", ylim=(-3, 103))
        axis.set_title(curve.case, fontsize=10, y=1.0)
        plain_log_scale(axis, "x")
    for axis in axes[len(curves) :]:
        axis.set_visible(False)
    legend_below(figure, axes[0], 2)
    return figure


def write_validation(path: Path, validation: Validation) -> None:
    groups = [
        list(scores)
        for _, scores in groupby(validation.scores, lambda score: (score.data_set, score.quantity))
    ]
    write_page(
        path,
        "validation.html.j2",
        validation=validation,
        groups=groups,
        installation=installation,
        installed=[drop.row() for drop in validation.installation],
        expected=embedded(plot_expected(validation)),
        picture=embedded(plot_validation(validation)),
        curves=embedded(plot_curves(validation.curves)) if validation.curves else None,
    )
