"""Gathers the results that a campaign's cases left in their folders."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from harness.campaign.campaign import Campaign
from harness.campaign.identity import flow_name
from harness.campaign.status import read_statuses
from harness.design.point import Design, stages_of
from harness.design.stages import solved_stages
from harness.foam.state import load_state
from harness.results.result import CaseResult

Listed = list[dict[str, str]]  # as list_cases gives them


def result_files(output: Path, cases: Listed) -> list[Path]:
    return [output / case["folder"] / f"{case['result']}.h5" for case in cases]


def _series(campaign: Campaign) -> Iterator[range]:
    """The places of each design's stages among the cases, as `every_stage` lists them."""
    start = 0
    while start < len(campaign.designs):
        places = range(start, start + len(stages_of(campaign.designs[start])))
        yield places
        start = places.stop


def first_files(campaign: Campaign, cases: Listed) -> list[Path]:
    """One for each result that `gather` gives."""
    files = result_files(campaign.output, cases)
    return [files[places.start] for places in _series(campaign)]


def failure_reasons(output: Path, cases: Listed) -> list[str | None]:
    """None for a case that has its result."""
    found = [file.is_file() for file in result_files(output, cases)]
    if all(found):
        return [None] * len(cases)
    statuses = read_statuses(output)
    return [None if ok else case.reason for ok, case in zip(found, statuses, strict=True)]


def gather(campaign: Campaign, cases: Listed) -> list[CaseResult]:
    """Cyclones in series are one result.

    First stages come without their flows, so that thousands fit in memory; `with_flow` adds one's.
    """
    from harness.foam.solved_case import failed_case
    from harness.results.series import in_series
    from harness.results.store import read_numbers, read_results

    files, reasons = result_files(campaign.output, cases), failure_reasons(campaign.output, cases)

    def read(place: int, is_first: bool) -> CaseResult:
        design, file = campaign.designs[place], files[place]
        if file.is_file():
            stored = read_numbers(file) if is_first else read_results(file)[0]
            result = replace(stored, case=design.name, design=design)
        else:
            result = failed_case(design, load_state(file.parent), reasons[place] or "")
        result.provenance["folder"] = cases[place]["folder"]
        return result

    return [
        in_series([read(place, place == places.start) for place in places])
        for places in _series(campaign)
    ]


def measured(campaign: Campaign, design: Design) -> CaseResult | None:
    """One design's result, if every stage of it has one."""
    from harness.results.series import in_series
    from harness.results.store import read_results

    stages = solved_stages(design)
    files = [campaign.result_file(flow_name(stage), stage) for stage in stages]
    if not all(file.is_file() for file in files):
        return None
    pairs = zip(files, stages, strict=True)
    return in_series([replace(read_results(file)[0], design=stage) for file, stage in pairs])


def with_flow(result: CaseResult, file: Path) -> CaseResult:
    from harness.results.store import read_results

    (whole,) = read_results(file)
    return replace(
        whole,
        case=result.case,
        design=result.design,
        provenance=result.provenance,
        warnings=result.warnings,
        expected=result.expected,
        stages=result.stages,
    )
