"""The `validate` step: the textbook models, the CFD and the calibrated models beside measurements."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from harness.calibration.grade_fit import SHIPPED_LEVELS
from harness.calibration.loading import SHIPPED, CalibrationSource, load_calibration
from harness.calibration.observations import Observation
from harness.campaign.campaign import Campaign
from harness.campaign.folder import claim
from harness.campaign.identity import result_name
from harness.campaign.local import Observer
from harness.campaign.options import SolveOptions
from harness.files import Location, read_versioned, write_versioned
from harness.prediction.levels import FORMAT_VERSION as LEVELS_VERSION
from harness.resources import CASES
from harness.results.error_band import SHIPPED_MODEL_ERROR
from harness.spec.arguments import path_of
from harness.steps.run import run_campaign
from harness.validation.expected_fit import ExpectedFit
from harness.validation.expected_scores import agreements, expected_scores
from harness.validation.installation import installed_drops
from harness.validation.model_error import coverages, fit_model_error
from harness.validation.published import measurements
from harness.validation.scores import (
    Validation,
    compare,
    compare_curve,
    compare_swirl,
    textbooks_of,
    validation_of,
)
from harness.validation.solved_figures import (
    COMPARED,
    FORMAT_VERSION,
    NOT_SOLVED,
    Figures,
    figures_of,
    misses_of,
)
from harness.validation.swirl_checks import swirl_checks
from postproc.errors import InputError

SHIPPED_CFD = CASES / "validation-cfd.json"


def validate(
    output: Location | None = None,
    *,
    solve: bool = False,
    calibration: CalibrationSource = "shipped",
    jobs: int | None = None,
    observe: Observer = lambda *_: None,
) -> Validation:
    """With `solve`, the CFD is run in `output`; without, the figures of our own run are used.

    With an `output`, validation.html and validation.json are written there, with the fits
    of the expected answer and of the error bands. `observe` is told of the solving's progress.
    """
    output = None if output is None else path_of(output, "output")
    if solve and output is None:
        raise InputError("Solving needs a folder: give -o DIR.")
    fitted, points = load_calibration(calibration), measurements()
    checks = list(swirl_checks())
    if solve and output is not None:
        cfd, notes = _solve(output, [p for _, p in points] + checks, jobs, observe), []
    else:
        cfd = read_versioned(SHIPPED_CFD, "validation CFD", FORMAT_VERSION)["results"]
        notes = [
            "The CFD figures were solved beforehand and ship with the project; --solve solves them here."
        ]
    solved = [(name, p, cfd.get(result_name(p.design), NOT_SOLVED)) for name, p in points]
    checked = [(p, cfd.get(result_name(p.design), NOT_SOLVED)) for p in checks]
    if lacking := [
        f"{point.case} ({figures['status']})"
        for point, figures in [row[1:] for row in solved] + checked
        if not figures["values"]
    ]:
        notes.append(
            f"No CFD figure, being unsolved, unconverged or implausible: {'; '.join(lacking)}."
        )
    misses = {quantity: misses_of(quantity, solved) for quantity in COMPARED}
    validation = validation_of(
        [c for name, p, figures in solved for c in compare(name, p, figures["values"], fitted)]
        + [c for p, figures in checked for c in compare_swirl(p, figures["values"])],
        notes,
        [compare_curve(name, point, figures) for name, point, figures in solved if point.grade],
        [found for quantity in misses for found in coverages(quantity, misses[quantity])],
    )
    errors = [asdict(e) for q in misses if (e := fit_model_error(q, misses[q]))]
    files = {SHIPPED_MODEL_ERROR.name: ("model error", 1, {"quantities": errors})}
    shipped = load_calibration(SHIPPED)
    assert shipped
    fit = ExpectedFit(solved, [("swirl", *pair) for pair in checked], shipped)
    levels, trials = fit.levels, list(fit.trials())
    files[SHIPPED_LEVELS.name] = "expected answer", LEVELS_VERSION, asdict(levels)
    validation = replace(
        validation,
        expected=expected_scores(trials, textbooks_of(validation.comparisons)),
        trials=trials,
        agreement=list(agreements(shipped, levels)),
        installation=list(installed_drops(solved, levels)),
    )
    if output is not None:
        _write(output, validation, files)
    return validation


def _solve(
    output: Path, points: list[Observation], jobs: int | None, observe: Observer
) -> dict[str, Figures]:
    """By the name that a result's content gives it, so that a stale figure is never matched."""
    from harness.results.store import read_results

    # Some measurements repeat a design.
    points = list({result_name(point.design): point for point in points}.values())
    run_campaign(
        Campaign(output, [point.design for point in points], SolveOptions(jobs=jobs)), observe
    )
    cfd = {
        result_name(point.design): figures_of(result, point)
        for point, result in zip(points, read_results(output), strict=True)
    }
    if not any(figures["values"] for figures in cfd.values()):
        raise InputError(f"No case gave a figure. `cyclone status {output}` says why.")
    write_versioned(output / SHIPPED_CFD.name, "validation CFD", FORMAT_VERSION, {"results": cfd})
    return cfd


def _write(
    output: Path, validation: Validation, fits: dict[str, tuple[str, int, dict[str, Any]]]
) -> None:
    from harness.reporting.validation import write_validation

    with claim(output, "run"):
        write_versioned(output / "validation.json", "validation", 1, validation.summary())
        for name, content in fits.items():
            write_versioned(output / name, *content)
        write_validation(output / "validation.html", validation)
