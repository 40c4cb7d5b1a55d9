"""`solves = 0`, and the response of [optimise]."""

import json
import os
import shutil

import pytest

import harness
from harness.optimisation.by_models import optimise_by_models
from harness.reporting.findings import findings
from harness.resources import CASES
from tests.harness.optimisation.problems import (
    FIXED_FLOW,
    HEIGHT,
    OUTLET,
    WIDTH,
    between,
    problem,
    sections,
    space_of,
)
from tests.support import VANES, cyclone, document, write_spec

LIMIT = {"pressure_drop": "800 Pa"}


def best_of(*vary, **options):
    return optimise_by_models(space_of(*vary, **options))[0]


def test_it_matches_the_best_of_a_dense_sweep_of_predict():
    vary = {OUTLET: between(0.4, 0.6), WIDTH: between(0.15, 0.25)}
    found = best_of(vary, limits=LIMIT)
    swept = problem() | {"sweep": {key: ends | {"count": 21} for key, ends in vary.items()}}
    del swept["optimise"]
    answers = [p.expected for p in harness.predict(swept)]
    least = min(a["d50_um"]["value"] for a in answers if a["pressure_drop_pa"]["value"] <= 800)
    assert 0.97 * least < found.best.d50_um <= least
    (check,) = found.limits
    assert (check.met_by_value, check.met_by_error_band, check.is_active) == (True, False, True)
    assert not found.start_is_feasible


def test_the_command_needs_no_openfoam_and_its_winner_runs_from_anywhere(tmp_path):
    (tmp_path / "specs/data").mkdir(parents=True)
    shutil.copy(CASES / "data/dust_bronze_grinding.csv", tmp_path / "specs/data/dust.csv")
    dust = {"mmd": None, "gsd": None, "file": "data/dust.csv"}
    options = sections(minimise="penetration", limits=LIMIT, dust=dust, name="a <b> 'c'")
    write_spec(tmp_path / "specs/duty.toml", **options)
    bare = os.environ | {"CYCLONE_OPENFOAM": str(tmp_path / "absent")}
    done = cyclone("optimise", "specs/duty.toml", "-o", "out", "--json", cwd=tmp_path, env=bare)
    found = json.loads(done.stdout)
    assert (done.returncode, found["source"], found["best"]["status"]) == (0, "models", "predicted")

    shutil.rmtree(tmp_path / "specs")
    moved = (tmp_path / "out").rename(tmp_path / "moved")
    (again,) = harness.predict(moved / "best.toml", calibration="shipped")
    assert again.expected["penetration"] == pytest.approx(found["best"]["expected"]["penetration"])
    assert again.expected["basis"] == found["best"]["expected"]["basis"]
    page = (moved / "report.html").read_text()
    assert "models alone" in (moved / "best.toml").read_text()
    assert "with no CFD" in page and "<b>" not in page and page.count("<img") == 3
    (moved / "report.html").unlink()
    assert harness.report(moved).read_text() == page


def test_limits_on_dimensions_and_rules_hold_and_are_named():
    vary = {HEIGHT: between(0.3, 0.9), "cyclone.total_height": between(1, 2, "m")}
    limits = {"total_height": "5 D", "design_rules": True}
    found = best_of(vary, minimise="pressure_drop", limits=limits)
    assert found.best.parameters["total_height_m"] == pytest.approx(5 * 0.29, rel=0.002)
    assert found.best.settings[HEIGHT] == "0.5 D"
    assert any(obstacle.startswith("Design rule a < S") for obstacle in found.obstacles)
    assert found.limits[0].is_active and not found.on_bounds


def test_tubes_are_whole_and_saltation_limits_them():
    found = best_of({"cyclone.tubes": between(1, 9, "")}, limits={"saltation_ratio": 0.9})
    tubes = found.best.settings["cyclone.tubes"]
    fewer, chosen = (
        harness.predict(document(flow=FIXED_FLOW, cyclone={"tubes": count}))[0]
        for count in (tubes - 1, tubes)
    )
    assert type(tubes) is int and chosen.saltation_ratio <= 0.9 < fewer.saltation_ratio


