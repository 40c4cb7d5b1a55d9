"""Solves ready specs in 3-D on 2 ranks, one after another, and compares with the measurements.

Usage: python benchmarks/three_d.py FOLDER [NAME...]
"""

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

for name in sys.argv[2:] or MEASURED:
    (design,) = harness.load_spec(CASES / f"{name}.toml")
    started = time.monotonic()
    (result,) = harness.run(
        replace(design, cfd=replace(design.cfd, fidelity="3d", ranks=2)), Path(sys.argv[1]) / name
    )
    quantity, measured = MEASURED[name]
    print(
        f"{name}: {result.status} in {(time.monotonic() - started) / 60:.1f} min", *result.warnings
    )
    print(
        {key: round(value, 3) for key, value in result.values.items()},
        result.provenance.get("mesh"),
    )
    if quantity in result.values:
        print(
            f"{quantity} is {result.values[quantity] / measured - 1:+.1%} from {measured:.4g}",
            flush=True,
        )
