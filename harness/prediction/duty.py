"""What is asked of a cyclone that is to be sized, and what is answered."""

from dataclasses import asdict, dataclass, field
from typing import Any

from harness.calibration.fitted_model import Interval
from harness.results.expected import Expected, expected_in_brief
from postproc.warning_codes.stored import warning_lists

VELOCITY_RANGE = (5.0, 40.0)  # m/s in the inlet; only a velocity that is asked for lies outside
DIAMETER_RANGE = (0.002, 20.0)  # what a spec takes
# What may set a size.
LIMITS = {
    "d50": "the target d50",
    "efficiency": "the target efficiency",
    "pressure_drop": "the limit on the drop",
    "fan_pressure": "the limit on the fan's pressure",
    "emission": "the limit on the emission",
    "velocity": "the chosen inlet velocity",
    "texas_velocity": "the Texas A&M design velocity",
    "least_velocity": f"the least inlet velocity, {VELOCITY_RANGE[0]:g} m/s",
    "greatest_velocity": f"the greatest inlet velocity, {VELOCITY_RANGE[1]:g} m/s",
    "least_diameter": f"the least diameter, {1e3 * DIAMETER_RANGE[0]:g} mm",
    "greatest_diameter": f"the greatest diameter, {DIAMETER_RANGE[1]:g} m",
}


@dataclass(frozen=True)
class Sizing:
    """`standard_size_in` is the Texas A&M method's stock size, which `diameter_m` then equals.

    `set_by` names the limit that set the diameter, and `conditions` are the gas, flow and dust as
    they were read. `expected` is what a test should measure. The drop, d50 and efficiency beside it
    are by `models`, where "expected" stands for that answer's values. With cyclones in series, the
    tubes, diameter and velocity are of the `stage` that was sized, and the figures are of them all.
    """

    tubes: int
    diameter_m: float
    inlet_velocity_m_s: float
    pressure_drop_pa: float
    d50_um: float | None
    overall_efficiency: float | None
    models: dict[str, str]
    warnings: list[str]
    exact_diameter_m: float
    standard_size_in: int | None = None
    pressure_drop_interval_pa: Interval | None = None
    d50_interval_um: Interval | None = None
    error_band: dict[str, Interval | None] = field(default_factory=dict)
    set_by: str = ""
    conditions: dict[str, Any] = field(default_factory=dict)
    expected: Expected = field(default_factory=dict)
    stage: int | None = None

    def __repr__(self) -> str:
        size = f"{self.tubes} x {self.diameter_m:.4g} m at {self.inlet_velocity_m_s:.3g} m/s"
        return (
            f"<Sizing {size}: {expected_in_brief(self.expected)}; warnings: {len(self.warnings)}>"
        )

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return asdict(self) | warning_lists(self.warnings)


@dataclass(frozen=True)
class Duty:
    """What is asked, in SI. `texas_family` is set where the Texas A&M method is to be tried first.

    `emission` is the share of the dust that may escape.
    """

    d50: float | None = None
    efficiency: float | None = None
    pressure_drop: float | None = None
    velocity: float | None = None
    texas_family: str | None = None
    fan_pressure: float | None = None
    emission: float | None = None
    whole_band: bool = False

    @property
    def has_target(self) -> bool:
        return bool(self.d50 or self.efficiency or self.emission)

    @property
    def has_limit(self) -> bool:
        return bool(self.pressure_drop or self.fan_pressure)
