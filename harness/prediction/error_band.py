"""A calibrated prediction's error band: the fit's error, and that of the data behind it."""

import math
from collections.abc import Mapping
from dataclasses import replace

from harness.calibration.drops import DROPS
from harness.calibration.fitted_model import Fit, Interval
from harness.calibration.record import DataSet, Source
from harness.calibration.scope import RANGE_SLACK
from harness.design.point import CfdSettings, Design
from harness.results.error_band import BANDED, Band, Spread, cfd_spread
from harness.results.numerics import FIRST_WITH_ERROR_BANDS
from harness.results.validated_range import (
    SIMILARITY,
    distances_in_shape,
    distances_of,
    widening_at,
)


class Bands:
    """For the fits to one data set, at one design."""

    def __init__(
        self, data: DataSet, design: Design, variables: Mapping[str, float | None]
    ) -> None:
        self._data, self._design = data, design
        self._is_of_another_kind = bool(data.scope.gaps(design))
        distances = distances_of(variables, data.range).values()
        self._widening = widening_at([*distances, float(self._is_of_another_kind)])
        self._spreads: dict[str, Spread | None] = {}

    def around(self, fit: Fit, value: float, interval: Interval | None) -> Band | None:
        """None where the data's own error is not known, as for ingested cases."""
        data = self._data
        if fit.data_error is None or value <= 0:
            return None
        of_data = 2 * fit.data_error
        if interval:
            of_fit = math.log(interval[1] / value) * self._widening
        elif len(data.cases) == 1 and not (data.corrected_by or data.outside_range(self._design)):
            of_fit = of_data  # the fit only repeats its one case
        else:
            return None
        if fit.quantity not in self._spreads:
            self._spreads[fit.quantity] = self._of_data(fit.quantity)
        if (spread := self._spreads[fit.quantity]) is None:
            return None
        own = math.hypot(spread.own, of_fit, of_data)
        return Spread(spread.bias, spread.model, own).around(value)

    def _of_data(self, quantity: str) -> Spread | None:
        """A rig vouches only for its own cyclones. Beyond them, the error is that of the trends."""
        if self._data.level.fidelity != "measured":
            return self._of_cfd(self._data.level, quantity)
        if self._is_like_the_rig():
            return Spread(0.0, 0.0, 0.0)
        trends = self._of_cfd(self._data.trend, quantity)
        return replace(trends, bias=0.0) if trends else None

    def _is_like_the_rig(self) -> bool:
        shapes = {
            name: (min(given), max(given))
            for name in SIMILARITY
            if name != "reynolds_number"
            and (given := [case[name] for case in self._data.cases if case.get(name)])
        }
        beyond = max(distances_in_shape(self._design, shapes).values(), default=0.0)
        return beyond <= math.log2(1 + RANGE_SLACK) and not self._is_of_another_kind

    def _of_cfd(self, source: Source, quantity: str) -> Spread | None:
        if (source.numerics_revision or 0) < FIRST_WITH_ERROR_BANDS or quantity not in BANDED:
            return None
        if source.variant:
            return None
        settings = CfdSettings(
            fidelity=source.fidelity,
            resolution=source.resolution or "medium",
            turbulence_model=source.turbulence_model or "",
            dust_friction=source.dust_friction,
        )
        design = self._design
        if settings != design.cfd:
            design = replace(design, cfd=settings)
        is_drop = quantity == "pressure_drop_pa"
        return cfd_spread(DROPS[self._data.drop or "area-mean"] if is_drop else quantity, design)
