"""The `generate` step: standalone OpenFOAM cases."""

from dataclasses import replace
from pathlib import Path

from harness.campaign.campaign import Campaign
from harness.campaign.folder import claim, list_cases
from harness.campaign.identity import flow_name
from harness.design.stages import every_stage
from harness.files import Location
from harness.foam.case import check_overrides
from harness.foam.installation import dialect_for
from harness.foam.plan import plan_case
from harness.foam.solve import prepare
from harness.spec.arguments import path_of
from harness.spec.loading import Specs, load_specs


def generate(spec: Specs, output: Location, *, openfoam: str | None = None) -> dict[str, Path]:
    """Writes standalone OpenFOAM cases and returns their folders, by case name.

    `openfoam` is what to write for: a version such as "v2312" or "13", which need not be
    installed, or an installation's folder. By default it is the one found.
    """
    campaign, dialect = (
        Campaign(path_of(output, "output"), every_stage(load_specs(spec))),
        dialect_for(openfoam),
    )
    check_overrides(campaign.designs)
    with claim(campaign.output, "run"):
        list_cases(campaign.output, campaign.designs)
        for flow, designs in campaign.flows.items():
            prepare(replace(plan_case(designs[0]), dialect=dialect), campaign.folder(flow))
    return {design.name: campaign.folder(flow_name(design)) for design in campaign.designs}
