"""Solves flows on this machine or through Slurm, in a folder that is claimed."""

from harness.campaign.local import Observer, run_locally
from harness.campaign.slurm import Slurm
from harness.campaign.slurm.arrays import queued_tasks
from harness.campaign.slurm.executor import run_on_slurm
from harness.campaign.worker import Work
from harness.foam.restart import prune
from postproc.errors import InputError


def check_jobs(jobs: int | None) -> None:
    if jobs is not None and jobs < 0:
        raise InputError(f"--jobs {jobs}: must be 1 or more.")


def solve_flows(
    work: Work, flows: list[str], jobs: int | None, slurm: Slurm | None, observe: Observer
) -> bool:
    """False if they were left to detached jobs."""
    if flows and slurm:
        run_on_slurm(work, flows, slurm, jobs, observe)
        if slurm.detach:
            return False
    elif flows:
        if queued_tasks(work.output):
            raise InputError(
                f"{work.output}: Slurm jobs are at work here. Wait with --executor slurm, or: cyclone cancel {work.output}"
            )
        run_locally(work, flows, jobs, observe)
    for flow in work.flows if work.prune else ():
        if not work.unmeasured(flow):
            prune(work.folder(flow))
    return True
