"""The functions as people call them from a script or a notebook."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import harness
from harness import InputError
from harness.campaign.options import SolveOptions
from harness.ingestion.options import IngestOptions
from harness.reporting.set_up_figures import set_up_figures
from tests.support import STAIRMAND, design, document

STORED = Path(__file__).parents[2] / "released/0.3.0"
RIG = pd.DataFrame(
    {"inlet velocity (m/s)": [10.125, 15.0, 20.0], "pressure drop (Pa)": [371.125, 800.0, 1450.0]}
)


@pytest.fixture(scope="module")
def results():
    return harness.read_results(STORED)


def constants(calibration):
    return calibration.to_frame()["value"].tolist()


def test_results_show_themselves_briefly_and_give_tables(results):
    (result,) = results
    drop = result.values["pressure_drop_pa"]
    assert len(repr(results)) < 200 and f"{drop:.4g} Pa" in repr(result)
    assert results.summary() == [result.summary()] and results == [result]
    row = results.to_frame().iloc[0]
    assert (row["case"], row["pressure_drop_pa"], row["parameters.diameter_m"]) == (
        result.case,
        drop,
        0.29,
    )
    assert row["error_band.pressure_drop_pa.low"] < drop and np.isnan(row["vane_exit_angle_deg"])
    first = result.to_frame("profiles").query("station == 0")
    assert first["tangential_m_s"].tolist() == result.profiles[0].tangential.tolist()
    assert result.to_frame("grade_curve")["efficiency"].between(0, 1).all()
    assert result.to_frame("history")["time_s"].is_monotonic_increasing


def test_so_do_predictions_and_sizes():
    predicted, sized = harness.predict(STAIRMAND), harness.size(STAIRMAND, d50="3 um")
    drop = predicted[0].expected["pressure_drop_pa"]["value"]
    assert predicted.to_frame()["expected.pressure_drop_pa.value"].tolist() == [drop]
    assert f"{drop:.4g} Pa" in repr(predicted) and "d50 3 um" in repr(sized[0])
    assert sized.to_frame()["tubes"].tolist() == [size.tubes for size in sized]


def test_view_and_sheet_take_results(results, tmp_path):
    by_result, by_folder = (
        harness.view(source, output=tmp_path / name).read_bytes()
        for source, name in ((results, "a.vtu"), (STORED, "b.vtu"))
    )
    assert by_result == by_folder
    assert harness.sheet(results, tmp_path / "a.html").result is results[0]


def test_calibrate_takes_results_and_dataframes_as_it_takes_their_files(results, tmp_path):
    by_folder = constants(harness.calibrate(STORED, models=["shepherd-lapple"]))
    assert by_folder == constants(harness.calibrate(results, models="shepherd-lapple"))
    (tmp_path / "rig.csv").write_text(RIG.to_csv(index=False, float_format="%.4f"))
    by_file = harness.calibrate(tmp_path / "rig.csv", spec=STAIRMAND, models="shepherd-lapple")
    for frame in (RIG, RIG.set_index("inlet velocity (m/s)")):
        fitted = harness.calibrate(frame, spec=design(), models="shepherd-lapple")
        assert constants(fitted) == constants(by_file)
    both = harness.calibrate([results, RIG], spec=STAIRMAND, models="shepherd-lapple")
    assert len(both.data_sets) == 3 and len(repr(both)) < 400
    assert harness.predict(design(), calibration=results)[0].calibration_titles


def test_a_dust_and_a_sweep_take_dataframes():
    sizes = pd.DataFrame({"diameter (um)": [1, 5, 20], "undersize (%)": [5, 50, 100]})
    speeds = pd.DataFrame({"inlet velocity (m/s)": [10, 12.125]})
    dust = {"mmd": None, "gsd": None, "file": sizes}
    made = harness.load_spec(document(dust=dust, sweep={"file": speeds}))
    assert [d.inlet_velocity for d in made] == pytest.approx([10, 12.125])
    assert harness.predict(made)[0].parameters["dust_mmd_um"] == pytest.approx(5, rel=0.01)


def test_ingest_takes_a_dataframe_text_with_units_and_results(results, tmp_path, no_report):
    radius = np.linspace(5, 140, 28)
    swirl = np.minimum(radius / 50, (radius / 50) ** -0.6) * 25
    frame = pd.DataFrame({"r (mm)": radius, "tangential velocity (m/s)": swirl})
    found = harness.ingest(frame, tmp_path, diameter="290 mm", depth="22 cm", compare=results)
    assert found.to_frame()["vortex_exponent"][0] == pytest.approx(0.6, abs=0.01)
    assert found[0].provenance["comparison"]["case"] == results[0].case
    assert found.plot("profiles")._repr_png_().startswith(b"\x89PNG")


def test_options_take_text_with_a_unit():
    typed = IngestOptions(
        density="1.2 g/L", window=("0.5 min", 40), axis="-y", origin=["1 cm", 0, 0]
    )
    assert (typed.density, *typed.window) == pytest.approx((1.2, 30, 40))
    assert (typed.axis, typed.origin) == ((0, -1, 0), (0.01, 0, 0))
    assert SolveOptions(timeout="2 min").timeout == 120


def test_set_ups_of_one_cyclone_are_drawn_together_and_reported(results, tmp_path):
    (first,) = results
    changes = (
        {"cfd.turbulence_model": "kOmegaSST"},
        {"cfd.overrides.fvSolution.PIMPLE.nCorrectors": 3},
        {"flow.inlet_velocity": "9 m/s"},
    )
    bare = replace(first, meridian=None, grade_curve=None, history={})
    every = [bare, *(replace(bare, design=harness.vary(first, change)) for change in changes)]
    (figure,) = set_up_figures(every).values()
    labels = [text.get_text() for text in figure.legends[0].get_texts()]
    assert labels == ["SSG", "kOmegaSST", "SSG, nCorrectors 3"]
    page = harness.report(every[:2], path=tmp_path / "both.html", cases=first.case)
    assert '<img alt="profiles" ' in page.read_text()


@pytest.mark.parametrize(
    "call",
    [
        lambda: harness.calibrate(5),
        lambda: harness.calibrate([]),
        lambda: harness.calibrate(pd.DataFrame()),
        lambda: harness.calibrate(RIG, spec=3),
        lambda: harness.calibrate(RIG, models=[1]),
        lambda: harness.predict(STAIRMAND, calibration=1.5),
        lambda: harness.predict(document(cyclone={"diameter": RIG})),
        lambda: harness.read_results(None),
        lambda: harness.read_results(STORED).to_frame("profile"),
        lambda: harness.figures({"a": 1}),
        lambda: harness.report(None),
        lambda: harness.report(STORED, figure_format="gif"),
        lambda: harness.generate(STAIRMAND, None),
        lambda: harness.ingest(None, "out"),
        lambda: harness.ingest(RIG, "out", density="1.2 m"),
        lambda: harness.ingest(RIG, "out", window=3),
        lambda: harness.ingest(RIG, "out", length_unit=1e-3),
        lambda: harness.run(STAIRMAND, None),
        lambda: harness.status(3),
        lambda: harness.view([]),
        lambda: harness.write_stl(STAIRMAND, "absent/a.stl"),
        lambda: harness.run(STAIRMAND, "out", timeout="soon"),
        lambda: harness.run(STAIRMAND, "out", jobs="two"),
        lambda: harness.run(STAIRMAND, "out", slurm=True),
    ],
)
def test_bad_input_is_an_input_error(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError):
        call()
    assert not list(tmp_path.iterdir())
