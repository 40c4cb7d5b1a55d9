"""Fits the tangential wedge's closures to 3-D solutions, and checks them on shapes left out.

Usage: python benchmarks/closure.py FOLDER [fit] [check] [error] [fine]. Run it again to carry on.
No measurement is used. The constants that `fit` prints are in harness/foam/{inlet,mixing}.py.
"""

import math
import sys
from pathlib import Path
from unittest import mock

import numpy as np
from shapes import DROPS, changes, in_words, reference, shape, solved

from harness.foam import mixing

ROOT = Path(sys.argv[1])
FITTED, LEFT_OUT = ("1d2d", "large-inlet", "stairmand"), ("small-outlet", "narrow-inlet", "swift")
TRIALS = ((0.27, 0.03), (0.22, 0.03), (0.27, 0.045))  # the intensities in the pipe and in the body
# What counts as one unit of misfit.
SCALES = {DROPS[0]: 0.08, DROPS[1]: 0.08, "vortex_exponent": 0.06, "d50_um": 0.1}


def fit():
    references = {name: reference(name, ROOT) for name in FITTED}
    slopes = [
        (1 - full.values["inlet_constriction"]) / math.sqrt(shape.inlet_width / shape.radius)
        for full in references.values()
        for shape in [full.design.geometry]
    ]
    print(f"==> constriction slope {np.mean(slopes):.3f}, from {np.round(slopes, 3)}")
    misfits = []
    for pipe, body in TRIALS:
        with mock.patch.dict(mixing.INTENSITIES, pipe=pipe, body=body):
            found = [
                changes(solved(shape(name), ROOT / f"{name}-{pipe}-{body}", start=start), full)
                for name, full in references.items()
                for start in [ROOT / full.provenance["folder"] / "start"]
            ]
        misfits.append([change[key] / scale for change in found for key, scale in SCALES.items()])
    # The misfits are taken as linear in the sources, which go as the intensities squared.
    offset, *slopes = np.linalg.solve(np.column_stack([np.ones(3), np.square(TRIALS)]), misfits)
    best = np.linalg.lstsq(np.transpose(slopes), -offset)[0]
    print(f"==> intensities {np.sqrt(best).round(3)}, leaving {(offset + best @ slopes).round(2)}")


def check():
    for name in FITTED + LEFT_OUT:
        full, wedge = (
            reference(name, ROOT),
            solved(shape(name), ROOT / name / "medium", settled=True),
        )
        print(
            f"==> {name}{', left out' * (name in LEFT_OUT)}: wedge against 3-D: {in_words(changes(wedge, full))};"
            f" 3-D's constriction {full.values['inlet_constriction']:.3f}"
        )


def error():
    for name in FITTED + LEFT_OUT:
        change = changes(reference(name, ROOT, resolution="coarse"), reference(name, ROOT))
        print(f"==> {name}: coarse 3-D against medium: {in_words(change)}")


def fine():
    finer, medium = (reference("stairmand", ROOT, resolution=mesh) for mesh in ("fine", "medium"))
    print(f"==> stairmand: fine 3-D against medium: {in_words(changes(finer, medium))}")


PARTS = {"fit": fit, "check": check, "error": error, "fine": fine}
for part in sys.argv[2:] or PARTS:
    PARTS[part]()
