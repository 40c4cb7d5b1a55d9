"""The `cancel` step: stops an output folder's Slurm jobs."""

from os import PathLike

from harness.campaign.folder import read_manifest
from harness.campaign.slurm.cancelling import cancel_jobs
from harness.spec.arguments import path_of


def cancel(output: str | PathLike[str]) -> int:
    """Cancels the folder's Slurm jobs and returns their number. `run` carries them on."""
    read_manifest(folder := path_of(output, "output"))
    return cancel_jobs(folder)
