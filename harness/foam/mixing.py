"""The mixing closure: turbulence that stands in for the unsteady 3-D flow that a wedge cannot have.

A real core precesses, most of all in the vortex finder, and stirs the body as it does. In
each of the two zones, sources sustain eddies that last for one radian of the swirl's turning.
The two intensities were fitted to 3-D solutions, not to measurements, by benchmarks/closure.py.
"""

from dataclasses import dataclass

from harness.design.point import Design
from harness.foam.seed import seed_swirl

# Shares of the swirl at the vortex finder's radius: v_wall sqrt(R/r), and the free vortex's v_wall R/r.
INTENSITIES = {"pipe": 0.29, "body": 0.0325}
_DECAY = 1.83  # the SSG model's C_epsilon2


@dataclass(frozen=True)
class Eddies:
    """What the sources alone would sustain."""

    energy: float
    lifetime: float

    @property
    def stress_source(self) -> tuple[float, ...]:
        normal = 2 / 3 * self.energy / self.lifetime
        return (normal, 0, 0, normal, 0, normal)

    @property
    def dissipation_source(self) -> float:
        return _DECAY * self.energy / self.lifetime**2


def sustained_eddies(design: Design, wall_swirl: float) -> dict[str, Eddies]:
    """By the mesh's zone."""
    radius, finder = design.geometry.radius, design.geometry.outlet_radius
    swirl, free = float(seed_swirl(design, wall_swirl, finder)), wall_swirl * radius / finder
    return {
        "pipe": Eddies(1.5 * (INTENSITIES["pipe"] * swirl) ** 2, finder / swirl),
        "body": Eddies(1.5 * (INTENSITIES["body"] * free) ** 2, radius / wall_swirl),
    }


def mixing_statement() -> str:
    return (
        f"turbulence of {INTENSITIES['pipe']:.0%} of the core's swirl is sustained in the outlet pipe and of "
        f"{INTENSITIES['body']:.2%} in the body, for the core's precession and the inlet's jet; fitted to 3-D solutions"
    )
