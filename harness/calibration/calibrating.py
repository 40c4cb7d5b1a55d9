"""The `calibrate` step: every model against every kind of data."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import get_args

from harness.calibration.correction import corrected
from harness.calibration.fitting import fit_model
from harness.calibration.observations import Observation, observe, read_measurements
from harness.calibration.record import VARIABLES, Calibration, DataSet, Fit
from harness.files import Location
from harness.models import all_models, find_model
from harness.models.base import Model, Quantity
from harness.spec.fields import suggest
from harness.spec.loading import read_document
from postproc.errors import InputError

ONE_WAY = (
    "Cut sizes from CFD come from one-way tracking, which has no agglomeration and no loading "
    "effect. Both make real cyclones catch more fine dust."
)
_REPORTED = ("pressure_drop_pa", "vortex_exponent", "d50_um", "overall_efficiency")


def calibrate(
    sources: Location | Sequence[Location],
    *,
    spec: Location | None = None,
    models: Sequence[str] = (),
    constants: Sequence[str] = (),
    power_laws: bool = True,
) -> Calibration:
    """Fits the models to output folders and to tables of measurements.

    `spec` gives what the tables' rows leave out. `constants` are fitted even where
    cross-validation would leave them at the textbook's value; one that the data cannot
    identify raises InputError.
    """
    from harness.store import read_results

    chosen = _chosen(models, constants)
    observations: list[Observation] = []
    left_out: dict[str, str] = {}
    paths = list(
        dict.fromkeys(map(Path, [sources] if isinstance(sources, str | PathLike) else sources))
    )
    for path in paths:
        if path.is_dir() or path.suffix == ".h5":
            prefix = f"{path.resolve().name}/" if len(paths) > 1 else ""
            found, reasons = observe(
                [replace(r, case=prefix + r.case) for r in read_results(path)], path.resolve().name
            )
            observations, left_out = observations + found, left_out | reasons
        else:
            observations += read_measurements(
                path, read_document(Path(spec)) if spec else None, Path(spec) if spec else None
            )
    if not observations:
        raise InputError(
            "No case can be used. "
            + " ".join(f"{case}: {why}" for case, why in list(left_out.items())[:5])
        )
    calibration = fit_all(observations, left_out, chosen, constants, power_laws)
    for name in constants:
        if not any(name in fit.constants for data in calibration.data_sets for fit in data.fits):
            reasons_given = [
                r.reason
                for data in calibration.data_sets
                for r in data.refused
                if r.constant == name
            ]
            raise InputError(
                f"{name} cannot be fitted: {(reasons_given or ['no case has the quantity that it affects'])[0]}."
            )
    return calibration


def _chosen(names: Sequence[str], constants: Sequence[str]) -> list[Model]:
    known = dict.fromkeys(model.name for model in all_models())
    for name in set(names) - set(known):
        raise InputError(f"There is no model named {name}; {suggest(name, known)}")
    models = [model for model in all_models() if not names or model.name in names]
    declared = dict.fromkeys(constant.name for model in models for constant in model.constants)
    for name in set(constants) - set(declared):
        raise InputError(f"No chosen model has a constant named {name}; {suggest(name, declared)}")
    return models


def fit_all(
    observations: Sequence[Observation],
    left_out: dict[str, str],
    models: Sequence[Model] = (),
    constants: Sequence[str] = (),
    power_laws: bool = True,
) -> Calibration:
    kinds = defaultdict(list)
    for observation in observations:
        kinds[observation.design.entry, observation.fidelity, observation.turbulence_model].append(
            observation
        )
    sets = []
    for kind, data in kinds.items():
        fits, refused = [], []
        for model in models or all_models():
            fit, refusals = fit_model(model, data, insist_on=constants, power_laws=power_laws)
            fits += [fit] if fit else []
            refused += refusals
        sets.append(DataSet(*kind, None, _cases(data), _range(data), fits, refused, _ranking(fits)))
    for wedge in [data for data in sets if data.fidelity == "axisymmetric"]:
        for (entry, fidelity, turbulence), better in kinds.items():
            if entry == wedge.entry and fidelity in ("3d", "measured"):
                fits = [
                    f
                    for trend in wedge.fits
                    if (f := corrected(find_model(trend.model, trend.quantity), trend, better))
                ]
                name = " ".join(filter(None, [fidelity, turbulence]))
                sets.append(
                    replace(
                        wedge,
                        corrected_by=name,
                        cases=_cases(better),
                        fits=fits,
                        refused=[],
                        ranking=_ranking(fits),
                    )
                )
    tracked = any("d50_um" in o.values and o.fidelity != "measured" for o in observations)
    return Calibration(sets, left_out, [ONE_WAY] if tracked else [])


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


def _range(data: Sequence[Observation]) -> dict[str, tuple[float, float]]:
    values = {
        name: [value for o in data if (value := measure(o.design))]
        for name, measure in VARIABLES.items()
    }
    return {name: (min(given), max(given)) for name, given in values.items() if given}


def _ranking(fits: list[Fit]) -> dict[str, list[str]]:
    """Best first, by the error on what was left out. Empty where there is too little to tell."""
    judged = sorted(
        (fit for fit in fits if fit.left_out_error is not None),
        key=lambda fit: fit.left_out_error or 0.0,
    )
    return {
        quantity: [fit.model for fit in judged if fit.quantity == quantity]
        for quantity in get_args(Quantity)
    }
