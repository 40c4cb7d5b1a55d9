"""Cyclones in series: choosing one, replacing one, and each as a case of the CFD."""

import logging
from collections.abc import Iterable
from dataclasses import replace

from harness.design.point import Design, stages_of
from postproc.errors import InputError

_log = logging.getLogger(__name__)


def stage_index(design: Design, stage: int | None) -> int:
    """Its place in `stages_of`, from the number that users count by. A series needs one."""
    count = len(stages_of(design))
    if stage is None and count > 1:
        raise InputError(
            f"{design.name} has {count} stages in series. Choose one with --stage, from 1 to {count}."
        )
    if stage is not None and (isinstance(stage, bool) or stage not in range(1, count + 1)):
        has = f"stages 1 to {count}" if count > 1 else "only one"
        raise InputError(f"There is no stage {stage}: {design.name} has {has}.")
    return int(stage or 1) - 1


def with_stage(design: Design, index: int, stage: Design) -> Design:
    """`stage` brings the stages that follow it."""
    if index == 0:
        return stage
    assert design.next_stage
    return replace(design, next_stage=with_stage(design.next_stage, index - 1, stage))


def solved_stages(design: Design) -> list[Design]:
    """The design itself, which stands for its first stage, and then each later one alone.

    How much dust reaches those is not known until the first is solved, so they are solved in
    clean gas. Closures that were measured for the first stage are not theirs.
    """
    found = [design]
    for number, stage in enumerate(stages_of(design)[1:], 2):
        cfd = replace(
            design.cfd,
            inlet_constriction=None,
            vane_exit_angle=None,
            vane_loss_coefficient=None,
            dust_friction=False,
            domain=design.cfd.domain if _has_passages(stage) else "full",
        )
        found.append(
            replace(
                stage,
                name=f"{design.name} stage {number}",
                dust=design.dust and replace(design.dust, concentration=None),
                cfd=cfd,
                tracking=design.tracking,
                next_stage=None,
            )
        )
    return found


def _has_passages(design: Design) -> bool:
    return design.geometry.vanes is not None and design.geometry.vanes.count > 2


def every_stage(designs: Iterable[Design]) -> list[Design]:
    """The cases that a campaign solves for these designs."""
    return [stage for design in designs for stage in solved_stages(design)]


def stage_alone(design: Design, stage: int | None) -> Design:
    """For work on one cyclone: the first unless one is chosen. Raises InputError."""
    index = chosen_or_first(design, stage)
    return replace(solved_stages(design)[index], next_stage=None)


def chosen_or_first(design: Design, stage: int | None) -> int:
    """As `stage_index`, but of a series it takes the first and says so."""
    if stage is None and design.next_stage:
        _log.warning(
            "%s has %d stages in series, and this is only the first. --stage chooses another.",
            design.name,
            len(stages_of(design)),
        )
    return stage_index(design, 1 if stage is None else stage)
