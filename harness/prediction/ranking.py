"""Filters and ranks many predictions, by one model of the drop and one of the efficiency."""

import math
import operator
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from harness.calibration.record import Calibration
from harness.design.families import DIMENSIONS
from harness.design.point import Design
from harness.models import all_models
from harness.prediction.record import Prediction
from harness.prediction.targets import efficiency_in_si, model_named, whole_number
from harness.spec.document import MOST_CASES
from harness.spec.fields import si_value, suggest
from postproc.errors import InputError

# The one that takes every inlet, the loading and the roughness.
GENERAL_MODEL = "muschelknautz"
# Each figure's kind of quantity.
FIGURES = {
    "d50": "length",
    "pressure_drop": "pressure",
    "efficiency": "share",
    "inlet_velocity": "velocity",
    "saltation_ratio": "share",
    **dict.fromkeys(("diameter", *DIMENSIONS), "length"),
}
_ALIASES = {
    "drop": "pressure_drop",
    "overall_efficiency": "efficiency",
    "velocity": "inlet_velocity",
}
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_CONDITION = re.compile(r"([^<>=]+)([<>]=?)([^<>=]+)")
Row = TypeVar("Row")


@dataclass
class Selected(Generic[Row]):
    """`passed` counts the cases that met the conditions, and `unknown` those that lack a figure."""

    rows: list[Row] = field(default_factory=list)
    passed: int = 0
    unknown: int = 0


class Ranking:
    def __init__(
        self,
        designs: Sequence[Design],
        calibration: Calibration | None,
        *,
        sort: str | None = None,
        where: str | Sequence[str] = (),
        top: int | None = None,
        pressure_model: str | None = None,
        efficiency_model: str | None = None,
    ) -> None:
        self.sort = None if sort is None else _figure_named(sort, "sort")
        self.top = whole_number(top, "top", MOST_CASES)
        if top and not sort:
            raise InputError("top needs something to rank by: add a sort, such as d50.")
        self.where = list(where) if isinstance(where, list | tuple) else [str(where)]
        self._conditions = [_condition(str(text)) for text in self.where]
        given = {"pressure_drop_pa": pressure_model, "d50_um": efficiency_model}
        self.is_asked = bool(sort or self.where or any(given.values()))
        self.models = {
            quantity: model_named(name, quantity).name
            if name
            else _best_model(quantity, designs, calibration)
            for quantity, name in given.items()
        }

    def figure(self, case: Prediction, name: str) -> float | None:
        """In SI."""
        if name == "pressure_drop":
            return case.pressure_drop_pa[self.models["pressure_drop_pa"]]
        if name == "efficiency":
            return case.overall_efficiency[self.models["d50_um"]]
        if name == "d50":
            size = case.d50_um[self.models["d50_um"]]
            return size and 1e-6 * size
        if name == "saltation_ratio":
            return case.saltation_ratio
        return case.parameters.get(f"{name}_m_s" if name == "inlet_velocity" else f"{name}_m")

    def select(
        self, cases: Iterable[Prediction], row_of: Callable[[Prediction], Row]
    ) -> Selected[Row]:
        """Keeps only each case's row, since thousands of whole predictions fill the memory.

        The highest efficiency comes first, and the least of anything else.
        """
        needed = dict.fromkeys(filter(None, [self.sort, *(c[0] for c in self._conditions)]))
        kept, seen, unknown = [], 0, 0
        for case in cases:
            seen += 1
            figures = {n: value for n in needed if (value := self.figure(case, n)) is not None}
            if len(figures) < len(needed):
                unknown += 1
            elif all(holds(figures[name], limit) for name, holds, limit in self._conditions):
                case.ranked_by = dict(self.models) if self.is_asked else {}
                kept.append((figures.get(self.sort or "", 0.0), row_of(case)))
        if unknown == seen:
            raise InputError(
                f"No case has {' and '.join(needed)} by {' and '.join(dict.fromkeys(self.models.values()))}. "
                "A cut size needs the dust's density, an efficiency its sizes too, and the model "
                "must apply to the cyclone."
            )
        kept.sort(key=operator.itemgetter(0), reverse=self.sort == "efficiency")
        return Selected([row for _, row in kept[: self.top]], len(kept), unknown)


def _best_model(quantity: str, designs: Sequence[Design], calibration: Calibration | None) -> str:
    """The calibration's most accurate, unless its data lack some design's inlet, dust or walls."""
    fits = {
        model.name: found
        for model in all_models()
        if calibration and model.quantity == quantity and not model.traced
        if (found := calibration.fit_for(model, designs[0]))
    }
    if not fits:
        return GENERAL_MODEL
    best = min(fits, key=lambda name: fits[name][1].left_out_error or math.inf)
    data = fits[best][0]
    is_covered = all(d.entry == data.entry and not data.scope.gaps(d) for d in designs)
    return best if is_covered else GENERAL_MODEL


def _figure_named(given: object, place: str) -> str:
    name = re.sub(r"[ -]+", "_", str(given).strip().lower()).removeprefix("cyclone.")
    name = _ALIASES.get(name, name)
    if name not in FIGURES:
        raise InputError(f'{place}: there is no figure named "{given}"; {suggest(name, FIGURES)}')
    return name


def _condition(text: str) -> tuple[str, Callable[[float, float], bool], float]:
    place = f'where "{text}"'
    parts = _CONDITION.fullmatch(text.replace("≤", "<=").replace("≥", ">="))
    if parts is None:
        raise InputError(
            f'{place}: write one figure, one of < <= > >=, and a value, as in "pressure_drop < 1 kPa". '
            "Give each further condition on its own."
        )
    name, value = _figure_named(parts[1].strip(), place), parts[3].strip()
    if name == "efficiency":
        limit = efficiency_in_si(value, f"{place}: efficiency")
    else:
        limit = si_value(value, FIGURES[name], f"{place}: {name}")
    return name, _COMPARISONS[parts[2]], limit
