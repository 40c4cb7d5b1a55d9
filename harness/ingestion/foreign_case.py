"""Reads each source, and measures it as what it is: a whole field, a few lines, or a solver's tables."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from harness.ingestion.idle_options import Reasons, idle_options
from harness.ingestion.own_case import check_own_case
from harness.ingestion.samples import measure_samples
from harness.ingestion.setting import Setting
from harness.ingestion.several import measure_cyclones
from harness.ingestion.traverses import measure_traverses
from harness.results.result import CaseResult
from postproc.errors import InputError, NotMeasurable
from postproc.field import FlowField
from postproc.inference.lines import partial_traverses
from postproc.readers.samples import Samples
from postproc.readers.sources import Source, read_source, resolve
from postproc.readers.traverses import Traverses
from postproc.warning_codes.ingestion import IDLE_OPTION, NO_VORTEX
from postproc.warning_codes.reading import POINTS_LEFT_OUT
from postproc.warning_codes.tracking import LOADING_IGNORED


def measure_sources(names: Mapping[Path, str], setting: Setting) -> list[CaseResult]:
    """Raises InputError for an option that has no effect on any of them."""
    measured = {path: measure_source(name, path, setting) for path, name in names.items()}
    for path, (results, idle) in measured.items():
        for option, reason in idle.items():
            if all(option in others for _, others in measured.values()):
                raise InputError(f"{path}: {option} can have no effect: {reason}. Leave it out.")
            for result in results:
                result.warnings.append(
                    IDLE_OPTION(f"{option} has no effect on this source: {reason}.")
                )
    return [result for results, _ in measured.values() for result in results]


def measure_source(name: str, path: Path, setting: Setting) -> tuple[list[CaseResult], Reasons]:
    """A case for each cyclone in it. Also returns the options that had no effect.

    Raises InputError for a file that cannot be read. A flow that is no vortex is a failed case.
    """
    source, hints, is_whole = read_source(path, setting.reading), setting.hints, True
    try:
        if isinstance(source, Samples):
            results = [measure_samples(name, source, setting)]
        elif isinstance(source, Traverses):
            results = [measure_traverses(name, source, setting, are_radii=True)]
        elif lines := _lines_of(source, setting):
            is_whole = False
            results = [measure_traverses(name, lines, setting, are_radii=hints.origin is not None)]
            results[0].warnings[:0] = lines.warnings
        else:
            results = measure_cyclones(name, resolve(path), source, setting)
    except NotMeasurable as reason:
        why = NO_VORTEX(f"No cyclone vortex was found, so nothing was measured: {reason}.")
        results = [CaseResult(name, "failed", warnings=[why])]
    for result in results:
        _add_source(result, path, source, setting)
        check_own_case(result, resolve(path), setting.spec)
    return results, idle_options(source, setting, is_whole=is_whole)


def _add_source(result: CaseResult, path: Path, source: Source, setting: Setting) -> None:
    dust = setting.dust
    if result.status == "ingested" and result.design is None and dust and dust.concentration:
        result.warnings.append(
            LOADING_IGNORED(
                "The spec's dust concentration is not used, since the case has no design: the flow is measured as it stands, with no fall-out."
            )
        )
    result.warnings[:0] = source.warnings
    result.provenance = (
        {"source": str(resolve(path).resolve()), "reading": asdict(setting.reading)}
        | source.source
        | result.provenance
    )


def _lines_of(field: FlowField, setting: Setting) -> Traverses | None:
    hints = setting.hints
    lines = [] if field.boundary else partial_traverses(field, hints.axis, hints.origin)
    at_rest = int((~field.moving).sum()) if lines else 0
    note = POINTS_LEFT_OUT(
        f"{at_rest} of {len(field.points)} vectors are exactly zero, as masked ones are, and were left out."
    )
    is_masked = at_rest > 0.01 * len(field.points) + 2 * len(lines)
    return Traverses(lines, warnings=(note,) if is_masked else ()) if lines else None
