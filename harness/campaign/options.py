"""The options of every step that solves."""

import re
from dataclasses import KW_ONLY, dataclass
from numbers import Integral
from typing import Annotated

from harness.options import Flag
from postproc.errors import InputError

_LAUNCHERS = ("mpirun", "srun")


@dataclass(frozen=True)
class Slurm:
    """`setup` is shell code that each task runs first, such as "module load openfoam".

    With `detach`, `run` returns once the jobs are queued; running it again collects the results.
    `memory` is for each case, such as "4G". `max_queued` caps the campaign's tasks in the queue,
    running ones included. `retries` is how often a case is queued again if its task ends without
    a result. `launcher` starts the MPI ranks: "mpirun" or "srun".
    """

    partition: Annotated[str | None, Flag("Slurm: the partition.", "NAME")] = None
    account: Annotated[str | None, Flag("Slurm: the account.", "NAME")] = None
    time_limit: Annotated[
        str | None, Flag("Slurm: for each case, as sbatch takes it.", "HH:MM:SS")
    ] = None
    setup: Annotated[
        str, Flag('Slurm: shell code to run first, such as "module load openfoam".', "CODE")
    ] = ""
    detach: Annotated[bool, Flag("Slurm: return once the jobs are queued.")] = False
    _: KW_ONLY
    memory: Annotated[str | None, Flag("Slurm: for each case, such as 4G.", "SIZE")] = None
    max_queued: Annotated[
        int | None, Flag("Slurm: the most tasks in the queue at once; it is topped up.", "N")
    ] = None
    retries: Annotated[
        int, Flag("Slurm: how often to queue a case again whose task left no result.", "N")
    ] = 0
    launcher: Annotated[
        str | None, Flag("Slurm: what starts the MPI ranks; mpirun unless given.", "mpirun|srun")
    ] = None

    def __post_init__(self) -> None:
        # sbatch would take a bare 4 for megabytes, and every task would be killed.
        if self.memory is not None and not re.fullmatch(
            r"(?i)[1-9]\d* ?[KMGT]B?", str(self.memory)
        ):
            raise InputError(
                f"--memory {self.memory}: give a whole number and its unit, such as 4G or 1500M."
            )
        if self.max_queued is not None:
            _check_count("--max-queued", self.max_queued, least=1)
        _check_count("--retries", self.retries, least=0)
        if self.launcher not in (None, *_LAUNCHERS):
            raise InputError(f"--launcher {self.launcher}: use {' or '.join(_LAUNCHERS)}.")
        if self.retries and self.detach:
            raise InputError(
                "--retries needs a command that waits. Leave out --detach, or leave out --retries and run the same command again to retry."
            )


def _check_count(option: str, count: object, *, least: int) -> None:
    if not isinstance(count, int) or count < least:
        raise InputError(f"{option} {count}: must be a whole number, {least} or more.")


@dataclass(frozen=True, kw_only=True)
class SolveOptions:
    """`timeout` is for each case, in seconds or as text. Without `slurm`, cases are solved on this machine."""

    jobs: Annotated[
        int | None,
        Flag(
            "Cases at once; locally, as many as have cores unless given.",
            "N",
            names=("--jobs", "-j"),
            least=1,
            most=4096,
        ),
    ] = None
    slurm: Slurm | None = None
    timeout: Annotated[
        float | str | None,
        Flag(
            "Stop any case that has run this long", example="30 min", kind="time", above_zero=True
        ),
    ] = None
    prune: Annotated[bool, Flag("Keep only the mesh and the mean fields of finished cases.")] = (
        False
    )
    warm_start: Annotated[
        bool,
        Flag("Never start a case from a solved neighbour.", names=("--cold-start",), negated=True),
    ] = True
    openfoam: Annotated[
        str | None,
        Flag("The OpenFOAM to use: its folder, or a version such as v2412 or 13.", "NAME"),
    ] = None

    def __post_init__(self) -> None:
        from harness.spec.arguments import settle_quantities

        settle_quantities(self)
        if self.jobs is not None and not (isinstance(self.jobs, Integral) and self.jobs >= 0):
            raise InputError(f"--jobs {self.jobs!r}: must be a whole number, 1 or more.")
        if not (self.seconds_allowed or 0) >= 0:
            raise InputError(f"timeout = {self.timeout}: must be above zero.")
        if not isinstance(self.slurm, Slurm | None):
            raise InputError(
                "slurm must be a harness.Slurm(...), or None to solve on this machine."
            )

    @property
    def seconds_allowed(self) -> float | None:
        return None if self.timeout is None else float(self.timeout)
