"""Writes report.html, and the figures as files."""

import gc
import multiprocessing
import re
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from matplotlib.figure import Figure

from harness.calibration.record import Calibration, load_calibration
from harness.campaign.local import available_cores
from harness.design import parameters_of
from harness.reporting.campaign_figures import best_designs, campaign_figures, plot_parity
from harness.reporting.case_figures import case_figures
from harness.reporting.html import embedded, write_page
from harness.result import QUANTITIES, CaseResult
from harness.store import pick_cases, read_results

MOST_ILLUSTRATED = 48
_WORTH_A_POOL = 6


def figures(results: CaseResult | Sequence[CaseResult]) -> dict[str, Figure]:
    """Matplotlib figures by name: of one case, or of several together."""
    return case_figures(results) if isinstance(results, CaseResult) else campaign_figures(results)


def report(
    output: str | PathLike[str],
    *,
    cases: Sequence[str] = (),
    figure_format: Literal["png", "svg"] | None = None,
) -> Path:
    """Writes an output folder's report.html again. `cases` are the ones to illustrate.

    With a `figure_format`, each figure is also written to the folder's figures folder.
    """
    from harness.campaign.folder import claim, read_manifest

    output = Path(output)
    results = read_results(output)
    chosen = pick_cases(results, cases) if cases else None
    calibration = load_calibration(output) if (output / "calibration.json").is_file() else None
    with claim(output, read_manifest(output)["kind"]):
        write_report(
            output / "report.html", results, calibration or Calibration([], {}, []), chosen
        )
        if figure_format:
            (output / "figures").mkdir(exist_ok=True)
            parities = {
                f"parity-{data.title}": f
                for data in (calibration.data_sets if calibration else [])
                if (f := plot_parity(data))
            }
            for owner, drawn in _named(results, chosen or results, parities):
                for name, figure in drawn.items():
                    stem = re.sub(r"[^\w.-]+", "-", f"{owner}-{name}").strip(".-")
                    figure.savefig(output / "figures" / f"{stem}.{figure_format}", dpi=200)
    return output / "report.html"


def _named(
    results: Sequence[CaseResult], chosen: Sequence[CaseResult], parities: dict[str, Figure]
) -> Any:
    yield "campaign", campaign_figures(results) | parities
    for result in chosen:
        yield result.case, case_figures(result)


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


def write_report(
    path: Path,
    results: Sequence[CaseResult],
    calibration: Calibration,
    chosen: Sequence[CaseResult] | None = None,
) -> None:
    best = {result.case for result in best_designs(results)}
    if chosen is None:
        measured = (result for result in results if result.values)
        chosen = sorted(measured, key=lambda result: (result.case not in best, not result.doubts))[
            :MOST_ILLUSTRATED
        ]
    warnings: dict[str, list[str]] = {}
    for result in results:
        for warning in result.warnings:
            warnings.setdefault(warning, []).append(result.case)
    write_page(
        path,
        "report.html.j2",
        results=results,
        counts=Counter(result.status for result in results),
        warnings=sorted(
            warnings.items(),
            key=lambda item: not item[0].startswith(("Failed", "Unconverged", "Implausible")),
        ),
        swept=list(
            dict.fromkeys(
                key for r in results if r.design for key in r.design.swept if key != "name"
            )
        )[:8],
        best=best,
        quantities=QUANTITIES,
        parameters_of=parameters_of,
        pictures=dict(zip((result.case for result in chosen), _illustrate(chosen), strict=True)),
        overview={name: embedded(figure) for name, figure in campaign_figures(results).items()},
        **_calibration_context(calibration),
    )


def write_calibration_report(path: Path, calibration: Calibration) -> None:
    write_page(path, "calibration.html.j2", **_calibration_context(calibration))
