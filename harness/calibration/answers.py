"""Each model's answer for a design, calibrated where there is a fit, with what must be said."""

from dataclasses import dataclass
from functools import cached_property

from harness.calibration.drops import describe_drop
from harness.calibration.fitted_model import Fit, Interval
from harness.calibration.record import Calibration, DataSet
from harness.calibration.variables import VARIABLES
from harness.calibration.whole_error import Bands
from harness.design.dust import CutCurve
from harness.design.point import Design
from harness.models.base import Estimate, Model
from harness.models.limitations import assumed_inlet, ignored_loading, ignored_roughness
from harness.models.muschelknautz import loading_fallout

_Chosen = dict[tuple[str, str], tuple[DataSet, Fit] | None]


@dataclass(slots=True)
class Answer:
    """In SI. `data` is what the model was calibrated to, and `interval` the fit's own."""

    model: Model
    estimate: Estimate
    notes: list[str]
    data: DataSet | None = None
    interval: Interval | None = None
    band: Interval | None = None
    title: str = ""


class Fits:
    """Remembers which fits a calibration chose, for the next design of the same kind."""

    def __init__(self, calibration: Calibration) -> None:
        self.calibration = calibration
        self._chosen: dict[object, _Chosen] = {}

    def chosen_for(self, design: Design) -> _Chosen:
        shape, data_sets = design.geometry, self.calibration.data_sets
        loadings = tuple(data.scope.loading_gap(design) is None for data in data_sets)
        kind = (design.entry, shape.inlet, shape.inlets, design.cfd.turbulence_model, loadings)
        return self._chosen.setdefault(kind, {})


class _Basis:
    """What holds for every fit to one data set, at one design."""

    def __init__(self, data: DataSet, design: Design) -> None:
        self.data, self.design, self.bands = data, design, Bands(data, design)
        self.title = data.title
        outside = data.outside_range(design)
        self.notes = [f"Outside the calibration's range: {note}." for note in outside]
        self.notes += data.warnings
        if data.level.is_ingested:
            self.notes.append(
                "The calibration is to ingested cases, whose own error is not known: "
                "there is no error band."
            )
        scope = data.scope
        is_loaded = bool(scope.loading and scope.loading[1])
        covered = {
            ignored_loading: is_loaded and not scope.loading_gap(design),
            ignored_roughness: not scope.roughness_gap(design),
            assumed_inlet: not scope.inlet_gap(design),
        }
        self.limitations = [limit for limit, is_covered in covered.items() if not is_covered]

    def ranges_left(self, model: Model) -> list[str]:
        """Of the model's own, those that the calibration's ranges do not stand in for."""
        unrecorded = ("aerodynamic MMD", "GSD", "dust concentration")
        notes = model.outside_range(self.design, unrecorded)
        too_far = model.outside_range(self.design, ("inlet velocity",))
        return notes + too_far if too_far and not self._had_the_velocity else notes

    @cached_property
    def _had_the_velocity(self) -> bool:
        """Judged by Re/D, which is the velocity in a like gas; the cases record no other."""
        had = [
            case["reynolds_number"] / case["diameter_m"]
            for case in self.data.cases
            if case.get("reynolds_number") and case.get("diameter_m")
        ]
        has = self.design.reynolds_number / self.design.geometry.diameter
        return bool(had) and 0.98 * min(had) <= has <= 1.02 * max(had)


class Estimator:
    """For one design. What its models share is worked out once."""

    def __init__(self, design: Design, fits: Fits | None) -> None:
        self.design, self.fits = design, fits
        self._chosen = fits.chosen_for(design) if fits else {}
        self._bases: dict[int, _Basis] = {}
        self._variables = {name: of(design) for name, of in VARIABLES.items()} if fits else {}

    @cached_property
    def _fallout(self) -> float:
        return loading_fallout(self.design)

    @property
    def calibration_notes(self) -> list[str]:
        """Of the data behind the answers so far; what lies outside their range comes first."""
        return [note for basis in self._bases.values() for note in basis.notes]

    def answer(self, model: Model) -> Answer:
        """Raises NotApplicable."""
        found = self._fit(model)
        answer = self._calibrated(model, *found) if found else self._textbook(model)
        if model.quantity == "d50_um" and self._fallout:
            self._account_for_fallout(answer)
        return answer

    def _fit(self, model: Model) -> tuple[DataSet, Fit] | None:
        key = model.name, model.quantity
        if self.fits and key not in self._chosen:
            self._chosen[key] = self.fits.calibration.fit_for(model, self.design)
        return self._chosen.get(key)

    def _textbook(self, model: Model) -> Answer:
        design = self.design
        estimate = model.estimate(design)
        notes = (
            *model.outside_range(design),
            ignored_loading(model, design),
            ignored_roughness(model, design),
            assumed_inlet(model, design),
        )
        return Answer(model, estimate, [f"{model.name}: {note}." for note in notes if note])

    def _calibrated(self, model: Model, data: DataSet, fit: Fit) -> Answer:
        estimate, interval = fit.estimate(model, self.design, self._variables)
        basis = self._bases.get(id(data))
        if basis is None:
            basis = self._bases[id(data)] = _Basis(data, self.design)
        left = basis.ranges_left(model) + [limit(model, self.design) for limit in basis.limitations]
        notes = [f"{model.name}: {note}." for note in left if note]
        if model.quantity == "pressure_drop_pa" and data.drop in ("wall-tap", "total"):
            notes.append(
                f"The calibrated drops are {describe_drop(data.drop)}, not the area-mean one."
            )
        band = basis.bands.around(fit, estimate.value, interval)
        return Answer(model, estimate, notes, data, interval, band, basis.title)

    def _account_for_fallout(self, answer: Answer) -> None:
        """A calibrated curve stands in for the data's, and gains the fall-out as a CFD result does.

        A textbook's stays as published. A traced one is fitted to overall efficiencies, which
        hold whatever fell out.
        """
        model, estimate = answer.model, answer.estimate
        share = f"{100 * self._fallout:.4g} % of the dust that falls out above the loading limit"
        if (model.has_wall_friction or answer.data) and not model.traced:
            assert isinstance(estimate.grade, CutCurve)
            estimate.grade = estimate.grade.with_fallout(self._fallout)
            estimate.details["loading_fallout"] = self._fallout
            answer.notes.append(f"{model.name}: the overall efficiency includes the {share}.")
        else:
            answer.notes.append(f"{model.name}: the overall efficiency ignores the {share}.")
