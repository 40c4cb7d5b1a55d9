"""The `report` step: the page and the figures again, from stored results."""

import re
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from matplotlib.figure import Figure

from harness.calibration.loading import load_calibration
from harness.calibration.record import Calibration
from harness.campaign.folder import SUMMARIES, claim, read_manifest
from harness.optimisation.record import load_optimisation
from harness.reporting.campaign_figures import campaign_figures, plot_parity
from harness.reporting.case_figures import case_figures
from harness.reporting.optimisation_page import write_models_report
from harness.reporting.page import write_report
from harness.reporting.search_figures import search_figures
from harness.results.result import CaseResult
from harness.results.store import pick_cases, read_results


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
    results = read_results(output)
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
