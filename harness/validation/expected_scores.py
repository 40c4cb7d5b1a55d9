"""Scores the expected answer beside the best textbook model, and `predict` against `run`."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, median

from harness.calibration.record import Calibration
from harness.models import all_models
from harness.prediction.expectation import Expecter
from harness.prediction.figures import Computed
from harness.prediction.levels import Levels
from harness.prediction.trends import CUT, DROP
from harness.resources import CASES
from harness.results.expected import value_of
from harness.spec.loading import load_specs
from harness.validation.expected_fit import FITTED_TO_THE_DATA, Trial

# By data set, case and quantity: each textbook model's value.
Textbooks = dict[tuple[str, str, str], dict[str, float]]


@dataclass(frozen=True)
class ExpectedScore:
    """On measurements that were left out of the fit. `entry` is "all" where they are not split.

    `median_ratio` is expected over measured, `median_factor` the same whichever is larger, and
    `typical_band` the median of the bands' high end over the value. `textbook` is the model with
    the least error on the same points, which is chosen with all of them in view.
    """

    quantity: str
    entry: str
    command: str
    left_out: str
    points: int
    mean_error: float
    median_ratio: float
    median_factor: float
    covered: int
    typical_band: float
    textbook: str | None
    textbook_mean_error: float | None
    textbook_median_factor: float | None


@dataclass(frozen=True)
class Agreement:
    """Of `predict` and `run` over the shapes of the shipped calibration, as shares."""

    quantity: str
    shapes: int
    median_difference: float
    worst_difference: float


def _factor(value: float, measured: float) -> float:
    return max(value / measured, measured / max(value, 1e-12))


def expected_scores(trials: Sequence[Trial], textbooks: Textbooks) -> list[ExpectedScore]:
    groups = defaultdict(list)
    for trial in trials:
        for entry in ("all", trial.entry) if trial.quantity == DROP else ("all",):
            groups[trial.quantity, trial.left_out, entry, trial.command].append(trial)
    return [
        ExpectedScore(
            quantity,
            entry,
            command,
            left_out,
            len(own),
            fmean(abs(t.value / t.measured - 1) for t in own),
            median(t.value / t.measured for t in own),
            median(_factor(t.value, t.measured) for t in own),
            sum(t.low <= t.measured <= t.high for t in own),
            median(t.high / t.value for t in own),
            *_best_textbook(own, textbooks),
        )
        for (quantity, left_out, entry, command), own in groups.items()
    ]


def _best_textbook(
    trials: Sequence[Trial], textbooks: Textbooks
) -> tuple[str | None, float | None, float | None]:
    given = [textbooks[t.data_set, t.case, t.quantity] for t in trials]
    found = {}
    for name in {model.name for model in all_models()}.difference(FITTED_TO_THE_DATA).intersection(
        *given
    ):
        pairs = [(values[name], t.measured) for values, t in zip(given, trials, strict=True)]
        found[name] = (
            fmean(abs(x / seen - 1) for x, seen in pairs),
            median(_factor(*p) for p in pairs),
        )
    by_factor = trials[0].quantity == "penetration"
    best = min(sorted(found), key=lambda name: found[name][by_factor], default=None)
    return (best, *found[best]) if best else (None, None, None)


def agreements(calibration: Calibration, levels: Levels) -> Iterator[Agreement]:
    """The calibration keeps each shape's CFD figures, so nothing is solved."""
    solved = {case["case"]: case for data in calibration.data_sets for case in data.cases}
    expecter, differences = Expecter(levels=levels), defaultdict(list)
    for design in load_specs(sorted(CASES.glob("campaign-*.toml"))):
        case = solved.get(design.name, {})
        if computed := {name: Computed(case[name], 0.0) for name in (DROP, CUT) if case.get(name)}:
            answers = expecter.of_design(design).answer, expecter.of_design(design, computed).answer
            for name in [*computed, *(["penetration"] if CUT in computed else [])]:
                predicted, run = (value_of(answer, name) or math.nan for answer in answers)
                differences[name].append(abs(predicted / run - 1))
    for name, own in differences.items():
        yield Agreement(name, len(own), median(own), max(own))
