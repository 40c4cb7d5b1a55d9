"""A rig's table, with the headings, spare columns and slips that people really make."""

import numpy as np
import openpyxl
import pytest

import harness
from harness.calibration.observations import observe_rig
from tests.support import STAIRMAND, write_spec

SPEEDS, DROPS = (10, 13, 16, 19, 22), (335, 560, 850, 1200, 1610)


def read(folder, text, encoding="utf-8"):
    (folder / "rig.csv").write_text(text, encoding)
    points, notes = observe_rig(folder / "rig.csv", STAIRMAND)
    return points, " ".join(notes)


def calibrated(folder, drops, speeds=SPEEDS, **options):
    rows = "".join(f"{u},{drop}\n" for u, drop in zip(speeds, drops, strict=True))
    (folder / "rig.csv").write_text("velocity (m/s),dP (Pa)\n" + rows)
    return harness.calibrate(folder / "rig.csv", spec=write_spec(folder / "a.toml"), **options)


@pytest.mark.parametrize(
    "text",
    [
        "velocity (m/s),pressure drop (Pa)\n10,335\n19,1200\n",
        "Vin [m/s];ΔP [mbar]\n10;3,35\n19;12\n",
        "Inlet velocity, m/s;Pressure loss, kPa\n10;0,335\n19;1,200\n",
        "U / m s-1\tdelta p/Pa\n10\t335\n19\t1200\n",
        "No.,V in m/s,dp in Pa\n1,10,335\n2,19,1200\nMean,14.5,767\n",
        "#,Air flow,dP,Date\n-,m3/h,Pa,dd.mm.yy\n1,302.76,335,02.01.24\n2,575.244,1200,02.01.24\n",
        "Run,Q (m3/h),velocity (m/s),dP (Pa)\n#1,302.76,10.1,335\n#2,575.244,19,1200\n",
        "Pressure drop,test rig\nTemperature,20 C\n\nflow_m3_h,dp_Pa\n302.76,335\n575.244,1200\n",
        "inlet velocity (m/s)   pressure drop (Pa)\n10    335\n19    1200\n",
        "```\n| Speed | dP |\n|---|---|\n| 10 m/s | 335 Pa |\n| 19 m/s | 1.2 kPa |\n```\n",
        "Date;v (m/s);dP (Pa)\n02.01.2024;10,0;335\n02.01.2024;19,0;1.200\n",
        'v (m/s),dP (Pa),note rpm\n10.0,335,900\n#11,1\n19.0,"1,200",1700\n',
    ],
)
def test_the_same_points_however_they_are_written(tmp_path, text):
    points, _ = read(tmp_path, text)
    found = [(p.design.inlet_velocity, p.values["pressure_drop_pa"]) for p in points]
    assert np.array(found) == pytest.approx(np.array([(10, 335), (19, 1200)]))


