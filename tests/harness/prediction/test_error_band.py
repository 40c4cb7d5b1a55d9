"""What a calibration says of its drop, its numerics and its whole error."""

import json
import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

import harness
from harness.calibration.data_sets import fit_all
from harness.calibration.fitting import fit_model
from harness.calibration.observations import TRACED, Observation
from harness.cli import app
from harness.results.error_band import cfd_spread
from harness.results.numerics import NUMERICS_REVISION
from harness.results.store import write_results
from tests.harness.calibration.test_calibration import DROP, shapes, synthetic
from tests.harness.results.test_error_band import solved
from tests.support import design, designs, write_spec

MODEL, KEY = "shepherd-lapple", "pressure_drop_pa"
SPEEDS = designs(sweep={"flow.inlet_velocity": [f"{u} m/s" for u in (10, 13, 16, 19, 22)]})


def cfd(level, cases=SPEEDS, fidelity="axisymmetric", **origin):
    data = synthetic(DROP, cases, {"k_shepherd_lapple": level}, noise=0.01, fidelity=fidelity)
    return [replace(o, **({"numerics_revision": NUMERICS_REVISION} | origin)) for o in data]


def predicted(data, case=None):
    return harness.predict(case or design(), calibration=fit_all(data, {}, [DROP]))[0]


def fit_rig(folder, *tables, **options):
    """Each table is its headings, and its one row at 16.1 m/s."""
    paths = [folder / f"rig{index}.csv" for index in range(len(tables))]
    for path, (headings, row) in zip(paths, tables, strict=True):
        path.write_text(f"flow.inlet_velocity (m/s),{headings}\n16.1,{row}\n")
    return harness.calibrate(paths, spec=write_spec(folder / "a.toml"), models=[MODEL], **options)


@given(st.floats(0.01, 0.6), st.floats(0, 0.1), st.integers(0, 99))
def test_an_interval_is_never_narrower_than_the_stated_uncertainties_allow(stated, noise, seed):
    data = synthetic(DROP, SPEEDS, {"k_shepherd_lapple": 13}, noise=noise, seed=seed)
    data = [replace(o, uncertainty={KEY: stated * o.values[KEY]}) for o in data]
    estimate, (_, high) = fit_model(DROP, data)[0].estimate(DROP, SPEEDS[2])
    assert math.log(high / estimate.value) >= stated / math.sqrt(5)


def test_an_efficiencys_uncertainty_carries_into_the_cut_that_it_traces():
    def error(stated):
        values, uncertainty = {"overall_efficiency": 0.9}, {"overall_efficiency": stated}
        return Observation("a", design(), "measured", None, values, uncertainty).relative_error(
            TRACED
        )

    assert error(0.02) == pytest.approx(10 * error(0.002), rel=0.02)


def test_a_prediction_carries_the_band_of_the_cfd_behind_it():
    found = predicted(cfd(13))
    low, high = found.error_band[KEY][MODEL]
    cfd_low, cfd_high = cfd_spread(KEY, design()).around(found.pressure_drop_pa[MODEL])
    assert 0.98 * cfd_low < low < cfd_low < found.intervals[KEY][MODEL][0]
    assert found.intervals[KEY][MODEL][1] < cfd_high < high < 1.02 * cfd_high
    (sizing, *_) = harness.size(
        design(), d50=2e-6, calibration=fit_all(cfd(13), {}, [DROP]), pressure_model=MODEL
    )
    assert sizing.error_band[KEY][1] > sizing.pressure_drop_interval_pa[1]


def test_a_fit_to_a_rig_has_the_rigs_band_and_one_to_ingested_cases_has_none():
    rig = [
        replace(o, uncertainty={KEY: 0.3 * o.values[KEY]})
        for o in cfd(13, fidelity="measured", numerics_revision=None)
    ]
    for data in (rig, rig + cfd(16)):
        found = predicted(data)
        assert 1.3 < found.error_band[KEY][MODEL][1] / found.pressure_drop_pa[MODEL] < 1.5
    found = predicted(cfd(13, numerics_revision=None, is_ingested=True))
    assert found.error_band[KEY][MODEL] is None and "ingested" in " ".join(found.warnings)


