"""The one whole installation that was measured: Songkham's multi-cyclone, with its plenums."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from harness.calibration.observations import Observation
from harness.prediction.expectation import Expecter
from harness.prediction.fan import listed_losses
from harness.prediction.figures import Computed
from harness.prediction.levels import Levels
from harness.prediction.trends import DROP
from harness.validation.published import INCH_OF_WATER
from harness.validation.solved_figures import Figures

TITLE = "Songkham's multi-cyclone with its plenums: the fan's pressure (Pa)"
COLUMNS = ("flow", "command", "measured", "expected", "95 % range", "of it, plenums", "error")
ASSUMED = (
    "No fit has seen these drops. Assumed, for want of the details: 8 vanes at 25 deg, gas at "
    "38 degC, ducts of 8 in with a tap in each, and plenums that lose the velocity pressure of the "
    "inlet duct and of the tubes' outlets, and half that of the outlet duct. "
    "`cyclone init multi-cyclone` has them to change."
)
# In inches of water, as published.
_MEASURED = {
    "multi-cyclone 1225 cfm": 4.42,
    "multi-cyclone 1425 cfm": 4.82,
    "multi-cyclone 1625 cfm": 7.23,
}


@dataclass(frozen=True)
class InstalledDrop:
    """In Pa. Between two ducts of one size, the static drop is the fan's total pressure."""

    case: str
    command: str
    measured: float
    value: float
    low: float
    high: float
    listed_losses: float
    assumed: str = ASSUMED

    def row(self) -> list[str]:
        return [
            self.case.removeprefix("multi-cyclone "),
            self.command,
            f"{self.measured:.0f}",
            f"{self.value:.0f}",
            f"{self.low:.0f} to {self.high:.0f}",
            f"{self.listed_losses:.0f}",
            f"{100 * (self.value / self.measured - 1):+.0f} %",
        ]


def installed_drops(
    solved: Sequence[tuple[str, Observation, Figures]], levels: Levels
) -> Iterator[InstalledDrop]:
    expecter = Expecter(levels=levels)
    for _, point, figures in solved:
        if point.case not in _MEASURED:
            continue
        sources: dict[str, dict[str, Computed]] = {"predict": {}}
        if drop := figures["values"].get(DROP):
            sources["run"] = {DROP: Computed(drop, 0.0)}
        for command, computed in sources.items():
            yield InstalledDrop(
                point.case,
                command,
                INCH_OF_WATER * _MEASURED[point.case],
                **expecter.of_design(point.design, computed).answer["fan_pressure_pa"],
                listed_losses=listed_losses(point.design),
            )
