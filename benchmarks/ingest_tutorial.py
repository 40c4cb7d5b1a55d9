"""Runs OpenFOAM's stock cyclone tutorial briefly and ingests it with only the density.

Usage: python benchmarks/ingest_tutorial.py FOLDER   (needs Debian's openfoam-examples)
"""

import gzip
import re
import shutil
import subprocess
import sys
from pathlib import Path

from harness.foam.installation import require_openfoam

EXAMPLES = Path("/usr/share/doc/openfoam-examples/examples")
case = Path(sys.argv[1]) / "tutorial"


def foam(*command):
    with (case / f"log.{command[0]}").open("w") as log:
        environment = require_openfoam().environment
        return (
            subprocess.run(command, cwd=case, env=environment, stdout=log, stderr=log).returncode
            == 0
        )


def edit(name, pattern, replacement):
    (case / name).write_text(re.sub(pattern, replacement, (case / name).read_text()))


def solve_the_gas_alone():
    """No particles enter before t = 1 s, so pimpleFoam solves the same equations."""
    for file in [*case.glob("0/*.air"), case / "constant/turbulenceProperties.air"]:
        file.with_suffix("").write_text(file.read_text().replace(".air", ""))
        file.unlink()
    edit("system/fvSolution", r"\.air", "")
    edit("system/fvSchemes", r"\.air|alpha\.air\*", "")
    edit("system/fvSchemes", r"alphaPhi", "phi")
    edit("system/fvSchemes", r"div\(\(\(nuEff\)", "div((nuEff")
    edit("system/controlDict", r"deltaT .*", "deltaT 1e-3;")
    assert foam("pimpleFoam")
    for file in case.glob("[0-9]*/*"):
        if file.name in ("U", "k", "nut", "phi"):
            file.rename(file.with_suffix(".air"))


shutil.copytree(EXAMPLES / "lagrangian/MPPICFoam/cyclone", case)
shutil.copy(EXAMPLES / "resources/geometry/cyclone.stl.gz", case / "constant/triSurface")
for packed in case.glob("system/*.gz"):
    packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
edit("system/controlDict", r"\nendTime .*", "\nendTime 0.9;")
assert foam("blockMesh") and foam("snappyHexMesh", "-overwrite")
if not foam("MPPICFoam"):
    print("This build's MPPICFoam diverged on the stock case; solving its gas with pimpleFoam.")
    solve_the_gas_alone()
subprocess.run(
    [
        sys.executable,
        "-m",
        "harness",
        "ingest",
        case,
        "-o",
        case.parent / "ingested",
        "--density",
        "1.2",
    ]
)
