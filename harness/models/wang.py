"""Wang's pressure drop in five parts, with the distance and turns that the gas travels."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from harness.design.geometry import Geometry
from harness.design.point import Design
from harness.models.base import Constant, Constants, Estimate, Model, fixed, published_family

# Of the way down the cone: 400 steps and their middles, crowded toward the end, where the
# stream thins to nothing.
_ALONG = 1 - np.linspace(1, 0, 801) ** 2
_DESCENTS = np.diff(_ALONG[::2])


@dataclass(frozen=True)
class Spiral:
    """A stretch of the outer vortex. `head` is the integral of (v^2/2) dL/D_s along it."""

    length: float
    turns: float
    head: float


def barrel_spiral(geometry: Geometry, flow_rate: float, swirl: float) -> Spiral:
    """v_t = U and v_z = Q/(pi (R^2 - ro^2)); the stream carries Q. SI. Source: Wang (2004).

    >>> shape = Geometry(((0, 0.5), (1, 0.5), (4, 0.125)), 0.5, 0.625, 0.015, 0.5, 0.25)
    >>> round(barrel_spiral(shape, 2.0, 16.0).length, 1)
    4.8
    """
    axial = flow_rate / (math.pi * (geometry.radius**2 - geometry.outlet_radius**2))
    speed = math.hypot(swirl, axial)
    length = speed * geometry.barrel_height / axial
    stream = math.sqrt(4 * flow_rate / (math.pi * speed))
    return Spiral(length, length / (math.pi * geometry.diameter), speed**2 / 2 * length / stream)


@lru_cache(maxsize=4096)
def cone_spiral(geometry: Geometry, flow_rate: float, swirl: float) -> Spiral:
    """Down to where the wall radius r meets ro, or to the dust outlet. SI. Source: Wang (2004).

    v_t = U R/r, v_z = Q/(pi (R - ro)(r + ro)), v_r = v_z tan(theta); the stream carries
    Q (r - ro)/(R - ro). Written in r, this holds for curved cones too.

    >>> shape = Geometry(((0, 0.5), (1, 0.5), (4, 0.125)), 0.5, 0.625, 0.015, 0.5, 0.25)
    >>> round(cone_spiral(shape, 2.0, 16.0).length, 1)
    10.8
    """
    body, core = geometry.radius, geometry.outlet_radius
    top, end = geometry.barrel_height, geometry.depth_where_wall_meets(core)
    if end <= top:
        return Spiral(0.0, 0.0, 0.0)
    wall_depths, wall_radii = zip(*geometry.wall, strict=True)
    radii = np.interp(top + (end - top) * _ALONG, wall_depths, wall_radii)
    radius, descents = radii[1::2], (end - top) * _DESCENTS
    axial = flow_rate / (math.pi * (body - core)) / (radius + core)
    inward = axial * (radii[2::2] - radii[:-2:2]) / descents
    speed = np.sqrt(axial**2 + inward**2 + (swirl * body / radius) ** 2)
    steps = descents * speed / axial
    stream = np.sqrt(4 * flow_rate / (math.pi * (body - core)) * (radius - core) / speed)
    length = float(steps.sum())
    return Spiral(
        length, length / (math.pi * (body + core)), float(speed**2 @ (steps / stream)) / 2
    )


def _estimate(design: Design, constants: Constants) -> Estimate:
    """Entry VP_in, kinetic VP_in - VP_out, friction, rotation rho U^2 (R/ro - 1), exit 1.8 VP_out."""
    geometry, density = design.geometry, design.gas.density
    swirl = design.inlet_velocity * (math.cos(geometry.vanes.angle) if geometry.vanes else 1.0)
    barrel, cone = (
        spiral(geometry, design.flow_rate, swirl) for spiral in (barrel_spiral, cone_spiral)
    )
    inlet, outlet = design.inlet_velocity_pressure, design.outlet_velocity_pressure
    parts = {
        "entry_pa": inlet,
        "kinetic_pa": inlet - outlet,
        "barrel_friction_pa": constants["friction_factor"] * density * barrel.head,
        "cone_friction_pa": constants["friction_factor"] * density * cone.head,
        "rotation_pa": density * swirl**2 * (geometry.radius / geometry.outlet_radius - 1),
        "exit_pa": constants["exit_coefficient"] * outlet,
    }
    travel = {
        "barrel_travel_m": barrel.length,
        "cone_travel_m": cone.length,
        "turns": barrel.turns + cone.turns,
    }
    return Estimate(sum(parts.values()), details=parts | travel)


def _friction_factor(design: Design) -> float:
    """Half the Moody factor."""
    return 0.012 if published_family(design.geometry, ["1d2d"]) else 0.011


MODELS = (
    Model(
        "wang",
        "pressure_drop_pa",
        _estimate,
        (
            Constant("friction_factor", _friction_factor),
            fixed("exit_coefficient", 1.8, "De/D"),
        ),
        source="Wang 2004",
        vanes="entry loss on the passage velocity; swirl is its tangential part",
        valid={"inlet velocity": (4, 20), "De/D": (0.5, 0.625)},
    ),
)
