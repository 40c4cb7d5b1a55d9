"""A dust whose particles are not spheres."""

import math
from dataclasses import replace

from harness.design.dust import Dust
from harness.spec.conditions import TableReader, build_dust
from harness.spec.fields import Problem
from harness.spec.gas_state import GasState
from harness.spec.schema import DustSection


def shape_factor_of(sphericity: float) -> float:
    """Of a sphere's Stokes drag, a third is on its outline and two thirds on its surface.

    The second part is taken to grow with the diameter of a sphere that has the particle's
    surface. That holds for compact particles, and not for fibres or flakes. A cube:

    >>> round(shape_factor_of(0.806), 2)
    1.08
    """
    return (1 + 2 / math.sqrt(sphericity)) / 3


def build_shaped_dust(section: DustSection, state: GasState, read_table: TableReader) -> Dust:
    if section.shape_factor and section.sphericity:
        raise Problem("dust.sphericity", "and shape_factor set the same thing; keep one")
    dust = build_dust(section, state, read_table)
    factor = section.shape_factor or shape_factor_of(section.sphericity or 1.0)
    if factor == 1:
        return dust
    # Aerodynamic sizes convert as those of the lighter spheres that settle alike.
    spheres = section.model_copy(update={"density": section.density / factor, "bulk_density": None})
    sizes = build_dust(spheres, state, read_table).distribution
    return replace(dust, distribution=sizes, shape_factor=factor)
