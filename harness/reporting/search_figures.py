"""The figures of a search: the two shapes, the front, the progress and each variable's effect."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from harness.optimisation.record import Effect, Optimisation, Step
from harness.optimisation.trials import front_of
from harness.reporting.findings import NAMES, SCALES, unit_of
from harness.reporting.shape_figure import plot_shapes
from postproc.plots.style import COLOURS, legend_below, panels, plain, plain_log_scale

_STYLES: dict[str, dict[str, Any]] = {
    "feasible": {"marker": "o", "color": COLOURS[0], "label": "within the limits"},
    "infeasible": {"marker": "o", "color": "0.55", "fillstyle": "none", "label": "outside them"},
    "unusable": {"marker": "x", "color": COLOURS[1], "label": "unconverged or in doubt"},
}
_MARKS: dict[str, dict[str, Any]] = {
    "start": {"marker": "s", "color": "black", "fillstyle": "none", "markersize": 10},
    "best": {"marker": "*", "color": COLOURS[4], "markeredgecolor": "black", "markersize": 15},
}
_EFFECTS_IN_A_ROW = 4


def _label(outcome: Optimisation, name: str) -> str:
    words = NAMES[name] if name == "d50_um" else NAMES[name].capitalize()
    return f"{words} ({unit_of(outcome, name).replace('um', 'µm')})"


def _value(step: Step, name: str) -> float:
    return step.number if name == "number" else SCALES[name] * step.values.get(name, np.nan)


def _scatter(axis: Any, steps: Sequence[Step], x: str, y: str) -> None:
    for verdict, style in _STYLES.items():
        shown = [
            (_value(s, x), _value(s, y)) for s in steps if s.verdict == verdict and y in s.values
        ]
        if shown:
            axis.plot(*zip(*shown, strict=True), linestyle="none", markersize=4.5, **style)


def _draw_limits(outcome: Optimisation, name: str, line: Any) -> None:
    for index, check in enumerate(c for c in outcome.limits if c.quantity == name):
        line(SCALES[name] * check.bound, color=COLOURS[1], linewidth=1, label="_" * index + "limit")


def _quantities(outcome: Optimisation) -> list[str]:
    limited = (check.quantity for check in outcome.limits if check.quantity in NAMES)
    return list(dict.fromkeys([*outcome.minimise, *limited]))


def _as_reported(outcome: Optimisation, step: Step) -> Step:
    """The start and the best were tracked again after the search."""
    for design in filter(None, [outcome.start, outcome.best]):
        if design.case == step.case:
            return replace(step, values={q: design.value(q) or x for q, x in step.values.items()})
    return step


def plot_front(outcome: Optimisation) -> Figure | None:
    """The first objective against the second, or else against what is limited."""
    y, x, *_ = dict.fromkeys([*_quantities(outcome), "pressure_drop_pa", "d50_um"])
    steps = [_as_reported(outcome, step) for step in outcome.history if {x, y} <= set(step.values)]
    sound = [(_value(s, x), _value(s, y)) for s in steps if s.verdict != "unusable"]
    if not sound:
        return None
    figure, (axis,) = panels(1, width=8.6, height=4.2, legend=0.35)
    _scatter(axis, steps, x, y)
    front = np.array([[SCALES[q] * (d.value(q) or 0) for q in (x, y)] for d in outcome.front])
    front = front if outcome.front else np.array(sound)[front_of(np.array(sound))]
    axis.plot(*front.T, color="black", linewidth=0.7, label="front", zorder=1)
    for name, design in (("start", outcome.start), ("best", outcome.best)):
        if design and (across := design.value(x)) and (up := design.value(y)):
            axis.plot(
                SCALES[x] * across, SCALES[y] * up, linestyle="none", label=name, **_MARKS[name]
            )
    _draw_limits(outcome, x, axis.axvline)
    _draw_limits(outcome, y, axis.axhline)
    axis.set(xlabel=_label(outcome, x), ylabel=_label(outcome, y))
    plain_log_scale(axis, "x", "y")
    source = "Designs by the models alone" if outcome.source == "models" else "The solved cases"
    axis.set_title(source, fontsize=10, y=1.0)
    legend_below(figure, axis, 7)
    return figure


def plot_progress(outcome: Optimisation) -> Figure:
    names = _quantities(outcome)
    figure, axes = panels(len(names), width=10.2 / max(len(names), 2), height=3.2, legend=0.35)
    for axis, name in zip(axes, names, strict=True):
        _scatter(axis, outcome.history, "number", name)
        feasible = [step for step in outcome.history if step.verdict == "feasible"]
        if name in outcome.minimise and feasible:
            least = np.minimum.accumulate([_value(step, name) for step in feasible])
            numbers = [*(step.number for step in feasible), outcome.solves]
            axis.step(
                numbers, [*least, least[-1]], "k", where="post", linewidth=0.8, label="least so far"
            )
        for step in outcome.history:
            if outcome.best and step.case == outcome.best.case:
                axis.plot(
                    step.number,
                    _value(step, name),
                    linestyle="none",
                    label="best",
                    **_MARKS["best"],
                )
        if failed := [step.number for step in outcome.history if name not in step.values]:
            along = axis.get_xaxis_transform()
            axis.plot(
                failed,
                [0.97] * len(failed),
                "v",
                color=COLOURS[1],
                transform=along,
                label="no result",
            )
        _draw_limits(outcome, name, axis.axhline)
        axis.set(
            xlabel="Solve" + (" (0: in the folder already)" if outcome.found else ""),
            ylabel=_label(outcome, name),
        )
        axis.locator_params(axis="x", integer=True)
        if name in ("penetration", "emission"):
            plain_log_scale(axis, "y")
    axes[0].set_title("As first tracked, in the order of solving", fontsize=10, y=1.0)
    _legend_of_all(figure, axes)
    return figure


def _legend_of_all(figure: Figure, axes: Sequence[Any]) -> None:
    named = {n: h for axis in axes for h, n in zip(*axis.get_legend_handles_labels(), strict=True)}
    columns = 7 if figure.get_figwidth() > 8 else 3
    figure.legend(
        named.values(), named, loc="lower center", ncols=columns, frameon=False, fontsize=9
    )


def _draw_effect(axis: Any, effect: Effect, name: str) -> None:
    models, *learnt = SCALES[name] * np.array(effect.curves[name], float)
    dots = "." if len(effect.numbers) < 20 else ""
    axis.plot(
        effect.numbers, models, f"{dots}--", color="0.4", linewidth=1, label="the models alone"
    )
    if learnt:
        axis.plot(
            effect.numbers,
            learnt[0],
            f"{dots}-",
            color=COLOURS[0],
            label="corrected by the cases (95 %)",
        )
        axis.fill_between(effect.numbers, *learnt[1:], color=COLOURS[0], alpha=0.2, linewidth=0)
    edges = np.convolve(np.pad(effect.numbers, 1, "edge"), [0.5, 0.5], "valid")
    for index in np.flatnonzero(~np.array(effect.allowed)):
        axis.axvspan(*edges[index : index + 2], color="0.92", zorder=0, label="barred")
    if all(number % 1 == 0 for number in effect.numbers):
        axis.locator_params(axis="x", integer=True)
    height = (learnt[0] if learnt else models)[effect.numbers.index(effect.best)]
    axis.plot(effect.best, height, linestyle="none", label="best", clip_on=False, **_MARKS["best"])
    axis.set_xlabel(
        plain(effect.key.partition(".")[2] + (f" ({effect.unit})" if effect.unit else ""))
    )


def plot_effects(outcome: Optimisation, effects: Sequence[Effect]) -> Figure:
    names, count = list(effects[0].curves), len(effects)
    figure, axes = panels(
        count,
        rows=len(names),
        width=max(2.55, 5.6 / count),
        height=2.6,
        legend=0.45,
        gap=0.3,
        sharey="row",
    )
    for row, name in enumerate(names):
        for axis, effect in zip(axes[row * count :], effects, strict=False):
            _draw_effect(axis, effect, name)
            _draw_limits(outcome, name, axis.axhline)
        axes[row * count].set_ylabel(_label(outcome, name))
        if name in ("penetration", "emission"):
            plain_log_scale(axes[row * count], "y")
    axes[0].set_title(
        "Each variable's effect, with the others as in the best", fontsize=10, y=1.0, loc="left"
    )
    _legend_of_all(figure, axes)
    return figure


def search_figures(outcome: Optimisation) -> dict[str, Figure]:
    figures = {
        "shapes": plot_shapes(outcome.shapes) if outcome.shapes else None,
        "front": plot_front(outcome),
        "progress": plot_progress(outcome) if outcome.solves else None,
    }
    for page, first in enumerate(range(0, len(outcome.effects), _EFFECTS_IN_A_ROW), 1):
        figures[f"effects-{page}"] = plot_effects(
            outcome, outcome.effects[first : first + _EFFECTS_IN_A_ROW]
        )
    return {name: figure for name, figure in figures.items() if figure}
