"""The file that hands a campaign to Slurm's tasks. It lies in the output folder's slurm folder."""

from dataclasses import replace
from pathlib import Path

from harness.campaign.campaign import Campaign
from harness.campaign.identity import flow_name
from harness.campaign.options import SolveOptions
from harness.design.point import Design
from harness.files import read_versioned, write_versioned
from harness.foam.installation import portable_name
from harness.upgrades.cases import earlier_flows
from postproc.errors import InputError

FORMAT_VERSION = 3


def write_batch(path: Path, campaign: Campaign, flows: list[str]) -> None:
    """`flows` has the flow of each task."""
    from harness.results.store import adapter

    designs = [
        adapter(Design).dump_python(replace(design, spec_text=""), mode="json")
        for design in campaign.designs
    ]
    options = {
        name: value
        for name, value in vars(campaign.options).items()
        if name not in ("jobs", "slurm")
    }
    options["openfoam"] = options["openfoam"] and portable_name(options["openfoam"])
    content = {"flows": flows, "options": options, "designs": designs}
    write_versioned(path, "batch", FORMAT_VERSION, content)


def read_task(path: Path, index: int) -> tuple[Campaign, list[str]]:
    """With the task's flows. One that was queued before an upgrade has them by an earlier name."""
    from harness.results.store import adapter

    content = read_versioned(path, "batch", FORMAT_VERSION)
    designs = [adapter(Design).validate_python(design) for design in content["designs"]]
    campaign = Campaign(path.resolve().parent.parent, designs, SolveOptions(**content["options"]))
    flow = content["flows"][index]
    if flow in campaign.flows:
        return campaign, [flow]
    renamed = [
        name
        for name, (design, *_) in campaign.flows.items()
        if any(flow_name(*earlier) == flow for earlier in earlier_flows(design))
    ]
    if not renamed:
        raise InputError(f"{path}: it has no design for {flow}. Run the campaign again.")
    return campaign, renamed
