"""Many predictions, one to a row, by the expected answer or the two models that rank them."""

from collections.abc import Sequence
from typing import Any

from harness.cli.output import print_expected, print_table, print_text
from harness.cli.prediction_tables import (
    as_pressure,
    print_calibration,
    swept_columns,
    warnings_that_matter,
    with_range,
)
from harness.cli.unit_systems import Display, percentage
from harness.design.point import Design
from harness.models import all_models
from harness.prediction.ranking import FIGURES, Ranking, Selected
from harness.prediction.record import Prediction
from harness.reporting.tables import figure, with_interval


class Listing:
    def __init__(self, ranking: Ranking, show: Display, designs: Sequence[Design]) -> None:
        self._ranking, self._show, self._count = ranking, show, len(designs)
        self._drop, self._cut = ranking.models["pressure_drop_pa"], ranking.models["d50_um"]
        self._hidden_models = {model.name for model in all_models()} - {self._drop, self._cut}

    def trimmed(self, case: Prediction) -> Prediction:
        """Only what the table shows, and no warning about a model that it does not."""
        return Prediction(
            case.case,
            case.parameters,
            case.swept,
            pressure_drop_pa=case.pressure_drop_pa,
            d50_um=case.d50_um,
            overall_efficiency=case.overall_efficiency,
            saltation_ratio=case.saltation_ratio,
            expected=case.expected,
            warnings=[
                w
                for w in (
                    warnings_that_matter(case) if self._ranking.is_by_expected else case.warnings
                )
                if getattr(w, "model", None) not in self._hidden_models
            ],
            intervals=self._shown(case.intervals),
            error_band=self._shown(case.error_band),
            calibrated=self._shown(case.calibrated),
            calibrated_drop={
                n: drop for n, drop in case.calibrated_drop.items() if n == self._drop
            },
            stages=[self.trimmed(stage) for stage in case.stages],
        )

    def _shown(self, table: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
        return {
            quantity: {model: table[quantity][model]}
            for quantity, model in self._ranking.models.items()
            if model in table.get(quantity, ())
        }

    def account(self, selected: Selected[Any]) -> list[str]:
        ranking, lines = self._ranking, []
        if ranking.where:
            lines.append(
                f"{selected.passed} of {self._count} cases have {' and '.join(ranking.where)}"
                + (", over the whole range." if ranking.whole_band else ".")
            )
        if selected.unknown:
            lines.append(
                f"{selected.unknown} are left out, since the model has no figure for them."
            )
        if ranking.sort and selected.rows:
            order = "highest" if ranking.sort == "efficiency" else "least"
            cut = (
                f"; these are the first {ranking.top}"
                if len(selected.rows) < selected.passed
                else ""
            )
            lines.append(f"Ranked by {ranking.sort}, {order} first{cut}.")
        if ranking.is_by_expected:
            return lines
        models = (
            f"The drop, d50 and the efficiency are by {self._drop}."
            if self._drop == self._cut
            else f"The drop is by {self._drop}, and d50 and the efficiency by {self._cut}."
        )
        lines.append(
            f"{models} "
            "--pressure-model and --efficiency-model choose others; -o FILE.csv has them all."
        )
        return lines

    def print_table(self, cases: Sequence[Prediction], *, with_bands: bool) -> None:
        show, drop, cut = self._show, self._drop, self._cut
        columns = swept_columns(cases) | self._sorted_column(cases)
        if self._ranking.is_by_expected:
            answers = [case.expected for case in cases]
            if len(cases) == 1:
                print_text(", ".join(f"{key} {cells[0]}" for key, cells in columns.items()), "")
            print_expected(answers, columns, us=show.is_us)
            return
        drops, cuts = f"drop ({show.unit['pressure']})", "d50 (um)"
        columns[drops] = [show(case.pressure_drop_pa[drop], "pressure") for case in cases]
        columns[cuts] = [figure(case.d50_um[cut]) for case in cases]
        columns["overall (%)"] = [percentage(case.overall_efficiency[cut]) for case in cases]
        print_table("", list(columns), zip(*columns.values(), strict=True))
        has_bands = any(any(table.values()) for case in cases for table in case.error_band.values())
        if with_bands and any(case.intervals or case.error_band for case in cases):
            rows = [
                (
                    case.case,
                    with_range(case, "pressure_drop_pa", drop, as_pressure(show)),
                    with_range(case, "d50_um", cut, with_interval),
                )
                for case in cases
            ]
            print_table("With their errors", ["case", drops, cuts], rows)
        print_calibration(cases, with_bands=with_bands)
        if has_bands and not with_bands:
            print_text("The error bands are in the CSV and the JSON, and in a table of few cases.")

    def _sorted_column(self, cases: Sequence[Prediction]) -> dict[str, list[str]]:
        """What the rows are ranked by, if no other column has it."""
        name = self._ranking.sort
        if name is None or name in ("d50", "pressure_drop", "efficiency"):
            return {}
        if self._ranking.is_by_expected and name in ("fan_pressure", "penetration", "emission"):
            return {}
        values, kind = [self._ranking.figure(case, name) for case in cases], FIGURES[name]
        words = name.replace("_", " ")
        words += f" ({self._ranking.emission_unit})" if name == "emission" else ""
        if kind not in self._show.unit:
            return {words: [figure(value) for value in values]}
        return {f"{words} ({self._show.unit[kind]})": [self._show(v, kind) for v in values]}
