"""A search's part of report.html."""

from pathlib import Path
from typing import Any

from harness.optimisation.record import Optimisation
from harness.reporting import findings
from harness.reporting.html import embedded, write_page
from harness.reporting.search_figures import search_figures


def search_context(outcome: Optimisation) -> dict[str, Any]:
    pictures = {name: embedded(figure) for name, figure in search_figures(outcome).items()}
    return {"outcome": outcome, "words": findings, "pictures": pictures}


def write_models_report(path: Path, outcome: Optimisation) -> None:
    """The whole page, where nothing was solved."""
    write_page(path, "models-optimum.html.j2", search=search_context(outcome))
