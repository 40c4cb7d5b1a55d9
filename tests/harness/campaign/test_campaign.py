"""Campaigns under abuse, with real OpenFOAM on a small mesh."""

import json
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

import harness
from harness.foam import solve
from harness.foam.edits import record_files
from tests.support import command, cyclone, write_spec

pytestmark = pytest.mark.openfoam
# Short and wide, so that it settles in few steps.
SMALL = {
    "cyclone": {"family": "1d2d", "diameter": "0.15 m"},
    "cfd": {"resolution": "coarse"},
    "tracking": {"particles_per_size": 100},
}


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def solvers_in(folder):
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            # A case whose path has a space is solved from outside, through a link named "case".
            place = ((process / "cwd").readlink() / "case").resolve()
            is_solver = (process / "comm").read_text().startswith(("pimpleFoam", "foamRun"))
            if is_solver and place.is_relative_to(folder):
                found.append(process)
        except OSError:
            continue
    return found


def starts(folder):
    """The time that each launch of the solver began from."""
    (log,) = folder.glob(f"cases/*/{solve.SOLVER_LOGS}")
    return [float(time) for time in re.findall(r"Create mesh for time = (\S+)", log.read_text())]


def has_written(folder):
    return len(list(folder.glob("cases/*/0.*/uniform/time"))) >= 3


def agrees(values, reference):
    """n settles last, and on this coarse mesh it still differs by 0.02 between starts."""
    euler, exponent = (reference[1].values[key] for key in ("euler", "vortex_exponent"))
    return values["euler"] == pytest.approx(euler, rel=0.01) and values[
        "vortex_exponent"
    ] == pytest.approx(exponent, abs=0.03)


def test_after_ctrl_c_and_kill_it_carries_on_from_the_last_written_time(tmp_path, reference):
    out, arguments = (
        tmp_path / "out",
        ("run", write_spec(tmp_path / "a.toml", **SMALL), "-o", tmp_path / "out", "--json"),
    )
    for way, status in ((signal.SIGINT, 130), (signal.SIGKILL, -9)):
        with subprocess.Popen(
            command(*arguments), preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        ) as run:
            until(lambda: solvers_in(out) and has_written(out))
            if way == signal.SIGKILL:
                assert harness.status(out)[0].status == "running"
                with pytest.raises(harness.InputError, match="another cyclone command"):
                    harness.run(tmp_path / "a.toml", out)
            run.send_signal(way)
        assert run.returncode == status
        until(lambda: not solvers_in(out), seconds=5)
        assert harness.status(out)[0].status == "pending"
    *_, earlier, last = sorted(out.glob("cases/*/0.*"), key=lambda path: float(path.name))
    (last / "R").write_text("cut short")
    launches = len(starts(out))
    (found,) = json.loads(cyclone(*arguments).stdout)
    assert starts(out)[launches] == float(earlier.name) > 0
    assert found["status"] == "converged"
    assert agrees(found, reference)


def test_after_a_full_disk_it_carries_on(tmp_path, reference):
    disk = tmp_path / "disk"
    disk.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=1300k", "tmpfs", disk]).returncode:
        pytest.skip("mounting a small disk needs root")
    try:
        arguments = ("run", write_spec(tmp_path / "a.toml", **SMALL), "-o", disk / "out", "--json")
        full = cyclone(*arguments)
        assert full.returncode == 1
        assert "No space left" in full.stderr or "disk full" in full.stdout
        subprocess.run(["mount", "-o", "remount,size=50m", disk], check=True)
        assert agrees(json.loads(cyclone(*arguments).stdout)[0], reference)
    finally:
        subprocess.run(["umount", "--lazy", disk])


def test_a_wider_sweep_solves_only_the_new_flow_and_the_start_does_not_matter(
    tmp_path, reference, no_report
):
    out = Path(shutil.copytree(reference[0], tmp_path / "out"))
    (log,) = out.glob(f"cases/*/{solve.SOLVER_LOGS}")
    written = log.stat().st_mtime
    sweep = {
        "flow.inlet_velocity": ["16.1 m/s", "16.2 m/s"],
        "dust.density": ["2740 kg/m^3", "685 kg/m^3"],
    }
    spec = write_spec(tmp_path / "a.toml", sweep=sweep, **SMALL)
    cost = harness.estimate_cost(spec, out)
    assert (cost.cases, cost.flows, cost.flows_to_solve) == (4, 2, 1)
    first, lighter, warm, _ = harness.run(spec, out)
    assert log.stat().st_mtime == written
    assert first.values == reference[1].values
    assert lighter.values["d50_um"] == pytest.approx(2.05 * first.values["d50_um"], rel=0.15)
    assert warm.provenance["started_from"] == "a-001"
    assert agrees(warm.values, reference)


