"""Writes report.html."""

import base64
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2

from harness.files import write_text
from harness.resources import TEMPLATES
from harness.result import QUANTITIES, CaseResult
from postproc.plots.meridian import plot_meridian
from postproc.plots.profiles import plot_profiles


def _pictures(result: CaseResult) -> list[str]:
    figures = [plot_profiles(result.profiles, result.fits)] if result.profiles else []
    figures += [plot_meridian(result.meridian)] if result.meridian else []
    pictures = []
    for figure in figures:
        figure.savefig(data := io.BytesIO(), format="png", dpi=90)
        pictures.append(base64.b64encode(data.getvalue()).decode())
    return pictures


def write_report(path: Path, results: Sequence[CaseResult], calibration: dict[str, Any]) -> None:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES / "report"), autoescape=True
    )
    environment.filters["figure"] = lambda value: (
        "not available" if value is None else f"{value:.4g}"
    )
    page = environment.get_template("report.html.j2")
    write_text(
        path,
        page.render(
            results=results, calibration=calibration, quantities=QUANTITIES, pictures=_pictures
        ),
    )
