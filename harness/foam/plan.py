"""Everything that is decided about a case before it is written."""

import math
from dataclasses import dataclass, replace

from harness.design.point import Design
from harness.foam.inlet import InletClosure, inlet_closure
from harness.foam.installation import Dialect
from harness.foam.mixing import Eddies, mixing_statement, sustained_eddies
from harness.foam.schedule import PACES, Schedule, plan_schedule, stable_time_step
from harness.foam.seed import Donor
from harness.foam.walls import Walls, plan_walls
from harness.meshing.body import cells_around
from harness.meshing.wedge import REFINEMENT, WEDGE_ANGLE, Wedge, build_wedge

# Of the step that the core's turning allows. In 3-D the swirl crosses cells, and LES must follow its eddies.
STEP_SHARES = {"3d": 0.72, "WALE": 0.6}
MOST_CELLS_AROUND_AT_FULL_STEP = 48


@dataclass(frozen=True)
class CasePlan:
    """A 3-D mesh is swept from `wedge`, so every case has one."""

    design: Design
    wedge: Wedge
    inlet: InletClosure
    schedule: Schedule
    donor: Donor | None = None
    dialect: Dialect = Dialect()  # noqa: RUF009 - it is frozen

    @property
    def is_3d(self) -> bool:
        return self.design.cfd.fidelity == "3d"

    @property
    def cells_around(self) -> int:
        return (
            cells_around(self.design.geometry, REFINEMENT[self.design.cfd.resolution])
            if self.is_3d
            else 1
        )

    @property
    def is_sector(self) -> bool:
        return self.is_3d and self.design.cfd.domain == "sector"

    @property
    def copies(self) -> int:
        """How many of the mesh make up the circle."""
        if not self.is_3d:
            return round(2 * math.pi / WEDGE_ANGLE)
        vanes = self.design.geometry.vanes
        return vanes.count if vanes and self.is_sector else 1

    @property
    def turbulence_fields(self) -> tuple[str, ...]:
        return {"WALE": (), "kEpsilon": ("k", "epsilon")}.get(
            self.design.cfd.turbulence_model, ("R", "epsilon")
        )

    @property
    def inlet_rise(self) -> tuple[float, float]:
        """The static and total pressure to add to the inlet patch's. A 3-D case needs none."""
        return (0.0, 0.0) if self.is_3d else (self.inlet.static_rise, self.inlet.total_rise)

    @property
    def mixing(self) -> dict[str, Eddies]:
        """A 3-D flow mixes by itself, and an eddy-viscosity model mixes too much as it is."""
        if self.is_3d or "R" not in self.turbulence_fields:
            return {}
        return sustained_eddies(self.design, self.inlet.swirl)

    @property
    def walls(self) -> Walls:
        return plan_walls(self.design, self.inlet.swirl)

    @property
    def closures(self) -> dict[str, str]:
        """In words, for the result."""
        mixing = {"mixing": mixing_statement()} if self.mixing else {}
        return ({} if self.is_3d else self.inlet.statements | mixing) | self.walls.statements

    @property
    def expected_seconds(self) -> float:
        cells = self.wedge.cell_count * (
            0.85 * self.cells_around / self.copies if self.is_3d else 1
        )
        return (
            PACES[self.design.cfd.fidelity].seconds_per_cell_step
            * cells
            * self.schedule.extended().end_step
        )

    def warm(self, donor: Donor) -> "CasePlan":
        if self.is_3d:
            return replace(self, donor=donor)
        return replace(
            self, donor=donor, schedule=plan_schedule(self.design, self.schedule.time_step, lead=0)
        )

    def unattended(self) -> "CasePlan":
        """Long enough to converge from a cold start with nothing watching it."""
        lead = PACES[self.design.cfd.fidelity].unattended
        return replace(
            self, schedule=plan_schedule(self.design, self.schedule.time_step, lead=lead)
        )


def plan_case(design: Design) -> CasePlan:
    """Up to the first window that could show convergence."""
    cfd = design.cfd
    wedge = build_wedge(design.geometry, cfd.resolution, cfd.fidelity)
    inlet, refinement = inlet_closure(design), REFINEMENT[cfd.resolution]
    share = STEP_SHARES.get(cfd.turbulence_model) or STEP_SHARES.get(cfd.fidelity, 1.0)
    if cfd.fidelity == "3d":
        # Many vanes make narrow cells, which the swirl crosses sooner.
        around = cells_around(design.geometry, refinement) / refinement
        share *= min(1.0, MOST_CELLS_AROUND_AT_FULL_STEP / around)
    time_step = float(f"{share * stable_time_step(design, inlet.swirl) / refinement:.3g}")
    return CasePlan(
        design, wedge, inlet, plan_schedule(design, time_step, lead=PACES[cfd.fidelity].spin_up)
    )


def starting_design(design: Design) -> Design:
    """The axisymmetric case that a 3-D one starts from."""
    return replace(
        design,
        cfd=replace(
            design.cfd,
            fidelity="axisymmetric",
            domain="full",
            resolution="medium",
            turbulence_model="SSG",
            ranks=1,
        ),
    )
