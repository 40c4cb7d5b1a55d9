"""The starting vortex, and the time step and run length that follow from it."""

from dataclasses import dataclass, replace

from harness.design import Design
from harness.foam.inlet import turbulence

SEED_EXPONENT = 0.5
SEED_CORE_PER_OUTLET_DIAMETER = 0.35
SEED_INTENSITY = 0.12
SEED_MIXING_LENGTH = 0.025  # body diameters
CORE_TURN_PER_STEP = 0.29  # radians; 0.028 D/U for a Stairmand cyclone
OUTLET_COURANT_NUMBER = 0.6
RESIDENCE_TIMES = 4.5
STEPS_PER_WRITE = 250
FEWEST_WRITES = 8
AVERAGED_SHARE = 0.3


def seed_swirl(design: Design, wall_swirl: float, radius: float) -> float:
    """A Rankine vortex. From rest, spin-up takes many times longer."""
    core = SEED_CORE_PER_OUTLET_DIAMETER * design.geometry.outlet_diameter
    outer = wall_swirl * (design.geometry.radius / max(radius, core)) ** SEED_EXPONENT
    return outer * min(radius / core, 1.0)


def seed_turbulence(design: Design, wall_swirl: float) -> tuple[float, float]:
    """k and epsilon near their settled level, which damps the waves that the start sets off."""
    return turbulence(SEED_INTENSITY * wall_swirl, SEED_MIXING_LENGTH * design.geometry.diameter)


@dataclass(frozen=True)
class Schedule:
    """Counted in steps, so that the last step is always one that is written."""

    time_step: float
    end_step: int
    averaging_step: int
    extensions: int = 0

    @property
    def end_time(self) -> float:
        return self.end_step * self.time_step

    @property
    def averaging_start(self) -> float:
        return self.averaging_step * self.time_step

    def extended(self) -> "Schedule":
        """Half as long again, averaged over the new part only."""
        extra = STEPS_PER_WRITE * round(self.end_step / 2 / STEPS_PER_WRITE)
        return replace(
            self,
            end_step=self.end_step + extra,
            averaging_step=self.end_step,
            extensions=self.extensions + 1,
        )


def plan_schedule(design: Design, wall_swirl: float, axial_spacing: float) -> Schedule:
    core = SEED_CORE_PER_OUTLET_DIAMETER * design.geometry.outlet_diameter
    turning = CORE_TURN_PER_STEP * core / seed_swirl(design, wall_swirl, core)
    passing = OUTLET_COURANT_NUMBER * axial_spacing / design.outlet_velocity
    time_step = float(f"{min(turning, passing):.3g}")
    steps = RESIDENCE_TIMES * design.residence_time / time_step
    writes = max(FEWEST_WRITES, round(steps / STEPS_PER_WRITE))
    end_step = writes * STEPS_PER_WRITE
    return Schedule(time_step, end_step, round(end_step * (1 - AVERAGED_SHARE)))
