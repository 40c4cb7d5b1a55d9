"""The `predict` step: the analytic models, with no CFD."""

from collections.abc import Sequence

from harness.calibration.loading import CalibrationSource, load_calibration
from harness.prediction.ranking import Ranking
from harness.prediction.record import Prediction
from harness.prediction.side_by_side import predict_designs
from harness.spec.loading import Specs, load_specs


def predict(
    spec: Specs,
    *,
    calibration: CalibrationSource = None,
    sort: str | None = None,
    where: str | Sequence[str] = (),
    top: int | None = None,
    pressure_model: str | None = None,
    efficiency_model: str | None = None,
) -> list[Prediction]:
    """What the analytic models say of each case of a spec.

    `where`, such as "pressure_drop < 1 kPa", keeps some of the cases; `sort`, such as "d50", puts
    the best first; and `top` keeps that many. Each case's `ranked_by` names the two models used.
    """
    fitted, designs = load_calibration(calibration), load_specs(spec)
    ranking = Ranking(
        designs,
        fitted,
        sort=sort,
        where=where,
        top=top,
        pressure_model=pressure_model,
        efficiency_model=efficiency_model,
    )
    return ranking.select(predict_designs(designs, fitted), lambda case: case).rows
