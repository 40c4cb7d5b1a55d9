"""Meshed vanes, solved as sectors: what the wedge's vane closure is fitted to, and the bottles' drop.

Usage: python benchmarks/vanes.py FOLDER [closure] [VARIANT...]. The variants show how far the drop
moves with what is not known of the bottles' vanes. Run it again to carry on.
"""

import math
import re
import sys
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

from shapes import DROPS, as_run, changes, in_words, reference, shape

from harness.foam.case import write_case
from harness.foam.plan import plan_case
from harness.validation.published import measurements

ROOT = Path(sys.argv[1])
FITTED, LEFT_OUT = ("sauce-iv", "sauce-vi"), ("thin-vanes",)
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


def closure():
    for name in FITTED + LEFT_OUT:
        sector, design = reference(name, ROOT, domain="sector"), shape(name)
        inlet, axial = plan_case(design).inlet, design.flow_rate / design.geometry.annulus_area
        change = changes(as_run(design, ROOT), sector)
        print(
            f"==> {name}{', left out' * (name in LEFT_OUT)}: wedge against 3-D: {in_words(change)}; "
            f"exit angle {math.degrees(math.atan2(axial, inlet.swirl)):.1f} against {sector.values['vane_exit_angle_deg']:.1f}; "
            f"loss {inlet.total_rise / design.inlet_velocity_pressure:.2f} against {sector.values['vane_loss_coefficient']:.2f}"
        )


def against_measurement(variant):
    for _, point in measurements():
        if point.case in FITTED:
            design = shape(point.case, fidelity="3d", domain="sector")
            vanes = replace(design.geometry.vanes, **VARIANTS[variant])
            design = replace(design, geometry=replace(design.geometry, vanes=vanes))
            feed = patch("harness.foam.solve.write_case", write_with_swirling_feed)
            with feed if variant == "swirling-feed" else nullcontext():
                result = as_run(design, ROOT if variant == "default" else ROOT / variant)
            errors = (result.values[drop] / point.values[DROPS[0]] - 1 for drop in DROPS[:2])
            print(
                "==> {}, {}: area-mean {:+.0%}, wall tap {:+.0%}".format(
                    point.case, variant, *errors
                )
            )


for part in sys.argv[2:] or ("closure", *VARIANTS):
    closure() if part == "closure" else against_measurement(part)
