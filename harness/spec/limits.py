"""Checks of one length against another, with messages in metres and body diameters."""

from harness.spec.fields import Problem


class Limits:
    def __init__(self, diameter: float) -> None:
        self.diameter = diameter

    def show(self, length: float) -> str:
        return f"{length:.4g} m ({length / self.diameter:.3g} D)"

    def at_most(self, key: str, value: float, limit: float, why: str) -> None:
        if value > limit * (1 + 1e-9):
            raise Problem(
                key, f"is {self.show(value)} but must be at most {self.show(limit)}, {why}"
            )

    def at_least(self, key: str, value: float, limit: float, why: str) -> None:
        if value < limit * (1 - 1e-9):
            raise Problem(
                key, f"is {self.show(value)} but must be at least {self.show(limit)}, {why}"
            )

    def between(self, key: str, value: float, least: float, most: float) -> None:
        why = "the limit of what is supported"
        self.at_least(key, value, least * self.diameter, why)
        self.at_most(key, value, most * self.diameter, why)