def test_a_rig_vouches_only_for_its_own_shapes():
    rig, tall = (
        cfd(13, fidelity="measured", numerics_revision=None),
        design(cyclone={"total_height": "5 D"}),
    )
    assert predicted(rig, tall).error_band[KEY][MODEL] is None
    near, far = (predicted(rig + cfd(16), case).error_band[KEY][MODEL] for case in (None, tall))
    assert near[1] / near[0] < 1.1 < 1.3 < far[1] / far[0]


def test_cases_of_the_earlier_numerics_are_never_pooled_with_new_ones():
    old = cfd(10, shapes(8), numerics_revision=1)
    old_3d = cfd(11, fidelity="3d", numerics_revision=1)
    data = old + old_3d + cfd(13)
    assert [
        d.title.removeprefix("tangential entry, ") for d in fit_all(data, {}, [DROP]).data_sets
    ] == [
        "axisymmetric SSG (earlier numerics)",
        "3d SSG (earlier numerics)",
        "axisymmetric SSG",
        "axisymmetric SSG (earlier numerics), corrected by 3d SSG (earlier numerics) data",
    ]
    assert predicted(data).pressure_drop_pa == predicted(cfd(13)).pressure_drop_pa
    assert predicted(old).error_band[KEY][MODEL] is None
    assert "earlier numerics" in " ".join(predicted(old).warnings)


BOTH = ("pressure_drop (Pa),pressure_drop_wall_tap (Pa)", "900,700")
PLAIN, WALL = ("pressure_drop (Pa)", "800"), ("Pressure drop wall tap (kPa)", "0.7")


@pytest.mark.parametrize(
    ("table", "asked", "drop", "value"),
    [
        (PLAIN, None, None, 800),
        (PLAIN, "total", "total", 800),
        (WALL, None, "wall-tap", 700),
        (BOTH, None, "area-mean", 900),
        (BOTH, "wall-tap", "wall-tap", 700),
    ],
)
def test_a_rigs_drop_is_chosen_and_the_prediction_names_it(tmp_path, table, asked, drop, value):
    fit_rig(tmp_path, table, drop=asked).save(tmp_path / "c.json")
    (found,) = harness.predict(design(), calibration=tmp_path / "c.json")
    assert found.calibrated_drop == {MODEL: drop}
    assert found.pressure_drop_pa[MODEL] == pytest.approx(value)


@pytest.mark.parametrize(
    ("tables", "asked", "message"),
    [
        ([PLAIN, WALL], None, "rig1 row 2: wall-tap.*--drop"),
        ([WALL], "total", "under pressure_drop_total"),
        ([PLAIN], "wall", "wall-tap"),
        (
            [(f"{WALL[0]},pressure_drop_uncertainty (Pa)", "0.7,50")],
            None,
            "row 2: pressure_drop_unc",
        ),
    ],
)
def test_a_drop_that_is_unclear_or_missing_is_refused(tmp_path, tables, asked, message):
    with pytest.raises(harness.InputError, match=message):
        fit_rig(tmp_path, *tables, drop=asked)


def test_solved_cases_are_fitted_in_the_chosen_drop(tmp_path):
    result, output = solved(), tmp_path / "c.json"
    write_results(tmp_path / "results.h5", [result])
    arguments = [
        "calibrate",
        str(tmp_path),
        "--model",
        MODEL,
        "--drop",
        "wall-tap",
        "-o",
        str(output),
    ]
    assert "predicts the wall-tap drop" in CliRunner().invoke(app, arguments).stdout
    arguments = ["predict", str(write_spec(tmp_path / "a.toml")), "--calibration", str(output)]
    (found,) = json.loads(CliRunner().invoke(app, [*arguments, "--json"]).stdout)
    low, high = found["error_band"][KEY][MODEL]
    assert (low, high) == pytest.approx(result.error_band["pressure_drop_wall_tap_pa"], rel=0.03)
    assert (
        f"700 ({low:.0f} to {high:.0f})" in CliRunner().invoke(app, [*arguments, "--models"]).stdout
    )
