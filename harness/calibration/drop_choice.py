"""Chooses, among the drops that the data give, the one that a calibration is fitted to."""

from collections.abc import Sequence
from dataclasses import replace

from harness.calibration.drops import DROPS, Drop
from harness.calibration.observations import Observation
from postproc.errors import InputError

_FITTED = DROPS["area-mean"]


def _stated(observation: Observation) -> list[Drop]:
    """A rig's plain `pressure_drop` has no tap, unless it stands beside a drop that has one."""
    given = [drop for drop, key in DROPS.items() if key in observation.values]
    return [] if observation.fidelity == "measured" and given == ["area-mean"] else given


def implied_drop(observations: Sequence[Observation]) -> Drop | None:
    """The one that every rig gives, if the rigs state their taps."""
    rigs = [
        o for o in observations if o.fidelity == "measured" and DROPS.values() & o.values.keys()
    ]
    stated = [_stated(o) for o in rigs]
    if not any(stated):
        return None
    for drop in DROPS:
        if all(drop in given for given in stated):
            return drop
    examples = {
        " and ".join(given) or "no tap": o.case for o, given in zip(rigs, stated, strict=True)
    }
    raise InputError(
        "The tables give different drops ("
        + "; ".join(f"{case}: {given}" for given, case in examples.items())
        + f"). Choose one with --drop: {', '.join(DROPS)}."
    )


def with_drop(
    observations: Sequence[Observation], drop: Drop | None
) -> tuple[list[Observation], dict[str, str]]:
    """The chosen drop takes the place of `pressure_drop_pa`, which is what the models are fitted to.

    Also returns the cases that have only another drop.
    """
    chosen, lacking = [], {}
    for observation in observations:
        stated = _stated(observation)
        taken = drop or (None if observation.fidelity == "measured" else "area-mean")
        key = DROPS[taken] if taken and stated else _FITTED
        values = _only(observation.values, key)
        if stated and _FITTED not in values:
            lacking[observation.case] = f"Its drop is not used: it has no {taken} drop."
        if values:
            uncertainty = _only(observation.uncertainty, key)
            chosen.append(replace(observation, values=values, uncertainty=uncertainty, drop=taken))
    return chosen, lacking


def _only(numbers: dict[str, float], key: str) -> dict[str, float]:
    others = {name: number for name, number in numbers.items() if name not in DROPS.values()}
    return others | ({_FITTED: numbers[key]} if key in numbers else {})
