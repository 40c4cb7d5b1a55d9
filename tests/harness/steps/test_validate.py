import json
from unittest.mock import Mock

import pytest
from typer.testing import CliRunner

from harness.calibration.observations import Observation
from harness.cli import app
from harness.steps import validate as step
from tests.harness.campaign.test_campaign import SMALL
from tests.support import design


@pytest.mark.openfoam
def test_solving_runs_one_campaign_and_scores_its_cfd(tmp_path, monkeypatch, no_report):
    values = {"pressure_drop_pa": 700.0, "d50_um": 2.0, "overall_efficiency": 0.99}
    point = Observation("made up", design(**SMALL), "measured", None, values)
    monkeypatch.setattr(step, "measurements", lambda: [("rig", point)])
    monkeypatch.setattr(step, "swirl_checks", list)
    monkeypatch.setattr(step, "run_campaign", campaign := Mock(wraps=step.run_campaign))
    done = CliRunner().invoke(app, ["validate", "--solve", "-o", str(tmp_path)])
    assert (done.exit_code, campaign.call_count) == (0, 1)
    (solved,) = json.loads((tmp_path / "validation-cfd.json").read_text())["results"].values()
    comparisons = json.loads((tmp_path / "validation.json").read_text())["comparisons"]
    assert {c["quantity"]: c["predicted"]["cfd"] for c in comparisons} == {
        quantity: solved["values"][quantity] for quantity in values
    }
