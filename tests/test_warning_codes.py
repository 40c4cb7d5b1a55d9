import copy
import json
import pickle

import pytest

import harness
from harness.calibration.observations import observe
from harness.results.store import write_results
from postproc.warning_codes import CodedWarning
from postproc.warning_codes.cfd import RETRIED, SOLVED_SMOOTH
from postproc.warning_codes.released_wordings import WORDINGS
from postproc.warning_codes.shape import WALL_NOT_ROUND
from postproc.warning_codes.stored import all_codes, code_names, code_of
from tests.support import cyclone, design, write_spec

HARSH = {
    "cyclone": {"roughness": "1 mm", "inlets": 2, "diameter": "3 m"},
    "gas": {"relative_humidity": "95 %"},
    "flow": {"inlet_velocity": "110 m/s"},
    "dust": {"concentration": "200 g/m^3"},
}


def test_a_warning_is_a_string_that_keeps_its_code():
    warning = RETRIED("It was tried again.")
    assert json.dumps([warning]) == '["It was tried again."]'
    for twin in (copy.deepcopy(warning), pickle.loads(pickle.dumps(warning))):
        assert (twin, twin.code) == ("It was tried again.", RETRIED)


def test_the_code_decides_and_not_the_wording_also_once_stored(tmp_path):
    rough = design(cyclone={"roughness": "1 mm"})
    warnings = [WALL_NOT_ROUND("Oval."), RETRIED("Failed once."), SOLVED_SMOOTH("No grains.")]
    cases = [
        harness.CaseResult(str(n), "ingested", rough, warnings=[w]) for n, w in enumerate(warnings)
    ]
    write_results(tmp_path / "results.h5", cases)
    read = harness.read_results(tmp_path)
    assert [r.summary()["warning_codes"] for r in read] == [
        ["wall-not-round"],
        ["retried"],
        ["solved-smooth"],
    ]
    used, left_out = observe(read)
    assert left_out == {"0": "Oval."}
    assert [point.design.geometry.roughness for point in used] == [1e-3, 0.0]


@pytest.mark.parametrize("calibration", [None, "shipped"])
def test_every_warning_of_a_prediction_has_a_code(calibration):
    (prediction,) = harness.predict(design(**HARSH), calibration=calibration)
    assert all(isinstance(warning, CodedWarning) for warning in prediction.warnings)
    summary = prediction.summary()
    assert {"saltation", "mach-number", "model-ignores-loading"} <= set(summary["warning_codes"])
    assert {type(warning) for warning in summary["warnings"]} == {str}


@pytest.mark.parametrize("command", ["predict", "generate -o out", "size --velocity 110m/s"])
def test_json_has_the_codes_beside_the_warnings(command, tmp_path):
    done = cyclone(
        *command.split(), write_spec(tmp_path / "s.toml", **HARSH), "--json", cwd=tmp_path
    )
    case = json.loads(done.stdout)[0]
    assert len(case["warning_codes"]) == len(case["warnings"])
    assert "mach-number" in case["warning_codes"] and "other" not in case["warning_codes"]


def test_the_gas_warnings_that_a_design_stores_as_text_are_known_by_their_wording():
    gases = [
        {"relative_humidity": "95 %"},
        {"composition": "CO2", "pressure": "35 bar"},
        {"composition": "H2O", "temperature": "1000 degC"},
    ]
    warnings = [warning for gas in gases for warning in design(gas=gas).origin.cautions]
    assert len(set(code_names(warnings))) == 4
    assert code_names(map(str, warnings)) == code_names(warnings)


def test_plain_text_is_judged_as_the_releases_judged_it():
    assert set(WORDINGS.values()) <= set(all_codes())
    for word in ("Failed", "Unconverged", "Implausible", "Doubtful"):
        assert code_of(f"{word}: wang does not apply: it is outside.").severity.name == word.upper()
        assert not code_of(f"Comparison: that case is in doubt. {word}: x.").severity.is_doubt
