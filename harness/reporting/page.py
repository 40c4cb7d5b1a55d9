"""Writes report.html."""

import gc
import multiprocessing
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from harness.calibration.record import Calibration
from harness.campaign.local import available_cores
from harness.design.point import parameters_of
from harness.optimisation.record import Optimisation
from harness.reporting.campaign_figures import (
    best_designs,
    campaign_figures,
    plot_parity,
    short_key,
)
from harness.reporting.case_figures import case_figures
from harness.reporting.findings import case_warnings
from harness.reporting.html import embedded, write_page
from harness.reporting.optimisation_page import search_context
from harness.results.result import QUANTITIES, CaseResult
from postproc.warning_codes.stored import code_of

MOST_ILLUSTRATED = 48
_WORTH_A_POOL = 6


def _pictures(result: CaseResult) -> dict[str, str]:
    return {name: embedded(figure) for name, figure in case_figures(result).items()}


def _illustrate(results: Sequence[CaseResult]) -> list[dict[str, str]]:
    if len(results) < _WORTH_A_POOL or "fork" not in multiprocessing.get_all_start_methods():
        return [_pictures(result) for result in results]
    # The first here, so that the workers inherit the loaded tracker and fonts.
    first = _pictures(results[0])
    # Frozen, the inherited objects are not scanned again at each of a worker's many collections.
    context, workers = multiprocessing.get_context("fork"), min(available_cores(), 8)
    with ProcessPoolExecutor(workers, context, initializer=gc.freeze) as pool:
        return [first, *pool.map(_pictures, results[1:])]


def _calibration_context(calibration: Calibration) -> dict[str, Any]:
    parities = [
        embedded(figure) if (figure := plot_parity(data)) else None
        for data in calibration.data_sets
    ]
    return {"calibration": calibration, "parities": parities}


def to_illustrate(
    results: Sequence[CaseResult], search: Optimisation | None, most: int = MOST_ILLUSTRATED
) -> list[CaseResult]:
    """A search's winner and start, then the best trade-offs, then those in doubt."""
    first = {case for case, _ in case_warnings(search)} if search else set()
    best = {result.case for result in best_designs(results)}
    measured = (result for result in results if result.values)
    return sorted(measured, key=lambda r: (r.case not in first, r.case not in best, not r.doubts))[
        :most
    ]


def write_report(
    path: Path,
    results: Sequence[CaseResult],
    calibration: Calibration,
    chosen: Sequence[CaseResult] | None = None,
    search: Optimisation | None = None,
) -> None:
    best = {result.case for result in best_designs(results)}
    chosen = to_illustrate(results, search) if chosen is None else chosen
    whole = {result.case: result for result in chosen}  # the others may lack their profiles
    overview = campaign_figures([whole.get(result.case, result) for result in results])
    warnings: dict[str, list[str]] = {}
    for result in results:
        for warning in result.warnings:
            warnings.setdefault(warning, []).append(result.case)
    write_page(
        path,
        "report.html.j2",
        results=results,
        solved=[result for result in results if result.status != "ingested"],
        counts=Counter(result.status for result in results),
        warnings=sorted(
            warnings.items(),
            key=lambda item: not code_of(item[0]).severity.is_doubt,
        ),
        swept=list(
            dict.fromkeys(
                key for r in results if r.design for key in r.design.swept if key != "name"
            )
        )[:8],
        best=best,
        short_key=short_key,
        search=search and search_context(search),
        quantities=QUANTITIES,
        parameters_of=parameters_of,
        pictures=dict(zip((result.case for result in chosen), _illustrate(chosen), strict=True)),
        overview={name: embedded(figure) for name, figure in overview.items()},
        **_calibration_context(calibration),
    )


def write_calibration_report(path: Path, calibration: Calibration) -> None:
    write_page(path, "calibration.html.j2", **_calibration_context(calibration))
