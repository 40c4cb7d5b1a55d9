"""The `ingest` step: several sources into one output folder."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from harness.campaign.folder import check_ours, claim, write_manifest
from harness.files import Location
from harness.ingestion.comparison import compare as compare_profiles
from harness.ingestion.comparison import solved_case
from harness.ingestion.foreign_case import measure_sources
from harness.ingestion.options import IngestOptions
from harness.ingestion.setting import setting_of
from harness.options import as_keywords
from harness.results.result import Results
from harness.results.store import STORE_NAME, read_results, results_of, with_unique_names
from harness.spec.arguments import DataFrame, frame_as_file, is_frame, one_or_many, path_of
from harness.spec.loading import load_one
from harness.steps.outputs import write_outputs
from postproc.errors import InputError
from postproc.readers.sources import resolve


@as_keywords(IngestOptions)
def ingest(
    paths: Location | DataFrame | Sequence[Location | DataFrame],
    output: Location,
    options: IngestOptions,
) -> Results:
    """Measures existing results and writes the same outputs as `run`.

    A DataFrame stands for a table's file. A quantity is text with a unit, or a number in SI.
    Cases already in `output` are kept, unless they came from one of these paths. Profiles are
    laid over the solved case in `compare`, results or their folder, or else over one in `output` itself.
    """
    compare, compare_case = options.compare, options.compare_case
    sources = list(
        dict.fromkeys(
            frame_as_file(p) if is_frame(p) else resolve(path_of(p, "A source", " or a DataFrame"))
            for p in one_or_many(paths)
        )
    )
    output = path_of(output, "output")
    if not sources:
        raise InputError("There is nothing to ingest: the list of sources is empty.")
    for source in sources:
        if source.is_dir() and output.resolve().is_relative_to(source.resolve()):
            raise InputError(
                f"{output}: this is inside {source}, and ingesting never writes there. Give -o another folder."
            )
    check_ours(output, "ingest")
    setting = setting_of(options, load_one(options.spec) if options.spec is not None else None)
    solved = None
    if compare is not None:
        place = compare if isinstance(compare, str | PathLike) else "compare"
        solved = solved_case(results_of(compare, "compare"), compare_case, place)
    results = measure_sources({source: _name(source) for source in sources}, setting)
    with claim(output, "ingest"):
        fresh = {result.provenance["source"] for result in results}
        earlier = read_results(output) if (output / STORE_NAME).is_file() else []
        every = [
            result for result in earlier if result.provenance.get("source") not in fresh
        ] + results
        with_unique_names(every)
        if compare_case and compare is None:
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
    return Results(results)


def _name(source: Path) -> str:
    path = source.resolve()
    if path.name in ("postProcessing", "internal.vtu"):
        return path.parent.name
    return path.name if path.is_dir() else path.stem.removesuffix(".cas")
