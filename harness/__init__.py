"""Design gas cyclone separators: analytic models, OpenFOAM campaigns and calibration.

The names in `__all__` are the supported interface. The submodules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from harness.calibration.calibrating import calibrate
    from harness.campaign.running import estimate_cost, generate, run
    from harness.campaign.slurm import Slurm
    from harness.campaign.status import cancel, status
    from harness.design import Design
    from harness.ingestion.ingesting import ingest
    from harness.meshing.surface import write_stl
    from harness.prediction import predict
    from harness.refinement import mesh_study
    from harness.reporting.page import figures, report
    from harness.result import CaseResult
    from harness.sizing import size
    from harness.spec.loading import load_spec
    from harness.store import read_results
    from harness.validation import validate
    from harness.viewing import view
    from postproc.errors import InputError

__all__ = [
    "CaseResult",
    "Design",
    "InputError",
    "Slurm",
    "calibrate",
    "cancel",
    "estimate_cost",
    "figures",
    "generate",
    "ingest",
    "load_spec",
    "mesh_study",
    "predict",
    "read_results",
    "report",
    "run",
    "size",
    "status",
    "validate",
    "view",
    "write_stl",
]

_HOMES = {
    "CaseResult": "harness.result",
    "Design": "harness.design",
    "InputError": "postproc.errors",
    "generate": "harness.campaign.running",
    "ingest": "harness.ingestion.ingesting",
    "load_spec": "harness.spec.loading",
    "predict": "harness.prediction",
    "size": "harness.sizing",
    "Slurm": "harness.campaign.slurm",
    "cancel": "harness.campaign.status",
    "status": "harness.campaign.status",
    "estimate_cost": "harness.campaign.running",
    "mesh_study": "harness.refinement",
    "write_stl": "harness.meshing.surface",
    "calibrate": "harness.calibration.calibrating",
    "validate": "harness.validation",
    "figures": "harness.reporting.page",
    "report": "harness.reporting.page",
    "view": "harness.viewing",
    "read_results": "harness.store",
    "run": "harness.campaign.running",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'harness' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