def test_a_workbooks_three_decimals_are_decimals(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Run", "Velocity", "ΔP"], [None, "m/s", "kPa"], [1, 19, 1.225], [2, 22, 1.615]):
        book.active.append(row)
    book.create_sheet("Remarks").append(["Temperature"])
    book.save(tmp_path / "rig.xlsx")
    points, _ = observe_rig(tmp_path / "rig.xlsx", STAIRMAND)
    assert [p.values["pressure_drop_pa"] for p in points] == pytest.approx([1225, 1615])


def test_what_was_taken_ignored_and_filled_in_is_said(tmp_path):
    points, notes = read(
        tmp_path,
        "Vin (m/s),Temperature (°C),Cut size (µm),Efficiency %,Operator,Weather\n"
        "10,80,2.5,95,AB,dry\n13,,2.2,,AB,wet\n",
    )
    assert [p.design.gas.temperature for p in points] == pytest.approx([353.15, 293.15])
    assert points[0].values == pytest.approx({"d50_um": 2.5, "overall_efficiency": 0.95})
    for expected in (
        "'Vin (m/s)' as flow.inlet_velocity in m/s",
        "ignored 'Operator' and 'Weather'",
        "row 3: 'Temperature (°C)' is blank, so its default is used",
        "row 3: 'Efficiency %' is blank",
    ):
        assert expected in notes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("v (m/s);dP (Pa)\n10;335\n13;560\n16;850\n19;1.200\n22;1.610\n", "rows 5 and 6.*1200"),
        ("v (m/s)\tdP\n10\t335 Pa\n19\t1.200 Pa\n", "row 3.*1200 or 1.200"),
        ("v (m/s),dP (Pa),Fan (rpm)\n10,335,900\n", "'Fan \\(rpm\\)'.*its key.*\"note\""),
        ("velocty (m/s),dP (Pa)\n10,335\n", "did you mean flow.inlet_velocity"),
        ("v (m/s),dP (Pa),cyclone.familly\n10,335,lapple\n", "did you mean family"),
        ("v (m/s),Pressure (Pa)\n10,335\n", "gas.pressure or pressure_drop"),
        ("v (m/s),dP (Pa),density (kg/m3)\n10,335,1.2\n", "gas.density or dust.density"),
        ("v (m/s),dP (Pa),drop (mbar)\n10,335,3.35\n", "given twice"),
        ("v (m/s),Q (m3/h),dP (Pa)\n10,400,335\n", "row 2.*gives 13.2 m/s"),
        ("v (m/s),t (s),dP (Pa)\n10,60,335\n", "'t \\(s\\)' was taken as gas.temperature"),
        ("v (m/s),efficiency (%)\n10,0.95\n", "fractions"),
        ("inlet velocity (m/s),head (Pa)\n10,335\n", "column 'head \\(Pa\\)'"),
        ("v (m/s),dP\n10,335\n", "unit is missing"),
    ],
)
def test_nothing_ambiguous_is_guessed(tmp_path, text, expected):
    with pytest.raises(harness.InputError, match=expected):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "factors",
    [
        {},
        {2: 1.6},
        {4: 0.1},
        {3: 1e-3, 4: 1e-3},
        {0: 1e3, 1: 1e3, 2: 1e3},
        {0: 1e-3, 3: 2},
        dict.fromkeys(range(5), 1e-3),
    ],
    ids=str,
)
@pytest.mark.parametrize("models", [["texas"], ["wang", "shepherd-lapple"]])
def test_just_the_points_far_off_are_named(tmp_path, factors, models):
    drops = [drop * factors.get(index, 1) for index, drop in enumerate(DROPS)]
    (data,) = calibrated(tmp_path, drops, models=models).data_sets
    named = sorted(warning.split(": ")[1] for warning in data.warnings)
    assert named == [f"rig.csv, row {index + 2}" for index in factors]


def test_a_lone_point_a_thousand_times_off_is_named_in_every_prediction(tmp_path):
    calibration = calibrated(tmp_path, [0.85], [16], models=["texas"])
    (prediction,) = harness.predict(tmp_path / "a.toml", calibration=calibration)
    assert "Doubtful: rig.csv, row 2" in " ".join(prediction.warnings)


def test_ordinary_scatter_names_no_point(tmp_path):
    random = np.random.default_rng(1)
    for _ in range(20):
        drops = np.array(DROPS) * np.exp(random.normal(0, 0.05, 5))
        assert calibrated(tmp_path, drops, models=["texas"]).data_sets[0].warnings == []


@pytest.mark.parametrize("flow", ["Q (Nm3/h)", "Air flow, Nm3/h", "mass flow [kg/h]", "Q kg/h"])
def test_plant_units_in_headings(tmp_path, flow):
    # 400 Nm3/h of air is 517 kg/h; at 100 degC and 0.5 barg it is 366 m3/h.
    rate = 517 if "kg" in flow else 400
    text = f"{flow};T (°C);Pressure (barg);Dust loading (g/Nm3);dP (kPa)\n{rate};100;0,5;10;1,225\n"
    (point,), _ = read(tmp_path, text)
    actual = 400 * 373.15 / 273.15 * 101.325 / 151.325
    assert 3600 * point.design.flow_rate == pytest.approx(actual, rel=2e-3)
    assert point.design.dust.concentration == pytest.approx(0.01 * 400 / actual, rel=2e-3)
    assert point.values["pressure_drop_pa"] == pytest.approx(1225)


def test_a_settled_number_is_not_doubted_again(tmp_path):
    (point,), _ = read(tmp_path, "D (mm),Q (m3/min),dP (Pa)\n290,5.125,335\n")
    assert 60 * point.design.flow_rate == pytest.approx(5.125)


def test_headings_with_the_unit_in_their_name(tmp_path):
    (point,), _ = read(
        tmp_path,
        "family,diameter_m,inlet_velocity_m_s,gas_density_kg_m3,particle_density_kg_m3,"
        "pressure_drop_pa,pressure_drop_wall_tap_pa,pressure_drop_total_pa,d50_um,efficiency_pct,"
        "cyclone.outlet_diameter,gas.composition.H2O (%),gas.composition.air\n"
        "lapple,0.2,15,1.1,2000,900,800,700,3,95,0.5 D,1,balance\n",
    )
    assert list(point.values.values()) == pytest.approx([900, 800, 700, 3, 0.95])
    assert (point.design.gas.density, point.design.dust.density) == pytest.approx((1.1, 2000))
