"""What users stored with a release opens, whole, in every later one. Never remake these files."""

import json
import shutil
from pathlib import Path

import pytest

import harness

RELEASES = sorted((Path(__file__).parent / "released").iterdir())


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_stored_run_opens_whole(release, tmp_path):
    folder = Path(shutil.copytree(release, tmp_path / "out"))
    (printed,) = json.loads((folder / "printed.json").read_text())
    (result,) = harness.read_results(folder)
    assert {key: result.summary()[key] for key in printed} == printed
    assert set(harness.figures(result)) == {"flow", "profiles", "grade", "section", "history"}
    assert [case.status for case in harness.status(folder)] == ["converged"]
    (prediction,) = harness.predict(folder / "spec.toml", calibration=folder)
    assert prediction.pressure_drop_pa["texas"] == pytest.approx(
        printed["pressure_drop_pa"], rel=1e-3
    )


def test_the_latest_releases_solutions_are_still_recognised():
    assert harness.estimate_cost(RELEASES[-1] / "spec.toml", RELEASES[-1]).flows_to_solve == 0
