"""The `mesh-study` step: one design at three resolutions."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from harness.campaign.options import Slurm
from harness.design.point import Design
from harness.design.stages import stage_alone
from harness.files import write_versioned
from harness.results.grid_convergence import GridConvergence, convergence_of
from harness.results.listing import Listing
from harness.results.result import CaseResult
from harness.spec.loading import Specs, load_one
from harness.steps.run import run

RESOLUTIONS = ("fine", "medium", "coarse")
QUANTITIES = ("pressure_drop_pa", "vortex_exponent", "d50_um")


def resolutions_of(spec: Specs, stage: int | None = None) -> list[Design]:
    design = stage_alone(load_one(spec), stage)
    return [
        replace(design, name=f"{design.name}-{name}", cfd=replace(design.cfd, resolution=name))
        for name in RESOLUTIONS
    ]


def mesh_study(
    spec: Specs,
    output: str | PathLike[str],
    *,
    jobs: int | None = None,
    slurm: Slurm | None = None,
    stage: int | None = None,
) -> Listing[GridConvergence]:
    """Solves the spec at three resolutions, and writes mesh-study.json beside the usual outputs."""
    results = run(resolutions_of(spec, stage), output, jobs=jobs, slurm=slurm)
    return Listing(conclude(results, Path(output)) if results else [])


def conclude(results: list[CaseResult], output: Path) -> list[GridConvergence]:
    studies = [convergence_of(quantity, results) for quantity in QUANTITIES]
    content = {
        "cases": [result.case for result in results],
        "quantities": [study.summary() for study in studies],
    }
    write_versioned(output / "mesh-study.json", "mesh study", 1, content)
    return studies
