"""The [optimise] section: what to minimise, within which limits, by varying what."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from harness.spec.document import Document, describe, key_of_stage, stage_of_key
from harness.spec.fields import Problem, number, suggest
from harness.spec.search_limits import RESULTS, Limit, read_limits
from harness.spec.search_ranges import Variable, read_variables
from postproc.errors import InputError

MOST_SOLVES = 500
_DEFAULTS = {"limits": {}, "solves": 24, "seed": 1}
_KEYS = ("minimise", "vary", "stage", *_DEFAULTS)


@dataclass(frozen=True)
class Goal:
    """`minimise` has one or two names of results, such as d50_um.

    Results are of all the stages in series. Limits on dimensions are on the stage at `index`.
    """

    minimise: tuple[str, ...]
    variables: tuple[Variable, ...]
    limits: tuple[Limit, ...]
    design_rules: bool
    whole_band: bool
    solves: int
    seed: int
    index: int = 0

    @property
    def result_limits(self) -> list[Limit]:
        return [limit for limit in self.limits if limit.is_on_result]

    def is_held_whole(self, quantity: str) -> bool:
        """Whether the search goes by the top of this result's band."""
        return self.whole_band and any(limit.quantity == quantity for limit in self.limits)

    @property
    def quantities(self) -> list[str]:
        """The results that are minimised or limited."""
        limited = (limit.quantity for limit in self.result_limits)
        return list(dict.fromkeys([*self.minimise, *limited]))


def read_goal(document: Document, path: Path) -> Goal:
    if "optimise" not in document:
        raise InputError(
            f"{path}: has no [optimise] section. `cyclone init optimise` writes a spec with one."
        )
    try:
        return _goal(document)
    except Problem as problem:
        raise InputError(f"{path}: {describe(document, problem.key)}: {problem.reason}") from None


def _goal(document: Document) -> Goal:
    if not isinstance(document["optimise"], dict):
        raise Problem("optimise", "must be a section, [optimise]")
    if "sweep" in document:
        raise Problem(
            "sweep", "has no meaning beside [optimise], which chooses the cases; remove it"
        )
    section = _DEFAULTS | document["optimise"]
    for key in section:
        if key not in _KEYS:
            raise Problem(f"optimise.{key}", f"unknown key; {suggest(key, _KEYS)}")
    objectives, variables = (
        _objectives(section.get("minimise")),
        read_variables(section.get("vary")),
    )
    index = _stage_index(document, section, variables)
    if "stage" in section:
        variables = tuple(replace(v, key=key_of_stage(v.key, index)) for v in variables)
    return Goal(
        objectives,
        variables,
        *read_limits(section["limits"]),
        _whole(section, "solves", MOST_SOLVES),
        _whole(section, "seed", 2**32),
        index,
    )


def _stage_index(
    document: Document, section: dict[str, Any], variables: tuple[Variable, ...]
) -> int:
    """As chosen, or else of the first stage that is varied."""
    later = document.get("stage")
    count = 1 + (len(later) if isinstance(later, list) else 0)
    varied = [stage_of_key(v.key)[0] for v in variables if v.key.startswith(("cyclone.", "stage."))]
    if max(varied, default=0) >= count:
        raise Problem(
            "optimise.vary",
            f"names a stage that is not there; the spec has {count}, and its first [[stage]] is stage.0",
        )
    if "stage" not in section:
        return min(varied, default=0)
    if not 1 <= (stage := _whole(section, "stage", 100)) <= count:
        raise Problem("optimise.stage", f"must be from 1 to {count}, the number of stages")
    if stage > 1 and 0 in varied and stage - 1 in varied:
        raise Problem("optimise.vary", "names this stage both as cyclone and as stage; keep to one")
    return stage - 1


def _whole(section: dict[str, Any], key: str, most: int) -> int:
    try:
        return int(number(0, most, whole=True).func(section[key]))  # type: ignore[call-arg]
    except ValueError as error:
        raise Problem(f"optimise.{key}", str(error)) from None


def _objectives(given: Any) -> tuple[str, ...]:
    listed = given if isinstance(given, list) else [given]
    names = [str(name).strip().lower().replace(" ", "_").replace("-", "_") for name in listed]
    if given is None or len(names) not in (1, 2) or len(set(names)) < len(names):
        raise Problem(
            "optimise.minimise", f"must be one of {', '.join(RESULTS)}, or a list of two of them"
        )
    for name in names:
        if name not in RESULTS:
            raise Problem("optimise.minimise", f"not known; {suggest(name, RESULTS)}")
    return tuple(RESULTS[name] for name in names)
