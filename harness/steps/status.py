"""The `status` step: the state of every case of an output folder."""

from os import PathLike

from harness.campaign.status import CaseStatus, read_statuses
from harness.results.listing import Listing
from harness.spec.arguments import path_of


def status(output: str | PathLike[str]) -> Listing[CaseStatus]:
    """It can be asked at any time, also while the campaign runs."""
    return Listing(read_statuses(path_of(output, "output")))
