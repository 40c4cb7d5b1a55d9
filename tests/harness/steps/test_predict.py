import json
import math

import pytest

import harness
from harness.resources import CASES
from tests.support import VANES, cyclone, design


def predicted(**sections):
    return harness.predict(design(**sections))[0]


@pytest.mark.parametrize("path", sorted(CASES.glob("*.toml")), ids=lambda path: path.stem)
def test_every_ready_spec_predicts(path):
    for prediction in harness.predict(path)[:2]:
        assert prediction.pressure_drop_pa["shepherd-lapple"] > 0
        for name, value in (prediction.pressure_drop_pa | prediction.d50_um).items():
            assert value or any(w.startswith(f"{name} does not apply") for w in prediction.warnings)


def test_init_then_predict_in_an_empty_folder(tmp_path):
    assert cyclone("init", "Sauce-IV", cwd=tmp_path).returncode == 0
    assert cyclone("init", "sauce-iv", cwd=tmp_path).returncode == 2
    (case,) = json.loads(cyclone("predict", "sauce-iv.toml", "--json", cwd=tmp_path).stdout)
    assert case["pressure_drop_pa"]["shepherd-lapple"] == pytest.approx(0.83 * 249.09, rel=0.03)
    assert case["pressure_drop_pa"]["dirgo"] is None
    assert (
        "0.817"
        in cyclone("predict", "sauce-iv.toml", "--models", "--units", "US", cwd=tmp_path).stdout
    )


def test_parallel_tubes_share_the_flow_and_have_the_drop_of_one():
    one = predicted(flow={"inlet_velocity": None, "rate": "0.1 m^3/s"})
    nine = predicted(cyclone={"tubes": 9}, flow={"inlet_velocity": None, "rate": "0.9 m^3/s"})
    assert nine.pressure_drop_pa["wang"] == pytest.approx(one.pressure_drop_pa["wang"])
    assert nine.d50_um["lapple"] == pytest.approx(one.d50_um["lapple"])


def test_the_second_stage_sees_what_the_first_let_through():
    both = predicted(
        stage=[{"family": "stairmand-he", "diameter": "0.29 m"}], dust={"concentration": "5 g/m^3"}
    )
    first, second = both.stages
    assert both.pressure_drop_pa["dirgo"] == pytest.approx(2 * first.pressure_drop_pa["dirgo"])
    caught = [stage.overall_efficiency["lapple"] for stage in (first, second, both)]
    assert caught[1] < caught[0]
    assert 1 - caught[2] == pytest.approx((1 - caught[0]) * (1 - caught[1]))
    assert both.outlet_concentration_kg_m3["lapple"] == pytest.approx(5e-3 * (1 - caught[2]))
    # Two equal Lapple curves let half through where (d/d50)^2 = sqrt(2) - 1.
    assert both.d50_um["lapple"] == pytest.approx(
        first.d50_um["lapple"] * math.sqrt(2**0.5 - 1), rel=0.005
    )


def test_a_sharp_cut_on_a_rosin_rammler_dust():
    case = predicted(
        dust={"mmd": None, "gsd": None, "rosin_rammler_size": "5 um", "rosin_rammler_spread": 1.5}
    )
    assert case.overall_efficiency["barth"] == pytest.approx(
        math.exp(-((case.d50_um["barth"] / 5) ** 1.5)), abs=0.002
    )
    assert max(case.outlet_distribution["barth"]["diameter_um"]) < case.d50_um["barth"]


def test_an_aerodynamic_dust_is_finer_by_the_root_of_its_density():
    aerodynamic = predicted(dust={"density": "4000 kg/m^3", "mmd": "10 um", "basis": "aerodynamic"})
    assert aerodynamic.parameters["dust_mmd_um"] == pytest.approx(5)
    assert aerodynamic.d50_aerodynamic_um["barth"] == pytest.approx(2 * aerodynamic.d50_um["barth"])


@pytest.mark.parametrize(
    ("sections", "expected"),
    [
        ({"cyclone": {"family": "1d2d"}}, "S < h"),
        ({"cyclone": {"inlet_height": "0.8 D"}}, "a < S"),
        ({"flow": {"inlet_velocity": "40 m/s"}}, "saltation"),
        ({"flow": {"inlet_velocity": "40 m/s"}}, "10 in. w.g."),
        ({"cyclone": {"diameter": "3 m"}}, "alexander: diameter 3 m is outside"),
        ({"cyclone": {"vanes": VANES}}, "casal-martinez does not apply"),
    ],
)
def test_warnings(sections, expected):
    assert any(expected in warning for warning in predicted(**sections).warnings)


def test_texas_sizes_for_4000_cfm():
    found = json.loads(
        cyclone("size", "--standard-flow", "4000 cfm", "--temperature", "120 degF", "--json").stdout
    )
    assert [(o["tubes"], o["standard_size_in"]) for o in found] == [
        (1, 38),
        (2, 26),
        (3, 22),
        (4, 20),
    ]


@pytest.mark.parametrize("target", [{"d50": 2e-6}, {"efficiency": 0.995}])
def test_sizing_for_a_target_gives_the_fewest_tubes(target):
    asked = target | {"efficiency_model": "iozia-leith"}
    duty = design(cyclone={"diameter": "2 m"}, flow={"inlet_velocity": None, "rate": "5 m^3/s"})
    best = harness.size(duty, max_pressure_drop=900, **asked)[0]
    built = predicted(
        cyclone={"diameter": f"{best.diameter_m} m", "tubes": best.tubes},
        flow={"inlet_velocity": None, "rate": "5 m^3/s"},
    )
    assert built.pressure_drop_pa["shepherd-lapple"] == pytest.approx(best.pressure_drop_pa)
    assert best.pressure_drop_pa <= 900
    reached = {
        "d50": 1e-6 * built.d50_um["iozia-leith"],
        "efficiency": built.overall_efficiency["iozia-leith"],
    }
    assert target == pytest.approx({key: reached[key] for key in target}, rel=1e-5)
    assert best.tubes > 1
    assert harness.size(duty, max_pressure_drop=900, tubes=best.tubes - 1, **asked) == []


def test_an_impossible_target_says_so():
    done = cyclone(
        "size",
        "--flow",
        "10 m^3/s",
        "--d50",
        "0.05 um",
        "--dust-density",
        "1 g/cm3",
        "--max-pressure-drop",
        "100 Pa",
    )
    assert (done.returncode, "No size meets" in done.stderr) == (2, True)
