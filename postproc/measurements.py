"""Every measurement of a mean flow. What cannot be had is None, with a warning saying why."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from postproc.errors import NotMeasurable
from postproc.meridian import MeridianField
from postproc.pressure import OUTLET_PLANE_HEIGHT, InletState, outlet_state
from postproc.profiles import Profile, profile_at, station_depths
from postproc.vortex import VortexFit, fit_vortex, vortex_exponent
from postproc.warning_codes.measuring import (
    NOT_MEASURED,
    PRESSURE_RISES,
    SHORT_OUTLET_PIPE,
    UNSTABLE_VORTEX,
)
from postproc.warning_codes.shape import FLOW_IMBALANCE

WORST_MASS_IMBALANCE = 0.05
# Beyond this, angular momentum falls outward, and no steady vortex does that.
GREATEST_EXPONENT = 1.05


@dataclass
class Measurements:
    """`values` and `uncertainty` are keyed by names that end in their unit."""

    values: dict[str, float] = field(default_factory=dict)
    uncertainty: dict[str, float] = field(default_factory=dict)
    profiles: list[Profile] = field(default_factory=list)
    fits: list[VortexFit] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @contextmanager
    def attempt(self, what: str) -> Iterator[None]:
        try:
            yield
        except NotMeasurable as reason:
            self.warnings.append(NOT_MEASURED(f"No {what}: {reason}."))


def measure_profiles(profiles: Sequence[Profile]) -> Measurements:
    found = Measurements(profiles=list(profiles), fits=[fit_vortex(p) for p in profiles])
    found.values["peak_tangential_velocity_m_s"] = max(fit.peak_swirl for fit in found.fits)
    found.values["core_radius_m"] = float(np.mean([fit.core_radius for fit in found.fits]))
    with found.attempt("vortex exponent"):
        exponent, spread = vortex_exponent(found.fits)
        found.values["vortex_exponent"] = exponent
        if spread is not None:
            found.uncertainty["vortex_exponent"] = spread
        if exponent > GREATEST_EXPONENT:
            found.warnings.append(
                UNSTABLE_VORTEX(f"Implausible: n = {exponent:.2f}, but a stable vortex has n <= 1.")
            )
    return found


def measure_vortex(meridian: MeridianField) -> Measurements:
    return measure_profiles([profile_at(meridian, z) for z in station_depths(meridian.outline)])


def measure_flow(
    meridian: MeridianField,
    inlet: InletState | None,
    *,
    density: float,
    most_imbalance: float = WORST_MASS_IMBALANCE,
) -> Measurements:
    found = measure_vortex(meridian)
    with found.attempt("pressure drop"):
        _measure_through_flow(found, meridian, inlet, density, most_imbalance)
    return found


def _measure_through_flow(
    found: Measurements,
    meridian: MeridianField,
    inlet: InletState | None,
    density: float,
    most_imbalance: float,
) -> None:
    outlet = outlet_state(meridian, density=density)
    found.values["flow_rate_m3_s"] = (inlet or outlet).flow_rate
    if inlet is None:
        raise NotMeasurable("the inlet was not found")
    imbalance = found.values["mass_imbalance"] = (
        outlet.flow_rate + inlet.underflow
    ) / inlet.flow_rate - 1
    if abs(imbalance) > most_imbalance:
        found.warnings.append(
            FLOW_IMBALANCE(
                f"Implausible: the flow in the outlet pipe differs from the inflow by {imbalance:+.0%}."
            )
        )
    for name, upstream, downstream in (
        ("pressure_drop_pa", inlet.static_pressure, outlet.static_pressure),
        ("pressure_drop_wall_tap_pa", inlet.static_pressure, outlet.wall_pressure),
        ("pressure_drop_total_pa", inlet.total_pressure, outlet.total_pressure),
    ):
        if upstream is None or downstream is None:
            raise NotMeasurable("the data hold no static pressure")
        found.values[name] = upstream - downstream
    if found.values["pressure_drop_pa"] <= 0:
        found.warnings.append(
            PRESSURE_RISES("Implausible: the pressure does not fall from inlet to outlet.")
        )
    height = outlet.height / meridian.outline.diameter
    if height < OUTLET_PLANE_HEIGHT * 0.99:
        found.warnings.append(
            SHORT_OUTLET_PIPE(
                f"The outlet pipe is short: pressure was taken {height:.2f} D above the roof, "
                f"not {OUTLET_PLANE_HEIGHT:g} D. The pipe ends, bends or widens just above, which may affect it."
            )
        )
