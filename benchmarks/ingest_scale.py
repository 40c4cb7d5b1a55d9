"""Times ingesting OpenFOAM cases of 0.1 to 1 million cells, beside pyvista's bare read.

The meshes are real; their fields are the shipped solved wedge, revolved. Times are of the CPU, with
the reader's child process, and the median of three runs.
Usage: python benchmarks/ingest_scale.py FOLDER [REFINEMENT...]
"""

import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

import harness
from harness.foam.case import write_case
from harness.foam.installation import require_openfoam
from harness.foam.plan import plan_case
from harness.foam.seed import Donor
from harness.meshing.wedge import REFINEMENT
from harness.resources import CASES
from postproc.readers.openfoam import read_openfoam

TIMED = """
import os, resource, sys, pathlib, foamlib, pyvista, scipy.interpolate, vtkmodules.vtkIOParallel
from harness.ingestion.foreign_case import measure_source
from harness.ingestion.setting import Hints, ReadOptions, Setting
case, started = pathlib.Path(sys.argv[1]), sum(os.times()[:4])
{work}
peaks = [resource.getrusage(who).ru_maxrss / 1e6 for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
print(sum(os.times()[:4]) - started, sum(peaks))
"""
OURS = '(found,), _ = measure_source("a", case, Setting(ReadOptions(), Hints())); print(found.provenance["cells"], found.values["vortex_exponent"])'
BARE = 'reader = pyvista.POpenFOAMReader(case / "case.foam"); reader.set_active_time_value(1.0); reader.read()'


def make(folder, refinement):
    REFINEMENT["fine"] = refinement
    (design,) = harness.load_spec(CASES / "stairmand.toml")
    donor = Donor(
        design, plan_case(design).wedge.outline, read_openfoam(CASES / "solved/stairmand")
    )
    plan = plan_case(replace(design, cfd=replace(design.cfd, fidelity="3d", resolution="fine")))
    write_case(replace(plan, donor=donor), folder)
    (folder / "0").rename(folder / "1")
    # Only its size matters here, so the pressure is a ramp.
    count = int(re.search(r"List<scalar>\n(\d+)", (folder / "1/epsilon").read_text())[1])
    ramp = "\n".join(map(str, np.linspace(0, 1, count).round(6)))
    pressure = folder / "1/p"
    pressure.write_text(
        pressure.read_text().replace(
            "internalField   uniform 0",
            f"internalField nonuniform List<scalar> {count}(\n{ramp}\n)",
        )
    )
    subprocess.run(
        ["foamFormatConvert"],
        cwd=folder,
        env=require_openfoam().environment,
        check=True,
        capture_output=True,
    )


def timed(work, case):
    command = [sys.executable, "-c", TIMED.format(work=work), case]
    return [float(word) for word in subprocess.check_output(command, text=True).split()]


for refinement in map(float, sys.argv[2:] or (1.25, 1.85, 2.75)):
    case = Path(sys.argv[1]) / f"refined-{refinement}"
    if not case.exists():
        make(case, refinement)
    runs = [timed(OURS, case) + timed(BARE, case) for _ in range(3)]
    cells, exponent, seconds, memory, bare, _ = np.median(runs, axis=0)
    print(
        f"{cells:.0f} cells, n {exponent:.3f}: {seconds:.2f} s, {memory:.2f} GB; bare read {bare:.2f} s; ratio {seconds / bare:.2f}",
        flush=True,
    )
