"""Builds the losses of the ducts and plenums around the cyclones."""

import math
from collections.abc import Sequence

from harness.design.losses import Loss
from harness.spec.fields import Problem
from harness.spec.schema import LossSection


def build_losses(sections: Sequence[LossSection]) -> tuple[Loss, ...]:
    return tuple(_loss(section, index) for index, section in enumerate(sections))


def _loss(section: LossSection, index: int) -> Loss:
    key = f"loss.{index}"
    if (section.coefficient is None) == (section.pressure is None):
        raise Problem(key, "needs either a coefficient or a pressure; give one of the two")
    sizes = [name for name in ("diameter", "area") if getattr(section, name) is not None]
    if sizes and section.pressure is not None:
        raise Problem(f"{key}.{sizes[0]}", "has no meaning beside a pressure; remove it")
    if len(sizes) > 1:
        raise Problem(f"{key}.area", "and diameter set the same thing; keep one")
    area = math.pi * section.diameter**2 / 4 if section.diameter else section.area
    return Loss(section.name or f"loss {index + 1}", section.coefficient, section.pressure, area)
