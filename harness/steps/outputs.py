"""The four files that every run and ingest ends with."""

from collections.abc import Sequence
from pathlib import Path

from harness.calibration.data_sets import fit_all
from harness.calibration.observations import observe
from harness.campaign.collecting import with_flow
from harness.campaign.folder import SUMMARIES
from harness.optimisation.record import Optimisation
from harness.reporting.page import MOST_ILLUSTRATED, to_illustrate, write_report
from harness.results.result import CaseResult
from harness.results.spreadsheet import write_csv
from harness.results.store import STORE_NAME, write_results

# Drawing a case takes a second. `cyclone report` draws the rest.
FEW_ILLUSTRATED, LARGE_CAMPAIGN = 6, 200


def write_outputs(
    folder: Path,
    results: Sequence[CaseResult],
    sources: Sequence[Path] = (),
    search: Optimisation | None = None,
) -> None:
    """`sources` are the own files of results that were gathered without their flows."""
    (folder / SUMMARIES).unlink(missing_ok=True)
    write_results(folder / STORE_NAME, results, sources)
    write_csv(folder / "results.csv", results)
    calibration = fit_all(*observe(results))
    calibration.save(folder / "calibration.json")
    is_brief = search is not None or len(results) > LARGE_CAMPAIGN
    chosen = to_illustrate(results, search, FEW_ILLUSTRATED if is_brief else MOST_ILLUSTRATED)
    if sources:
        files = {result.case: file for result, file in zip(results, sources, strict=True)}
        chosen = [with_flow(result, files[result.case]) for result in chosen]
    write_report(folder / "report.html", results, calibration, chosen, search)
