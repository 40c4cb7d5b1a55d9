"""Design gas cyclone separators: analytic models, OpenFOAM campaigns and calibration.

The names in `__all__` are the supported interface. The submodules may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from harness.campaign.running import generate, run
    from harness.design import Design
    from harness.ingestion.ingesting import ingest
    from harness.prediction import predict
    from harness.result import CaseResult
    from harness.sizing import size
    from harness.spec.loading import load_spec
    from harness.store import read_results
    from postproc.errors import InputError

__all__ = [
    "CaseResult",
    "Design",
    "InputError",
    "generate",
    "ingest",
    "load_spec",
    "predict",
    "read_results",
    "run",
    "size",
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
    "read_results": "harness.store",
    "run": "harness.campaign.running",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'harness' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
