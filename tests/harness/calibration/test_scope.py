"""What a calibration's data covered, and what is kept apart because of it."""

import json
from dataclasses import replace

import numpy as np
import pytest

import harness
from harness.calibration.data_sets import fit_all
from harness.calibration.loading import load_calibration
from harness.calibration.observations import observe
from harness.models import find_model
from postproc.tracking.grade import GradeCurve
from tests.harness.calibration.test_calibration import DROP, synthetic
from tests.support import design, designs

SPEEDS = {"flow.inlet_velocity": ["10 m/s", "15 m/s", "20 m/s"]}
SCROLL = {"inlet": "scroll", "scroll_wrap": "180 deg"}
LOADED = {"concentration": "600 g/m^3"}
LADEN = find_model("muschelknautz", "pressure_drop_pa")


def with_k(k, fidelity="axisymmetric", **sections):
    cases = designs(sweep=SPEEDS, **sections)
    return synthetic(DROP, cases, {"k_shepherd_lapple": k}, fidelity=fidelity)


def test_each_kind_of_inlet_has_its_own_fit(tmp_path):
    data = with_k(16) + with_k(12, cyclone=SCROLL) + with_k(9, cyclone={"inlets": 2})
    fit_all(data + with_k(18, "measured"), {}, [DROP]).save(tmp_path / "c.json")
    calibration = load_calibration(tmp_path / "c.json")
    assert len({data.title for data in calibration.data_sets}) == len(calibration.data_sets) == 5
    for cyclone, k, gaps in (
        ({}, 18, 0),
        (SCROLL, 12, 0),
        ({"inlets": 2}, 9, 0),
        (SCROLL | {"scroll_wrap": "270 deg"}, 12, 1),
        (SCROLL | {"inlets": 2}, 18, 2),
    ):
        found, fit = calibration.fit_for(DROP, design(cyclone=cyclone))
        assert fit.constants["k_shepherd_lapple"].value == pytest.approx(k)
        assert len(found.outside_range(design(cyclone=cyclone))) == gaps


@pytest.mark.parametrize(
    ("fidelity", "friction", "loading"),
    [("axisymmetric", False, 0), ("axisymmetric", True, 0.498), ("measured", False, 0.498)],
)
def test_a_model_is_fitted_at_the_loading_that_acted_on_the_flow(fidelity, friction, loading):
    named = designs(sweep=SPEEDS, dust=LOADED, cfd={"dust_friction": friction})
    acted = named if loading else designs(sweep=SPEEDS)
    points = synthetic(LADEN, acted, {"drop_correction": 0.8}, fidelity=fidelity)
    points = [replace(point, design=case) for point, case in zip(points, named, strict=True)]
    (data,) = fit_all(points, {}, [LADEN]).data_sets
    assert data.fits[0].constants["drop_correction"].value == pytest.approx(0.8, rel=1e-3)
    assert data.scope.loading == pytest.approx((loading, loading), abs=1e-3)
    assert data.level.dust_friction == friction
    assert bool(data.scope.loading_gap(named[0])) == (not loading)
    assert bool(data.scope.loading_gap(design())) == bool(loading)


def test_a_case_that_was_solved_with_smooth_walls_counts_as_smooth():
    rough = harness.CaseResult("a", "converged", design(cyclone={"roughness": "1 mm"}), {})
    old = replace(rough, warnings=["The CFD has smooth walls; roughness is used by one model."])
    assert [o.design.geometry.roughness for o in observe([rough, old])[0]] == [1e-3, 0]


def test_an_older_file_counts_as_one_slot_smooth_and_dust_free(tmp_path):
    content = fit_all(with_k(16) + with_k(18, "measured"), {}, [DROP]).summary()
    for data in content["data_sets"]:
        del data["scope"], data["trend"]["dust_friction"], data["level"]["dust_friction"]
    (tmp_path / "c.json").write_text(json.dumps(content | {"format_version": 2}))
    cfd, rig, _ = load_calibration(tmp_path / "c.json").data_sets
    assert (cfd.scope.loading, rig.scope.loading) == ((0, 0), None)
    assert cfd.scope.gaps(design(dust={"concentration": "5 g/m^3"})) == []
    assert cfd.scope.gaps(design(cyclone=SCROLL | {"roughness": "2.9 mm"}, dust=LOADED)) == [
        "this cyclone has a scroll inlet of 180 deg, and the data had one slot inlet",
        "the dust loading is 0.498 kg/kg, and the data had dust-free gas",
        "the roughness is 0.01 D, and the data had smooth walls",
    ]


def test_the_fall_out_formula_is_taken_out_of_a_solved_efficiency():
    values = {"overall_efficiency": 0.6 + 0.4 * 0.9, "loading_fallout": 0.6}
    curve = GradeCurve(np.array([1e-12, 1.0]), np.zeros(2), np.full(2, 90.0), np.full(2, 10.0))
    solved = harness.CaseResult("a", "converged", design(dust=LOADED), values, grade_curve=curve)
    (point,), _ = observe([replace(solved, provenance={"fidelity": "axisymmetric"})])
    assert point.as_run().values == pytest.approx({"overall_efficiency": 0.9})
