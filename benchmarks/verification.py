"""How far the wedge's answer moves by running on, with the time step and with the mesh.

Usage: python benchmarks/verification.py FOLDER [SHAPE...]. Run it again to carry on.
"""

import sys
from pathlib import Path

from shapes import as_run, changes, folder_of, in_words, shape, solved

ROOT = Path(sys.argv[1])

for name in sys.argv[2:] or ("stairmand", "narrow-inlet", "small-outlet", "sauce-iv"):
    as_solved = as_run(shape(name), ROOT / "runs")
    default = ROOT / name / "medium"
    medium = solved(shape(name), default, start=folder_of(as_solved, ROOT / "runs"), settled=True)
    print(f"==> {name}, run on: {in_words(changes(medium, as_solved))}", flush=True)
    for label, resolution, halved in (
        ("half-step", "medium", True),
        ("fine", "fine", False),
        ("coarse", "coarse", False),
    ):
        design = shape(name, resolution=resolution)
        other = solved(design, ROOT / name / label, start=default, halved=halved, settled=True)
        print(f"==> {name}, {label}: {in_words(changes(other, medium))}", flush=True)
