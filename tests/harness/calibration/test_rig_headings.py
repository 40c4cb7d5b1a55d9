"""Rig tables with the manual's letters, Eu, penetration, aerodynamic sizes, grade curves and plant units."""

import pytest

import harness
from harness.calibration.observations import observe_rig
from tests.support import document

SPEC = document(flow={"inlet_velocity": "16 m/s"}, dust={"density": "2700 kg/m^3", "gsd": 2})
GRADE = "16,1,15\n16,2,50\n16,4,85\n16,8,97\n"


def points(folder, text, spec=SPEC):
    (folder / "rig.csv").write_text(text, "utf-8")
    return observe_rig(folder / "rig.csv", spec)[0]


def calibrated(folder, text, **options):
    (folder / "rig.csv").write_text(text, "utf-8")
    return harness.calibrate(folder / "rig.csv", spec=SPEC, **options)


def expected(calibration, name):
    return harness.predict(SPEC, calibration=calibration)[0].expected[name]["value"]


@pytest.mark.parametrize(
    "heading", ["aerodynamic cut size (um)", "d50_aerodynamic_um", '"d50 (aerodynamic, µm)"']
)
def test_an_aerodynamic_cut_size_is_made_physical(tmp_path, heading):
    text = f"velocity (m/s),{heading}\n10,3.8\n14,3.2\n18,2.8\n22,2.55\n"
    assert points(tmp_path, text)[0].values == pytest.approx({"d50_um": 3.8 / 2.7**0.5})
    assert expected(calibrated(tmp_path, text, models=["barth"]), "d50_um") == pytest.approx(
        1.82, rel=0.04
    )


def test_a_penetration_or_an_emission_is_an_efficiency(tmp_path):
    found = points(tmp_path, "velocity (m/s),penetration (%)\n10,5\n14,4\n18,3\n22,2\n")
    assert [p.values["overall_efficiency"] for p in found] == pytest.approx(
        [0.95, 0.96, 0.97, 0.98]
    )
    (point,) = points(tmp_path, "loading (g/Nm3),outlet concentration (mg/Nm3)\n2,100\n")
    assert point.values == pytest.approx({"overall_efficiency": 0.95})


@pytest.mark.parametrize(
    ("headings", "d50"),
    [
        ("particle diameter (um),efficiency (%)", 2.0),
        ("dp (um),grade efficiency (%)", 2.0),
        ("aerodynamic diameter (um),efficiency (%)", 2 / 2.7**0.5),
    ],
)
def test_a_grade_curve_gives_its_cut_and_its_slope(tmp_path, headings, d50):
    calibration = calibrated(tmp_path, f"velocity (m/s),{headings}\n{GRADE}")
    sizes = [1e-6 * d50 * ratio for ratio in (0.5, 1, 2, 4)]
    (case,) = harness.predict(SPEC, calibration=calibration, sizes=sizes)
    assert case.expected["d50_um"]["value"] == pytest.approx(d50)
    for name in ("expected", "leith-licht", "li-wang"):
        assert case.grade_curve["efficiency"][name] == pytest.approx(
            [0.15, 0.5, 0.85, 0.97], abs=0.01
        )


def test_each_flow_has_its_own_curve_and_a_lone_size_is_a_dust_of_that_size(tmp_path):
    text = f"v (m/s),size (um),efficiency (%)\n{GRADE}10,1,0\n10,3,50\n10,9,100\n20,2,70\n"
    fast, slow, lone = points(tmp_path, text)
    assert (fast.values["d50_um"], slow.values["d50_um"]) == pytest.approx((2, 3))
    assert (lone.design.dust.distribution.gsd, lone.values) == (
        1,
        {"overall_efficiency": pytest.approx(0.7)},
    )


def test_the_manuals_letters_and_the_euler_number(tmp_path):
    text = "a/D,b/D,De/D,Eu\n0.5,0.2,0.4,10\n0.5,0.2,0.5,6.4\n0.5,0.2,0.6,4.44\n"
    (fit,) = calibrated(tmp_path, text, models=["shepherd-lapple"]).data_sets[0].fits
    assert fit.constants["k_shepherd_lapple"].value == pytest.approx(16, rel=1e-3)
    (point,) = points(tmp_path, "a (mm),b (mm),S/D,h/D,H/D,B/D,Eu\n100,50,0.6,1,5,0.3,6\n")
    shape = point.design.geometry
    found = [
        shape.vortex_finder_length,
        shape.barrel_height,
        shape.total_height,
        shape.dust_outlet_diameter,
    ]
    assert shape.inlet_sides == pytest.approx((0.1, 0.05))
    assert found == pytest.approx([0.29 * ratio for ratio in (0.6, 1, 5, 0.3)])


@pytest.mark.parametrize("column", ["dP (daPa)\n10,38.5\n20,154", "dP (cm H2O)\n10,3.93\n20,15.7"])
def test_plant_units_of_pressure(tmp_path, column):
    calibration = calibrated(tmp_path, f"velocity (m/s),{column}\n")
    (case,) = harness.predict(SPEC, calibration=calibration)
    assert case.pressure_drop_pa["shepherd-lapple"] == pytest.approx(986, rel=0.002)
    assert case.expected["pressure_drop_pa"]["value"] == pytest.approx(986, rel=0.02)


def test_a_flag_and_a_column_of_families_take_effect(tmp_path):
    found = points(tmp_path, "Cyclone,dP (Pa),Valid\nLapple,900,yes\n1d3d,800,1\n1d2d,5,no\n")
    assert [point.design.family for point in found] == ["lapple", "1d3d"]
    assert len(points(tmp_path, "v (m/s),dP (Pa),outlier\n10,335,\n12,90,x\n")) == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("cyclone,v (m/s),dP (Pa)\nA,10,335\nB,12,400\n", "tells 'A' from 'B'"),
        ("v (m/s),dP (Pa),flag\n10,335,1\n", "whether the row counts"),
        ("v (m/s),efficiency (by number)\n10,95 %\n", "'by number' would be lost"),
        ("A/D,B/D,EU\n0.5,0.2,6\n", "inlet_width or cyclone.dust_outlet_diameter"),
        ("Sizes are aerodynamic\nv (m/s),d50 (um)\n10,3\n", "say which it has"),
        ("v (m/s),grade efficiency (%)\n10,95\n", "both a particle size"),
        ("size (um),efficiency (%)\n1,90\n2,50\n4,10\n", "head it penetration"),
        ("v (m/s),dP (Pa),Eu\n16,986,9\n", "does not agree"),
        ("v (m/s),emission (mg/m3)\n16,20\n", "dust.concentration is missing"),
    ],
)
def test_what_would_be_half_read_is_refused(tmp_path, text, words):
    with pytest.raises(harness.InputError, match=words):
        points(tmp_path, text)


@pytest.mark.parametrize(
    "heading",
    [
        "outlet velocity (m/s)",
        "outlet temperature (K)",
        "d90 (um)",
        "outlet radius (mm)",
        "number efficiency (%)",
        "fan efficiency (%)",
        "dust mass (g)",
        "efficiency at 2 um (%)",
    ],
)
def test_a_hint_never_points_to_another_quantity(tmp_path, heading):
    with pytest.raises(harness.InputError, match="not a known heading") as error:
        points(tmp_path, f"v (m/s),dP (Pa),{heading}\n10,335,3\n")
    assert "did you mean" not in str(error.value)