def test_an_efficiency_is_a_floor_and_vanes_can_be_varied():
    vary = {"cyclone.vanes.angle": between(15, 45, "deg")}
    limits = {"efficiency": "85 %"}
    found = best_of(vary, minimise="pressure_drop", limits=limits, cyclone={"vanes": VANES})
    assert found.start.settings == {"cyclone.vanes.angle": "25 deg"}
    assert 0.147 < found.best.penetration <= 0.15


def test_a_front_runs_from_bound_to_bound():
    front = best_of(minimise=["d50", "pressure_drop"]).front
    assert [front[end].settings[OUTLET] for end in (0, -1)] == ["0.35 D", "0.65 D"]
    drops = [design.pressure_drop_pa for design in front]
    assert len(drops) > 10 and drops == sorted(drops, reverse=True)


def test_it_says_what_it_cannot_choose_and_when_the_duty_changes():
    vary = {WIDTH: between(0.15, 0.25), "cyclone.vortex_finder_thickness": between(1, 9, "mm")}
    found = best_of(vary, flow={})
    assert found.best.settings == {WIDTH: "0.15 D", "cyclone.vortex_finder_thickness": "4.35 mm"}
    assert "no account of cyclone.vortex_finder_thickness" in found.warnings[0]
    assert "same duty" in found.warnings[1]


def test_with_no_design_within_the_limits_there_is_no_winner(tmp_path):
    harness.optimise(problem(limits={"pressure_drop": 900}), tmp_path)
    found = harness.optimise(problem(limits={"pressure_drop": "10 Pa"}), tmp_path)
    assert found.best is None and not (tmp_path / "best.toml").exists()
    assert "ran from" in findings(found)[0]


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        (document(), "has no .optimise. section"),
        (problem(minimise="d5"), "did you mean d50"),
        (problem(minimise=["d50", "d50"]), "a list of two"),
        (problem(solves=-1), "optimise.solves = -1"),
        (problem(limits={"presure_drop": "1 kPa"}), "did you mean pressure_drop"),
        (problem(limits={"pressure_drop": "1 m"}), "not a known unit of pressure"),
        (problem(limits={"efficiency": "95"}), "below 100 %"),
        (problem(limits={"total_height": between(5, 4)}), "less than to"),
        (problem(limits={"inlet_diameter": "1 m"}), "no such dimension"),
        (problem(limits={"total_height": "1 D"}), "commonest obstacle: total_height at most"),
        (problem({"cyclone.outlet_diamter": between(0.4, 0.5)}), "did you mean outlet_diameter"),
        (problem({OUTLET: ["0.4 D", "0.5 D"]}), "must be a range"),
        (problem({OUTLET: between(0.4, 0.4)}), "are equal"),
        (problem({OUTLET: between(1, 2)}), "to fit inside the barrel"),
        (problem({OUTLET: between(1, 2, "kg")}), "outlet_diameter"),
        (problem({"cyclone.family": between(1, 2, "")}), "no such number"),
        (problem({"cyclone.tubes": between(1, 2.5, "")}), "whole numbers"),
        (problem({"tracking.seed": between(1, 9, "")}), "cannot be varied"),
        (problem(dust=None), "needs a .dust. density"),
        (problem(minimise="penetration", dust={"mmd": None, "gsd": None}), "the dust's sizes"),
        (problem(sweep={OUTLET: ["0.4 D"]}), "no meaning beside"),
    ],
)
def test_a_bad_section_is_refused_and_nothing_is_written(spec, words, tmp_path):
    with pytest.raises(harness.InputError, match=words):
        harness.optimise(spec, tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("option", [{"confirm": True}, {"timeout": 5.0}, {"jobs": 2}])
def test_options_for_solving_are_refused_where_nothing_is_solved(option, tmp_path):
    with pytest.raises(harness.InputError, match="solves = 0"):
        harness.optimise(problem(), tmp_path, **option)
