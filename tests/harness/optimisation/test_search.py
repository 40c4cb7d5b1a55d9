"""Searches that OpenFOAM solves."""

import json
import os
import signal
import subprocess
import time

import pytest

import harness
from harness.campaign.identity import result_name
from harness.foam.solve import SOLVER_LOGS
from tests.harness.optimisation.problems import OUTLET, between, problem, sections
from tests.support import command, cyclone, document, write_spec

pytestmark = pytest.mark.openfoam
QUICK = {"cfd": {"resolution": "coarse"}, "tracking": {"particles_per_size": 200}}
WIDE = {OUTLET: between(0.5, 0.64)}
LIMIT = {"pressure_drop": "720 Pa"}


def batches(folder):
    (search,) = json.loads((folder / "search.json").read_text())["searches"].values()
    return search


def test_a_search_uses_a_run_survives_a_kill_and_extends(tmp_path, no_report):
    out, spec = tmp_path / "out", tmp_path / "duty.toml"
    # The same flow, typed in other words.
    earlier = document(cyclone={"outlet_diameter": "185.6 mm"}, **QUICK)
    harness.run(earlier, out)
    write_spec(spec, **sections(WIDE, limits=LIMIT, solves=2, **QUICK))
    process = subprocess.Popen(
        command("optimise", spec, "-o", out, "-j", 2), start_new_session=True
    )
    while len(list(out.glob(f"cases/*/{SOLVER_LOGS}"))) < 3:
        assert process.poll() is None
        time.sleep(0.1)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    chosen = batches(out)

    write_spec(spec, **sections(WIDE, limits=LIMIT, solves=3, **QUICK))
    done = cyclone("optimise", spec, "-o", out, "-j", 2, "--json")
    found, results = json.loads(done.stdout), {r.case: r for r in harness.read_results(out)}
    assert done.returncode == 0 and batches(out)[:-1] == chosen
    assert list(results) == ["duty-found-001", "duty-start", "duty-002", "duty-003"]
    assert (found["solves"], found["found"], len(list(out.glob("cases/*")))) == (3, 1, 4)

    # The drop falls as the outlet widens and the cut coarsens, so the best is on the limit.
    best, winner = found["best"], results[found["best"]["case"]]
    drop, at_start = (d["expected"]["pressure_drop_pa"]["value"] for d in (best, found["start"]))
    assert 660 < drop <= 720 < at_start and best["expected"] == winner.expected
    assert winner.status == "converged" and winner.values["d50_um"] == best["d50_um"]
    assert best["error_band"]["d50_um"] == list(winner.error_band["d50_um"])
    assert (winner.design.tracking.seed, winner.grade_curve.decided.max()) == (2, 800)
    assert found["gain"]["pressure_drop_pa"]["share"] > 0 and found["confirmation_core_seconds"]
    assert result_name(harness.load_spec(out / "best.toml")[0]) == result_name(winner.design)
    page = (out / "report.html").read_text()
    assert all(f'alt="{name}"' in page for name in ("front", "progress", "effects-1"))

    # Cut short, the 3-D cases are reported as failed, and give no gain.
    checked = harness.optimise(spec, out, confirm=True, timeout=0.01)
    assert checked.best.case == best["case"] and checked.confirmation.gain == {}
    assert checked.failed == ["duty-start-3d", f"{best['case']}-3d"]


def test_detached_batches_follow_each_other_until_all_have_failed(tmp_path, slurm_cluster):
    spec, queued = problem(solves=24, **QUICK), []
    options = {"slurm": harness.Slurm(detach=True, max_queued=2), "timeout": 0.01}
    while (found := harness.optimise(spec, tmp_path, **options)) is None:
        queued.append(len(harness.status(tmp_path)))
        assert len(queued) < 200
        time.sleep(1)
    assert sorted(set(queued)) == [2, 4] and len(list(tmp_path.glob("slurm/tangential*.log"))) == 4
    assert (found.best, found.solves, len(found.failed)) == (None, 4, 4)
    assert "no case gave a usable result" in found.warnings[0]
    assert not (tmp_path / "best.toml").exists()
