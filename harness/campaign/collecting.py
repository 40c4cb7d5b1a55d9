"""Gathers the results that a campaign's cases left in their folders."""

from dataclasses import replace
from pathlib import Path

from harness.campaign.campaign import Campaign
from harness.campaign.status import read_statuses
from harness.foam.state import load_state
from harness.results.result import CaseResult

Listed = list[dict[str, str]]  # as list_cases gives them


def result_files(output: Path, cases: Listed) -> list[Path]:
    return [output / case["folder"] / f"{case['result']}.h5" for case in cases]


def failure_reasons(output: Path, cases: Listed) -> list[str | None]:
    """None for a case that has its result."""
    found = [file.is_file() for file in result_files(output, cases)]
    if all(found):
        return [None] * len(cases)
    statuses = read_statuses(output)
    return [None if ok else case.reason for ok, case in zip(found, statuses, strict=True)]


def gather(campaign: Campaign, cases: Listed) -> list[CaseResult]:
    """Without their flows, so that thousands fit in memory; `with_flow` adds one's."""
    from harness.foam.solved_case import failed_case
    from harness.results.store import read_numbers

    files, reasons = result_files(campaign.output, cases), failure_reasons(campaign.output, cases)
    results = [
        replace(read_numbers(file), case=design.name, design=design)
        if file.is_file()
        else failed_case(design, load_state(file.parent), reason or "")
        for design, file, reason in zip(campaign.designs, files, reasons, strict=True)
    ]
    for result, case in zip(results, cases, strict=True):
        result.provenance["folder"] = case["folder"]
    return results


def with_flow(result: CaseResult, file: Path) -> CaseResult:
    from harness.results.store import read_results

    (whole,) = read_results(file)
    return replace(whole, case=result.case, design=result.design, provenance=result.provenance)
