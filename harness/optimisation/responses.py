"""The results that a search can minimise or limit, each with its errors."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from harness.design.point import Design
from harness.prediction.expectation import Expectation
from harness.prediction.fan import fan_pressure
from harness.prediction.trends import CUT, DROP
from harness.results.error_band import Band
from harness.results.numerics import numerical_error
from harness.results.result import CaseResult
from harness.spec.emission import Emission

FAN = "fan_pressure_pa"
# Searches work in logarithms, and no tracking tells a smaller share from nothing.
LEAST_PENETRATION = 1e-6
# Where there is no expected curve to give it: what escapes goes about as the cut size cubed.
_ASSUMED_LEVERAGE = 3.0


@dataclass(frozen=True)
class Response:
    """Both errors are 95 % half-widths, as shares. `own_error` is the mesh's or the fit's."""

    value: float
    statistical_error: float = 0.0
    own_error: float | None = None
    band: Band | None = None

    def times(self, factor: float) -> "Response":
        band = self.band and (factor * self.band[0], factor * self.band[1])
        return replace(self, value=factor * self.value, band=band)


Responses = dict[str, Response]


def computed_responses(result: CaseResult) -> Responses:
    """The CFD's own figures, at no measurement's level."""
    design, values = result.design, result.values
    assert design is not None
    found = {
        name: Response(
            values[name],
            result.uncertainty.get(name, 0.0) / values[name],
            numerical_error(name, design.cfd.fidelity, design.cfd.resolution),
            result.error_band.get(name),
        )
        for name in (DROP, CUT)
        if values.get(name, 0.0) > 0
    }
    whole = sum(stage.values.get(DROP, 0.0) for stage in result.stages or [result])
    if DROP in found and (fan := fan_pressure(design, whole)) > 0:
        found[FAN] = replace(found[DROP], value=fan, band=None)
    if CUT in found and "overall_efficiency" in values:
        share = max(1 - values["overall_efficiency"], LEAST_PENETRATION)
        found["penetration"] = _levered(found[CUT], _ASSUMED_LEVERAGE, share, None)
    return found


def expected_responses(
    design: Design, expectation: Expectation, errors: Mapping[str, Response]
) -> Responses:
    """`errors` has those of the drop and of the cut size, of which the others follow."""
    found, sizes = {}, design.dust and design.dust.distribution
    for name, source in ((DROP, DROP), (FAN, DROP), (CUT, CUT), ("penetration", CUT)):
        if (ends := expectation.answer[name]) and source in errors:
            is_levered = name == "penetration" and sizes and errors[source].own_error
            leverage = expectation.leverage(sizes) if is_levered and sizes else 1.0
            found[name] = _levered(
                errors[source], leverage, ends["value"], (ends["low"], ends["high"])
            )
    return found


def with_emission(responses: Responses, design: Design, unit: str | None) -> Responses:
    if unit is None or "penetration" not in responses:
        return responses
    entering = 1 / Emission(1.0, unit).as_penetration(design)
    return responses | {"emission": responses["penetration"].times(entering)}


def _levered(source: Response, leverage: float, value: float, band: Band | None) -> Response:
    own = source.own_error and leverage * source.own_error
    return Response(value, leverage * source.statistical_error, own, band)
