"""A design's drop and cut size before any level is laid on them, as logarithms of Pa and um."""

import math
from contextlib import suppress
from dataclasses import replace

from harness.calibration.variables import variables_of
from harness.design.point import Design
from harness.models import find_model
from harness.models.base import Constants, NotApplicable
from harness.prediction.levels import StandIn

DROP, CUT = "pressure_drop_pa", "d50_um"
SCALES = {DROP: 1.0, CUT: 1e6}
# The one that takes every inlet, the loading and the roughness.
GENERAL_MODEL = "muschelknautz"


def log_estimate(
    name: str, quantity: str, design: Design, constants: Constants | None = None
) -> float:
    """Raises NotApplicable."""
    value = find_model(name, quantity).estimate(design, constants).value
    if not 0 < value < math.inf:
        raise NotApplicable("it gives no positive value")
    return math.log(SCALES[quantity] * value)


class Trends:
    """The models see the `plain` design, with one slot, smooth walls and clean gas.

    What the real inlet, walls and loading change is taken from the general model. The loading
    leaves the cut size alone: all that it does to the efficiency is in what it sweeps out.
    """

    def __init__(self, design: Design) -> None:
        shape, dust = design.geometry, design.dust
        self.design = self._clean = design
        if dust and dust.concentration:
            self._clean = replace(design, dust=replace(dust, concentration=None))
        self.plain = self._clean
        if shape.roughness or shape.inlet != "slot" or shape.inlets > 1:
            height = None if shape.vanes else shape.inlet_sides[0]
            slot = replace(
                shape, inlet="slot", inlets=1, inlet_height=height, scroll_wrap=None, roughness=0.0
            )
            self.plain = replace(self._clean, geometry=slot)
        self.variables = variables_of(design)
        self.features = {
            DROP: self._change(DROP, self.plain, design),
            CUT: self._change(CUT, self.plain, self._clean) if dust else 0.0,
        }

    @staticmethod
    def _change(quantity: str, before: Design, after: Design) -> float:
        if before is after:
            return 0.0
        old, new = (log_estimate(GENERAL_MODEL, quantity, design) for design in (before, after))
        return new - old

    def of_model(
        self, name: str, quantity: str, constants: Constants | None = None
    ) -> float | None:
        with suppress(NotApplicable):
            return log_estimate(name, quantity, self.plain, constants) + self.features[quantity]
        return None

    def of_stand_in(self, stand_in: StandIn, quantity: str) -> float | None:
        (first, level), *others = stand_in.constants.items()
        constants = {first: level * math.exp(stand_in.power(self.variables)), **dict(others)}
        value = self.of_model(stand_in.model, quantity, constants)
        return None if value is None else value + stand_in.viscous(self.variables)

    def of_first(self, stand_ins: list[StandIn], quantity: str) -> tuple[StandIn, float]:
        """By the first that applies. Raises NotApplicable."""
        for stand_in in stand_ins:
            if (value := self.of_stand_in(stand_in, quantity)) is not None:
                return stand_in, value
        raise NotApplicable("no model applies to this cyclone")

    def of_cfd(self, value: float, quantity: str) -> float:
        """The CFD has the inlet and the walls, but the loading only if it was asked to."""
        is_clean = quantity == DROP and not self.design.cfd.dust_friction
        return math.log(value) + (self._change(DROP, self._clean, self.design) if is_clean else 0.0)
