"""The main job: generate, solve, measure, calibrate and report."""

import os
import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from os import PathLike
from pathlib import Path

from harness.campaign.folder import claim, write_manifest
from harness.campaign.identity import flow_name, result_name
from harness.campaign.outputs import write_outputs
from harness.design import Design
from harness.foam.case import plan_case
from harness.foam.installation import require_openfoam
from harness.foam.measuring import measure_case
from harness.foam.solve import prepare, solve
from harness.result import CaseResult
from harness.spec.loading import Specs, load_specs
from harness.store import read_results, write_results


def _list_cases(folder: Path, designs: Sequence[Design]) -> None:
    cases = [
        {"case": d.name, "folder": f"cases/{flow_name(d)}", "result": result_name(d)}
        for d in designs
    ]
    write_manifest(folder, {"kind": "run", "cases": cases})


def generate(spec: Specs, output: str | PathLike[str]) -> dict[str, Path]:
    """Writes standalone OpenFOAM cases and returns their folders, by case name."""
    designs, output = load_specs(spec), Path(output)
    folders = {design.name: output / "cases" / flow_name(design) for design in designs}
    with claim(output, "run"):
        _list_cases(output, designs)
        for design in designs:
            prepare(plan_case(design), folders[design.name])
    return folders


def run(
    spec: Specs,
    output: str | PathLike[str],
    *,
    jobs: int | None = None,
    progress: Callable[[str, float], None] = lambda *_: None,
) -> list[CaseResult]:
    designs, output = load_specs(spec), Path(output)
    openfoam = require_openfoam()
    by_flow = defaultdict(list)
    for design in designs:
        by_flow[flow_name(design)].append(design)
    stopping = threading.Event()

    def work(name: str) -> None:
        folder = output / "cases" / name
        for design in by_flow[name]:

            def watch(share: float, case: str = design.name) -> None:
                if stopping.is_set():
                    raise KeyboardInterrupt
                progress(case, share)

            path, plan = folder / f"{result_name(design)}.h5", plan_case(design)
            if not path.is_file():
                write_results(
                    path, [measure_case(plan, folder, solve(plan, folder, openfoam, watch))]
                )
            watch(1.0)

    with claim(output, "run"), ThreadPoolExecutor(jobs or os.cpu_count()) as pool:
        _list_cases(output, designs)
        try:
            list(pool.map(work, by_flow))
        finally:
            stopping.set()
        results = [
            replace(
                read_results(output / "cases" / flow_name(d) / f"{result_name(d)}.h5")[0],
                case=d.name,
                design=d,
            )
            for d in designs
        ]
        write_outputs(output, results)
    return results
