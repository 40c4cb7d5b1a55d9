"""The `optimise` step: the best design under a spec's [optimise]."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

from harness.calibration.loading import CalibrationSource, load_calibration
from harness.campaign.campaign import Campaign
from harness.campaign.collecting import first_files, gather
from harness.campaign.folder import SUMMARIES, check_ours, claim, list_cases
from harness.campaign.local import Observer
from harness.campaign.options import SolveOptions
from harness.design.point import Design
from harness.design.stages import every_stage
from harness.files import Location
from harness.foam.installation import check_openfoam
from harness.optimisation.best_spec import BEST, write_best
from harness.optimisation.options import SearchOptions
from harness.optimisation.record import Optimisation
from harness.optimisation.space import Point, Space
from harness.options import as_keywords
from harness.spec.arguments import path_of
from harness.spec.conditions import MOST_VANES_IN_3D
from harness.spec.document import Document, parse_document, with_value
from harness.spec.loading import MOST_BYTES, Source, read_document
from harness.spec.search_limits import with_si_limits
from postproc.errors import InputError
from postproc.readers.surface_formats import refuse_surface
from postproc.text import read_text


@as_keywords(SearchOptions)
def optimise(spec: Source, output: Location, options: SearchOptions) -> Optimisation | None:
    """Chooses and solves cases, and writes `run`'s outputs and best.toml. Called again, it resumes.

    `confirm` solves the winner and the starting shape in 3-D too. `calibration` is what the search
    starts from. The other options are `run`'s. It returns None while detached jobs are at work.
    """
    return run_search(spec, path_of(output, "output"), options, lambda *_: None)


def load_space(spec: Source, calibration: CalibrationSource, stage: int | None = None) -> Space:
    fitted = load_calibration(calibration)

    def for_stage(document: Document) -> Document:
        is_chosen = stage is not None and isinstance(document.get("optimise"), dict)
        return with_value(document, "optimise.stage", stage) if is_chosen else document

    if isinstance(spec, Mapping):
        return Space(for_stage(with_si_limits(read_document(spec))), Path("design"), fitted)
    if not isinstance(spec, str | PathLike):
        raise InputError(f"optimise takes a spec's path or a dict, not a {type(spec).__name__}.")
    refuse_surface(Path(spec))
    text = read_text(Path(spec), limit=MOST_BYTES)
    return Space(for_stage(parse_document(text, Path(spec))), Path(spec), fitted, text)


def run_search(
    spec: Source, output: Path, options: SearchOptions, observe: Observer
) -> Optimisation | None:
    space, campaign = (
        load_space(spec, options.calibration, options.stage),
        Campaign(output, [], options.solving),
    )
    check_ours(campaign.output, "run")
    if space.path.resolve() == (campaign.output / BEST).resolve():
        raise InputError(
            f"{space.path}: the winner would be written over it. Copy it to another name."
        )
    if options.confirm:
        _check_confirmable(space)
    space.check_ranges()
    if not space.goal.solves:
        if replace(options.solving, jobs=options.jobs or None) != SolveOptions():
            raise InputError(
                f"{space.path}: solves = 0 solves nothing. Raise it, or leave out the options for solving."
            )
        return _by_models(space, campaign.output)
    if options.slurm is None and (options.openfoam or not (campaign.output / "cases").is_dir()):
        check_openfoam(options.openfoam)
    return _by_cfd(space, campaign, options.confirm, observe)


def _check_confirmable(space: Space) -> None:
    vanes = space.start_design.geometry.vanes
    counts = [v.high for v in space.variables if v.key == "cyclone.vanes.count"]
    if not space.goal.solves:
        raise InputError(
            "--confirm checks a solved winner, and this spec has solves = 0. Raise it."
        )
    if space.start_design.cfd.fidelity == "3d":
        raise InputError("--confirm: this search is in 3-D already. Leave it out.")
    if vanes and max([vanes.count, *counts]) > MOST_VANES_IN_3D:
        raise InputError(f"--confirm: a 3-D case takes at most {MOST_VANES_IN_3D} vanes.")


def _save(
    outcome: Optimisation, output: Path, space: Space, best: tuple[Point, Design] | None
) -> None:
    outcome.save(output)
    if best:
        write_best(output, space, *best)
    else:
        (output / BEST).unlink(missing_ok=True)


def _by_models(space: Space, output: Path) -> Optimisation:
    from harness.optimisation.by_models import optimise_by_models
    from harness.reporting.optimisation_page import write_models_report

    with claim(output, "run"):
        outcome, best = optimise_by_models(space)
        (output / SUMMARIES).unlink(missing_ok=True)
        _save(outcome, output, space, (best, space.design(best, "best")) if best else None)
        write_models_report(output / "report.html", outcome)
    return outcome


def _by_cfd(
    space: Space, campaign: Campaign, confirm: bool, observe: Observer
) -> Optimisation | None:
    from harness.optimisation.conclusion import conclude
    from harness.optimisation.search import Detached, Search
    from harness.steps.outputs import write_outputs

    with claim(campaign.output, "run"):
        search = Search(space, campaign, observe)
        try:
            search.run()
            found = conclude(search)
            checks = found.in_3d() if space.start_design.cfd.fidelity != "3d" else []
            if confirm:
                search.solve(checks)
        except Detached:
            return None
        solved = replace(campaign, designs=every_stage(checks))
        if confirm or not any(map(solved.unmeasured, solved.flows)):
            found.checks = checks
        campaign = replace(campaign, designs=every_stage([*found.designs.values(), *found.checks]))
        cases = list_cases(campaign.output, campaign.designs)
        results = gather(campaign, cases)
        outcome = found.outcome(results)
        _save(
            outcome,
            campaign.output,
            space,
            (found.best, found.designs[found.best]) if found.best else None,
        )
        write_outputs(campaign.output, results, first_files(campaign, cases), outcome)
    return outcome
