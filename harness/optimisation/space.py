"""The designs that a search can choose among."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from harness.calibration.record import Calibration
from harness.design.point import Design, stages_of
from harness.models.base import NotApplicable
from harness.models.design_rules import MOST_PRESSURE_DROP, rule_warnings, saltation_ratio
from harness.optimisation.locating import number_in
from harness.optimisation.prior import Prior
from harness.results.error_band import why_not_validated
from harness.spec.building import Impossible, design_at, table_reader
from harness.spec.document import Document, Settings
from harness.spec.emission import Emission
from harness.spec.optimise import read_goal
from harness.spec.search_limits import LENGTHS, Limit
from postproc.errors import InputError
from postproc.field import Array
from postproc.warning_codes.models import DESIGN_RULE
from postproc.warning_codes.stored import code_of

Point = tuple[float, ...]  # each variable's number, in its own unit
# Shares are drawn this far beyond each bound and then clipped, so that many land on it.
OVERHANG = 0.12
_POOL = 512
_DROP_RULE = Limit(
    "pressure_drop_pa", MOST_PRESSURE_DROP, True, "pressure_drop at most 2490 Pa (a design rule)"
)


def limited_value(design: Design, limit: Limit) -> float | None:
    """Of a limit that needs no solution, for one stage."""
    if limit.quantity == "saltation_ratio":
        return saltation_ratio(design)
    value: float | None = getattr(
        design.geometry if limit.quantity in LENGTHS else design, limit.quantity
    )
    return value and value / (design.geometry.diameter if limit.relative else 1.0)


class Space:
    def __init__(
        self, document: Document, path: Path, calibration: Calibration | None, text: str = ""
    ) -> None:
        goal = read_goal(document, path)
        self.goal = replace(goal, limits=goal.limits + ((_DROP_RULE,) if goal.design_rules else ()))
        self.document, self.path, self.variables = document, path, goal.variables
        self._build = partial(
            design_at,
            document,
            path=path,
            place=str(path),
            spec_text=text,
            read_table=table_reader(path.parent),
        )
        self.start_design = self._build({})
        self.prior = Prior(self.start_design, self.goal, calibration)
        self._check_goal()
        self.start = self._starting_point()
        self._expected: dict[Point, Array | None] = {}
        self._obstacles: dict[Point, str] = {}

    def stage(self, design: Design) -> Design:
        """The one that the search acts on."""
        return stages_of(design)[self.goal.index]

    def _check_goal(self) -> None:
        dust, wanted = self.start_design.dust, self.goal.quantities
        if {"penetration", "emission"} & set(wanted) and not (dust and dust.distribution):
            raise InputError(
                f"{self.path}: [optimise]: penetration, efficiency and emission need the dust's sizes. Give [dust] an mmd and a gsd, or a file."
            )
        if (unit := self.prior.emission_unit) and Emission(1.0, unit).as_penetration(
            self.start_design
        ) == math.inf:
            raise InputError(
                f"{self.path}: [optimise]: an emission needs a dust.concentration above zero."
            )
        if (
            self.goal.whole_band
            and self.goal.solves
            and (setup := why_not_validated(self.start_design.cfd))
        ):
            raise InputError(
                f"{self.path}: optimise.limits.whole_band: this set-up of the CFD ({setup}) has no band. Remove one of the two."
            )
        if (
            self.start_design.next_stage
            and self.goal.solves
            and (setup := why_not_validated(self.start_design.cfd))
        ):
            raise InputError(
                f"{self.path}: stages in series are judged by the expected answer, and this set-up of the CFD ({setup}) has none. Use the default one."
            )
        if "d50_um" in wanted and dust is None:
            raise InputError(f"{self.path}: [optimise]: d50 needs a [dust] density. Add one.")
        for limit in self.goal.limits:
            if (
                not limit.is_on_result
                and limited_value(self.stage(self.start_design), limit) is None
            ):
                lack = (
                    "no [dust] density"
                    if limit.quantity == "saltation_ratio"
                    else "no such dimension"
                )
                raise InputError(
                    f"{self.path}: optimise.limits.{limit.quantity}: the spec has {lack}."
                )

    def _starting_point(self) -> Point:
        numbers = [number_in(self.start_design, v, self.document) for v in self.variables]
        for variable, number in zip(self.variables, numbers, strict=True):
            if number is None:
                raise InputError(
                    f"{self.path}: optimise.vary.{variable.key}: the starting design has no such number in that unit. Give the key a value in its own section, or vary another."
                )
        return tuple(number for number in numbers if number is not None)

    def point_at(self, shares: Iterable[float]) -> Point:
        return tuple(v.number_at(share) for v, share in zip(self.variables, shares, strict=True))

    def shares(self, points: Sequence[Point]) -> Array:
        rows = [[v.share_of(x) for v, x in zip(self.variables, p, strict=True)] for p in points]
        return np.array(rows).reshape(len(points), len(self.variables))

    def settings(self, point: Point) -> Settings:
        return {v.key: v.typed(number) for v, number in zip(self.variables, point, strict=True)}

    def changes(self, point: Point) -> Settings:
        """To the spec. None for the start, so that it is exactly the case that `run` solves."""
        return {} if point == self.start else self.settings(point)

    def design(self, point: Point, label: str = "") -> Design:
        """Raises InputError if it is impossible."""
        return replace(self._build(self.changes(point), number=label), swept=self.settings(point))

    def expected(self, point: Point) -> Array | None:
        """The models' logarithm of each of the goal's quantities; None if there is no such design."""
        if point not in self._expected:
            try:
                design = self._build(self.changes(point))
                self._expected[point] = np.log(self.prior.values(design))
                self._obstacles[point] = self._broken_limit(design)
            except (Impossible, NotApplicable) as error:
                self._expected[point] = None
                self._obstacles[point] = getattr(error, "reason", str(error))
        return self._expected[point]

    def obstacle(self, point: Point) -> str:
        """Why the point is impossible, or breaks a limit that needs no solution; else empty."""
        self.expected(point)
        return self._obstacles[point]

    def allows(self, point: Point) -> bool:
        within = all(v.low <= x <= v.high for v, x in zip(self.variables, point, strict=True))
        return within and not self.obstacle(point)

    def _broken_limit(self, design: Design) -> str:
        for limit in self.goal.limits:
            if not limit.is_on_result and not limit.allows(
                limited_value(self.stage(design), limit) or 0.0
            ):
                return limit.text
        rules = rule_warnings(self.stage(design), None) if self.goal.design_rules else []
        return next((rule.rstrip(".") for rule in rules if code_of(rule) == DESIGN_RULE), "")

    @cached_property
    def _sample(self) -> list[Point]:
        """Spread over the ranges, and larger where few points are allowed."""
        from scipy.stats import qmc

        engine, tried = qmc.Sobol(len(self.variables), seed=self.goal.seed), list[Point]()
        for count in (_POOL, _POOL, 2 * _POOL, 4 * _POOL):
            tried += map(self.point_at, engine.random(count) * (1 + 2 * OVERHANG) - OVERHANG)
            if sum(map(self.allows, tried)) >= _POOL / 8:
                break
        return tried

    def check_ranges(self) -> None:
        """Raises InputError if they hold no design."""
        tried = self._sample
        if not any(map(self.allows, tried)):
            reason, _ = Counter(map(self.obstacle, tried)).most_common(1)[0]
            raise InputError(
                f"{self.path}: [optimise.vary]: none of {len(tried)} designs in these ranges is possible and within the limits. The commonest obstacle: {reason}"
            )

    @cached_property
    def pool(self) -> list[Point]:
        """Allowed points, spread over the ranges. Raises InputError if there is none."""
        self.check_ranges()
        return [point for point in dict.fromkeys([*self._sample, self.start]) if self.allows(point)]
