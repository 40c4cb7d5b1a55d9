"""The time step, and how long to run and to average."""

import math
from dataclasses import dataclass, replace

from harness.design.point import Design
from harness.foam.seed import seed_core_radius, seed_swirl
from harness.meshing.wedge import AXIAL_SPACING

# Radians; 0.034 D/U for a Stairmand's wedge.
CORE_TURN_PER_STEP = {"axisymmetric": 0.32, "3d": 0.22}
OUTLET_COURANT_NUMBER = {"axisymmetric": 0.6, "3d": 0.4}
# The written fields are the only samples of the flow, for the monitors and for the mean.
STEPS_PER_WRITE = 20
MOST_WRITES_IN_FIRST_WINDOW = 30
WINDOW_GROWTH = 1.3


@dataclass(frozen=True)
class Pace:
    """`window` is in residence times. The cost is of the machine in docs/performance.md."""

    window: float
    shortest_window: int  # steps; the turbulence responds by steps, since it is under-relaxed
    # These three are in windows: before the first that may be judged, for a usual run with its
    # start, and before the last of a run that nothing watches.
    least_lead: float
    usual_run: float
    unattended_lead: float
    seconds_per_cell_step: float


PACES = {
    "axisymmetric": Pace(0.35, 200, 0.5, 4.0, 11.0, 8e-6),
    "3d": Pace(0.5, 500, 1.0, 3.0, 8.0, 3.5e-6),
}


def _whole_writes(steps: float, steps_per_write: int) -> int:
    return steps_per_write * max(1, round(steps / steps_per_write))


@dataclass(frozen=True)
class Schedule:
    """Counted in steps, so that the last step is always one that is written.

    `caution` is how many safer settings are in force.
    """

    time_step: float
    end_step: int
    averaging_step: int
    extensions: int = 0
    caution: int = 0
    steps_per_write: int = STEPS_PER_WRITE

    @property
    def end_time(self) -> float:
        return self.end_step * self.time_step

    @property
    def averaging_start(self) -> float:
        return self.averaging_step * self.time_step

    @property
    def window_steps(self) -> int:
        return self.end_step - self.averaging_step

    @property
    def kept_writes(self) -> int:
        """The window, the half window before it that it is compared with, and some to spare."""
        return 2 * self.window_steps // self.steps_per_write

    def is_averaged(self, time: float) -> bool:
        return time > self.averaging_start + self.time_step / 2

    def ending_at(self, step: int) -> "Schedule":
        """With a window of the same length."""
        return replace(self, end_step=step, averaging_step=step - self.window_steps)

    def extended(self) -> "Schedule":
        """Two more windows, each longer than the last."""
        window = _whole_writes(WINDOW_GROWTH * self.window_steps, self.steps_per_write)
        return replace(
            self,
            end_step=self.end_step + 2 * window,
            averaging_step=self.end_step + window,
            extensions=self.extensions + 1,
        )

    def slowed(self) -> "Schedule":
        """Twice as long, for turbulence that is relaxed twice as hard and so responds half as fast."""
        return replace(self.halved(), time_step=self.time_step)

    def halved(self) -> "Schedule":
        return replace(
            self,
            time_step=self.time_step / 2,
            end_step=2 * self.end_step,
            averaging_step=2 * self.averaging_step,
            steps_per_write=2 * self.steps_per_write,
        )


def stable_time_step(design: Design) -> float:
    """At medium resolution."""
    core, fidelity = seed_core_radius(design), design.cfd.fidelity
    turning = CORE_TURN_PER_STEP[fidelity] * core / float(seed_swirl(design, core))
    row = AXIAL_SPACING * design.geometry.diameter
    fastest = design.flow_rate / design.geometry.throat_area
    return min(turning, OUTLET_COURANT_NUMBER[fidelity] * row / fastest)


def plan_schedule(design: Design, time_step: float) -> Schedule:
    """Long enough to converge from a cold start. A run that is watched stops sooner."""
    pace = PACES[design.cfd.fidelity]
    steps = max(pace.window * design.residence_time / time_step, pace.shortest_window)
    interval = max(STEPS_PER_WRITE, math.ceil(steps / MOST_WRITES_IN_FIRST_WINDOW))
    window = _whole_writes(steps, interval)
    start = _whole_writes(window * pace.unattended_lead, interval)
    # Meshed vanes swirl harder than their start, and diverge without the safer settings.
    caution = int(design.cfd.fidelity == "3d" and design.geometry.vanes is not None)
    return Schedule(time_step, start + window, start, caution=caution, steps_per_write=interval)
