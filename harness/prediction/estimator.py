"""Each model's answer for a design, calibrated where there is a fit, with what must be said."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from harness.calibration.drops import describe_drop
from harness.calibration.fitted_model import Fit, Interval
from harness.calibration.record import Calibration, DataSet
from harness.calibration.scope import RANGE_SLACK
from harness.calibration.variables import variables_of
from harness.design.dust import CutCurve
from harness.design.point import Design
from harness.models import all_models
from harness.models.base import Estimate, Model, NotApplicable
from harness.models.limitations import (
    Limitation,
    assumed_inlet,
    ignored_loading,
    ignored_roughness,
    limitations_at,
)
from harness.models.muschelknautz import loading_fallout, swept_out
from harness.prediction.error_band import Bands
from postproc.warning_codes import Code
from postproc.warning_codes.calibration import (
    CALIBRATED_DROP,
    CALIBRATED_TO_INGESTED,
    CONSTANTS_SET,
    CURVE_NOT_CALIBRATED,
    OUTSIDE_CALIBRATION,
)
from postproc.warning_codes.models import (
    MODEL_ASSUMES_INLET,
    MODEL_IGNORES_LOADING,
    MODEL_IGNORES_ROUGHNESS,
    MODEL_RANGE,
)
from postproc.warning_codes.tracking import LOADING_FALLOUT, LOADING_IGNORED

# A calibration records no range of these.
_DUST_RANGES = frozenset({"aerodynamic MMD", "GSD", "dust concentration"})
_UNRECORDED = _DUST_RANGES | {"inlet velocity"}
_CODES: dict[Limitation, Code] = {
    ignored_loading: MODEL_IGNORES_LOADING,
    ignored_roughness: MODEL_IGNORES_ROUGHNESS,
    assumed_inlet: MODEL_ASSUMES_INLET,
}
_Chosen = dict[tuple[str, str], tuple[DataSet, Fit] | None]


@dataclass(slots=True)
class ModelResult:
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
        self.velocities = {id(data): _velocity_span(data) for data in calibration.data_sets}

    def chosen_for(self, design: Design) -> _Chosen:
        shape, cfd, data_sets = design.geometry, design.cfd, self.calibration.data_sets
        loadings = tuple(data.scope.loading_gap(design) is None for data in data_sets)
        kind = (
            design.entry,
            shape.inlet,
            shape.inlets,
            cfd.turbulence_model,
            cfd.variant,
            loadings,
        )
        return self._chosen.setdefault(kind, {})

    def fit(self, chosen: _Chosen, model: Model, design: Design) -> tuple[DataSet, Fit] | None:
        key = model.name, model.quantity
        if key not in chosen:
            chosen[key] = self.calibration.fit_for(model, design)
        return chosen[key]


class _Basis:
    """What holds for every fit to one data set, at one design."""

    def __init__(
        self,
        data: DataSet,
        design: Design,
        velocities: Interval,
        variables: dict[str, float | None],
    ) -> None:
        self.data, self.design, self.bands = data, design, Bands(data, design, variables)
        self.title = data.title
        had_it = velocities[0] <= design.reynolds_number / design.geometry.diameter <= velocities[1]
        self._unsettled = _DUST_RANGES if had_it else _UNRECORDED
        outside = data.outside_range(design, variables)
        self.notes = [
            OUTSIDE_CALIBRATION(f"Outside the calibration's range: {note}.") for note in outside
        ]
        self.notes += data.warnings
        if data.level.is_ingested:
            self.notes.append(
                CALIBRATED_TO_INGESTED(
                    "The calibration is to ingested cases, whose own error is not known: "
                    "there is no error band."
                )
            )
        scope = data.scope
        is_loaded = bool(scope.loading and scope.loading[1])
        covers: dict[Limitation, Callable[[], bool]] = {
            ignored_loading: lambda: is_loaded and not scope.loading_gap(design),
            ignored_roughness: lambda: not scope.roughness_gap(design),
            assumed_inlet: lambda: not scope.inlet_gap(design),
        }
        self._limitations = [limit for limit in limitations_at(design) if not covers[limit]()]

    def left_open(self, model: Model) -> list[str]:
        """Of what the model would say without a calibration, all that the data do not settle."""
        is_settled = _UNRECORDED.isdisjoint(model.valid)
        outside = [] if is_settled else model.outside_range(self.design, self._unsettled)
        return _model_warnings(model, self.design, outside, self._limitations)


def _model_warnings(
    model: Model, design: Design, outside: list[str], limitations: list[Limitation]
) -> list[str]:
    name = model.name
    warnings = [MODEL_RANGE(f"{name}: {way}.", name) for way in outside]
    for limitation in limitations:
        if words := limitation(model, design):
            warnings.append(_CODES[limitation](f"{name}: {words}.", name))
    return warnings


def _velocity_span(data: DataSet) -> Interval:
    """Of Re/D, which stands for the velocity in a like gas; the cases record no other."""
    had = [
        case["reynolds_number"] / case["diameter_m"]
        for case in data.cases
        if case.get("reynolds_number") and case.get("diameter_m")
    ]
    return min(had, default=0.0) * (1 - RANGE_SLACK), max(had, default=0.0) * (1 + RANGE_SLACK)


class Estimator:
    """For one design. What its models share is worked out once."""

    def __init__(self, design: Design, fits: Fits | None) -> None:
        self.design, self.fits = design, fits
        self._chosen = fits.chosen_for(design) if fits else {}
        self._limitations = limitations_at(design)
        self._bases: dict[int, _Basis] = {}
        self._variables = variables_of(design) if fits else {}

    @cached_property
    def _swept(self) -> float:
        return swept_out(self.design)

    @property
    def calibration_notes(self) -> list[str]:
        """Of the data behind the answers so far; what lies outside their range comes first."""
        return [note for basis in self._bases.values() for note in basis.notes]

    def consult(self) -> None:
        """Gathers `calibration_notes` where no model is asked for an answer."""
        for model in all_models() if self.fits else ():
            assert self.fits
            if model.quantity != "vortex_exponent" and (
                found := self.fits.fit(self._chosen, model, self.design)
            ):
                self._basis(found[0])

    def _basis(self, data: DataSet) -> _Basis:
        if id(data) not in self._bases:
            assert self.fits
            self._bases[id(data)] = _Basis(
                data, self.design, self.fits.velocities[id(data)], self._variables
            )
        return self._bases[id(data)]

    def answer(self, model: Model) -> ModelResult:
        """Raises NotApplicable."""
        design, given = self.design, self.design.constants.get(model.name)
        if given:
            own = {constant.name for constant in model.constants} | set(model.settings)
            given = {name: value for name, value in given.items() if name in own}
        found = self.fits.fit(self._chosen, model, design) if self.fits and not given else None
        answer = self._calibrated(model, *found) if found else self._textbook(model, given)
        if model.quantity == "d50_um" and design.loading:
            self._account_for_fallout(answer)
        return answer

    def _textbook(self, model: Model, given: dict[str, float] | None) -> ModelResult:
        design = self.design
        estimate = model.estimate(design, given)
        if given and estimate.value <= 0:
            raise NotApplicable("it gives no positive value with the spec's constants")
        notes = _model_warnings(model, design, model.outside_range(design), self._limitations)
        if given:
            listed = ", ".join(f"{name} = {value:g}" for name, value in given.items())
            notes.append(
                CONSTANTS_SET(
                    f"{model.name}: the spec's {listed} is used, and no calibration. "
                    "The expected answer does not follow it."
                )
            )
        return ModelResult(model, estimate, notes)

    def _calibrated(self, model: Model, data: DataSet, fit: Fit) -> ModelResult:
        estimate, interval = fit.estimate(model, self.design, self._variables)
        basis = self._bases.get(id(data)) or self._basis(data)
        notes = basis.left_open(model)
        if model.quantity == "pressure_drop_pa" and data.drop in ("wall-tap", "total"):
            notes.append(
                CALIBRATED_DROP(
                    f"The calibrated drops are {describe_drop(data.drop)}, not the area-mean one."
                )
            )
        if model.quantity == "d50_um" and not model.traced:
            if data.grade:
                estimate.grade = data.grade.shape.curve(self.design, estimate.value)
            elif self.design.dust and self.design.dust.distribution:
                notes.append(
                    CURVE_NOT_CALIBRATED(
                        f"{model.name}: only the cut size is calibrated, and not the grade curve's "
                        "slope or the overall efficiency.",
                        model.name,
                    )
                )
        band = basis.bands.around(fit, estimate.value, interval)
        return ModelResult(model, estimate, notes, data, interval, band, basis.title)

    def _account_for_fallout(self, answer: ModelResult) -> None:
        """A calibrated curve stands in for the data's, and gains what is swept out, as a CFD result does.

        A textbook's stays as published. One that is traced from a rig's overall efficiencies
        already holds whatever fell out.
        """
        model, estimate, data = answer.model, answer.estimate, answer.data
        code, swept = (
            LOADING_FALLOUT,
            f"{100 * self._swept:.3g} % of the fine dust that the loading sweeps out",
        )
        if model.has_wall_friction and not (data and data.grade):
            if not (share := estimate.details.get("loading_fallout")):
                return
            words = (
                f"the overall efficiency includes the {100 * share:.4g} % of the dust, from its "
                "coarse end, that falls out above the loading limit"
            )
        elif not self._swept:
            return
        elif data is None:
            code, words = LOADING_IGNORED, f"the overall efficiency ignores the {swept}"
        elif model.traced and data.level.fidelity == "measured":
            code, words = LOADING_IGNORED, "no fall-out is added to that of the rig's loading"
        else:
            assert isinstance(estimate.grade, CutCurve)
            estimate.grade = estimate.grade.with_fallout(self._swept)
            estimate.details["loading_fallout"] = loading_fallout(self.design).share
            words = f"the overall efficiency includes the {swept}"
        answer.notes.append(code(f"{model.name}: {words}.", model.name))
