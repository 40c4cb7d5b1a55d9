"""Where the commands solve, and what they say while they do."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from harness.campaign.options import Slurm
from postproc.errors import InputError

if TYPE_CHECKING:
    from harness.campaign.local import Observer


class Executor(StrEnum):
    LOCAL = "local"
    SLURM = "slurm"


Where = Annotated[Executor, typer.Option(case_sensitive=False, help="Where to solve.")]


def chosen_slurm(executor: Executor, slurm: Slurm) -> Slurm | None:
    given = [f"--{name}".replace("_", "-") for name, value in vars(slurm).items() if value]
    if executor == Executor.LOCAL and given:
        raise InputError(f"{', '.join(given)}: only for Slurm. Add --executor slurm.")
    return slurm if executor == Executor.SLURM else None


@contextmanager
def watched(slurm: Slurm | None) -> Iterator["Observer"]:
    """Shows the progress, and ends the command in good order if the user interrupts it."""
    from harness.cli.progress import progress_display

    try:
        with progress_display() as observe:
            yield observe
    except KeyboardInterrupt:
        jobs_left = " The Slurm jobs carry on; `cyclone cancel` stops them." if slurm else ""
        print(f"Interrupted. Run the same command to carry on.{jobs_left}", file=sys.stderr)
        raise typer.Exit(130) from None
