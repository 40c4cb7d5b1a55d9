"""Measures a case that was solved before."""

import math
from dataclasses import asdict
from pathlib import Path

from harness.analysis import measure_separation, result_of
from harness.campaign.folder import claim
from harness.campaign.outputs import write_outputs
from harness.foam.wedge import WEDGE_ANGLE, build_wedge
from harness.result import CaseResult
from harness.spec.loading import load_spec
from postproc.frame import Frame
from postproc.measure import measure_flow
from postproc.meridian import azimuthal_mean
from postproc.pressure import inlet_state
from postproc.readers.openfoam import read_openfoam


def ingest(path: Path, output: Path, *, spec: Path) -> list[CaseResult]:
    design, field = load_spec(spec)[0], read_openfoam(path)
    assert field.boundary and design.dust
    density, outline = design.gas.density, build_wedge(design.geometry, "medium").outline
    meridian = azimuthal_mean(field, Frame(), outline, density=density)
    inlet = inlet_state(
        field, field.boundary.faces_of("inlet"), density=density, copies=2 * math.pi / WEDGE_ANGLE
    )
    found = measure_flow(meridian, inlet, density=density)
    measure_separation(found, meridian, design.gas, design.dust, **asdict(design.tracking))
    results = [result_of(path.name, "ingested", found, design)]
    with claim(output, "ingest"):
        write_outputs(output, results)
    return results
