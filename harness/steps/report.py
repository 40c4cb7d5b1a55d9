"""The `report` step: the page and the figures again, from stored results."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from matplotlib.figure import Figure

from harness.calibration.loading import load_calibration
from harness.calibration.record import Calibration
from harness.campaign.collecting import result_files
from harness.campaign.folder import SUMMARIES, claim, read_manifest
from harness.optimisation.record import load_optimisation
from harness.prediction.expectation import add_expected
from harness.reporting.campaign_figures import campaign_figures, plot_parity
from harness.reporting.case_figures import case_figures
from harness.reporting.optimisation_page import write_models_report
from harness.reporting.page import write_report
from harness.reporting.search_figures import search_figures
from harness.results.expected import no_expected
from harness.results.result import CaseResult
from harness.results.store import STORE_NAME, pick_cases, read_results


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
    output = Path(output)
    search = load_optimisation(output) if output.is_dir() else None
    if search and search.source == "models" and not (cases or (output / SUMMARIES).is_file()):
        with claim(output, "run"):
            write_models_report(output / "report.html", search)
            if figure_format:
                _save(output, [("search", search_figures(search))], figure_format)
        return output / "report.html"
    results = _results_in(output)
    # Earlier releases stored none.
    add_expected(r for r in results if r.status != "ingested" and r.expected == no_expected())
    chosen = pick_cases(results, cases) if cases else None
    # A later `run` in the same folder leaves a search's record behind.
    if search and not {search.start.case, *(s.case for s in search.history)} <= {
        r.case for r in results
    }:
        search = None
    calibration = load_calibration(output) if (output / "calibration.json").is_file() else None
    with claim(output, read_manifest(output)["kind"]):
        write_report(
            output / "report.html", results, calibration or Calibration([], {}, []), chosen, search
        )
        if figure_format:
            parities = {
                f"parity-{data.title}": f
                for data in (calibration.data_sets if calibration else [])
                if (f := plot_parity(data))
            }
            _save(output, _named(results, chosen or results, parities), figure_format)
            _save(output, [("search", search_figures(search))] if search else [], figure_format)
    return output / "report.html"


def _results_in(output: Path) -> list[CaseResult]:
    """A run or a search that was cut short has no store yet, but its solved cases have their own."""
    if output.is_dir() and not (output / STORE_NAME).is_file():
        listed = (
            read_manifest(output).get("cases", [])
            if any(output.glob("cases/*/result-*.h5"))
            else []
        )
        files = zip(listed, result_files(output, listed), strict=True)
        if found := [replace(read_results(f)[0], case=c["case"]) for c, f in files if f.is_file()]:
            return found
    return read_results(output)


def _save(output: Path, owned: Iterable[tuple[str, dict[str, Figure]]], suffix: str) -> None:
    (output / "figures").mkdir(exist_ok=True)
    for owner, drawn in owned:
        for name, figure in drawn.items():
            stem = re.sub(r"[^\w.-]+", "-", f"{owner}-{name}").strip(".-")
            figure.savefig(output / "figures" / f"{stem}.{suffix}", dpi=200)


def _named(
    results: Sequence[CaseResult], chosen: Sequence[CaseResult], parities: dict[str, Figure]
) -> Any:
    yield "campaign", campaign_figures(results) | parities
    for result in chosen:
        yield result.case, case_figures(result)
