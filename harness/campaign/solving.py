"""Solves flows on this machine or through Slurm, in a folder that is claimed."""

from harness.campaign.campaign import Campaign
from harness.campaign.local import Observer, run_locally
from harness.campaign.slurm.arrays import queued_tasks
from harness.campaign.slurm.executor import run_on_slurm
from harness.foam.case import check_overrides
from harness.foam.restart import prune
from postproc.errors import InputError


def solve_flows(campaign: Campaign, flows: list[str], observe: Observer) -> bool:
    """False if they were left to detached jobs."""
    slurm = campaign.options.slurm
    check_overrides(campaign.flows[flow][0] for flow in flows)
    if flows and slurm:
        run_on_slurm(campaign, flows, slurm, campaign.options.jobs, observe)
        if slurm.detach:
            return False
    elif flows:
        if queued_tasks(campaign.output):
            raise InputError(
                f"{campaign.output}: Slurm jobs are at work here. Wait with --executor slurm, or: cyclone cancel {campaign.output}"
            )
        run_locally(campaign, flows, observe)
    for flow in campaign.flows if campaign.options.prune else ():
        if not campaign.unmeasured(flow):
            prune(campaign.folder(flow))
    return True
