import json
from unittest.mock import Mock

import pytest
from typer.testing import CliRunner

from harness.calibration.observations import Observation
from harness.cli import app
from harness.prediction.levels import shipped_levels
from harness.steps import validate as step
from harness.validation.installation import installed_drops
from harness.validation.published import measurements
from tests.harness.campaign.test_campaign import SMALL
from tests.support import design


@pytest.mark.openfoam
def test_solving_runs_one_campaign_and_scores_its_cfd(tmp_path, monkeypatch, no_report):
    values = {"pressure_drop_pa": 700.0, "d50_um": 2.0, "overall_efficiency": 0.99}
    point = Observation("made up", design(**SMALL), "measured", None, values)
    monkeypatch.setattr(step, "measurements", lambda: [*measurements(), ("rig", point)])
    # Only the new point is solved. The fits need the others, and take their shipped figures.
    shipped, solve = json.loads(step.SHIPPED_CFD.read_text())["results"], step._solve
    monkeypatch.setattr(
        step, "_solve", lambda output, _, *rest: shipped | solve(output, [point], *rest)
    )
    monkeypatch.setattr(step, "run_campaign", campaign := Mock(wraps=step.run_campaign))
    arguments = ["validate", "--solve", "-o", str(tmp_path)]
    done = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert (done.exit_code, campaign.call_count) == (0, 1)
    (solved,) = json.loads((tmp_path / "validation-cfd.json").read_text())["results"].values()
    comparisons = json.loads((tmp_path / "validation.json").read_text())["comparisons"]
    assert {
        c["quantity"]: c["predicted"]["cfd"] for c in comparisons if c["case"] == "made up"
    } == {quantity: solved["values"][quantity] for quantity in values}


def test_songkhams_three_drops_stand_beside_the_fans_pressure():
    unsolved = [(name, point, {"values": {}}) for name, point in measurements()]
    drops = list(installed_drops(unsolved, shipped_levels()))
    assert [round(drop.measured / 249.089, 2) for drop in drops] == [4.42, 4.82, 7.23]
    assert drops[2].listed_losses / drops[0].listed_losses == pytest.approx((1625 / 1225) ** 2)
    assert all(drop.listed_losses < drop.low < drop.value for drop in drops)
