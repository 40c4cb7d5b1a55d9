"""The expected answer: its definitions, its sources, and the same one in every command."""

import csv
import json
import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

import harness
from harness.calibration.data_sets import fit_all
from harness.calibration.observations import Observation, observe
from harness.cli import app
from harness.prediction.expectation import add_expected
from harness.prediction.levels import shipped_levels
from harness.results.analysis import add_error_bands
from harness.results.expected import EXPECTED, has_figures
from harness.results.numerics import NUMERICS_REVISION
from harness.steps.outputs import write_outputs
from tests.support import VANES, design, document, write_spec

DROP = "pressure_drop_pa"
DUSTY = {"concentration": "2 g/m^3"}


def expected(calibration=None, **sections):
    return harness.predict(design(**sections), calibration=calibration)[0].expected


def value(name, calibration=None, **sections):
    return expected(calibration, **sections)[name]["value"]


def solved(drop=900.0, d50=1.6, status="converged", rig=None, **sections):
    provenance = {
        "solver": "made up",
        "numerics_revision": NUMERICS_REVISION,
        "fidelity": "axisymmetric",
        "turbulence_model": "SSG",
    }
    values = {DROP: drop, "d50_um": d50, "vortex_exponent": 0.6}
    result = harness.CaseResult("a", status, design(**sections), values, provenance=provenance)
    add_error_bands(result)
    add_expected([result], rig)
    return result


def rig(euler):
    designs = [design(flow={"inlet_velocity": f"{speed} m/s"}) for speed in (12, 16.1, 20)]
    points = [
        Observation("r", d, "measured", None, {DROP: euler * d.inlet_velocity_pressure})
        for d in designs
    ]
    return fit_all(points, {})


def test_the_fan_and_the_emission_follow_their_definitions():
    built, found = (
        design(dust=DUSTY, cyclone={"tubes": 3}),
        expected(dust=DUSTY, cyclone={"tubes": 3}),
    )
    drop, fan, share = (found[name]["value"] for name in (DROP, "fan_pressure_pa", "penetration"))
    assert fan == pytest.approx(
        drop + built.inlet_velocity_pressure - built.outlet_velocity_pressure
    )
    assert found["fan_power_w"]["value"] == pytest.approx(3 * built.flow_rate * fan / 0.7)
    assert found["emission_kg_h"]["value"] == pytest.approx(
        share * 0.002 * 3 * built.flow_rate * 3600
    )
    assert found["emission_mg_nm3_dry"]["value"] == pytest.approx(share * 2000 * 293.15 / 273.15)


def test_what_the_spec_lacks_is_null():
    assert [name for name in EXPECTED if expected(dust=None)[name]] == list(EXPECTED)[:3]
    assert expected()["penetration"] and expected()["emission_kg_h"] is None
    no_temperature = expected(dust=DUSTY, gas={"density": "0.9 kg/m^3"})
    assert no_temperature["emission_mg_nm3_dry"] is None and no_temperature["emission_kg_h"]


@given(
    diameter=st.floats(0.02, 5),
    outlet=st.floats(0.25, 0.7),
    speed=st.floats(2, 40),
    inlet=st.sampled_from(
        [
            {},
            {"inlet": "scroll"},
            {"inlets": 2},
            {"roughness": "0.1 mm"},
            {"vanes": VANES | {"thickness": "0.01 D"}},
        ]
    ),
    grams=st.floats(0.001, 2000),
)
def test_every_value_is_in_the_middle_of_its_band(diameter, outlet, speed, inlet, grams):
    found = expected(
        cyclone={"diameter": f"{diameter:.4f} m", "outlet_diameter": f"{outlet:.4f} D"} | inlet,
        flow={"inlet_velocity": f"{speed:.4f} m/s"},
        dust={"concentration": f"{grams:.4f} g/m^3"},
    )
    assert all(
        0 < found[n]["low"] < found[n]["value"] <= found[n]["high"] < math.inf for n in EXPECTED
    )
    for name in (DROP, "d50_um", *["penetration"] * (found["penetration"]["high"] < 1)):
        assert found[name]["value"] ** 2 == pytest.approx(found[name]["low"] * found[name]["high"])
    assert found["penetration"]["high"] <= 1


def test_the_trends_are_the_known_ones():
    assert value("d50_um", cyclone={"outlet_diameter": "0.35 D"}) < 0.9 * value("d50_um")
    assert value(DROP, cyclone={"outlet_diameter": "0.35 D"}) > 1.5 * value(DROP)
    assert value(DROP, cyclone={"roughness": "1 mm"}) < value(DROP)
    heavy = {"concentration": "150 g/m^3"}
    assert value(DROP, dust=heavy) < value(DROP) and value("penetration", dust=heavy) < value(
        "penetration"
    )


def test_coarse_dust_is_lost_too_and_more_of_it_above_saltation():
    grit = {"mmd": "200 um", "gsd": 1.2}
    slow, usual, fast = (
        value("penetration", dust=grit, flow={"inlet_velocity": f"{u} m/s"}) for u in (8, 14, 35)
    )
    assert 0.001 < slow == pytest.approx(usual, rel=0.01) and slow < 0.02 and fast > 1.1 * slow


