"""Fits all that the expected answer rests on, and tries it on measurements that the fit never saw."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from harness.calibration.observations import Observation
from harness.calibration.record import Calibration
from harness.models import all_models
from harness.models.real_curve import fit_logistic
from harness.prediction.levels import Levels, StandIn
from harness.prediction.trends import CUT, DROP, Trends
from harness.validation.level_fit import Point, expect, fit_level, weighted_median
from harness.validation.published import is_counted
from harness.validation.solved_figures import Figures
from harness.validation.stand_ins import choose_stand_ins
from harness.validation.tail_fit import Escape, fit_tail

Solved = Sequence[tuple[str, Observation, Figures]]
Grouping = Callable[[str, Observation], str]
# Wang fitted these to her own measurements, which could therefore not judge them.
FITTED_TO_THE_DATA = ("texas", "wang", "barth-wang")
GROUPINGS: dict[str, Grouping] = {
    "data set": lambda data_set, _: data_set,
    "laboratory": lambda data_set, point: point.remarks.get("laboratory", data_set),
}
# Nearly all the drops come from one laboratory, so their fit goes by its tables and shapes.
FITTED_BY = {DROP: "data set", CUT: "laboratory", "penetration": "laboratory"}


@dataclass(frozen=True)
class Trial:
    """A measurement, and the expected answer of a fit that never saw its group."""

    quantity: str
    command: str
    left_out: str
    data_set: str
    case: str
    entry: str
    measured: float
    value: float
    low: float
    high: float


class ExpectedFit:
    """`calibration` is to the CFD, and `checks` are further solved flows that nobody measured."""

    def __init__(self, solved: Solved, checks: Solved, calibration: Calibration) -> None:
        self._solved = [row for row in solved if is_counted(row[0])]
        self._stand_ins: dict[str, dict[str, list[StandIn]]] = {}
        for quantity in (DROP, CUT):
            flows = [
                (name, point.design, figures["values"][quantity])
                for name, point, figures in (*solved, *checks)
                if quantity in figures["values"]
            ]
            self._stand_ins[quantity] = {
                entry: choose_stand_ins(calibration, quantity, entry, flows)
                for entry in ("tangential", "axial")
            }
        self._points = {
            quantity: [
                (*row[:2], self._point(quantity, *row))
                for row in self._solved
                if quantity in row[1].values
            ]
            for quantity in (DROP, CUT)
        }
        self._levels = {q: fit_level([row[2] for row in rows]) for q, rows in self._points.items()}
        curves = [row[:2] for row in self._solved if row[1].grade]
        self._steepness = weighted_median(
            [fit_logistic(point.grade)[1] for _, point in curves], [name for name, _ in curves]
        )
        self._escapes = list(self._measured_escapes())

    @property
    def levels(self) -> Levels:
        curve, half_width = fit_tail([row[2] for row in self._escapes], self._steepness)
        return Levels(self._stand_ins, self._levels, curve, half_width)

    def trials(self) -> Iterator[Trial]:
        """The choice of a textbook model, the level and the band are all made afresh for each."""
        for quantity, left_out in ((DROP, "data set"), (DROP, "laboratory"), (CUT, "laboratory")):
            group_of, rows = GROUPINGS[left_out], self._points[quantity]
            for group in dict.fromkeys(group_of(*row[:2]) for row in rows):
                level = fit_level([row[2] for row in rows if group_of(*row[:2]) != group])
                for name, seen, point in (row for row in rows if group_of(*row[:2]) == group):
                    for source in point.trends:
                        found = expect(level, source, point)
                        yield _trial(quantity, source, left_out, name, seen, point.measured, *found)
        for group in dict.fromkeys(row[2].group for row in self._escapes):
            fitted = fit_tail([e for _, _, e in self._escapes if e.group != group], self._steepness)
            for name, seen, escape in (row for row in self._escapes if row[2].group == group):
                found = escape.expect(*fitted)
                yield _trial(
                    "penetration", escape.source, "laboratory", name, seen, escape.measured, *found
                )

    def _point(self, quantity: str, name: str, seen: Observation, figures: Figures) -> Point:
        trends = Trends(seen.design)
        found = {
            "predict": trends.of_first(self._stand_ins[quantity][seen.design.entry], quantity)[1]
        }
        if quantity in figures["values"]:
            found["run"] = trends.of_cfd(figures["values"][quantity], quantity)
        textbooks = {
            model.name: value
            for model in all_models()
            if model.quantity == quantity and model.name not in FITTED_TO_THE_DATA
            if (value := trends.of_model(model.name, quantity)) is not None
        }
        measured = math.log(seen.values.get(quantity, 1.0))
        group = GROUPINGS[FITTED_BY[quantity]](name, seen)
        return Point(group, trends.variables, measured, found, textbooks)

    def _measured_escapes(self) -> Iterator[tuple[str, Observation, Escape]]:
        """None of their laboratories measured a cut size, so that level has not seen them."""
        for name, seen, figures in self._solved:
            if "overall_efficiency" in seen.values:
                point = self._point(CUT, name, seen, figures)
                measured = math.log(1 - seen.values["overall_efficiency"])
                for source in point.trends:
                    cut = expect(self._levels[CUT], source, point)
                    yield name, seen, Escape(point.group, source, seen.design, measured, *cut)


def _trial(
    quantity: str,
    source: str,
    left_out: str,
    data_set: str,
    seen: Observation,
    measured: float,
    value: float,
    half_width: float,
) -> Trial:
    figures = map(math.exp, (measured, value, value - half_width, value + half_width))
    return Trial(quantity, source, left_out, data_set, seen.case, seen.design.entry, *figures)
