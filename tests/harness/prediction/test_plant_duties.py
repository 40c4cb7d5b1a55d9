"""Duties that a plant engineer brings, each with its right result."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

import harness
from harness.calibration.data_sets import fit_all
from harness.calibration.observations import Observation
from harness.cli import app
from harness.design.dust import overall_efficiency
from harness.models import all_models
from harness.models.curves import logistic
from harness.models.real_curve import steepness_of
from harness.resources import CASES
from harness.results.analysis import add_loading
from harness.spec.loading import read_document
from harness.spec.model_constants import SETTABLE
from postproc.measurements import Measurements
from tests.support import design, document, write_spec

BOILER = {
    "cyclone": {"family": "stairmand-he", "diameter": "1.3 m"},
    "gas": {
        "temperature": "180 degC",
        "composition": {"N2": 0.67, "CO2": 0.11, "H2O": 0.15, "O2": 0.07},
    },
    "flow": {"rate": "8000 Nm3/h"},
    "dust": {"density": "2200 kg/m3", "mmd": "20 um", "gsd": 3, "concentration": "1500 mg/Nm3 dry"},
}
LAPPLE = {"cyclone": {"family": "lapple", "diameter": "1 m"}, "flow": {"inlet_velocity": "15 m/s"}}


def values(answer):
    return {name: ends["value"] for name, ends in answer.items() if isinstance(ends, dict)}


def tabled(folder, text, **dust):
    (folder / "dust.csv").write_text(text)
    return {"mmd": None, "gsd": None, "file": str(folder / "dust.csv")} | dust


@pytest.mark.parametrize("concentration", ["1 mg/m3", "500 mg/m3", "10 g/m3"])
@pytest.mark.parametrize("calibration", [None, "shipped"])
def test_a_light_loading_does_not_sweep_out_fume(tmp_path, concentration, calibration):
    table = "from (um),to (um),mass (%)\n0.1,0.3,20\n0.3,50,0\n50,100,80\n"
    dust = tabled(tmp_path, table, density="2200 kg/m3", concentration=concentration)
    boiler = design(cyclone={"diameter": "0.9 m"}, flow={"inlet_velocity": "18 m/s"}, dust=dust)
    (case,) = harness.predict(boiler, calibration=calibration)
    caught = {name: share for name, share in case.overall_efficiency.items() if share}
    if not calibration:
        del caught["leith-licht"]  # its published curve is known to be too flat
    assert caught == pytest.approx(dict.fromkeys(caught, 0.8), abs=0.005)
    assert 0.15 < case.expected["penetration"]["low"] < case.expected["penetration"]["high"] < 0.25
    tracked = Measurements(values={"overall_efficiency": 0.8})
    add_loading(tracked, boiler)
    assert tracked.values == pytest.approx(
        {"overall_efficiency": 0.8, "loading_fallout": 0.8}, abs=0.002
    )


def test_muschelknautz_has_a_secondary_stream_and_gains_from_a_heavy_loading():
    light, heavy = (
        harness.predict(
            design(dust={"mmd": "10 um", "gsd": 2.5, "concentration": c}), sizes=[5e-6]
        )[0]
        for c in ("1 mg/m3", "1 kg/m3")
    )
    details = light.details["muschelknautz"]
    n = np.log(details["core_swirl_m_s"] / details["wall_swirl_m_s"]) / np.log(2)
    assert details["secondary_share"] == pytest.approx(0.0497 + 0.0684 * n + 0.0949 * n**2)
    assert details["secondary_d50_um"] > light.d50_um["muschelknautz"]
    assert heavy.overall_efficiency["muschelknautz"] > light.overall_efficiency["muschelknautz"]


def test_every_command_gives_a_boiler_the_same_answer():
    first, shipped = (
        harness.size(
            BOILER, max_pressure_drop="1200 Pa", efficiency="90 %", calibration=calibration
        )[0]
        for calibration in (None, "shipped")
    )
    assert (first.tubes, first.diameter_m, first.expected) == (
        shipped.tubes,
        shipped.diameter_m,
        shipped.expected,
    )
    built = BOILER | {
        "cyclone": {"family": "stairmand-he", "diameter": first.diameter_m, "tubes": first.tubes}
    }
    (case,) = harness.predict(built, where=["pressure_drop < 1200.1 Pa", "efficiency > 89.99 %"])
    assert values(case.expected) == pytest.approx(values(first.expected))
    assert case.expected["basis"] == first.expected["basis"]


def test_the_emission_is_in_the_inlets_unit_and_can_be_a_limit():
    (case,) = harness.predict(BOILER)
    found = values(case.expected)
    assert case.expected["emission"]["unit"] == "mg/Nm3 dry"
    assert (
        found["emission"]
        == pytest.approx(found["emission_mg_nm3_dry"])
        == 1500 * found["penetration"]
    )
    assert found["emission_kg_h"] == pytest.approx(found["emission"] * 1e-6 * 8000 * 0.85)
    # Iozia and Leith let 193 mg/Nm3 through.
    kept = [
        harness.predict(
            BOILER, where=f"emission < {limit} mg/Nm3 dry", efficiency_model="iozia-leith"
        )
        for limit in (190, 196)
    ]
    assert list(map(len, kept)) == [0, 1]
    for end, whole_band in (("value", False), ("high", True)):
        best = harness.size(
            BOILER, max_emission="150 mg/Nm3 dry", max_fan_pressure="2 kPa", whole_band=whole_band
        )[0]
        assert (best.set_by, best.expected["emission"][end]) == ("emission", pytest.approx(150))
        assert best.expected["fan_pressure_pa"][end] <= 2000
    above = f"emission < {1.01 * found['emission_kg_h']:.4f} kg/h"
    assert harness.predict(BOILER, where=above) and not harness.predict(
        BOILER, where=above, whole_band=True
    )


@pytest.mark.parametrize(
    "unit",
    [
        "mg/Nm3 at 6 % O2",
        "mg/Nm³ dry @ 6% O₂",
        "mg/Nm3 (dry, 6 % O2)",
        "mg/Nm3, corrected to 6 % oxygen",
    ],
)
def test_a_reference_oxygen_content(unit):
    (case,) = harness.predict(BOILER | {"dust": BOILER["dust"] | {"concentration": f"1500 {unit}"}})
    found = values(case.expected)
    assert found["emission"] == pytest.approx(1500 * found["penetration"])
    assert found["emission_mg_nm3_dry"] == pytest.approx(found["emission"] * (21 - 7 / 0.85) / 15)


def test_the_ready_search_holds_the_fans_pressure_and_saltation(tmp_path):
    spec = read_document(CASES / "optimise.toml")
    varied = dict(list(spec["optimise"]["vary"].items())[:2])
    limits = spec["optimise"]["limits"] | {"emission": "0.05 kg/h", "whole_band": True}
    spec["optimise"] |= {"solves": 0, "vary": varied, "limits": limits}
    spec["dust"]["concentration"] = "1 g/Nm3"
    best = harness.optimise(spec, tmp_path).best
    (case,) = harness.predict(tmp_path / "best.toml")
    assert values(best.expected) == pytest.approx(values(case.expected))
    assert case.expected["fan_pressure_pa"]["high"] <= 1000 and case.saltation_ratio <= 1.36
    assert case.expected["emission_kg_h"]["high"] <= 0.05
    assert "fan power (kW)" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("dust", "measured"),
    [({"density": "1520 kg/m^3", "mmd": "19 um", "gsd": 1.4}, 0.007), ({}, 0.032)],
    ids=["cornstarch", "fly ash"],
)
def test_the_band_on_what_escapes_holds_wangs_measurements(dust, measured):
    spec = read_document(CASES / "1d3d.toml")
    (case,) = harness.predict(spec | {"dust": spec["dust"] | dust})
    assert case.expected["penetration"]["low"] < measured < case.expected["penetration"]["high"]


def test_a_search_for_the_least_penetration_of_a_coarse_dust_draws_quietly(tmp_path):
    spec = read_document(CASES / "1d3d.toml")
    spec["dust"] |= {"density": "1520 kg/m^3", "mmd": "19 um", "gsd": 1.4}
    outlet = {"cyclone.outlet_diameter": {"from": "0.45 D", "to": "0.55 D"}}
    spec["optimise"] = {"minimise": "penetration", "solves": 0, "vary": outlet}
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        low, high = harness.optimise(spec, tmp_path).best.error_band["penetration"]
    assert low < 0.007 < high


def test_the_efficiency_at_any_size_and_of_a_dust_of_one_size():
    (case,) = harness.predict(
        LAPPLE | {"dust": {"density": 2000, "mmd": "5 um", "gsd": 1}}, sizes="1, 5, 20 um"
    )
    assert case.grade_curve["diameter_um"] == [1, 5, 20]
    assert case.overall_efficiency["lapple"] == pytest.approx(0.409, abs=5e-4)
    for name, share in (
        case.overall_efficiency | {"expected": 1 - values(case.expected)["penetration"]}
    ).items():
        assert share is None or case.grade_curve["efficiency"][name][1] == pytest.approx(share)


def test_barths_own_model_and_a_specs_constants():
    shape = {
        "diameter": 1.26, "inlet_height": 0.6, "inlet_width": 0.2, "outlet_diameter": 0.42,
        "vortex_finder_length": 0.65, "barrel_height": 1.0, "total_height": 2.5, "dust_outlet_diameter": 0.42,
    }  # fmt: skip
    spec = {
        "cyclone": shape,
        "gas": {"density": 1.2, "viscosity": 1.85e-5},
        "flow": {"rate": "5000 m3/h"},
        "dust": {"density": 2000},
    }
    plain = harness.make_design(spec)
    changed = harness.vary(
        plain, {"models.barth-orbit.wall_friction": 0.007, "models.lapple.turns": 5}
    )
    before, after = harness.predict([plain, changed])
    assert after.d50_um["barth-orbit"] == pytest.approx(4.8, abs=0.03)
    assert list(after.details["barth-orbit"].values()) == pytest.approx(
        [0.752, 29.3, 0.569], rel=0.003
    )
    turns = before.details["lapple"]["turns"]
    assert after.d50_um["lapple"] == pytest.approx(before.d50_um["lapple"] * (turns / 5) ** 0.5)
    assert after.expected == before.expected and after.d50_um["barth"] == pytest.approx(
        12.2, abs=0.05
    )


def test_a_spec_can_set_every_constant_of_every_model():
    declared = {}
    for model in all_models():
        declared.setdefault(model.name, set()).update(
            model.settings, (c.name for c in model.constants)
        )
    assert {name: set(constants) for name, constants in SETTABLE.items()} == declared


def test_calibrated_models_agree_on_what_escapes(tmp_path):
    table = "Size range (um),Mass percent in size range\n0-2,1\n2-4,9\n4-6,10\n6-10,30\n10-18,30\n18-30,14\n30-50,5\n50-100,1\n"
    lapple = design(
        cyclone=LAPPLE["cyclone"], gas={"temperature": "350 K"}, flow={"inlet_velocity": "20 m/s"},
        dust=tabled(tmp_path, table, density="1600 kg/m3"),
    )  # fmt: skip
    tracked = Observation("a", lapple, "axisymmetric", "SSG", {"d50_um": 3.3, "grade_slope": 1.7})
    own, shipped = (
        harness.predict(lapple, calibration=c)[0] for c in (fit_all([tracked], {}), "shipped")
    )
    caught = overall_efficiency(lapple.dust.distribution, logistic(3.3e-6, steepness_of(1.7)))
    for name in ("leith-licht", "li-wang", "barth"):
        assert own.overall_efficiency[name] == pytest.approx(caught, abs=1e-3)
    flat, steep = (
        (1 - shipped.overall_efficiency[n]) / shipped.d50_um[n] ** 1.5
        for n in ("leith-licht", "li-wang")
    )
    assert flat == pytest.approx(steep, rel=0.15)
    cut_alone = fit_all([replace(tracked, values={"d50_um": 3.3})], {})
    assert (
        "curve-not-calibrated"
        in harness.predict(lapple, calibration=cut_alone)[0].summary()["warning_codes"]
    )


def test_a_rigs_efficiencies_are_fitted_and_a_fit_of_nothing_fails(tmp_path):
    rig, out = tmp_path / "rig.csv", tmp_path / "rig.json"
    rig.write_text(
        "Inlet velocity (m/s),Efficiency (%)\n10,90.1\n12.5,92.0\n15,93.4\n17.5,94.1\n20,94.6\n"
    )
    dust = {"density": "2700 kg/m3", "mmd": "8 um", "gsd": 1.8}
    spec = write_spec(
        tmp_path / "a.toml",
        cyclone={"diameter": "0.2 m"},
        flow={"inlet_velocity": "15 m/s"},
        dust=dust,
    )
    done = CliRunner().invoke(app, ["calibrate", str(rig), "--spec", str(spec), "-o", str(out)])
    assert done.exit_code == 0 and len(done.stdout.splitlines()) <= 24
    (case,) = harness.predict(spec, calibration=out)
    assert case.overall_efficiency["iozia-leith"] == pytest.approx(0.934, abs=0.004)
    escape = case.expected["penetration"]
    assert escape["value"] == pytest.approx(0.066, abs=0.004) and escape["high"] < 0.1
    for options, words in (
        ({"spec": spec, "models": ["shepherd-lapple"]}, "Nothing was fitted"),
        ({"spec": document(dust=None)}, "needs the dust's density and sizes"),
        (
            {"spec": spec, "models": ["barth-wang"], "constants": ["intercept"]},
            "only one aerodynamic MMD",
        ),
    ):
        with pytest.raises(harness.InputError, match=words):
            harness.calibrate(rig, **options)


def test_an_aerodynamic_table_is_converted_once_and_a_surface_is_no_spec(tmp_path):
    dust = tabled(
        tmp_path,
        "Aerodynamic diameter (um),undersize (%)\n1,5\n2.5,20\n5,50\n10,80\n20,100\n",
        density=2000,
    )
    for basis in ({}, {"basis": "aerodynamic"}):
        (case,) = harness.predict(LAPPLE | {"dust": dust | basis})
        assert case.parameters["dust_mmd_um"] == pytest.approx(3.54, abs=0.02)
    with pytest.raises(harness.InputError, match="sizes are aerodynamic"):
        harness.predict(LAPPLE | {"dust": dust | {"basis": "physical"}})
    (tmp_path / "body.stl").write_text("solid a\nendsolid a\n")
    with pytest.raises(harness.InputError, match="init --from"):
        harness.load_spec(tmp_path / "body.stl")
