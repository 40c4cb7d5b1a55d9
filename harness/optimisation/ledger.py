"""What a folder remembers of its searches: the batches chosen, and the cases that are there."""

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from harness.campaign.identity import flow_name, result_name
from harness.design.stages import solved_stages
from harness.files import read_versioned, write_versioned
from harness.optimisation.locating import number_in
from harness.optimisation.space import Point, Space
from harness.prediction.fan import listed_losses
from harness.results.store import read_design
from postproc.errors import InputError

FORMAT_VERSION = 1
LEDGER = "search.json"
MOST_FOUND = 1000
_FARTHEST = 0.25  # share of a range: a case farther outside it says little about the inside


class Ledger:
    """Each problem has its own batches, so that going back to an earlier spec repeats nothing."""

    def __init__(self, output: Path, space: Space) -> None:
        self._path, self._space, self._problem = output / LEDGER, space, _digest(space)
        self._searches = {}
        try:
            if self._path.is_file():
                self._searches = read_versioned(self._path, "search", FORMAT_VERSION)["searches"]
            self.batches: list[list[Point]] = [
                [tuple(float(case[v.key]) for v in space.variables) for case in batch]
                for batch in self._searches.get(self._problem, [])
            ]
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(
                f"{self._path}: damaged. Restore it, or delete it to start a search that uses the solved cases."
            ) from None

    @property
    def points(self) -> list[Point]:
        return [point for batch in self.batches for point in batch]

    def add(self, batch: list[Point]) -> None:
        """Before it is solved, so that a killed search carries on with the same cases."""
        self.batches.append(batch)
        keys = [variable.key for variable in self._space.variables]
        self._searches[self._problem] = [
            [dict(zip(keys, point, strict=True)) for point in chosen] for chosen in self.batches
        ]
        write_versioned(self._path, "search", FORMAT_VERSION, {"searches": self._searches})


def _digest(space: Space) -> str:
    """Of all but `solves`. Two probes tell specs apart that agree only at the start."""
    names = list(map(result_name, solved_stages(space.start_design)))
    for share in (0.37, 0.63):
        with suppress(InputError):
            probe = space.design(space.point_at([share] * len(space.variables)))
            names += map(result_name, solved_stages(probe))
    goal = space.goal
    content = [
        names,
        sorted(goal.minimise),
        sorted(json.dumps(asdict(variable)) for variable in goal.variables),
        sorted((k.quantity, f"{k.bound:.9g}", k.is_upper, k.relative) for k in goal.limits),
        goal.seed,
        *filter(
            None,
            [
                goal.whole_band,
                space.prior.emission_unit,
                goal.index,
                listed_losses(space.start_design),
            ],
        ),
    ]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:10]


def solved_points(output: Path, space: Space) -> list[Point]:
    """Of the folder's cases, those whose flow the spec gives again at some point near its ranges."""
    found: dict[Point, None] = {}
    for file in sorted(output.glob("cases/*/result-*.h5")):
        with suppress(InputError):
            design = read_design(file)
            numbers = [number_in(design, v, space.document) for v in space.variables]
            point = tuple(number for number in numbers if number is not None)
            if (
                len(point) == len(numbers)
                and abs(space.shares([point]) - 0.5).max() <= 0.5 + _FARTHEST
                and flow_name(space.design(point)) == file.parent.name
                and space.expected(point) is not None
            ):
                found[point] = None
    return list(found)[:MOST_FOUND]
