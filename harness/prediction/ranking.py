"""Filters and ranks many predictions, by the expected answer or by the models that are named."""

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
from harness.prediction.fan import fan_pressure
from harness.prediction.record import Prediction
from harness.prediction.targets import (
    EXPECTED,
    efficiency_in_si,
    emission_limit,
    model_named,
    whole_number,
)
from harness.prediction.trends import GENERAL_MODEL
from harness.results.expected import value_of
from harness.spec.document import MOST_CASES
from harness.spec.emission import Emission, inlet_unit
from harness.spec.fields import si_value, suggest
from postproc.errors import InputError

# Each figure's kind of quantity.
FIGURES = {
    "d50": "length",
    "pressure_drop": "pressure",
    "fan_pressure": "pressure",
    "efficiency": "share",
    "penetration": "share",
    "emission": "emission",
    "inlet_velocity": "velocity",
    "saltation_ratio": "share",
    **dict.fromkeys(("diameter", *DIMENSIONS), "length"),
}
_RESULTS = ("d50", "pressure_drop", "fan_pressure", "efficiency", "penetration", "emission")
_ALIASES = {
    "drop": "pressure_drop",
    "overall_efficiency": "efficiency",
    "velocity": "inlet_velocity",
}
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_OTHER = {"value": "value", "low": "high", "high": "low"}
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
        whole_band: bool = False,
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
            quantity: _model_for(name, quantity, designs, calibration, any(given.values()))
            for quantity, name in given.items()
        }
        self.is_by_expected = set(self.models.values()) == {EXPECTED}
        self.whole_band, self._designs = whole_band, {design.name: design for design in designs}
        self.emission_unit = inlet_unit(designs[0])
        if whole_band and not (
            self.is_by_expected and any(c[0] in _RESULTS for c in self._conditions)
        ):
            raise InputError(
                "whole_band holds the expected answer's range to a condition: give one on a result, "
                'such as "emission < 150 mg/Nm3", and name no model.'
            )

    def figure(self, case: Prediction, name: str, end: str = "value") -> float | None:
        """In SI, or for an emission in the first case's unit. Only an expected one has other ends."""
        if name == "saltation_ratio":
            return case.saltation_ratio
        if name not in _RESULTS:
            return case.parameters.get(f"{name}_m_s" if name == "inlet_velocity" else f"{name}_m")
        if name in ("pressure_drop", "fan_pressure"):
            return self._pressure(case, name, end)
        model = self.models["d50_um"]
        if name == "d50":
            size = (
                value_of(case.expected, "d50_um", end) if model == EXPECTED else case.d50_um[model]
            )
            return size and 1e-6 * size
        if model == EXPECTED:
            left = value_of(
                case.expected, "penetration", _OTHER[end] if name == "efficiency" else end
            )
        elif (caught := case.overall_efficiency[model]) is None or name == "efficiency":
            return caught
        else:
            left = 1 - caught
        if left is None or name == "penetration":
            return left
        if name == "efficiency":
            return 1 - left
        return left / Emission(1.0, self.emission_unit).as_penetration(self._designs[case.case])

    def _pressure(self, case: Prediction, name: str, end: str) -> float | None:
        model = self.models["pressure_drop_pa"]
        if model == EXPECTED:
            return value_of(case.expected, f"{name}_pa", end)
        if (drop := case.pressure_drop_pa[model]) is None or name == "pressure_drop":
            return drop
        return fan_pressure(self._designs[case.case], drop)

    def _meets(self, case: Prediction, name: str, sign: str, limit: float | Emission) -> bool:
        end = "value" if not self.whole_band else "high" if sign.startswith("<") else "low"
        if isinstance(limit, Emission):
            name, limit = "penetration", limit.as_penetration(self._designs[case.case])
        return bool(_COMPARISONS[sign](self.figure(case, name, end) or 0.0, limit))

    def _mark(self, case: Prediction) -> None:
        """So that each name in `ranked_by` is a key of the case's own tables."""
        case.ranked_by = dict(self.models)
        if self.models["pressure_drop_pa"] == EXPECTED:
            case.pressure_drop_pa[EXPECTED] = self.figure(case, "pressure_drop")
        if self.models["d50_um"] == EXPECTED:
            case.d50_um[EXPECTED] = value_of(case.expected, "d50_um")
            case.overall_efficiency[EXPECTED] = self.figure(case, "efficiency")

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
            elif all(self._meets(case, *condition) for condition in self._conditions):
                if self.is_asked:
                    self._mark(case)
                kept.append((figures.get(self.sort or "", 0.0), row_of(case)))
        if unknown == seen:
            raise InputError(
                f"No case has {' and '.join(needed)} by {' and '.join(dict.fromkeys(self.models.values()))}. "
                "A cut size needs the dust's density, an efficiency its sizes too, and the model "
                "must apply to the cyclone."
            )
        kept.sort(key=operator.itemgetter(0), reverse=self.sort == "efficiency")
        return Selected([row for _, row in kept[: self.top]], len(kept), unknown)


def _model_for(
    name: str | None,
    quantity: str,
    designs: Sequence[Design],
    calibration: Calibration | None,
    is_one_named: bool,
) -> str:
    """Beside a named model, the other figure comes from a model too."""
    if name:
        return model.name if (model := model_named(name, quantity)) else EXPECTED
    return _best_model(quantity, designs, calibration) if is_one_named else EXPECTED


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


def _condition(text: str) -> tuple[str, str, float | Emission]:
    place = f'where "{text}"'
    parts = _CONDITION.fullmatch(text.replace("≤", "<=").replace("≥", ">="))
    if parts is None:
        raise InputError(
            f'{place}: write one figure, one of < <= > >=, and a value, as in "pressure_drop < 1 kPa". '
            "Give each further condition on its own."
        )
    name, value = _figure_named(parts[1].strip(), place), parts[3].strip()
    if name == "emission":
        return name, parts[2], emission_limit(value, f"{place}: emission")
    if name in ("efficiency", "penetration"):
        limit = efficiency_in_si(value, f"{place}: {name}")
    else:
        limit = si_value(value, FIGURES[name], f"{place}: {name}")
    return name, parts[2], limit
