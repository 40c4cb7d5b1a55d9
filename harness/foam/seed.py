"""The field that a case starts from: a Rankine vortex, or a solved neighbour made similar."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from harness.design.point import Design
from harness.foam.inlet import inlet_closure, turbulence
from postproc.field import Array, FlowField
from postproc.outline import Outline

EXPONENT = 0.5
CORE_PER_OUTLET_DIAMETER = 0.35
STRONG_SWIRL = 3.0  # outlet velocities, at the vortex finder's radius
# Wall friction f = a + b/sqrt(Re), matched to solved wedges. It sets only the start and the step.
FRICTION = (0.004, 0.8)
INTENSITY = 0.12
MIXING_LENGTH = 0.025  # body diameters


@dataclass(frozen=True)
class Seed:
    """One row a cell, in radial, tangential and axial components.

    `stress` is in the order xx, yy, zz, xy, yz, xz. A single row stands for a uniform field.
    """

    velocity: Array
    stress: Array
    dissipation: Array


@dataclass(frozen=True)
class Donor:
    """A solved axisymmetric case."""

    design: Design
    outline: Outline
    field: FlowField


def _finder_swirl(design: Design) -> float:
    """At the vortex finder's radius: a free vortex, less what the walls take on the way."""
    geometry, ring = design.geometry, inlet_closure(design).swirl
    narrowing = geometry.radius / geometry.throat_radius
    friction = FRICTION[0] + FRICTION[1] / math.sqrt(design.reynolds_number)
    rubbed = friction * (geometry.wall_area + geometry.annulus_area) * ring * math.sqrt(narrowing)
    return ring * narrowing / (1 + rubbed / (2 * design.flow_rate))


def seed_core_radius(design: Design) -> float:
    """A wedge's core draws in where the swirl is weak beside the outlet velocity."""
    geometry = design.geometry
    widest = CORE_PER_OUTLET_DIAMETER * (2 * geometry.throat_radius)
    if design.cfd.fidelity == "3d":
        return widest
    rising = design.flow_rate / geometry.throat_area
    drawn_in = widest * math.sqrt(_finder_swirl(design) / (STRONG_SWIRL * rising))
    # Burgers's vortex: viscosity keeps the core open against the inflow.
    height = geometry.total_height - geometry.vortex_finder_length
    inflow = design.flow_rate / (2 * math.pi * height * design.gas.kinematic_viscosity)
    return min(widest, math.hypot(drawn_in, geometry.throat_radius * math.sqrt(2.5 / inflow)))


def seed_swirl(design: Design, radius: ArrayLike) -> Array:
    core, radius = seed_core_radius(design), np.asarray(radius, dtype=float)
    falling = (design.geometry.throat_radius / np.maximum(radius, core)) ** EXPONENT
    return _finder_swirl(design) * falling * np.minimum(radius / core, 1.0)


def rankine_seed(design: Design, radius: Array) -> Seed:
    """From rest, spin-up takes many times longer. Turbulence starts near its settled level,
    which damps the waves that the start sets off."""
    wall_swirl = inlet_closure(design).swirl
    energy, dissipation = turbulence(
        INTENSITY * wall_swirl, MIXING_LENGTH * design.geometry.diameter
    )
    velocity = np.outer(seed_swirl(design, radius), [0.0, 1.0, 0.0])
    return Seed(velocity, np.array([[2 / 3 * energy] * 3 + [0.0] * 3]), np.array([dissipation]))


def _landmarks(outline: Outline, radius: Array, depth: Array) -> Array:
    """Coordinates in which the roof, the lip, the finder and the wall of any shape coincide."""
    levels = [
        -outline.pipe_height,
        0,
        outline.finder_depth,
        outline.cone_depth,
        outline.floor_depth,
    ]
    along = np.interp(depth, levels, [-1.0, 0.0, 0.5, 2.5, 2.7])
    wall = outline.wall_radius(np.minimum(depth, outline.cone_depth * (1 - 1e-9)))
    shrink = np.where(
        depth > outline.finder_depth, wall / outline.wall_radius(outline.finder_depth), 1.0
    )
    inner, outer = (edge * shrink for edge in outline.finder_radii(depth))
    across = np.minimum(radius / inner, 1.0) + 0.1 * np.clip(
        (radius - inner) / (outer - inner), 0, 1
    )
    return np.column_stack([across + np.clip((radius - outer) / (wall - outer), 0, 1), along])


def similar_seed(
    design: Design, outline: Outline, radius: Array, depth: Array, donor: Donor
) -> Seed:
    from scipy.interpolate import griddata

    field = donor.field
    stress = field.stress
    if stress is None:
        stress = np.outer(field.turbulent_energy, [2 / 3] * 3 + [0] * 3)  # type: ignore[arg-type]
    donor_radius = field.points[:, 0]
    known = _landmarks(donor.outline, donor_radius, -field.points[:, 2])
    table = np.column_stack([field.velocity, stress, field.dissipation, donor_radius])  # type: ignore[list-item]
    wanted = _landmarks(outline, radius, depth)
    values = griddata(known, table, wanted)
    outside = np.isnan(values[:, 0])
    values[outside] = griddata(known, table, wanted[outside], method="nearest")
    speed = inlet_closure(design).swirl / inlet_closure(donor.design).swirl
    velocity = values[:, :3] * design.outlet_velocity / donor.design.outlet_velocity
    velocity[:, 1] = (
        values[:, 1]
        * seed_swirl(design, np.maximum(radius, seed_core_radius(design)))
        / seed_swirl(donor.design, np.maximum(values[:, -1], seed_core_radius(donor.design)))
    )
    size = design.geometry.diameter / donor.design.geometry.diameter
    return Seed(velocity, values[:, 3:9] * speed**2, values[:, 9] * speed**3 / size)


def similarity(design: Design) -> Array:
    """Logarithms of the ratios that shape the flow. Near points make good starts for each other."""
    shape = design.geometry
    lengths = (
        2 * shape.throat_radius,
        shape.vortex_finder_length,
        shape.barrel_height,
        shape.total_height,
        shape.dust_outlet_diameter,
        shape.inlet_depth or shape.diameter,
    )
    ratios = [length / shape.diameter for length in lengths]
    ratios += [inlet_closure(design).swirl / design.outlet_velocity, design.reynolds_number]
    return np.array([2, 0.5, 0.3, 1, 0.3, 0.3, 1.5, 0.1]) * [math.log(ratio) for ratio in ratios]
