"""The `predict` step: the expected answer and the analytic models, with no CFD."""

from collections.abc import Sequence

from harness.calibration.loading import CalibrationSource, load_calibration
from harness.prediction.grade_table import Sizes, read_sizes
from harness.prediction.ranking import Ranking
from harness.prediction.record import Prediction
from harness.prediction.side_by_side import predict_designs
from harness.results.listing import Listing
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
    whole_band: bool = False,
    sizes: Sizes = None,
) -> Listing[Prediction]:
    """The expected answer for each case of a spec, and what each analytic model says of it.

    `where`, such as "emission < 150 mg/Nm3 dry", keeps some of the cases; `sort`, such as "d50",
    puts the best first; and `top` keeps that many. They go by the expected values unless a model
    is named, and with `whole_band` a case's whole range must meet `where`. `sizes`, such as
    "1, 2.5, 10 um", are those of each case's `grade_curve`; without them the first 20 have one.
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
        whole_band=whole_band,
    )
    chosen = ranking.select(
        predict_designs(designs, fitted, sizes=read_sizes(sizes)), lambda case: case
    )
    return Listing(chosen.rows)
