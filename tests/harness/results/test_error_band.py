"""A solved case's error band, and the files and tables that show it."""

import csv
import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import harness
from harness.cli.output import print_results
from harness.results.analysis import add_error_bands
from harness.results.error_band import BANDED, Spread
from harness.results.numerics import NUMERICS_REVISION
from harness.steps.outputs import write_outputs
from tests.support import VANES, design

VALUES = {
    "pressure_drop_pa": 900.0,
    "pressure_drop_wall_tap_pa": 700.0,
    "pressure_drop_total_pa": 750.0,
    "euler": 6.0,
    "d50_um": 1.5,
    "d50_aerodynamic_um": 2.4,
    "vortex_exponent": 0.65,
}


def solved(case=None, **changes):
    case = case or design()
    provenance = {
        "solver": "openfoam.com v1912",
        "numerics_revision": NUMERICS_REVISION,
        "fidelity": case.cfd.fidelity,
        "turbulence_model": case.cfd.turbulence_model,
    }
    result = harness.CaseResult("a", "converged", case, dict(VALUES), provenance=provenance)
    result = replace(result, **changes)
    add_error_bands(result)
    return result


def width(result, name="d50_um"):
    low, high = result.error_band[name]
    return math.log(high / low)


@given(st.floats(-1, 1), st.floats(0, 1), st.floats(0.001, 1), st.floats(0.001, 1))
def test_a_band_holds_the_value_and_grows_with_any_further_error(bias, model, own, more):
    spread = Spread(bias, model, own)
    (low, high), (lower, higher) = spread.around(5.0), spread.plus(more).around(5.0)
    assert 0 < lower < low < 5 < high < higher


def test_every_drop_and_cut_size_has_a_band_and_nothing_else_does():
    result = solved()
    assert set(result.error_band) == set(BANDED)
    assert width(result, "euler") == pytest.approx(width(result, "pressure_drop_pa"))
    assert result.provenance["error_bands"]["cut_size"] == "within the validated range"


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"cyclone": {"total_height": "7 D"}}, "H/D"),
        ({"cyclone": {"diameter": "5 m"}}, "reynolds_number"),
        ({"cyclone": {"vanes": VANES}}, "axial entry"),
        ({"cfd": {"turbulence_model": "LRR"}}, "LRR"),
    ],
)
def test_the_band_is_wider_outside_the_validated_range(change, reason):
    result = solved(design(**change))
    assert width(result) > 1.1 * width(solved())
    assert reason in result.provenance["error_bands"]["cut_size"]


def test_the_band_holds_the_mesh_and_the_sampling():
    assert width(solved(design(cfd={"resolution": "coarse"}))) > width(solved())
    in_quadrature = math.hypot(width(solved()), 2 * 0.5 / VALUES["d50_um"])
    assert width(solved(uncertainty={"d50_um": 0.5})) == pytest.approx(in_quadrature, rel=0.01)


def test_there_is_no_band_without_a_basis():
    for result in (
        solved(status="unconverged", warnings=["Unconverged: drift."]),
        solved(design(cfd={"turbulence_model": "kEpsilon"})),
    ):
        assert result.summary()["error_band"] == dict.fromkeys(BANDED)


def test_every_output_leads_with_the_band(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")  # a narrow terminal puts the band on a second line
    ours = solved(uncertainty={"pressure_drop_pa": 2.0})
    foreign = replace(ours, case="b", status="ingested", error_band={}, provenance={})
    write_outputs(tmp_path, [ours, foreign])
    assert [r.error_band for r in harness.read_results(tmp_path)] == [ours.error_band, {}]
    low, high = ours.error_band["pressure_drop_pa"]
    with (tmp_path / "results.csv").open() as file:
        first, second = (row["pressure_drop_pa_error_band_high"] for row in csv.DictReader(file))
    assert (float(first), second) == (pytest.approx(high), "")
    print_results([ours.summary(), foreign.summary()], tmp_path, as_json=False)
    for text in (capsys.readouterr().out, (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert f"900 ({low:.0f} to {high:.0f})" in text and "900 ± 2" in text
        assert "95 times in 100" in " ".join(text.split())
