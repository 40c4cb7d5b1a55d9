"""How far each method is from published measurements."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from statistics import fmean
from typing import Any

import numpy as np

from harness.calibration.observations import Observation
from harness.calibration.record import Calibration
from harness.models import all_models
from harness.models.base import NotApplicable
from harness.prediction.side_by_side import predict_design
from harness.validation.expected_fit import Trial
from harness.validation.expected_scores import Agreement, ExpectedScore, Textbooks
from harness.validation.installation import InstalledDrop
from harness.validation.model_error import Coverage
from harness.validation.published import TAPS, is_counted
from harness.validation.solved_figures import Figures
from harness.validation.swirl_checks import SOURCES

WALL_TAP = "cfd, wall tap"
TOTALS = {
    "pressure_drop_pa": "All pressure drops, 10 m/s and above in table 14",
    "d50_um": "All cut sizes",
    "grade_efficiency": "All grade curves",
}


@dataclass(frozen=True)
class Comparison:
    """`predicted` is keyed by method: "cfd", a model's name, or that with " calibrated".

    For a drop, "cfd" is the area-mean one and "cfd, wall tap" the other; `tap` is the rig's.
    """

    data_set: str
    case: str
    quantity: str
    measured: float
    predicted: dict[str, float]
    used_in_fit: bool
    tap: str | None = None

    def error(self, method: str) -> float:
        """Relative; for an efficiency, the plain difference."""
        difference = self.predicted[method] - self.measured
        return difference if self.quantity == "overall_efficiency" else difference / self.measured


@dataclass(frozen=True)
class CurveComparison:
    """A measured grade curve, and each method's efficiencies at its sizes."""

    data_set: str
    case: str
    diameter_um: list[float]
    measured: list[float]
    predicted: dict[str, list[float]]


@dataclass(frozen=True)
class Score:
    data_set: str
    quantity: str
    method: str
    points: int
    bias: float
    mean_error: float
    worst_error: float


@dataclass(frozen=True)
class Validation:
    """`expected` scores the expected answer on `trials`. `bands` are those of the computed values."""

    comparisons: list[Comparison]
    scores: list[Score]
    notes: list[str]
    curves: list[CurveComparison] = field(default_factory=list)
    bands: list[Coverage] = field(default_factory=list)
    expected: list[ExpectedScore] = field(default_factory=list)
    trials: list[Trial] = field(default_factory=list)
    agreement: list[Agreement] = field(default_factory=list)
    installation: list[InstalledDrop] = field(default_factory=list)

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return asdict(self)


def compare(
    data_set: str, point: Observation, cfd: dict[str, float], fitted: Calibration | None
) -> Iterator[Comparison]:
    """Each quantity of a published point, beside the CFD's and every model's value of it."""
    textbook, calibrated = predict_design(point.design), predict_design(point.design, fitted)
    seen = {
        case["fingerprint"] for data in (fitted.data_sets if fitted else []) for case in data.cases
    }
    for quantity, measured in point.values.items():
        fitted_here = calibrated.calibrated.get(
            "d50_um" if quantity == "overall_efficiency" else quantity, {}
        )
        is_drop = quantity == "pressure_drop_pa"
        wall_tap = cfd.get("pressure_drop_wall_tap_pa") if is_drop else None
        predicted = {"cfd": cfd.get(quantity), WALL_TAP: wall_tap} | getattr(textbook, quantity)
        predicted |= {
            f"{name} calibrated": value
            for name, value in getattr(calibrated, quantity).items()
            if name in fitted_here
        }
        alone = replace(point, values={quantity: measured})
        yield Comparison(
            data_set,
            point.case,
            quantity,
            measured,
            {method: value for method, value in predicted.items() if value is not None},
            used_in_fit=point.fingerprint in seen or alone.fingerprint in seen,
            tap=TAPS.get(point.remarks.get("laboratory", "")) if is_drop else None,
        )


def textbooks_of(comparisons: Sequence[Comparison]) -> Textbooks:
    """An efficiency is turned into the share that escapes."""
    found: Textbooks = {}
    for c in comparisons:
        if c.quantity == "overall_efficiency":
            found[c.data_set, c.case, "penetration"] = {m: 1 - x for m, x in c.predicted.items()}
        else:
            found[c.data_set, c.case, c.quantity] = c.predicted
    return found


def compare_swirl(point: Observation, cfd: dict[str, float]) -> Iterator[Comparison]:
    """`measured` is here a published fit to measurements."""
    for quantity, value in point.values.items():
        predicted = {"cfd": cfd[quantity]} if quantity in cfd else {}
        yield Comparison(SOURCES[quantity], point.case, quantity, value, predicted, False)


def compare_curve(data_set: str, point: Observation, cfd: Figures) -> CurveComparison:
    sizes, measured = np.array(point.grade).T
    predicted = {"cfd": cfd["grade_efficiency"]} if "grade_efficiency" in cfd else {}
    for model in all_models():
        with suppress(NotApplicable):
            if model.quantity == "d50_um" and (grade := model.estimate(point.design).grade):
                predicted[model.name] = grade(1e-6 * sizes).tolist()
    return CurveComparison(data_set, point.case, sizes.tolist(), measured.tolist(), predicted)


def validation_of(
    comparisons: list[Comparison],
    notes: list[str],
    curves: Sequence[CurveComparison] = (),
    bands: Sequence[Coverage] = (),
) -> Validation:
    """Adds the scores, and notes on what they may not be taken for."""
    caveats = [
        "No source says enough of its pressure tap, so every drop is set beside both the CFD's "
        'area-mean drop ("cfd") and its wall-tap drop. '
        + " ".join(f"{laboratory}: {tap}." for laboratory, tap in TAPS.items()),
        "Wang fitted the texas, wang and barth-wang constants to her own data, so their agreement with it is no validation.",
    ]
    if used := sum(comparison.used_in_fit for comparison in comparisons):
        caveats.insert(
            0,
            f"{used} measurements were in the calibration, and do not count toward the calibrated models' scores.",
        )
    scores = _scores(comparisons, curves)
    return Validation(comparisons, scores, notes + caveats, list(curves), list(bands))


def _with_total(data_set: str, quantity: str) -> list[str]:
    return (
        [data_set, TOTALS[quantity]] if quantity in TOTALS and is_counted(data_set) else [data_set]
    )


def _scores(comparisons: list[Comparison], curves: Sequence[CurveComparison]) -> list[Score]:
    errors = defaultdict(list)
    for point in comparisons:
        for method in point.predicted:
            if not (point.used_in_fit and method.endswith("calibrated")):
                for data_set in _with_total(point.data_set, point.quantity):
                    errors[data_set, point.quantity, method].append(point.error(method))
    for curve in curves:
        for method, shares in curve.predicted.items():
            for data_set in _with_total(curve.data_set, "grade_efficiency"):
                differences = np.subtract(shares, curve.measured).tolist()
                errors[data_set, "grade_efficiency", method] += differences
    return [
        Score(*key, len(e), fmean(e), fmean(map(abs, e)), max(e, key=abs))
        for key, e in sorted(errors.items(), key=lambda item: item[0][1::-1])
    ]
