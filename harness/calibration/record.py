"""A calibration as it is stored: its data sets, each with its fits."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from os import PathLike
from typing import Any

from harness.calibration.drops import Drop
from harness.calibration.fitted_model import Fit, Interval
from harness.calibration.grade_fit import GradeFit
from harness.calibration.scope import RANGE_SLACK, Scope, ducts_of
from harness.calibration.variables import variables_of
from harness.design.point import Design
from harness.files import write_versioned
from harness.models.base import Model, ModelOutput
from harness.results.listing import frame_of
from harness.results.numerics import FROM_EARLIER_NUMERICS, is_earlier
from harness.spec.arguments import path_of
from postproc.errors import InputError
from postproc.warning_codes.cfd import EARLIER_NUMERICS
from postproc.warning_codes.stored import warning_lists

FORMAT_VERSION = 4
EARLIER_CALIBRATION = EARLIER_NUMERICS(
    f"The calibration's cases came {FROM_EARLIER_NUMERICS}. Solve them and calibrate again."
)


@dataclass(frozen=True)
class Refusal:
    model: str
    quantity: ModelOutput
    constant: str
    reason: str


@dataclass(frozen=True)
class Source:
    """Where a kind of data came from. `resolution` is the coarsest among our own cases.

    `variant` is how their set-up departs from the validated one.
    """

    fidelity: str
    turbulence_model: str | None = None
    numerics_revision: int | None = None
    is_ingested: bool = False
    resolution: str | None = None
    dust_friction: bool = False
    variant: str | None = None

    @property
    def name(self) -> str:
        earlier = is_earlier(self.numerics_revision) and "(earlier numerics)"
        words = [self.is_ingested and "ingested", self.fidelity, self.turbulence_model, earlier]
        words.append(self.dust_friction and "with dust friction")
        words.append(self.variant and f"({self.variant})")
        return " ".join(word for word in words if word)


@dataclass(frozen=True)
class DataSet:
    """Fits to one kind of data. Kinds are never pooled; `corrected_by` names a second kind whose
    level was laid over this one's trends.

    `trend` and `level` are those two kinds in full, or the one twice. `drop` is the pressure drop
    that the fits predict, or None for a rig's whose tap is not stated. `warnings` go with every
    prediction. `scope` is the inlet, loading, walls and Reynolds numbers of the level's data.
    `grade` is the grade curve's shape, or None if the data say nothing of it.
    """

    entry: str
    fidelity: str
    turbulence_model: str | None
    corrected_by: str | None
    cases: list[dict[str, Any]]
    range: dict[str, Interval]
    fits: list[Fit]
    refused: list[Refusal]
    ranking: dict[str, list[str]]
    trend: Source
    level: Source
    drop: Drop | None
    warnings: list[str] = field(default_factory=list)
    scope: Scope = field(default_factory=Scope)
    grade: GradeFit | None = None

    @property
    def is_from_earlier_numerics(self) -> bool:
        return any(is_earlier(source.numerics_revision) for source in (self.trend, self.level))

    @property
    def has_drop(self) -> bool:
        return any(fit.quantity == "pressure_drop_pa" for fit in self.fits)

    @property
    def title(self) -> str:
        inlet = f"{self.scope.inlet_name}, " if self.scope.ducts != Scope().ducts else ""
        return f"{self.entry} entry, {inlet}{self.trend.name}" + (
            f", corrected by {self.level.name} data" if self.corrected_by else ""
        )

    def outside_range(
        self, design: Design, variables: Mapping[str, float | None] | None = None
    ) -> list[str]:
        """All that the data did not cover: the inlet, the loading, the walls, then each range."""
        values = variables or variables_of(design)
        return self.scope.gaps(design) + [
            _beyond_the_data(name, value, least, most)
            for name, (least, most) in self.range.items()
            if (value := values[name])
            and not least * (1 - RANGE_SLACK) <= value <= most * (1 + RANGE_SLACK)
        ]


def _beyond_the_data(name: str, value: float, least: float, most: float) -> str:
    """
    >>> _beyond_the_data("temperature_k", 453.15, 293.15, 293.2)
    'temperature_k is 453, but the data had only 293'
    """
    low, high = f"{least:.3g}", f"{most:.3g}"
    had = f"had only {low}" if low == high else f"ran from {low} to {high}"
    return f"{name} is {value:.3g}, but the data {had}"


@dataclass(frozen=True)
class Calibration:
    """`left_out` gives the reason for each case that was not used."""

    data_sets: list[DataSet]
    left_out: dict[str, str]
    notes: list[str]

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "format": "cyclone-harness calibration",
            "format_version": FORMAT_VERSION,
        } | self._content()

    def save(self, path: str | PathLike[str]) -> None:
        path = path_of(path, "The calibration's file")
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(f"{path}: give a file's name, in a folder that exists.")
        write_versioned(path, "calibration", FORMAT_VERSION, self._content())

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each fitted constant, and its 95 % interval."""
        return frame_of(
            {
                "data_set": data.title,
                "model": fit.model,
                "quantity": fit.quantity,
                "constant": name,
                "value": constant.value,
                **dict(zip(("low", "high"), constant.interval or (None, None), strict=True)),
                "textbook": constant.textbook,
                "left_out_error": fit.left_out_error,
            }
            for data in self.data_sets
            for fit in data.fits
            for name, constant in fit.constants.items()
        )

    def __repr__(self) -> str:
        parts = [f"{d.title}: {len(d.cases)} cases, {len(d.fits)} fits" for d in self.data_sets]
        return f"<Calibration {'; '.join([*parts, f'{len(self.left_out)} left out'])}>"

    def _content(self) -> dict[str, Any]:
        content = asdict(self)
        for stored, data in zip(content["data_sets"], self.data_sets, strict=True):
            stored.update(warning_lists(data.warnings))
        return content

    def fit_for(self, model: Model, design: Design) -> tuple[DataSet, Fit] | None:
        """From the best data that has the design's kind of entry: with its inlet, or else a slot.

        A variant of the CFD speaks only for designs of that variant.
        """

        def merit(data: DataSet) -> tuple[int, ...]:
            return (
                data.scope.ducts == ducts_of(design),
                data.scope.ducts == Scope().ducts,
                data.level.fidelity == "measured",
                data.trend.variant == design.cfd.variant,
                not data.is_from_earlier_numerics,
                data.scope.loading_gap(design) is None,
                data.level.fidelity == "3d",
                data.corrected_by is not None,
                data.turbulence_model == design.cfd.turbulence_model,
                len(data.cases),
            )

        suited = (
            data
            for data in self.data_sets
            if data.entry == design.entry and data.trend.variant in (None, design.cfd.variant)
        )
        for data in sorted(suited, key=merit, reverse=True):
            for fit in data.fits:
                if (fit.model, fit.quantity) == (model.name, model.quantity):
                    return data, fit
        return None
