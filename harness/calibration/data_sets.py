"""Every model against every kind of data."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

from harness.calibration.correction import corrected
from harness.calibration.drop_choice import with_drop
from harness.calibration.drops import Drop
from harness.calibration.fitted_model import Fit
from harness.calibration.fitting import fit_model
from harness.calibration.grade_fit import GradeFit, fit_grade, why_no_use
from harness.calibration.observations import Observation
from harness.calibration.outliers import outlier_warnings
from harness.calibration.record import EARLIER_CALIBRATION, Calibration, DataSet, Source
from harness.calibration.scope import ducts_of, scope_of
from harness.calibration.variables import VARIABLES
from harness.models import all_models, find_model
from harness.models.base import Model, ModelOutput
from harness.results.numerics import is_earlier
from harness.results.validated_range import range_of

ONE_WAY = (
    "Cut sizes from CFD leave out that particles stick together, and that a heavy dust load "
    "sweeps fines along. Both make real cyclones catch more fine dust."
)
_REPORTED = ("pressure_drop_pa", "vortex_exponent", "d50_um", "overall_efficiency", "grade_slope")


def fit_all(
    observations: Sequence[Observation],
    left_out: dict[str, str],
    models: Sequence[Model] = (),
    constants: Sequence[str] = (),
    power_laws: bool = True,
    drop: Drop | None = None,
) -> Calibration:
    observations, lacking = with_drop(observations, drop)
    kinds = defaultdict(list)
    for o in observations:
        source = Source(
            o.fidelity,
            o.turbulence_model,
            o.numerics_revision,
            o.is_ingested,
            dust_friction=o.has_dust_friction,
            variant=o.variant,
        )
        kinds[o.design.entry, ducts_of(o.design), source].append(o.as_run())
    lacking |= {o.case: reason for o in observations if (reason := why_no_use(o))}
    graded = [fit_grade(data) for data in kinds.values()]
    plain = [
        _data_set(source, data, grade, _cases(given), models or all_models(), constants, power_laws)
        for ((*_, source), given), (grade, data) in zip(kinds.items(), graded, strict=True)
    ]
    mixed = [
        _corrected(wedge, better, data)
        for wedge in plain
        for better, (_, data) in zip(plain, graded, strict=True)
        if _can_correct(wedge, better)
    ]
    tracked = any("d50_um" in o.values and o.fidelity != "measured" for o in observations)
    return Calibration(plain + mixed, left_out | lacking, [ONE_WAY] if tracked else [])


def _data_set(
    source: Source,
    data: list[Observation],
    grade: GradeFit | None,
    cases: list[dict[str, object]],
    models: Sequence[Model],
    constants: Sequence[str],
    power_laws: bool,
) -> DataSet:
    fits, refused = [], []
    for model in models:
        fit, refusals = fit_model(model, data, insist_on=constants, power_laws=power_laws)
        fits += [fit] if fit else []
        refused += refusals
    if source.numerics_revision:
        used = {o.design.cfd.resolution for o in data}
        source = replace(source, resolution=min(used, key=("coarse", "medium", "fine").index))
    return DataSet(
        entry=data[0].design.entry,
        fidelity=source.fidelity,
        turbulence_model=source.turbulence_model,
        corrected_by=None,
        cases=cases,
        range=range_of((o.design for o in data), VARIABLES),
        fits=fits,
        refused=refused,
        ranking=_ranking(fits),
        trend=source,
        level=source,
        drop=data[0].drop,
        warnings=outlier_warnings(fits, data)
        + ([EARLIER_CALIBRATION] if is_earlier(source.numerics_revision) else []),
        scope=scope_of([o.design for o in data]),
        grade=grade,
    )


def _can_correct(wedge: DataSet, better: DataSet) -> bool:
    revisions = {data.level.numerics_revision for data in (wedge, better)} - {None}
    return (
        (wedge.fidelity, wedge.entry) == ("axisymmetric", better.entry)
        and better.fidelity in ("3d", "measured")
        and wedge.scope.ducts == better.scope.ducts
        and len(revisions) <= 1
        and (better.fidelity == "measured" or better.level.variant == wedge.level.variant)
    )


def _corrected(wedge: DataSet, better: DataSet, data: list[Observation]) -> DataSet:
    fits = [
        fit
        for trend in wedge.fits
        if (fit := corrected(find_model(trend.model, trend.quantity), trend, data))
    ]
    return replace(
        wedge,
        corrected_by=" ".join(filter(None, [better.fidelity, better.turbulence_model])),
        cases=better.cases,
        fits=fits,
        refused=[],
        ranking=_ranking(fits),
        level=better.level,
        drop=better.drop,
        scope=better.scope,
        grade=better.grade or wedge.grade,
        warnings=list(dict.fromkeys(wedge.warnings + better.warnings)),
    )


def _cases(data: Sequence[Observation]) -> list[dict[str, object]]:
    return [
        {
            "case": o.case,
            "origin": o.origin,
            "fingerprint": o.fingerprint if o.fidelity == "measured" else None,
            **{name: measure(o.design) for name, measure in VARIABLES.items()},
            **{name: o.values.get(name) for name in _REPORTED},
        }
        for o in data
    ]


def _ranking(fits: list[Fit]) -> dict[str, list[str]]:
    """Best first, by the error on what was left out. Empty where there is too little to tell."""
    judged = sorted(
        (fit for fit in fits if fit.left_out_error is not None),
        key=lambda fit: fit.left_out_error or 0.0,
    )
    return {
        quantity: [fit.model for fit in judged if fit.quantity == quantity]
        for quantity in get_args(ModelOutput)
    }
