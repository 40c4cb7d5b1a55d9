"""The options of the commands that solve, and what they say while they do."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from harness.cli.options import option_in_si, text_option
from postproc.errors import InputError

if TYPE_CHECKING:
    from harness.campaign.local import Observer
    from harness.campaign.slurm import Slurm


class Executor(StrEnum):
    LOCAL = "local"
    SLURM = "slurm"


def _for_slurm(meaning: str, metavar: str = "NAME") -> Any:
    return typer.Option(metavar=metavar, help=f"Slurm: {meaning}")


CasesAtOnce = Annotated[
    int | None,
    typer.Option(
        "--jobs",
        "-j",
        min=1,
        max=4096,
        metavar="N",
        help="Cases at once; locally, as many as have cores unless given.",
    ),
]
Where = Annotated[Executor, typer.Option(case_sensitive=False, help="Where to solve.")]
Timeout = Annotated[str | None, text_option("30 min", "Stop any case that has run this long")]
Prune = Annotated[
    bool, typer.Option("--prune", help="Keep only the mesh and the mean fields of finished cases.")
]
ColdStart = Annotated[
    bool, typer.Option("--cold-start", help="Never start a case from a solved neighbour.")
]
Partition = Annotated[str | None, _for_slurm("the partition.")]
Account = Annotated[str | None, _for_slurm("the account.")]
TimeLimit = Annotated[str | None, _for_slurm("for each case, as sbatch takes it.", "HH:MM:SS")]
Memory = Annotated[str | None, _for_slurm("for each case, such as 4G.", "SIZE")]
MaxQueued = Annotated[
    int | None, _for_slurm("the most tasks in the queue at once; it is topped up.", "N")
]
Retries = Annotated[
    int, _for_slurm("how often to queue a case again whose task left no result.", "N")
]
Launcher = Annotated[
    str | None, _for_slurm("what starts the MPI ranks; mpirun unless given.", "mpirun|srun")
]
Setup = Annotated[
    str | None, _for_slurm('shell code to run first, such as "module load openfoam".', "CODE")
]
Detach = Annotated[bool, typer.Option("--detach", help="Slurm: return once the jobs are queued.")]


def chosen_slurm(executor: Executor, **options: Any) -> "Slurm | None":
    from harness.campaign.slurm import Slurm

    slurm = Slurm(setup=options.pop("setup") or "", **options)
    given = [f"--{name}".replace("_", "-") for name, value in vars(slurm).items() if value]
    if executor == Executor.LOCAL and given:
        raise InputError(f"{', '.join(given)}: only for Slurm. Add --executor slurm.")
    return slurm if executor == Executor.SLURM else None


def timeout_seconds(timeout: str | None) -> float | None:
    seconds = option_in_si("--timeout", timeout, "time")
    if seconds is not None and seconds <= 0:
        raise InputError(f"--timeout {timeout}: must be above zero.")
    return seconds


@contextmanager
def watched(slurm: "Slurm | None") -> Iterator["Observer"]:
    """Shows the progress, and ends the command in good order if the user interrupts it."""
    from harness.cli.progress import progress_display

    try:
        with progress_display() as observe:
            yield observe
    except KeyboardInterrupt:
        jobs_left = " The Slurm jobs carry on; `cyclone cancel` stops them." * bool(slurm)
        print(f"Interrupted. Run the same command to carry on.{jobs_left}", file=sys.stderr)
        raise typer.Exit(130) from None
