"""Judges a run by its pressure drop and peak swirl. Residuals look flat long before it arrives."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harness.foam.case import CasePlan
from postproc.field import Array
from postproc.readers.monitors import read_monitor
from postproc.series import WindowStatistics, window_statistics

MOST_DRIFT = 0.0075
MOST_SCATTER = 0.005
# From the window before. Without it, the crest of a slow overshoot passes for a plateau.
MOST_SHIFT = 0.01


@dataclass(frozen=True)
class Convergence:
    history: dict[str, Array]
    statistics: dict[str, WindowStatistics]

    @property
    def complaints(self) -> list[str]:
        return [
            f"{name.replace('_', ' ')} has {what} of {abs(value):.2%} (limit {limit:.2%})"
            for name, window in self.statistics.items()
            for what, value, limit in (
                ("a drift", window.drift, MOST_DRIFT),
                ("a scatter", window.scatter, MOST_SCATTER),
                ("a shift", window.shift, MOST_SHIFT),
            )
            if not abs(value) <= limit
        ]


def judge(folder: Path, plan: CasePlan) -> Convergence:
    inlet, outlet, peak = (
        read_monitor(folder / "postProcessing" / name).rows
        for name in ("inletPressure", "outletPressure", "peakVelocity")
    )
    time = inlet[:, 0]
    kinematic_drop = inlet[:, 1] - np.interp(time, outlet[:, 0], outlet[:, 1])
    series = {
        "pressure_drop": plan.design.gas.density * kinematic_drop + plan.inlet.static_rise,
        "peak_swirl": np.interp(time, peak[:, 0], peak[:, 2]),
    }
    start = plan.schedule.averaging_start
    statistics = {name: window_statistics(time, values, start) for name, values in series.items()}
    return Convergence({"time": time} | series, statistics)
