"""What a user's calibration adds to the expected answer: a rig's level, or trends from their own CFD."""

import math
from dataclasses import dataclass

from harness.calibration.fitted_model import Fit
from harness.calibration.observations import ASSUMED_UNCERTAINTY
from harness.calibration.record import Calibration, DataSet
from harness.calibration.scope import LIGHT_LOADING, Scope
from harness.design.point import CfdSettings, Design
from harness.models import all_models, find_model
from harness.models.base import NotApplicable
from harness.prediction.estimator import Fits
from harness.prediction.levels import StandIn
from harness.prediction.trends import DROP, SCALES, Trends
from harness.results.validated_range import SIMILARITY, Range, distances_of


@dataclass(frozen=True)
class OwnValue:
    """In logarithms. `steps` is how far the design lies from the data; `half_width` holds among them."""

    data: DataSet
    value: float
    half_width: float
    steps: float

    @property
    def is_rig(self) -> bool:
        return self.data.level.fidelity == "measured"


def _is_of_use(data: DataSet, quantity: str) -> bool:
    """A rig is. CFD is if the published measurements were compared with its like."""
    source = data.level
    return source.fidelity == "measured" or (
        source.numerics_revision is not None
        and not (source.is_ingested or source.variant or data.is_from_earlier_numerics)
        and source.turbulence_model == CfdSettings().turbulence_model
        and (quantity != DROP or data.drop == "area-mean")
    )


def _range_of_cases(data: DataSet) -> Range:
    given = {name: [case[name] for case in data.cases if case.get(name)] for name in SIMILARITY}
    return {name: (min(values), max(values)) for name, values in given.items() if values}


def _escapes_of(data: DataSet) -> tuple[float, float] | None:
    given = [case.get("overall_efficiency") for case in data.cases]
    shares = [1 - share for share in given if isinstance(share, float) and share < 1]
    return (min(shares), max(shares)) if shares and data.grade else None


class OwnData:
    def __init__(self, calibration: Calibration) -> None:
        self._fits = Fits(calibration)
        self._ranges = {id(data): _range_of_cases(data) for data in calibration.data_sets}
        self._escapes = {id(data): _escapes_of(data) for data in calibration.data_sets}
        self._best: dict[tuple[int, str, str], tuple[DataSet, Fit] | None] = {}

    def value(
        self, trends: Trends, quantity: str, stand_in: StandIn, trend: float
    ) -> OwnValue | None:
        """Within the data's range it is their own fit. Beyond it, the shipped trends carry on.

        `trend` is the stand-in's own value.
        """
        design = trends.design
        if (found := self._chosen(design, quantity, stand_in.model)) is None:
            return None
        data, fit = found
        if all(
            stand_in.constants.get(name) == fitted.value for name, fitted in fit.constants.items()
        ):
            return OwnValue(data, trend, 0.0, 0.0)  # it is the shipped calibration
        within = dict(trends.variables)
        for name, (least, most) in data.range.items():
            if size := within[name]:
                within[name] = min(max(size, least), most)
        has_gaps = bool(data.scope.gaps(design))
        is_as_built = data.level.fidelity == "measured" and not has_gaps
        is_plain = not is_as_built and _is_plain(data.scope)
        try:
            estimate, interval = fit.estimate(
                find_model(fit.model, quantity), trends.plain if is_plain else design, within
            )
        except NotApplicable:
            return None
        if estimate.value <= 0:
            return None
        value = math.log(SCALES[quantity] * estimate.value) + is_plain * trends.features[quantity]
        if fit.model == stand_in.model:
            value += stand_in.power(trends.variables) - stand_in.power(within)
            value += stand_in.viscous(trends.variables) - stand_in.viscous(within)
        of_data = 2 * (fit.data_error or ASSUMED_UNCERTAINTY["measured"])
        of_fit = math.log(interval[1] / estimate.value) if interval else of_data
        distances = distances_of(trends.variables, self._ranges[id(data)]).values()
        return OwnValue(
            data, value, math.hypot(of_fit, of_data), max([*distances, float(has_gaps)])
        )

    def novelty(self, data: DataSet, penetration: float) -> float:
        """From 0 where the rig measured such a penetration, to 1 far from that or if it measured none."""
        if (measured := self._escapes[id(data)]) is None or penetration >= 1:
            return 1.0
        nearest = min(max(penetration, measured[0]), measured[1])
        return min(abs(math.log(nearest / penetration) / math.log(penetration)), 1.0)

    def _chosen(self, design: Design, quantity: str, usual: str) -> tuple[DataSet, Fit] | None:
        """The usual model, unless a rig has enough shapes to rank the models itself."""
        chosen = self._fits.chosen_for(design)
        key = id(chosen), quantity, usual
        if key not in self._best:
            found = [
                pair
                for model in all_models()
                if model.quantity == quantity and not model.traced
                if (pair := self._fits.fit(chosen, model, design)) and _is_of_use(pair[0], quantity)
            ]

            def merit(pair: tuple[DataSet, Fit]) -> tuple[bool, bool, float]:
                data, fit = pair
                is_rig = data.level.fidelity == "measured"
                has_shapes = is_rig and "geometry" in (fit.cross_validation or "")
                return is_rig, has_shapes or fit.model == usual, -(fit.left_out_error or 1.0)

            self._best[key] = max(found, key=merit, default=None)
        return self._best[key]


def _is_plain(scope: Scope) -> bool:
    is_clean = scope.loading is None or scope.loading[1] <= LIGHT_LOADING
    return scope.ducts == Scope().ducts and not scope.relative_roughness[1] and is_clean
