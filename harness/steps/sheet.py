"""The `sheet` step: one printable page for a design, solved or not."""

import re
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from harness.calibration.loading import load_calibration
from harness.design.point import Design, stages_of
from harness.files import Location
from harness.optimisation.best_spec import BEST
from harness.optimisation.record import Optimisation, load_optimisation
from harness.options import as_keywords
from harness.prediction.expectation import Expecter
from harness.prediction.side_by_side import predict_designs
from harness.reporting.data_sheet import Sheet, write_sheet
from harness.reporting.sheet_options import SheetOptions
from harness.reporting.verdicts import verdict_of
from harness.results.expected import has_figures
from harness.results.result import CaseResult
from harness.results.store import read_results
from harness.spec.arguments import path_of
from harness.spec.document import Document, parse_document
from harness.spec.fields import Problem, suggest
from harness.spec.loading import Specs, load_specs, read_document
from harness.spec.optimise import read_goal
from harness.spec.search_limits import Limit, read_limits, with_si_limits
from postproc.errors import InputError
from postproc.warning_codes.cfd import FIRST_STAGE_ONLY
from postproc.warning_codes.stored import code_of

# The name that each option has among a search's limits.
_LIMITS = {
    "max_pressure_drop": "pressure_drop",
    "max_fan_pressure": "fan_pressure",
    "max_emission": "emission",
    "d50": "d50",
    "efficiency": "efficiency",
}


class _Limits(NamedTuple):
    """Those on dimensions are on the stage at `stage_index`."""

    limits: list[Limit]
    whole_band: bool = False
    stage_index: int = 0


@as_keywords(SheetOptions)
def sheet(
    source: Specs | CaseResult | list[CaseResult], output: Location, options: SheetOptions
) -> Sheet:
    """Writes a design's data sheet as HTML. `source` is a spec, an output folder or a result.

    Of a search's folder it takes the best design. The limits are those of the spec's [optimise],
    and those given here, which take their place. `units` is "si" or "us".
    """
    path, system = path_of(output, "output"), str(options.units).strip().lower()
    if path.suffix.lower() not in (".html", ".htm") or not path.parent.is_dir():
        raise InputError(
            f"{path}: give a file that ends in .html, in a folder that exists. A browser prints it, or saves it as PDF."
        )
    if system not in ("si", "us"):
        raise InputError(f"A sheet cannot be in {options.units}. Give its units as si or us.")
    design, result, own = _subject(source, options.case)
    calibration = load_calibration(options.calibration)
    expecter = Expecter(calibration)
    expectation = expecter.of_result(result) if result else expecter.of_design(design)
    if result and not calibration:
        _check_level(result)
    limits, whole_band, index = _with_options(own, options)
    stage, us = stages_of(design)[index], system == "us"
    verdicts = [
        verdict_of(limit, design, stage, expectation.answer, whole_band=whole_band, us=us)
        for limit in limits
    ]
    predicted = next(predict_designs([design], calibration, only=(), brief=True, worded=0))
    warnings = [*(result.warnings if result else design.origin.cautions), *predicted.warnings]
    kept = [w for w in dict.fromkeys(warnings) if _matters(w, is_solved=result is not None)]
    found = Sheet(design, expectation, result, verdicts, kept, path)
    write_sheet(found, us=us)
    return found


def _matters(warning: str, *, is_solved: bool) -> bool:
    code = code_of(warning)
    return code != FIRST_STAGE_ONLY and not (is_solved and code.name.startswith("model-"))


def _check_level(result: CaseResult) -> None:
    """A sheet must not quietly drop the rig that set a run's level."""
    if has_figures(result.expected) and "your rig" in result.expected["basis"]:
        raise InputError(
            f"{result.case} was run with a rig's calibration. Give the same one with --calibration."
        )


def _subject(source: Any, case: str | None) -> tuple[Design, CaseResult | None, _Limits]:
    is_path = isinstance(source, str | PathLike)
    if is_path and (Path(source).is_dir() or Path(source).suffix.lower() == ".h5"):
        folder = Path(source)
        search = load_optimisation(folder) if folder.is_dir() else None
        if search and search.source == "models" and search.best:
            return _chosen(load_specs(folder / BEST), case), None, _limits_of(search)
        results = read_results(folder)
        case = case or (search.best.case if search and search.best else None)
        result = _chosen(results, case)
        if search:
            return result.design, result, _limits_of(search)
        source = result
    if isinstance(source, list) and source and all(isinstance(r, CaseResult) for r in source):
        source = _chosen(source, case)
    if isinstance(source, CaseResult):
        if source.design is None:
            raise InputError(f"{source.case}: its design is not known. Ingest it with a --spec.")
        return source.design, source, _limits_in(source.design)
    design = _chosen(load_specs(source), case)
    typed = with_si_limits(read_document(source)) if isinstance(source, Mapping) else None
    return design, None, _limits_in(design, typed)


def _limits_in(design: Design, document: Document | None = None) -> _Limits:
    """Those of its spec's [optimise]."""
    document = document or parse_document(design.spec_text, Path(design.name))
    if "optimise" not in document:
        return _Limits([])
    goal = read_goal(document, Path(design.name))
    return _Limits(list(goal.limits), goal.whole_band, goal.index)


def _limits_of(search: Optimisation) -> _Limits:
    """A search's record has them as they were typed. A design rule is among a sheet's checks."""
    limits: list[Limit] = []
    for check in search.limits:
        if typed := re.fullmatch(r"(\w+) at (most|least) (.*)(?<!design rule\))", check.limit):
            limits += read_limits({typed[1]: {"to" if typed[2] == "most" else "from": typed[3]}})[0]
    return _Limits(limits, search.whole_band, (search.stage or 1) - 1)


def _chosen(cases: Sequence[Any], name: str | None) -> Any:
    named = {case.case if isinstance(case, CaseResult) else case.name: case for case in cases}
    if name is None and len(named) == 1:
        return cases[0]
    if name not in named:
        listed = ", ".join(list(named)[:12]) + (", ..." if len(named) > 12 else "")
        raise InputError(
            f"A sheet is of one case, and there are {len(named)}. Choose one with --case: {listed}."
            if name is None
            else f"There is no case named {name}; {suggest(name, list(named)[:500])[:300]}"
        )
    return named[name]


def _with_options(own: _Limits, options: SheetOptions) -> _Limits:
    limits = own.limits
    for option, name in _LIMITS.items():
        if (given := getattr(options, option)) is not None:
            try:
                section = with_si_limits({"optimise": {"limits": {name: given}}})["optimise"]
                (limit,), *_ = read_limits(section["limits"])
            except Problem as problem:
                raise InputError(f"{option} = {given!r}: {problem.reason}") from None
            limits = [*(other for other in limits if other.quantity != limit.quantity), limit]
    if options.whole_band and not limits:
        raise InputError("whole_band holds the expected answer's range to a limit: give one.")
    return _Limits(limits, own.whole_band or options.whole_band, own.stage_index)
