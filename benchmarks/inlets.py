"""The wedge's closures for other inlets against 3-D, and how a dust's friction lowers the drop.

Usage: python benchmarks/inlets.py FOLDER [round] [scroll] [double] [loading]. Run it again to carry on.
"""

import sys
from dataclasses import replace
from pathlib import Path

from shapes import DROPS, as_run, changes, in_words, reference, shape

from harness.foam.inlet import constriction

ROOT = Path(sys.argv[1])
# Handbook factors on the drop of NIIOGAZ TsN cyclones, by g/m^3. They are known only third-hand.
HANDBOOK = {10: 0.94, 80: 0.90, 150: 0.86}


def against_3d(name):
    full, design = reference(name, ROOT), shape(name)
    print(
        f"==> {name}: wedge against 3-D: {in_words(changes(as_run(design, ROOT), full))}; "
        f"alpha {constriction(design):.3f} against {full.values['inlet_constriction']:.3f}"
    )


def loading():
    design = shape("stairmand", dust_friction=False)
    clean = as_run(design, ROOT)
    for grams, factor in HANDBOOK.items():
        dust, cfd = (
            replace(design.dust, concentration=grams / 1e3),
            replace(design.cfd, dust_friction=True),
        )
        change = changes(as_run(replace(design, dust=dust, cfd=cfd), ROOT), clean)
        drops = ", ".join(f"{1 + change[drop]:.3f}" for drop in DROPS)
        print(
            f"==> {grams} g/m3: drops times {drops}, against {factor}; d50 {change['d50_um']:+.1%}"
        )


for part in sys.argv[2:] or ("round", "scroll", "double", "loading"):
    loading() if part == "loading" else against_3d(part)