def test_stages_in_series_add_their_drops_and_multiply_what_escapes():
    (case,) = harness.predict(
        design(stage=[{"family": "swift-he", "diameter": "0.2 m", "tubes": 2}], dust=DUSTY)
    )
    first, second = ({n: s.expected[n]["value"] for n in EXPECTED} for s in case.stages)
    whole = {name: case.expected[name]["value"] for name in EXPECTED}
    assert whole["fan_pressure_pa"] == pytest.approx(
        first["fan_pressure_pa"] + second["fan_pressure_pa"]
    )
    assert whole["penetration"] == pytest.approx(first["penetration"] * second["penetration"])
    assert whole["emission_kg_h"] == pytest.approx(second["emission_kg_h"])
    assert whole["d50_um"] < min(first["d50_um"], second["d50_um"])


def test_a_rig_sets_the_level_and_the_band_widens_away_from_it():
    calibration, wider = rig(8.0), {"cyclone": {"outlet_diameter": "0.3 D"}}
    near, far = (expected(calibration, **sections)[DROP] for sections in ({}, wider))
    assert near["value"] == pytest.approx(8 * design().inlet_velocity_pressure, rel=0.01)
    assert (
        far["value"] > 1.5 * near["value"]
        and far["high"] / far["value"] > near["high"] / near["value"]
    )
    assert (
        value("d50_um", calibration) == value("d50_um") and "rig" in expected(calibration)["basis"]
    )
    assert solved(rig=calibration).expected[DROP]["value"] == pytest.approx(near["value"])


def test_the_bottles_set_the_level_of_large_vaned_tubes_only_in_part():
    level = shipped_levels().levels[DROP]
    gap = level.vanes.offset["run"] - level.offset["run"]
    (small, narrow), (large, wide) = (level.vaned("run", 0.0, size, 0.0) for size in (0.07, 0.3))
    assert small == pytest.approx(level.vanes.offset["run"])
    assert abs(large - level.offset["run"]) < 0.25 * abs(gap)
    assert wide > narrow and abs(large - small) < wide


def test_a_solved_case_follows_its_cfd_and_a_coarse_mesh_widens_its_band():
    narrow = {"cyclone": {"outlet_diameter": "0.2 D"}}
    low, high = (solved(drop, **narrow).expected[DROP] for drop in (800, 1000))
    assert 1 < high["value"] / low["value"] <= 1.25 + 1e-9
    assert solved(800, cfd={"resolution": "coarse"}, **narrow).expected[DROP]["high"] > low["high"]
    assert "unconverged" in solved(status="unconverged").expected["basis"]


def test_a_variant_of_the_cfd_is_kept_apart_and_gets_no_band():
    usual, variant = solved(), solved(1200, cfd={"wall_law": "flat-plate"})
    assert usual.error_band and has_figures(usual.expected)
    assert not variant.error_band and not has_figures(variant.expected)
    assert "flat-plate" in variant.expected["basis"]
    both = fit_all(*observe([variant, usual]))
    assert [len(data.cases) for data in both.data_sets] == [1, 1]
    (plain,), (other,) = (harness.predict(r.design, calibration=both) for r in (usual, variant))
    assert [c.pressure_drop_pa["dirgo"] for c in (plain, other)] == pytest.approx([900, 1200])
    assert plain.error_band[DROP]["dirgo"] and not other.error_band[DROP]["dirgo"]
    assert value(DROP, fit_all(*observe([variant]))) == value(DROP)


def test_the_store_the_csv_and_the_report_of_a_run_lead_with_it(tmp_path):
    results = [solved(dust=DUSTY), replace(solved(status="unconverged"), case="b")]
    write_outputs(tmp_path, results)
    assert [r.summary()["expected"] for r in harness.read_results(tmp_path)] == [
        r.expected for r in results
    ]
    sound, other = csv.DictReader((tmp_path / "results.csv").read_text().splitlines())
    assert float(sound["expected.emission.high"]) == pytest.approx(
        results[0].expected["emission"]["high"]
    )
    assert (sound["expected.emission.unit"], other["expected.d50_um.value"]) == ("g/m^3", "")
    page = (tmp_path / "report.html").read_text()
    assert page.index("What a test should measure") < page.index("As computed")


def test_a_first_prediction_is_one_short_table(tmp_path):
    arguments = ["predict", str(write_spec(tmp_path / "a.toml", dust=DUSTY))]
    short, full = (CliRunner().invoke(app, arguments + more).stdout for more in ([], ["--models"]))
    assert len(short.splitlines()) < 30 and "lapple" not in short and "lapple" in full
    assert "emission (g/m^3 actual)" in short
    (printed,) = json.loads(CliRunner().invoke(app, [*arguments, "--json"]).stdout)
    assert printed["expected"] == expected(dust=DUSTY)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (
            lambda: harness.size(document(), max_emission="50 mg/Nm3"),
            "dust.concentration is missing",
        ),
        (lambda: harness.size(document(dust=DUSTY), max_emission="50"), "unit is missing"),
        (
            lambda: harness.size(document(), d50=2e-6, whole_band=True, efficiency_model="lapple"),
            "name no model",
        ),
        (lambda: harness.predict(document(), whole_band=True), "give one on a result"),
        (lambda: harness.predict(document(), sizes="2,5 um"), "decimal"),
        (lambda: harness.predict(document(), sizes="1, 2"), "unit is missing"),
        (lambda: design(dust={"concentration": "1 g/Nm3 at 6 % O2"}), "needs a flue gas"),
        (lambda: design(dust={"concentration": "1 g/m3 at 6 % O2"}), "normal volume"),
        (lambda: design(models={"lapple": {"turn": 5}}), "did you mean turns"),
    ],
)
def test_what_cannot_take_effect_is_refused(call, words):
    with pytest.raises(harness.InputError, match=words):
        call()
