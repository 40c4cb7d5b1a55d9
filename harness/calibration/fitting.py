"""Fits one constant of each of four models over a run's cases."""

from collections.abc import Sequence
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

from harness.files import write_versioned
from harness.models import find_model
from harness.result import CaseResult

FORMAT_VERSION = 1
_FITTED = {
    "alexander_c": ("alexander", "vortex_exponent"),
    "k_shepherd_lapple": ("shepherd-lapple", "pressure_drop_pa"),
    "k_texas": ("texas", "pressure_drop_pa"),
    "cut_point_correction": ("barth", "d50_um"),
}


def fit_constants(results: Sequence[CaseResult]) -> dict[str, Any]:
    usable = [
        r for r in results if r.status in ("converged", "ingested") and r.design and not r.doubts
    ]
    fits = []
    for entry in ("tangential", "axial"):
        for name, model in _FITTED.items():
            cases = [r for r in usable if r.design and r.design.entry == entry and name in r.values]
            if cases:
                values = [r.values[name] for r in cases]
                textbook = {
                    find_model(*model).constants[0].textbook(r.design) for r in cases if r.design
                }
                fits.append(
                    {
                        "entry": entry,
                        "constant": name,
                        "value": fmean(values),
                        "scatter": stdev(values) if len(values) > 1 else None,
                        "textbook": textbook.pop() if len(textbook) == 1 else None,
                        "cases": [r.case for r in cases],
                    }
                )
    used = {r.case for r in usable}
    return {"fits": fits, "left_out": [r.case for r in results if r.case not in used]}


def write_calibration(path: Path, calibration: dict[str, Any]) -> None:
    write_versioned(path, "calibration", FORMAT_VERSION, calibration)
