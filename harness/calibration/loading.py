"""Reads a stored calibration, and checks that it suits the models."""

from collections.abc import Sequence
from os import PathLike

from harness.calibration.fitted_model import Fit
from harness.calibration.record import EARLIER_CALIBRATION, FORMAT_VERSION, Calibration, DataSet
from harness.calibration.variables import VARIABLES
from harness.files import read_versioned
from harness.models import all_models
from harness.resources import CASES
from harness.results.result import CaseResult
from harness.spec.arguments import one_or_many, path_of
from harness.upgrades.calibration import upgraded_data_set
from postproc.errors import InputError
from postproc.warning_codes.cfd import EARLIER_NUMERICS
from postproc.warning_codes.stored import code_of, read_warnings

SHIPPED = CASES / "calibration.json"


CalibrationSource = Calibration | str | PathLike[str] | CaseResult | Sequence[CaseResult] | None


def load_calibration(source: CalibrationSource) -> Calibration | None:
    """From a file, an output folder, results, or the word "shipped"."""
    from pydantic import TypeAdapter, ValidationError

    if source is None or isinstance(source, Calibration):
        return source
    if given := [one for one in one_or_many(source) if isinstance(one, CaseResult)]:
        from harness.calibration.data_sets import fit_all
        from harness.calibration.observations import observe

        return fit_all(*observe(given))
    source = path_of(source, "calibration", ", results, or what calibrate returned")
    path = SHIPPED if str(source) == "shipped" and not source.exists() else source
    path = path / "calibration.json" if path.is_dir() else path
    content = read_versioned(path, "calibration", FORMAT_VERSION)
    if isinstance(content.get("data_sets"), list):
        content["data_sets"] = [upgraded_data_set(data) for data in content["data_sets"]]
    try:
        calibration = TypeAdapter(Calibration).validate_python(content)
    except ValidationError as error:
        detail = error.errors()[0]
        raise InputError(
            f"{path}: {'.'.join(map(str, detail['loc']))}: {detail['msg']}. Make it again with `cyclone calibrate`."
        ) from None
    for data, stored in zip(calibration.data_sets, content["data_sets"], strict=True):
        data.warnings[:] = read_warnings(stored)
        if data.is_from_earlier_numerics and EARLIER_NUMERICS not in map(code_of, data.warnings):
            data.warnings.append(EARLIER_CALIBRATION)
        for fit in data.fits:
            if not (_suits_its_model(fit) and _is_sound(data)):
                raise InputError(
                    f"{path}: the fit of {fit.model} does not suit that model. Make it again with `cyclone calibrate`."
                )
    return calibration


def _is_sound(data: DataSet) -> bool:
    sizes = [case.get(name) for case in data.cases for name in VARIABLES]
    return (
        (
            data.grade is None
            or (data.grade.slope > 1 and min(data.grade.tail, data.grade.rise) >= 0)
        )
        and all(name in VARIABLES and min(ends) > 0 for name, ends in data.range.items())
        and all(size is None or (isinstance(size, int | float) and size > 0) for size in sizes)
        and all(
            source.fidelity in ("axisymmetric", "3d")
            and source.resolution in (None, "coarse", "medium", "fine")
            for source in (data.trend, data.level)
            if source.numerics_revision
        )
    )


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