def test_a_pruned_case_can_still_be_tracked_with_another_dust(tmp_path, reference, no_report):
    out = Path(shutil.copytree(reference[0], tmp_path / "out"))

    def bulk():
        return sum(path.stat().st_size for path in out.glob("cases/**/*"))

    before = bulk()
    harness.run(write_spec(tmp_path / "a.toml", **SMALL), out, prune=True)
    assert bulk() < before / 2
    (result,) = harness.run(write_spec(tmp_path / "a.toml", dust={"mmd": "3 um"}, **SMALL), out)
    assert result.values["d50_um"] == reference[1].values["d50_um"]
    assert result.values["overall_efficiency"] < 0.95 * reference[1].values["overall_efficiency"]


def sabotaged(tmp_path):
    """A generated case that starts with absurd speeds."""
    spec = write_spec(tmp_path / "a.toml", **SMALL)
    (folder,) = harness.generate(spec, tmp_path / "out").values()
    (folder / "0/U").write_text(
        re.sub(r"\(0 ([\d.]+) 0\)", r"(0 \1e3 0)", (folder / "0/U").read_text())
    )
    record_files(folder, harness.load_spec(spec)[0])  # a retry would keep an edit
    return spec


def test_a_diverged_case_is_retried_and_that_is_recorded(tmp_path, reference, no_report):
    (result,) = harness.run(sabotaged(tmp_path), tmp_path / "out")
    assert result.status == "converged"
    assert "more correctors" in result.provenance["retries"][0]
    assert not result.doubts
    assert agrees(result.values, reference)


def test_a_case_that_diverges_for_good_fails_with_nulls_and_the_rest_go_on(
    tmp_path, reference, monkeypatch
):
    shutil.copytree(reference[0], tmp_path / "out")
    monkeypatch.setattr("harness.foam.schedule.CORE_TURN_PER_STEP", {"axisymmetric": 40.0})
    monkeypatch.setattr("harness.foam.schedule.OUTLET_COURANT_NUMBER", {"axisymmetric": 100.0})
    spec = write_spec(
        tmp_path / "a.toml", sweep={"cyclone.outlet_diameter": ["0.3 D", "0.625 D"]}, **SMALL
    )
    bad, good = harness.run(spec, tmp_path / "out")
    assert (bad.status, bad.values, good.status) == ("failed", {}, "converged")
    assert len(bad.provenance["retries"]) == 2
    shown = cyclone("status", tmp_path / "out", "--json")
    assert shown.returncode == cyclone("run", spec, "-o", tmp_path / "out").returncode == 1
    assert "diverged" in json.loads(shown.stdout)[0]["reason"]
    assert Path(json.loads(shown.stdout)[0]["log"]).is_file()


def test_a_case_that_will_not_settle_is_extended_and_then_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr("harness.foam.convergence.LIMITS", {"axisymmetric": {"drift": 1e-9}})
    monkeypatch.setattr(solve, "MOST_EXTENSIONS", {"axisymmetric": 1})
    (result,) = harness.run(write_spec(tmp_path / "a.toml", **SMALL), tmp_path / "out")
    assert (result.status, len(starts(tmp_path / "out"))) == ("unconverged", 2)
    assert result.warnings[0].startswith("Unconverged")
    for name in ("results.csv", "report.html", "calibration.json"):
        assert "nconverged" in (tmp_path / "out" / name).read_text()


def test_a_time_out_stops_the_solver_and_can_be_carried_on(tmp_path, no_report):
    (result,) = harness.run(write_spec(tmp_path / "a.toml", **SMALL), tmp_path / "out", timeout=1.5)
    assert (result.status, "timed out" in result.warnings[0]) == ("failed", True)
    until(lambda: not solvers_in(tmp_path), seconds=5)
    assert harness.estimate_cost(tmp_path / "a.toml", tmp_path / "out").flows_to_solve == 1


def test_a_folder_that_is_not_ours_is_left_alone(tmp_path):
    done = cyclone("run", write_spec(tmp_path / "a.toml"), "-o", tmp_path)
    assert (done.returncode, len(list(tmp_path.iterdir()))) == (2, 1)
    assert cyclone("run", tmp_path / "a.toml", "-o", tmp_path / "out", "--dry-run").returncode == 0
    assert len(list(tmp_path.iterdir())) == 1
