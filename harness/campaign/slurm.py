"""Runs cases as Slurm job arrays. Only sbatch, squeue and scancel are used."""

import getpass
import re
import shlex
import subprocess
import sys
import time
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from harness.files import read_versioned, write_text, write_versioned
from harness.resources import TEMPLATES
from postproc.errors import InputError

if TYPE_CHECKING:
    from harness.campaign.local import Observer
    from harness.campaign.worker import Work

FORMAT_VERSION = 1
LARGEST_ARRAY = 1000  # Slurm's default MaxArraySize is 1001
POLL_SECONDS = (2.0, 30.0)


@dataclass(frozen=True)
class Slurm:
    """`setup` is shell code that each task runs first, such as "module load openfoam".

    With `detach`, `run` returns once the jobs are queued; running it again collects the results.
    """

    partition: str | None = None
    account: str | None = None
    time_limit: str | None = None
    setup: str = ""
    detach: bool = False


def _call(*command: str, folder: Path | None = None) -> str:
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    except FileNotFoundError:
        raise InputError(
            f"{command[0]} was not found. Run this on a Slurm cluster's login node."
        ) from None
    except subprocess.TimeoutExpired:
        raise InputError(
            f"{command[0]} gave no answer in 5 minutes. Jobs carry on; try again later."
        ) from None
    if done.returncode:
        raise InputError(f"Slurm refused: {' '.join(done.stderr.split())}")
    return done.stdout


def _arrays(output: Path) -> dict[str, tuple[Path, list[str]]]:
    """Each submitted array's record and flows, by job number."""
    records = (
        (path, read_versioned(path, "slurm job", FORMAT_VERSION))
        for path in sorted(output.glob("slurm/job-*.json"))
    )
    return {record["job"]: (path, record["flows"]) for path, record in records}


def queued_flows(output: Path) -> dict[str, str]:
    """The job and task of each flow that Slurm still holds."""
    arrays = _arrays(output)
    if not arrays:
        return {}
    # Asked by user, since squeue fails on a job number that it has forgotten. Numbers are
    # reused, so the name must match too.
    listed = _call(
        "squeue",
        "--noheader",
        "--array",
        f"--user={getpass.getuser()}",
        "--name=cyclone",
        "--format=%F %K",
    )
    tasks = re.findall(r"(\d+) (\d+)", listed)
    return {
        arrays[job][1][int(task)]: f"{job}_{task}"
        for job, task in tasks
        if job in arrays and int(task) < len(arrays[job][1])
    }


def task_log(output: Path, flow: str) -> Path:
    return output / "slurm" / f"{flow}.log"


def forget_finished(output: Path) -> None:
    live = {task.partition("_")[0] for task in queued_flows(output).values()}
    for job, (record, _) in _arrays(output).items():
        if job not in live:
            record.unlink()


def submit(work: "Work", flows: list[str], options: Slurm, jobs: int | None) -> None:
    """Queues those of the flows that are not queued yet."""
    import jinja2

    def ranks_of(flow: str) -> int:
        return work.flows[flow][0].cfd.ranks

    folder, queued = work.output / "slurm", queued_flows(work.output)
    folder.mkdir(exist_ok=True)
    template = jinja2.Template(
        (TEMPLATES / "slurm/task.sh.j2").read_text(), keep_trailing_newline=True
    )
    given = {"partition": options.partition, "account": options.account, "time": options.time_limit}
    for ranks, group in groupby(
        sorted(set(flows) - set(queued), key=lambda f: (ranks_of(f), flows.index(f))), ranks_of
    ):
        waiting = list(group)
        for start in range(0, len(waiting), LARGEST_ARRAY):
            array, name = waiting[start : start + LARGEST_ARRAY], f"batch-{time.time_ns()}"
            work.save(folder / f"{name}.json", array)
            write_text(
                folder / f"{name}.sh",
                template.render(
                    python=shlex.quote(sys.executable),
                    batch=f"{name}.json",
                    flows=array,
                    setup=options.setup,
                ),
            )
            printed = _call(
                "sbatch",
                "--parsable",
                "--job-name=cyclone",
                "--nodes=1",
                f"--ntasks={ranks}",
                "--output=%A_%a.out",
                f"--array=0-{len(array) - 1}" + (f"%{jobs}" if jobs else ""),
                *(f"--{option}={value}" for option, value in given.items() if value),
                f"{name}.sh",
                folder=folder,
            )
            job = printed.strip().splitlines()[-1].partition(";")[0]
            write_versioned(
                folder / f"job-{job}.json",
                "slurm job",
                FORMAT_VERSION,
                {"job": job, "flows": array},
            )


def wait_for(work: "Work", flows: list[str], observe: "Observer") -> None:
    pause = POLL_SECONDS[0]
    while queued := set(queued_flows(work.output)) & set(flows):
        observe({}, len(flows) - len(queued), len(flows))
        time.sleep(pause)
        pause = min(1.05 * pause, POLL_SECONDS[1])


def cancel_jobs(output: Path) -> int:
    """Returns the number of tasks that were cancelled."""
    tasks = list(queued_flows(output).values())
    if tasks:
        _call("scancel", *{task.partition("_")[0] for task in tasks})
    # Until they have left the queue, a new run would take them for live jobs.
    deadline = time.monotonic() + 60
    while queued_flows(output) and time.monotonic() < deadline:
        time.sleep(1)
    return len(tasks)
