"""Reads a stored calibration, and checks that it suits the models."""

from os import PathLike
from pathlib import Path
from typing import Any

from harness.calibration.fitted_model import Fit
from harness.calibration.record import EARLIER_CALIBRATION, FORMAT_VERSION, Calibration, DataSet
from harness.calibration.variables import VARIABLES
from harness.files import read_versioned
from harness.models import all_models
from harness.resources import CASES
from harness.results.numerics import EARLIER_NUMERICS
from postproc.errors import InputError

SHIPPED = CASES / "calibration.json"
_FIRST_RELEASES_MODELS = ("SSG", "LRR", "kEpsilon", "WALE")


CalibrationSource = Calibration | str | PathLike[str] | None


def load_calibration(source: CalibrationSource) -> Calibration | None:
    """From a file, an output folder, or the word "shipped"."""
    from pydantic import TypeAdapter, ValidationError

    if source is None or isinstance(source, Calibration):
        return source
    path = SHIPPED if str(source) == "shipped" and not Path(source).exists() else Path(source)
    path = path / "calibration.json" if path.is_dir() else path
    content = read_versioned(path, "calibration", FORMAT_VERSION)
    if isinstance(content.get("data_sets"), list):
        content["data_sets"] = [
            _from_version_2(_from_version_1(data)) for data in content["data_sets"]
        ]
    try:
        calibration = TypeAdapter(Calibration).validate_python(content)
    except ValidationError as error:
        detail = error.errors()[0]
        raise InputError(
            f"{path}: {'.'.join(map(str, detail['loc']))}: {detail['msg']}. Make it again with `cyclone calibrate`."
        ) from None
    for data in calibration.data_sets:
        for fit in data.fits:
            if not (_suits_its_model(fit) and _is_sound(data)):
                raise InputError(
                    f"{path}: the fit of {fit.model} does not suit that model. Make it again with `cyclone calibrate`."
                )
    return calibration


def _is_sound(data: DataSet) -> bool:
    sizes = [case.get(name) for case in data.cases for name in VARIABLES]
    return (
        all(name in VARIABLES and min(ends) > 0 for name, ends in data.range.items())
        and all(size is None or (isinstance(size, int | float) and size > 0) for size in sizes)
        and all(
            source.fidelity in ("axisymmetric", "3d")
            and source.resolution in (None, "coarse", "medium", "fine")
            for source in (data.trend, data.level)
            if source.numerics_revision
        )
    )


def _from_version_1(data: Any) -> Any:
    """That version did not say which drop it fitted, nor whether its CFD was ours or ingested."""
    if not isinstance(data, dict) or "trend" in data:
        return data

    def source(fidelity: Any, model: Any) -> dict[str, Any]:
        may_be_ours = fidelity in ("axisymmetric", "3d") and model in _FIRST_RELEASES_MODELS
        revision = 1 if may_be_ours else None
        return {"fidelity": fidelity, "turbulence_model": model, "numerics_revision": revision}

    trend = level = source(data.get("fidelity"), data.get("turbulence_model"))
    if data.get("corrected_by"):
        fidelity, _, model = str(data["corrected_by"]).partition(" ")
        level = source(fidelity, model or None)
    is_measured, warnings = level["fidelity"] == "measured", []
    if trend["numerics_revision"] or level["numerics_revision"]:
        warnings.append(
            f"Unless they were ingested, the calibration's cases came {EARLIER_NUMERICS}. "
            "It has no error band. Solve them and calibrate again."
        )
    if is_measured:
        warnings.append(
            "The calibration's intervals may be narrower than its measurements' uncertainties "
            "allow, and it has no error band. Make it again with `cyclone calibrate`."
        )
    drop = None if is_measured else "area-mean"
    return data | {"trend": trend, "level": level, "drop": drop, "warnings": warnings}


def _from_version_2(data: Any) -> Any:
    """That version knew only single slots and dust-free CFD, and kept no rig's loading or walls."""
    if not isinstance(data, dict) or "scope" in data:
        return data
    level, ranges = data.get("level"), data.get("range")
    is_measured = isinstance(level, dict) and level.get("fidelity") == "measured"
    reynolds = ranges.get("reynolds_number") if isinstance(ranges, dict) else None
    scope = {"loading": None if is_measured else (0, 0), "reynolds_number": reynolds}
    warnings, trend = data.get("warnings", []), data.get("trend")
    if (
        isinstance(warnings, list)
        and isinstance(trend, dict)
        and trend.get("numerics_revision") == 2
    ):
        warnings = [*warnings, EARLIER_CALIBRATION]
    return data | {"scope": scope, "warnings": warnings}


def _suits_its_model(fit: Fit) -> bool:
    declared = {(m.name, m.quantity): [c.name for c in m.constants] for m in all_models()}
    names, size = declared.get((fit.model, fit.quantity)), len(fit.constants) + len(fit.power_laws)
    is_known = names is None or (
        list(fit.constants)[:1] == names[:1]
        and set(fit.constants) <= set(names)
        and fit.constants[names[0]].value > 0
    )
    is_square = fit.covariance is None or [len(row) for row in fit.covariance] == [size] * size
    return (
        is_known
        and is_square
        and all(name in VARIABLES and law.reference > 0 for name, law in fit.power_laws.items())
    )
