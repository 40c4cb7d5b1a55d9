"""Calls Slurm's commands, and tells the refusals that pass from those that last."""

import getpass
import os
import re
import subprocess
from pathlib import Path

from postproc.errors import InputError

# Longer than the two minutes for which sbatch itself retries a controller that is full.
_ANSWER_SECONDS = 300
# A user's own defaults, which would hide jobs from us or hold sbatch until its job ends.
_IGNORED_VARIABLES = ("SQUEUE_", "SCANCEL_", "SBATCH_WAIT", "SLURM_CLUSTERS")
# Settings of the site or the user, among the variables that otherwise describe a job.
_NOT_OF_A_JOB = ("SLURM_CONF", "SLURM_CONF_SERVER", "SLURM_JWT", "SLURM_MPI_TYPE")


class NoAnswer(InputError):
    """The controller is down or busy. It may have acted on the request all the same."""


class QueueFull(InputError):
    """So many more tasks would pass a limit on submitted jobs."""


class ArrayTooLarge(InputError):
    """The site's MaxArraySize is lower."""


_PASSING = {
    NoAnswer: "Unable to contact slurm controller|Socket timed out|Zero Bytes were transmitted"
    "|in standby mode|Communication connection failure|Connection (refused|reset|timed out)",
    QueueFull: "(Max|Grp)SubmitJob|temporarily unable to accept job|job queue full",
    ArrayTooLarge: "Invalid job array specification",
}


def _environment() -> dict[str, str]:
    """If we run inside a job, sbatch would hand its variables on to tasks that ask otherwise."""
    ignored = (
        (*_IGNORED_VARIABLES, "SLURM_") if "SLURM_JOB_ID" in os.environ else _IGNORED_VARIABLES
    )
    return {
        name: value
        for name, value in os.environ.items()
        if name in _NOT_OF_A_JOB or not name.startswith(ignored)
    }


def call(program: str, *arguments: str, cluster: str = "", folder: Path | None = None) -> str:
    """What the command prints. Without a `cluster`, the local one is asked."""
    try:
        done = subprocess.run(
            [program, *([f"--clusters={cluster}"] if cluster else []), *arguments],
            cwd=folder,
            env=_environment(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_ANSWER_SECONDS,
        )
    except FileNotFoundError:
        raise InputError(
            f"{program} was not found. Run this on a Slurm cluster's login node."
        ) from None
    except subprocess.TimeoutExpired:
        raise no_answer(f"{program} was silent for {_ANSWER_SECONDS} s") from None
    if done.returncode == 0:
        return done.stdout
    said = " ".join(done.stderr.split())
    kind = next((k for k, words in _PASSING.items() if re.search(words, said)), InputError)
    # To sbatch, a misspelt cluster looks the same. The others are given names that sbatch took.
    if kind is NoAnswer or (program != "sbatch" and "can't be reached now" in said):
        raise no_answer(said)
    raise kind(f"Slurm refused: {said}")


def no_answer(said: str) -> NoAnswer:
    return NoAnswer(f"Slurm does not answer ({said}). Its jobs carry on; try again later.")


def own_jobs(cluster: str, *filters: str) -> str:
    """A line for each task: its array, its index and its script."""
    # Asked by user, since squeue fails on a job number that it has forgotten. Without --all it
    # leaves out hidden partitions.
    return call(
        "squeue",
        "--noheader",
        "--all",
        "--array",
        f"--user={getpass.getuser()}",
        "--format=%F %K %o",
        *filters,
        cluster=cluster,
    )


def default_clusters() -> str:
    """Where the user's environment sends jobs: names with commas, or nothing for this cluster."""
    return os.environ.get("SBATCH_CLUSTERS") or os.environ.get("SLURM_CLUSTERS", "")
