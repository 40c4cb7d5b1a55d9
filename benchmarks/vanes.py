"""How far the bottles' drop moves with what is not known of their vanes. Each case is a sector.

Usage: python benchmarks/vanes.py FOLDER [VARIANT...]
"""

import math
import re
import sys
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import harness
from harness.foam.case import write_case
from harness.resources import CASES

INCH_OF_WATER = 249.09
MEASURED_INCHES = {"sauce-i": 0.53, "sauce-iii": 0.32, "sauce-iv": 0.65, "sauce-vi": 0.48}
VARIANTS = {
    "default": {},
    "swirling-feed": {},
    "short": {"overlap": 0.75},
    "level-edges": {"edges": "level"},
}


def write_with_swirling_feed(plan, folder):
    """The gas arrives turning as a solid body, and meets the vanes at their angle at mid-span."""
    write_case(plan, folder)
    if plan.is_3d:
        geometry, field = plan.design.geometry, folder / "0/U"
        axial = plan.design.flow_rate / geometry.annulus_area
        middle = (geometry.radius + geometry.hub_radius) / 2
        rpm = axial / math.tan(geometry.vanes.angle) / middle * 30 / math.pi
        feed = (
            "cylindricalInletVelocity; origin (0 0 0); axis (0 0 1); "
            f"axialVelocity {-axial}; radialVelocity 0; rpm {rpm}"
        )
        field.write_text(re.sub("fixedValue", feed, field.read_text(), count=1))


for variant in sys.argv[2:] or VARIANTS:
    for name, inches in MEASURED_INCHES.items():
        measured = inches * INCH_OF_WATER
        (design,) = harness.load_spec(CASES / f"{name}.toml")
        design = replace(
            design,
            geometry=replace(
                design.geometry, vanes=replace(design.geometry.vanes, **VARIANTS[variant])
            ),
            cfd=replace(design.cfd, fidelity="3d", domain="sector"),
        )
        feed = patch("harness.foam.solve.write_case", write_with_swirling_feed)
        with feed if variant == "swirling-feed" else nullcontext():
            (result,) = harness.run(design, Path(sys.argv[1]) / variant / name)
        print(variant, name, result.status, f"in {result.provenance['solver_seconds']:.0f} s")
        for key in ("pressure_drop_pa", "pressure_drop_wall_tap_pa"):
            if key in result.values:
                print(f"  {key} is {result.values[key] / measured - 1:+.1%} from {measured:.0f}")
        print(" ", {key: round(value, 3) for key, value in result.values.items()}, flush=True)
