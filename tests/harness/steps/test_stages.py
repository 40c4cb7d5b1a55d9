"""Cyclones in series, through every command."""

import csv
import shutil

import numpy as np
import pytest

import harness
from harness.campaign.identity import flow_name
from harness.design.dust import overall_efficiency
from harness.design.stages import every_stage
from harness.optimisation.surrogate import Surrogate
from harness.optimisation.trials import trial_of
from harness.steps.optimise import load_space
from harness.steps.view import _stage_of
from tests.support import design, document

SECOND = {"family": "swift-he", "diameter": "0.15 m", "tubes": 4}
SERIES = {"stage": [SECOND], "dust": {"mmd": "6 um", "gsd": 2.5, "concentration": "2 g/m3"}}


@pytest.fixture(scope="module")
def two(solve_once):
    """The second has a tapered finder, a dip leg and a bin, so that those are solved too."""
    parts = {
        "vortex_finder_lip_diameter": "0.35 D",
        "dip_leg": {"length": "0.6 D"},
        "dust_bin": {"diameter": "0.7 D", "height": "0.4 D"},
    }
    case = design(
        **SERIES | {"stage": [SECOND | parts]},
        cfd={"resolution": "coarse"},
        tracking={"particles_per_size": 200},
    )
    folder, (result,) = solve_once("two-stages", case)
    return case, folder, result


def test_run_solves_every_stage_and_passes_the_dust_on(two):
    case, folder, result = two
    first, second = result.stages
    assert [s.status for s in harness.status(folder)] == ["converged"] * 2
    assert result.values == first.values and second.meridian.outline.diameter == pytest.approx(0.15)
    left = [1 - stage.values["overall_efficiency"] for stage in result.stages]
    assert second.design.dust.concentration == pytest.approx(2e-3 * left[0])

    def both(size):
        return 1 - np.prod([1 - s.grade_curve.efficiency_at(size) for s in result.stages], axis=0)

    assert left[0] * left[1] == pytest.approx(
        1 - overall_efficiency(case.dust.distribution, both), rel=0.01
    )
    drops = [stage.expected["pressure_drop_pa"]["value"] for stage in result.stages]
    assert result.expected["pressure_drop_pa"]["value"] == pytest.approx(sum(drops))
    assert all("this case's CFD" in stage.expected["basis"] for stage in result.stages)
    (row,) = csv.DictReader((folder / "results.csv").read_text().splitlines())
    assert float(row["stage_2.d50_um"]) == pytest.approx(second.values["d50_um"])
    assert _stage_of(result, 2) is second


def test_a_solved_series_has_its_sheet(two, tmp_path):
    _, folder, result = two
    found = harness.sheet(folder, tmp_path / "a.html", max_emission="1 g/m3")
    assert found.expectation.answer["d50_um"] == pytest.approx(result.expected["d50_um"])
    assert found.outcome == "pass" and "Solved with" in found.file.read_text()


def test_a_stage_that_fails_leaves_the_series_no_answer(two, tmp_path, no_report):
    case, folder, _ = two
    folder = shutil.copytree(folder, tmp_path / "out")
    shutil.rmtree(folder / "cases" / flow_name(every_stage([case])[1]))
    (result,) = harness.run(case, folder, timeout=0.01)
    assert [stage.status for stage in result.stages] == ["converged", "failed"]
    assert (
        result.expected["pressure_drop_pa"] is None
        and "stage 2 is failed" in result.expected["basis"]
    )
    assert "stage 2" in result.doubts[0]


def test_the_dry_run_counts_every_stage(tmp_path):
    assert harness.estimate_cost(design(**SERIES), tmp_path / "out").flows == 2


def test_a_surface_says_which_stage_it_is_of(tmp_path, caplog):
    widths = []
    for stage in (None, 2):
        harness.write_stl(design(**SERIES), tmp_path / "a.stl", stage=stage)
        lines = (tmp_path / "a.stl").read_text().splitlines()
        widths.append(
            2 * max(float(line.split()[1]) for line in lines if line.startswith("vertex"))
        )
    assert widths == pytest.approx([0.29, 0.15], rel=1e-3)
    assert caplog.text.count("this is only the first") == 1


@pytest.mark.parametrize(("stage", "key"), [(1, "cyclone"), (2, "stage.0")])
def test_size_scales_one_stage_under_limits_on_the_whole(stage, key):
    case = design(**SERIES, loss=[{"pressure": "300 Pa"}])
    (found,) = harness.size(case, stage=stage, tubes=3, max_fan_pressure="2.5 kPa")
    rate = {"flow.rate": case.flow_rate}
    built = harness.vary(case, rate | {f"{key}.diameter": found.diameter_m, f"{key}.tubes": 3})
    assert harness.predict(built)[0].expected["fan_pressure_pa"]["value"] == pytest.approx(
        2500, rel=1e-4
    )
    assert found.stage == stage


@pytest.mark.parametrize(
    ("stage", "message"), [(None, "Choose one with --stage"), (3, "no stage 3")]
)
def test_size_must_be_told_the_stage(stage, message):
    with pytest.raises(harness.InputError, match=message):
        harness.size(design(**SERIES), d50="1 um", stage=stage)


def test_optimise_varies_one_stage_under_limits_on_the_whole(tmp_path):
    search = {
        "minimise": "d50",
        "solves": 0,
        "limits": {"fan_pressure": "2 kPa", "diameter": "0.25 m"},
        "vary": {"cyclone.diameter": {"from": "0.1 m", "to": "0.3 m"}},
    }
    found = harness.optimise(document(**SERIES, optimise=search), tmp_path / "out", stage=2)
    (best,) = harness.load_spec(tmp_path / "out/best.toml")
    assert best.geometry.diameter == 0.29 and list(found.best.settings) == ["stage.0.diameter"]
    assert harness.predict(best)[0].expected["fan_pressure_pa"]["value"] == pytest.approx(
        2000, rel=0.01
    )
    sheet = harness.sheet(tmp_path / "out", tmp_path / "best.html")
    assert [limit.outcome for limit in sheet.limits] == ["pass", "pass"]


def test_a_solved_search_can_go_by_the_emission_and_the_fans_pressure(two):
    case, _, result = two
    search = {
        "minimise": "emission",
        "limits": {"fan_pressure": "5 kPa"},
        "vary": {"stage.0.diameter": {"from": "0.12 m", "to": "0.2 m"}},
    }
    space = load_space(case.origin.document | {"optimise": search}, "shipped")
    trial = trial_of(space, space.start, result)
    (logs,), _ = Surrogate(space, [trial]).predict([space.start])
    wanted = [result.expected[name]["value"] for name in ("emission", "fan_pressure_pa")]
    assert np.exp(logs) == pytest.approx(wanted, rel=0.02)
