"""The numbers of a design that a fitted constant may follow as a power law."""

from harness.design.point import Design
from harness.results.validated_range import SIMILARITY, Variable

VARIABLES: dict[str, Variable] = SIMILARITY | {
    "diameter_m": lambda d: d.geometry.diameter,
    "temperature_k": lambda d: d.gas.temperature,
}


def variables_of(design: Design) -> dict[str, float | None]:
    return {name: measure(design) for name, measure in VARIABLES.items()}
