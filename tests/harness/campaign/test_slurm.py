"""Campaigns on a real one-node Slurm cluster."""

import json
import os
import signal

import pytest

import harness
from harness.campaign.slurm.commands import call
from tests.harness.campaign.test_campaign import (
    SMALL,
    agrees,
    has_written,
    solvers_in,
    starts,
    until,
)
from tests.support import cyclone, write_spec

pytestmark = pytest.mark.openfoam


def test_slurm_runs_detached_and_a_cancelled_job_resumes(tmp_path, reference, slurm_cluster):
    out = tmp_path / "100% out"
    arguments = (
        "run",
        write_spec(tmp_path / "a.toml", **SMALL),
        "-o",
        out,
        "--executor",
        "slurm",
        "--partition",
        "main",
        "--time-limit",
        "10:00",
        "--setup",
        'touch "set-up-$SLURM_JOB_ID"',
    )
    assert cyclone(*arguments, "--detach").returncode == 0
    until(lambda: has_written(out))
    # Held, or it would finish while the next commands start. Slurm wakes it to end it.
    (solver,) = solvers_in(out)
    os.kill(int(solver.name), signal.SIGSTOP)
    assert cyclone(*arguments, "--detach").returncode == 0
    assert harness.status(out)[0].status == "running"
    assert len(list(out.glob("slurm/set-up-*"))) == len(list(out.glob("slurm/job-*.json"))) == 1
    assert cyclone(*arguments[:4]).returncode == 2
    assert json.loads(cyclone("cancel", out, "--json").stdout) == {"cancelled": 1}
    assert not solvers_in(out)
    # It has left the queue, and is not taken for finished.
    assert harness.status(out)[0].status in ("pending", "failed")
    launches = len(starts(out))
    done = cyclone(*arguments, "--json")
    assert starts(out)[launches] > 0
    assert agrees(json.loads(done.stdout)[0], reference)


def test_slurm_tasks_that_fail_say_why(tmp_path, slurm_cluster, no_report):
    spec = write_spec(tmp_path / "a.toml", sweep={"flow.inlet_velocity": ["10 m/s", "12 m/s"]})
    with pytest.raises(harness.InputError, match="nvalid partition"):
        harness.run(spec, tmp_path / "out", slurm=harness.Slurm(partition="absent"))
    results = harness.run(
        spec, tmp_path / "out", slurm=harness.Slurm(setup="echo no such module; exit 0")
    )
    assert [(r.status, "no such module" in r.warnings[0]) for r in results] == [
        ("failed", True)
    ] * 2


def test_srun_works_in_a_task_that_was_submitted_from_inside_a_job(
    slurm_cluster, tmp_path, monkeypatch
):
    for name, value in {"SLURM_JOB_ID": "999999", "SLURM_MEM_PER_CPU": "10"}.items():
        monkeypatch.setenv(name, value)
    call("sbatch", "--wait", "--mem=20M", "--wrap=srun touch started", folder=tmp_path)
    assert (tmp_path / "started").exists()
