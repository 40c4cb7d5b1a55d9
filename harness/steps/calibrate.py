"""The `calibrate` step: fits the models to output folders and tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from harness.calibration.data_sets import fit_all
from harness.calibration.drop_choice import implied_drop
from harness.calibration.drops import DROPS, Drop
from harness.calibration.observations import observe, observe_rig
from harness.calibration.record import Calibration
from harness.design.point import Design
from harness.files import Location
from harness.models import all_models
from harness.models.base import Model
from harness.results.result import CaseResult
from harness.spec.arguments import (
    DataFrame,
    frame_as_file,
    is_frame,
    names_of,
    one_or_many,
    path_of,
)
from harness.spec.document import Document
from harness.spec.fields import suggest
from harness.spec.loading import Source, read_document
from harness.spec.restating import document_of
from postproc.errors import InputError

Sources = Location | CaseResult | DataFrame | Sequence[Location | CaseResult | DataFrame]


def _base(spec: Source | Design | None) -> tuple[Document | None, Path | None]:
    """What a table's rows leave out, and the path that its files are relative to."""
    if isinstance(spec, Mapping):
        return read_document(spec), Path("spec")
    if isinstance(spec, Design):
        return document_of(spec), Path("spec")
    if spec is None or spec == "":
        return None, None
    path = path_of(spec, "spec", ", a dict or a Design")
    return read_document(path), path


def _sorted_out(sources: Sources) -> tuple[list[Path], list[CaseResult]]:
    given = one_or_many(sources)
    paths = [
        frame_as_file(one)
        if is_frame(one)
        else path_of(one, "A source", ", results or a DataFrame")
        for one in given
        if not isinstance(one, CaseResult)
    ]
    results = {id(one): one for one in given if isinstance(one, CaseResult)}
    return list(dict.fromkeys(paths)), list(results.values())


def calibrate(
    sources: Sources,
    *,
    spec: Source | Design | None = None,
    models: Sequence[str] = (),
    constants: Sequence[str] = (),
    power_laws: bool = True,
    drop: Drop | None = None,
) -> Calibration:
    """Fits the models to results or their output folders, and to tables of measurements or DataFrames.

    `spec` gives what the tables' rows leave out. `constants` are fitted even where
    cross-validation would leave them at the textbook's value; one that the data cannot
    identify raises InputError. `drop` is the pressure drop to fit: "area-mean", "wall-tap" or
    "total". Without it, that is the one which the tables name, or else the area-mean one.
    """
    from harness.results.store import read_results, with_unique_names

    if drop is not None and str(drop) not in DROPS:
        raise InputError(f"There is no drop named {drop}; {suggest(str(drop), DROPS)}")
    constants = names_of(constants, "constants")
    chosen = _chosen(names_of(models, "models"), constants)
    paths, results = _sorted_out(sources)
    observations, left_out = observe(with_unique_names([replace(r) for r in results]))
    notes: list[str] = []
    for path in paths:
        if path.is_dir() or path.suffix == ".h5":
            prefix = f"{path.resolve().name}/" if len(paths) > 1 else ""
            found, reasons = observe(
                [replace(r, case=prefix + r.case) for r in read_results(path)], path.resolve().name
            )
            observations, left_out = observations + found, left_out | reasons
        else:
            found, said = observe_rig(path, *_base(spec))
            observations, notes = observations + found, notes + said
    if not observations:
        raise InputError(
            "No case can be used. "
            + " ".join(f"{case}: {why}" for case, why in list(left_out.items())[:5])
        )
    calibration = fit_all(
        observations, left_out, chosen, constants, power_laws, drop or implied_drop(observations)
    )
    if drop and not any(data.has_drop for data in calibration.data_sets):
        raise InputError(
            f"--drop {drop}: no chosen model can be fitted to such a drop. "
            f"A table gives it under {DROPS[drop].removesuffix('_pa')}."
        )
    for name in constants:
        if not any(name in fit.constants for data in calibration.data_sets for fit in data.fits):
            raise InputError(f"{name} cannot be fitted: {_why_not(calibration, name, chosen)}.")
    if not any(data.fits for data in calibration.data_sets):
        reasons_given = [f"{case}: {why}" for case, why in calibration.left_out.items()] + [
            f"{r.model}: {r.constant} cannot be fitted: {r.reason}."
            for data in calibration.data_sets
            for r in data.refused
        ]
        raise InputError(
            "Nothing was fitted. "
            + (" ".join(reasons_given[:2]) or "No chosen model predicts what these cases measured.")
        )
    return replace(calibration, notes=notes + calibration.notes)


def _why_not(calibration: Calibration, constant: str, models: Sequence[Model]) -> str:
    refused = [refusal for data in calibration.data_sets for refusal in data.refused]
    owners = {m.name for m in models if m.traced and constant in (c.name for c in m.constants)}
    reasons = [r.reason for r in refused if r.constant == constant] + [
        f"{r.model} is fitted as a whole, and {r.reason}" for r in refused if r.model in owners
    ]
    return reasons[0] if reasons else "no case has the quantity that it affects"


def _chosen(names: Sequence[str], constants: Sequence[str]) -> list[Model]:
    known = dict.fromkeys(model.name for model in all_models())
    for name in set(names) - set(known):
        raise InputError(f"There is no model named {name}; {suggest(name, known)}")
    models = [model for model in all_models() if not names or model.name in names]
    declared = dict.fromkeys(constant.name for model in models for constant in model.constants)
    for name in set(constants) - set(declared):
        raise InputError(f"No chosen model has a constant named {name}; {suggest(name, declared)}")
    return models
