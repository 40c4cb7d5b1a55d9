"""The range in which a measurement should fall, given a figure from our own CFD.

Errors here are natural logarithms of measured over computed. See docs/validation.md.
"""

import math
from dataclasses import dataclass, replace
from functools import cache

from harness.design.point import CfdSettings, Design
from harness.files import read_versioned
from harness.resources import CASES
from harness.results.numerics import numerical_error
from harness.results.validated_range import Range, distances_outside, widening, widening_in_words

Band = tuple[float, float]

SHIPPED_MODEL_ERROR = CASES / "model-error.json"
# Each quantity that has a band, and the one whose comparison with measurement gives it. No total
# pressure was measured; like the wall's, it hangs little on the core.
BANDED = {
    "pressure_drop_pa": "pressure_drop_pa",
    "pressure_drop_wall_tap_pa": "pressure_drop_wall_tap_pa",
    "pressure_drop_total_pa": "pressure_drop_wall_tap_pa",
    "euler": "pressure_drop_pa",
    "d50_um": "d50_um",
    "d50_aerodynamic_um": "d50_um",
}
UNMEASURED_WIDENING = 2.0  # assumed, for an entry or a turbulence model that was never compared
_VALIDATED = CfdSettings()


@dataclass(frozen=True)
class Spread:
    """`model` and `own` are 95 % half-widths: of the physics, and of this one computation."""

    bias: float
    model: float
    own: float

    def plus(self, error: float) -> "Spread":
        return replace(self, own=math.hypot(self.own, error))

    def around(self, value: float) -> Band:
        """The bias rests on few rigs, so the band is never moved off the computed value."""
        half = math.hypot(self.model, self.own)
        low, high = min(self.bias - half, -self.own), max(self.bias + half, self.own)
        return value * math.exp(max(low, -20)), value * math.exp(min(high, 20))


@dataclass(frozen=True)
class ModelError:
    """Of the default CFD in one quantity. `bias` and `range` are by kind of entry."""

    quantity: str
    half_width: float
    bias: dict[str, float]
    range: dict[str, Range]

    def widening(self, design: Design) -> float:
        is_unmeasured = (
            design.entry not in self.bias
            or design.cfd.turbulence_model != _VALIDATED.turbulence_model
        )
        outside = widening(design, self.range.get(design.entry, {}))
        return max(outside, UNMEASURED_WIDENING if is_unmeasured else 1.0)

    def spread(self, design: Design) -> Spread:
        # The measured half-width already holds the default mesh's error.
        included = numerical_error(self.quantity, _VALIDATED.fidelity, _VALIDATED.resolution)
        model = math.sqrt(max(self.half_width**2 - included**2, 0.0))
        own = numerical_error(self.quantity, design.cfd.fidelity, design.cfd.resolution)
        bias = self.bias.get(design.entry, sum(self.bias.values()) / len(self.bias))
        return Spread(bias, model * self.widening(design), own)

    def basis(self, design: Design) -> str:
        known = self.range.get(design.entry)
        reasons = list(distances_outside(design, known)) if known else [f"{design.entry} entry"]
        if design.cfd.turbulence_model != _VALIDATED.turbulence_model:
            reasons.append(design.cfd.turbulence_model)
        if not reasons:
            return "within the validated range"
        return widening_in_words(self.widening(design), reasons)


@cache
def shipped_model_errors() -> dict[str, ModelError]:
    stored = read_versioned(SHIPPED_MODEL_ERROR, "model error", 1)["quantities"]
    return {fields["quantity"]: ModelError(**fields) for fields in stored}


def why_not_validated(cfd: CfdSettings) -> str | None:
    """The set-up, in words, if the default CFD's comparison with measurement says nothing of it."""
    return cfd.variant or (f"the {cfd.turbulence_model} model" if cfd.has_eddy_viscosity else None)


def cfd_spread(quantity: str, design: Design) -> Spread | None:
    """None for an eddy-viscosity model, whose vortex is wrong in kind, and for any other variant."""
    if quantity not in BANDED or why_not_validated(design.cfd):
        return None
    return shipped_model_errors()[BANDED[quantity]].spread(design)
