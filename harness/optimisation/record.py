"""What a search found, as it is returned, printed and stored."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from pydantic import TypeAdapter, ValidationError

from harness.design.geometry import Geometry
from harness.files import read_versioned, write_versioned
from harness.results.error_band import Band
from postproc.errors import InputError
from postproc.warning_codes.stored import read_warnings, warning_lists

FORMAT_VERSION = 2
RECORD = "optimisation.json"


@dataclass(frozen=True)
class Contender:
    """A design and its results. `status` is its case's, or "predicted" if it is the models'.

    `expected` is what a test should measure, and `judged` has the figures that the search went by.
    The drop, d50 and penetration beside them are as the CFD computed them, or else as expected.
    """

    case: str
    status: str
    settings: dict[str, Any]
    pressure_drop_pa: float | None
    d50_um: float | None
    penetration: float | None
    error_band: dict[str, Band | None]
    uncertainty: dict[str, float | None]
    parameters: dict[str, Any]
    warnings: list[str]
    expected: dict[str, Any] = field(default_factory=dict)
    judged: dict[str, float] = field(default_factory=dict)

    def value(self, quantity: str) -> float | None:
        """As the search went by it. Earlier releases went by the computed values."""
        return self.judged.get(quantity) if self.judged else getattr(self, quantity, None)


@dataclass(frozen=True)
class Gain:
    """`share` is how much lower the best is than the start.

    `error` is its 95 % error from the mesh and the sampling, or from the fits. It leaves out the
    error of the physics, which the bands hold and the two shapes share in part.
    """

    share: float
    error: float | None
    exceeds_error: bool | None
    error_bands_overlap: bool | None


@dataclass(frozen=True)
class LimitCheck:
    """`is_active` means that the design lies on the limit, or close to it."""

    limit: str
    quantity: str
    bound: float
    value: float | None
    met_by_value: bool | None
    met_by_error_band: bool | None
    is_active: bool


@dataclass(frozen=True)
class Confirmation:
    """The starting and the best shape in 3-D. `gain` is empty unless both are sound."""

    start: Contender
    best: Contender
    gain: dict[str, Gain]
    limits: list[LimitCheck]


@dataclass(frozen=True)
class Step:
    """A case as the search saw it. `number` is 0 for one that it did not solve."""

    case: str
    number: int
    values: dict[str, float]
    verdict: Literal["feasible", "infeasible", "unusable"]


@dataclass(frozen=True)
class Effect:
    """One variable across its range, with the others as in the best design.

    By quantity, `curves` has the models' value, then the estimate and the ends of its 95 % interval.
    """

    key: str
    unit: str
    best: float
    numbers: list[float]
    allowed: list[bool]
    curves: dict[str, list[list[float | None]]]


@dataclass(frozen=True)
class Optimisation:
    """`source` says whose answer it is. `best` is None if no case met the limits.

    `on_bounds` maps a variable to "lower" or "upper". `obstacles` are the limits on dimensions,
    the design rules and the impossible shapes that lie next to the best design. `front` is the
    trade-off of two objectives. `found` counts the cases that were in the folder already.
    `emission_unit` is that of an emission that is minimised or limited. With `whole_band`, the search
    went by the top of each limited result's band. Of cyclones in series, `stage` is the one that
    `shapes` and the limits on dimensions are of.
    """

    source: Literal["cfd", "models"]
    minimise: list[str]
    models: dict[str, str]
    start: Contender
    start_is_feasible: bool
    best: Contender | None = None
    gain: dict[str, Gain] = field(default_factory=dict)
    limits: list[LimitCheck] = field(default_factory=list)
    on_bounds: dict[str, str] = field(default_factory=dict)
    obstacles: list[str] = field(default_factory=list)
    validated_range: dict[str, str] = field(default_factory=dict)
    front: list[Contender] = field(default_factory=list)
    confirmation: Confirmation | None = None
    confirmation_core_seconds: float | None = None
    solves: int = 0
    found: int = 0
    failed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    history: list[Step] = field(default_factory=list)
    effects: list[Effect] = field(default_factory=list)
    shapes: dict[str, Geometry] = field(default_factory=dict)
    emission_unit: str | None = None
    whole_band: bool = False
    stage: int | None = None

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            key: value for key, value in self._content().items() if key not in ("effects", "shapes")
        }

    def save(self, output: Path) -> None:
        write_versioned(output / RECORD, "optimisation", FORMAT_VERSION, self._content())

    def _content(self) -> dict[str, Any]:
        content: dict[str, Any] = TypeAdapter(Optimisation).dump_python(self, mode="json")
        for warnings, stored in _warned_parts(self, content):
            stored.update(warning_lists(warnings))
        return content


def _warned_parts(
    outcome: Optimisation, content: dict[str, Any]
) -> Iterator[tuple[list[str], dict[str, Any]]]:
    """Each list of warnings, with the part of the JSON that holds it."""
    yield outcome.warnings, content
    for pair, stored in ((outcome, content), (outcome.confirmation, content.get("confirmation"))):
        if pair and stored:
            yield pair.start.warnings, stored["start"]
            if pair.best:
                yield pair.best.warnings, stored["best"]
    for contender, stored in zip(outcome.front, content.get("front", []), strict=True):
        yield contender.warnings, stored


def load_optimisation(output: Path) -> Optimisation | None:
    if not (output / RECORD).is_file():
        return None
    content = read_versioned(output / RECORD, "optimisation", FORMAT_VERSION)
    try:
        outcome = TypeAdapter(Optimisation).validate_python(content)
    except ValidationError:
        raise InputError(
            f"{output / RECORD}: damaged. `cyclone optimise` makes it again."
        ) from None
    for warnings, stored in _warned_parts(outcome, content):
        warnings[:] = read_warnings(stored)
    return outcome
