"""Solves ready specs in 3-D on 2 ranks, one after another, and compares with the measurements.

Each is then solved as a wedge, with the closures that its 3-D run measured.

Usage: python benchmarks/three_d.py FOLDER [NAME...]
"""

import math
import sys
import time
from dataclasses import replace
from pathlib import Path

import harness
from harness.resources import CASES

INCH_OF_WATER = 249.09
MEASURED = {
    "stairmand": ("euler", 5.19),
    "sauce-iv": ("pressure_drop_pa", 0.65 * INCH_OF_WATER),
    "sauce-vi": ("pressure_drop_pa", 0.48 * INCH_OF_WATER),
}


def solve(design, folder, **settings):
    started = time.monotonic()
    (result,) = harness.run(replace(design, cfd=replace(design.cfd, **settings)), folder)
    minutes = (time.monotonic() - started) / 60
    print(f"{folder.name}: {result.status} in {minutes:.1f} min", *result.warnings)
    print({key: round(value, 3) for key, value in result.values.items()})
    print(result.provenance.get("mesh"))
    quantity, measured = MEASURED[design.name]
    if quantity in result.values:
        error = result.values[quantity] / measured - 1
        print(f"{quantity} is {error:+.1%} from {measured:.4g}", flush=True)
    return result.values


for name in sys.argv[2:] or MEASURED:
    (design,) = harness.load_spec(CASES / f"{name}.toml")
    values = solve(design, Path(sys.argv[1]) / name, fidelity="3d", ranks=2)
    angle = values.get("vane_exit_angle_deg")
    solve(
        design,
        Path(sys.argv[1]) / f"{name}-wedge",
        inlet_constriction=values.get("inlet_constriction"),
        vane_exit_angle=angle and math.radians(angle),
        vane_loss_coefficient=values.get("vane_loss_coefficient"),
    )
