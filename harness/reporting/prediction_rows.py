"""A prediction as a line of CSV or of JSON. Both are quick, since a sweep has thousands."""

import csv
import io
import json
from collections.abc import Iterable, Sequence

from pydantic_core import to_json

from harness.design.point import Design, parameters_of
from harness.models import all_models
from harness.prediction.record import Prediction
from harness.results.expected import EXPECTED_COLUMNS, expected_cells
from postproc.warning_codes.stored import code_names, warning_lists

_FORMULA_SIGNS = ("=", "+", "-", "@")


def _fields(case: Prediction) -> dict[str, object]:
    """As `summary` has them, but not copied."""
    stages = [_fields(stage) for stage in case.stages]
    return vars(case) | {"stages": stages} | warning_lists(case.warnings)


def json_line(case: Prediction) -> str:
    """In ASCII, like the other JSON, so that no console's encoding can spoil it."""
    line = to_json(_fields(case), fallback=str).decode()
    return line if line.isascii() else json.dumps(json.loads(line))


class CsvLines:
    """Headings are the JSON's keys, joined by dots. An empty cell is a value that is missing."""

    def __init__(
        self, designs: Sequence[Design], *, with_bands: bool, sizes_um: Sequence[float] = ()
    ) -> None:
        self._sizes = sizes_um
        self._swept = list(dict.fromkeys(key for design in designs for key in design.swept))
        drops, cuts, exponents = (
            [model.name for model in all_models() if model.quantity == quantity]
            for quantity in ("pressure_drop_pa", "d50_um", "vortex_exponent")
        )
        self._figures = {
            "pressure_drop_pa": drops,
            "d50_um": cuts,
            "overall_efficiency": cuts,
            "vortex_exponent": exponents,
        }
        self._banded = {"pressure_drop_pa": drops, "d50_um": cuts} if with_bands else {}
        self._curves = ["expected", *cuts]
        self._parameters = list(parameters_of(designs[0]))
        self._buffer = io.StringIO()
        self._writer = csv.writer(self._buffer)

    @property
    def headings(self) -> str:
        bands = [f"{key}.{model}" for key, models in self._banded.items() for model in models]
        return self._line(
            [
                "case",
                *self._swept,
                *(f"{key}.{model}" for key, models in self._figures.items() for model in models),
                *(f"error_band.{band}.{end}" for band in bands for end in ("low", "high")),
                *self._parameters,
                *("saltation_ratio", "calibrated", "ranked_by", "warnings", "warning_codes"),
                # New columns go last, since programs may read them by place.
                *EXPECTED_COLUMNS,
                *(
                    f"grade_curve.{name}.{size:g}um"
                    for name in self._curves
                    for size in self._sizes
                ),
            ]
        )

    def __call__(self, case: Prediction) -> str:
        cells: list[object] = [case.case, *map(case.swept.get, self._swept)]
        for key, models in self._figures.items():
            cells += map(getattr(case, key).get, models)
        for key, models in self._banded.items():
            for band in map(case.error_band.get(key, {}).get, models):
                cells += band or (None, None)
        cells += map(case.parameters.get, self._parameters)
        return self._line(
            [
                *cells,
                case.saltation_ratio,
                " | ".join(case.calibration_titles),
                " | ".join(f"{key}.{model}" for key, model in case.ranked_by.items()),
                " | ".join(case.warnings),
                " | ".join(code_names(case.warnings)),
                *expected_cells(case.expected),
                *(self._grade_cells(case) if self._sizes else ()),
            ]
        )

    def _grade_cells(self, case: Prediction) -> list[object]:
        curves = case.grade_curve["efficiency"] if case.grade_curve else {}
        return [
            cell for name in self._curves for cell in curves.get(name) or [None] * len(self._sizes)
        ]

    def _line(self, cells: Iterable[object]) -> str:
        self._buffer.seek(0)
        self._buffer.truncate()
        self._writer.writerow([f"{c:.7g}" if type(c) is float else _inert(c) for c in cells])
        return self._buffer.getvalue()


def _inert(cell: object) -> object:
    """So that a spreadsheet does not run the user's text."""
    return (
        f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_SIGNS) else cell
    )
