"""The `ingest` step: several sources into one output folder."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from harness.campaign.folder import check_ours, claim, write_manifest
from harness.design.point import Design
from harness.files import Location
from harness.ingestion.comparison import compare as compare_profiles
from harness.ingestion.comparison import solved_case
from harness.ingestion.foreign_case import measure_sources
from harness.ingestion.options import check_options, setting_of
from harness.results.result import CaseResult
from harness.results.store import STORE_NAME, read_results
from harness.spec.loading import load_one
from harness.steps.outputs import write_outputs
from postproc.errors import InputError
from postproc.frame import Vector
from postproc.readers.sources import resolve


def ingest(
    paths: Location | Sequence[Location],
    output: Location,
    *,
    spec: Location | Design | None = None,
    length_unit: str | None = None,
    velocity_unit: str | None = None,
    pressure_unit: str | None = None,
    velocity_field: str | None = None,
    pressure_field: str | None = None,
    time: float | None = None,
    window: tuple[float, float] | None = None,
    density: float | None = None,
    viscosity: float | None = None,
    dust_density: float | None = None,
    axis: Vector | None = None,
    origin: Vector | None = None,
    diameter: float | None = None,
    outlet_diameter: float | None = None,
    vortex_finder_length: float | None = None,
    inlet_patch: str | None = None,
    outlet_patch: str | None = None,
    flow_rate: float | None = None,
    region: str | None = None,
    depth: float | None = None,
    compare: Location | None = None,
    compare_case: str | None = None,
) -> list[CaseResult]:
    """Measures existing results and writes the same outputs as `run`. Numbers are in SI.

    Cases already in `output` are kept, unless they came from one of these paths. Profiles are
    laid over the solved case in `compare`, an output folder, or else over one in `output` itself.
    """
    options = dict(locals())  # first, while it holds only the arguments
    sources = list(
        dict.fromkeys(
            resolve(Path(p)) for p in ([paths] if isinstance(paths, str | PathLike) else paths)
        )
    )
    output = Path(output)
    check_options(options)
    for source in sources:
        if source.is_dir() and output.resolve().is_relative_to(source.resolve()):
            raise InputError(
                f"{output}: this is inside {source}, and ingesting never writes there. Give -o another folder."
            )
    check_ours(output, "ingest")
    setting = setting_of(options, load_one(spec) if spec else None)
    solved = solved_case(read_results(compare), compare_case, compare) if compare else None
    results = measure_sources({source: _name(source) for source in sources}, setting)
    with claim(output, "ingest"):
        fresh = {result.provenance["source"] for result in results}
        earlier = read_results(output) if (output / STORE_NAME).is_file() else []
        every = [
            result for result in earlier if result.provenance.get("source") not in fresh
        ] + results
        _make_names_unique(every)
        if compare_case and not compare:
            solved = solved_case(every, compare_case, output)
        compare_profiles(results, every, solved)
        write_outputs(output, every)
        cases = [
            {
                "case": r.case,
                "status": r.status,
                "reason": " ".join(r.warnings if r.status == "failed" else r.doubts) or None,
                "source": r.provenance["source"],
            }
            for r in every
        ]
        write_manifest(output, {"kind": "ingest", "cases": cases})
    return results


def _name(source: Path) -> str:
    path = source.resolve()
    if path.name in ("postProcessing", "internal.vtu"):
        return path.parent.name
    return path.name if path.is_dir() else path.stem.removesuffix(".cas")


def _make_names_unique(results: list[CaseResult]) -> None:
    taken: set[str] = set()
    for result in results:
        names = (f"{result.case}-{n}" if n > 1 else result.case for n in range(1, len(results) + 2))
        result.case = next(name for name in names if name not in taken)
        taken.add(result.case)
