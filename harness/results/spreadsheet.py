"""results.csv: one row a case. An empty cell is a value that is missing."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from harness.files import write_text
from harness.results.expected import EXPECTED_COLUMNS, expected_cells
from harness.results.result import QUANTITIES, CaseResult, numerics_of


def write_csv(path: Path, results: Sequence[CaseResult]) -> None:
    rows = [_row(result) for result in results]
    columns = max((list(row) for row in rows), key=len, default=[])
    text = io.StringIO()
    writer = csv.DictWriter(text, columns)
    writer.writeheader()
    writer.writerows({key: _cell(value) for key, value in row.items()} for row in rows)
    write_text(path, text.getvalue())


def _row(result: CaseResult) -> dict[str, object]:
    summary = result.summary()
    return {
        "case": result.case,
        "status": result.status,
        **{name: summary[name] for name in QUANTITIES},
        **{f"{name}_uncertainty": value for name, value in summary["uncertainty"].items()},
        **summary["parameters"],
        "warnings": " | ".join(result.warnings),
        # New columns go last, since programs may read them by place.
        **{
            f"{name}_error_band_{end}": value
            for name, band in summary["error_band"].items()
            for end, value in zip(("low", "high"), band or (None, None), strict=True)
        },
        "numerics_revision": numerics_of(result),
        "warning_codes": " | ".join(summary["warning_codes"]),
        **dict(zip(EXPECTED_COLUMNS, expected_cells(result.expected), strict=True)),
    }


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.7g}"
    # A spreadsheet would run such text as a formula.
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value
    return value
