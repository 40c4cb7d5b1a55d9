"""Times ingesting OpenFOAM cases of 0.1 to 1 million cells, beside pyvista's bare read.

The meshes are real; their fields are the shipped solved wedge, revolved.
Usage: python benchmarks/ingest_scale.py FOLDER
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
import resource, sys, time, pathlib, foamlib, pyvista, scipy.interpolate, vtkmodules.vtkIOParallel
from harness.ingestion.measuring import measure_source
from harness.ingestion.setting import Hints, ReadOptions, Setting
case, started = pathlib.Path(sys.argv[1]), time.perf_counter()
{work}
peaks = [resource.getrusage(who).ru_maxrss / 1e6 for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
print(f"{{time.perf_counter() - started:.2f}} s, {{sum(peaks):.2f}} GB", end="")
"""
OURS = 'found = measure_source("a", case, Setting(ReadOptions(), Hints())); print(found.provenance["cells"], "cells, n %.3f:" % found.values["vortex_exponent"], end=" ")'
BARE = 'reader = pyvista.POpenFOAMReader(case / "case.foam"); reader.set_active_time_value(1.0); reader.read()'


def make(folder, refinement):
    REFINEMENT["fine"] = refinement
    (design,) = harness.load_spec(CASES / "stairmand.toml")
    donor = Donor(
        design, plan_case(design).wedge.outline, read_openfoam(CASES / "solved/stairmand")
    )
    write_case(
        plan_case(replace(design, cfd=replace(design.cfd, fidelity="3d", resolution="fine"))).warm(
            donor
        ),
        folder,
    )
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


for refinement in (1.25, 1.85, 2.75):
    case = Path(sys.argv[1]) / f"refined-{refinement}"
    if not case.exists():
        make(case, refinement)
    ours, bare = (
        subprocess.check_output([sys.executable, "-c", TIMED.format(work=work), case], text=True)
        for work in (OURS, BARE)
    )
    print(f"{ours}; bare read {bare}", flush=True)
