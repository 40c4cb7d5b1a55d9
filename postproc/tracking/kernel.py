"""The compiled particle integrator. Positions are radius and depth; see docs/tracking.md."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.random import Generator
from numpy.typing import NDArray

from postproc.field import Array

# numba freezes constants into its cache, and renews that only when this file changes. So all that
# the compiled code reads is defined here.
STREAM, SWIRL, RADIAL_RMS, TANGENTIAL_RMS, AXIAL_RMS, PLANAR_TIME, AXIAL_TIME = range(7)
UNDECIDED, COLLECTED, ESCAPED = range(3)
_FREE, _DUST_WALL, _OTHER_WALL, _OUTLET = range(4)

# Radius and depth, or a velocity outward and downward.
_Pair = tuple[float, float]
# A cell's row and column, the shares of the way down and out across it, its height and its width.
_Place = tuple[int, int, float, float, float, float]
# The vortex finder's inner and outer radius at the roof, its depth, and their growth with depth.
_Finder = tuple[float, float, float, float]
# Stokes time, Reynolds number per unit slip, gas over particle density, and gravity.
_Particle = tuple[float, float, float, float]
# Outward and downward velocity, angular momentum per unit mass, and speed through the gas.
_Motion = tuple[float, float, float, float]
# The radial, tangential and axial fluctuations, each over its rms.
_Eddy = tuple[float, float, float]

_inline = njit(inline="always", fastmath=True, error_model="numpy")


class Carrier(NamedTuple):
    """`table` is indexed by depth, radius and the constants above.

    `walls` has the wall radius at the top and at the bottom of each row of cells.
    """

    radii: Array
    depths: Array
    table: Array
    walls: Array
    finder_radius: float
    finder_outer_radius: float
    finder_depth: float
    time_step: float
    finder_slope: float = 0.0


def _compiled(function: Callable[..., NDArray[np.int8]]) -> Any:
    options = {"nogil": True, "fastmath": True, "error_model": "numpy"}
    try:
        return njit(cache=True, **options)(function)
    except RuntimeError:  # no folder can be written, so each process compiles it afresh
        return njit(**options)(function)


@_inline
def _interval(lines: Array, position: float, guess: int) -> int:
    while guess > 0 and position < lines[guess]:
        guess -= 1
    while guess < len(lines) - 2 and position > lines[guess + 1]:
        guess += 1
    return guess


@_inline
def _bilinear(
    table: Array, j: int, i: int, down: float, out: float, name: int
) -> tuple[float, float, float]:
    """The value in a cell, and its changes across the cell outward and downward."""
    corner = table[j, i, name]
    outward, downward = table[j, i + 1, name] - corner, table[j + 1, i, name] - corner
    twist = table[j + 1, i + 1, name] - corner - outward - downward
    outward += twist * down
    return corner + outward * out + downward * down, outward, downward + twist * out


@_inline
def _gas_velocity(
    radii: Array, depths: Array, table: Array, j: int, i: int, r: float, z: float
) -> _Pair:
    """Outward and downward. The stream function is bilinear in r^2, as it is near the axis."""
    ring, height = radii[i + 1] ** 2 - radii[i] ** 2, depths[j + 1] - depths[j]
    down, out = (z - depths[j]) / height, (r * r - radii[i] ** 2) / ring
    _, outward, downward = _bilinear(table, j, i, down, out, STREAM)
    return downward / (2 * math.pi * r * height), -outward / (math.pi * ring)


@_inline
def _wall_radius(depths: Array, walls: Array, j: int, z: float) -> float:
    return walls[j, 0] + (walls[j, 1] - walls[j, 0]) * (z - depths[j]) / (depths[j + 1] - depths[j])


@_inline
def _obstacle(
    depths: Array,
    walls: Array,
    finder: _Finder,
    j: int,
    r0: float,
    z0: float,
    r: float,
    z: float,
) -> int:
    """What a move from (r0, z0) to (r, z) runs into."""
    inner, outer, lip, slope = finder
    if z < lip:
        # The radii that the two places would have beside a straight finder.
        before, after = r0 - slope * max(z0, 0.0), r - slope * max(z, 0.0)
        crosses = z0 < lip and (before <= inner) != (after <= inner)
        if crosses or inner < after < outer:
            return _OTHER_WALL
        if z < 0:
            return _OUTLET if r <= inner else _OTHER_WALL
    if z > depths[-1] or r > _wall_radius(depths, walls, _interval(depths, z, j), z):
        return _DUST_WALL
    return _FREE


@_inline
def _renewal(eddy_time: float, dt: float) -> tuple[float, float, float]:
    """Weights of the old fluctuation, the noise and the drift. Diffusivity is exact for any dt."""
    keep = (2 * eddy_time - dt) / (2 * eddy_time + dt)
    return keep, math.sqrt(1 - keep * keep), dt * (1 + keep) / 2


@_inline
def _place(radii: Array, depths: Array, j: int, i: int, r: float, z: float) -> _Place:
    i, j = _interval(radii, r, i), _interval(depths, z, j)
    width, height = radii[i + 1] - radii[i], depths[j + 1] - depths[j]
    return j, i, (z - depths[j]) / height, (r - radii[i]) / width, height, width


@_inline
def _with_mean_flow(
    radii: Array,
    depths: Array,
    table: Array,
    walls: Array,
    finder: _Finder,
    j: int,
    i: int,
    r: float,
    z: float,
    dt: float,
    tiny: float,
) -> tuple[bool, int, int, float, float, _Pair]:
    """By the midpoint rule, sliding along walls.

    Returns whether the particle escaped, its row, column, radius and depth, and the gas's velocity.
    """
    i, j = _interval(radii, r, i), _interval(depths, z, j)
    u_r, u_z = _gas_velocity(radii, depths, table, j, i, r, z)
    r1, z1 = max(r + u_r * dt / 2, tiny), z + u_z * dt / 2
    if _obstacle(depths, walls, finder, j, r, z, r1, z1) == _FREE:
        i, j = _interval(radii, r1, i), _interval(depths, z1, j)
        u_r, u_z = _gas_velocity(radii, depths, table, j, i, r1, z1)
    r1, z1 = max(r + u_r * dt, tiny), z + u_z * dt
    hit = _obstacle(depths, walls, finder, j, r, z, r1, z1)
    if hit == _FREE:
        r, z = r1, z1
    elif hit == _DUST_WALL and z1 < depths[-1]:
        r1 = min(r1, _wall_radius(depths, walls, _interval(depths, z1, j), z1) - tiny)
        if r1 > r - radii[1] * 4:
            r, z = r1, z1
    elif hit != _OUTLET:
        along = r + finder[3] * (z1 - z)
        if along != r and _obstacle(depths, walls, finder, j, r, z, along, z1) == _FREE:
            r, z = along, z1
        elif _obstacle(depths, walls, finder, j, r, z, r, z1) == _FREE:
            z = z1
        elif _obstacle(depths, walls, finder, j, r, z, r1, z) == _FREE:
            r = r1
    return hit == _OUTLET, j, i, r, z, (u_r, u_z)


@_inline
def _through_gas(
    particle: _Particle,
    motion: _Motion,
    gas: _Pair,
    u_t: float,
    is_first: bool,
    r: float,
    z: float,
    dt: float,
    tiny: float,
) -> tuple[float, float, _Motion]:
    """Where the particle's own drift leads. Drag is integrated exactly, so any size is stable."""
    stokes_time, reynolds_per_slip, density_ratio, gravity = particle
    (v_r, v_z, momentum, slip), (u_r, u_z) = motion, gas
    lag = 0.0 if is_first else momentum / r - u_t
    reynolds = reynolds_per_slip * slip
    tau = stokes_time / (1 + 0.15 * reynolds**0.687) if reynolds > 1e-3 else stokes_time
    decay = math.exp(-dt / tau) if dt < 30 * tau else 0.0
    memory = tau * (1 - decay)
    v_t = u_t + lag * memory / dt
    drift_r = tau * (v_t * v_t - density_ratio * u_t * u_t) / r
    drift_z = tau * gravity * (1 - density_ratio)
    excess_r, excess_z = v_r - u_r - drift_r, v_z - u_z - drift_z
    r1 = max(r + drift_r * dt + excess_r * memory, tiny)
    z1 = z + drift_z * dt + excess_z * memory
    v_r, v_z = u_r + drift_r + excess_r * decay, u_z + drift_z + excess_z * decay
    slip = math.sqrt((v_r - u_r) ** 2 + (v_z - u_z) ** 2 + (lag * decay) ** 2)
    return r1, z1, (v_r, v_z, r * (u_t + lag * decay), slip)


@_inline
def _with_eddies(
    depths: Array,
    table: Array,
    walls: Array,
    finder: _Finder,
    place: _Place,
    eddy: _Eddy,
    random: Generator,
    r: float,
    z: float,
    dt: float,
    tiny: float,
) -> tuple[float, float, _Eddy]:
    """By a Langevin equation, bouncing off walls. The gradient terms keep tracers well mixed."""
    (j, i, down, out, height, width), (w_r, w_t, w_z) = place, eddy
    rms_r, gradient_r, _ = _bilinear(table, j, i, down, out, RADIAL_RMS)
    rms_t = _bilinear(table, j, i, down, out, TANGENTIAL_RMS)[0]
    rms_z, _, gradient_z = _bilinear(table, j, i, down, out, AXIAL_RMS)
    keep, kick, push = _renewal(_bilinear(table, j, i, down, out, PLANAR_TIME)[0], dt)
    gradient_r = gradient_r / width + (rms_r - rms_t) / r
    gradient_z /= height
    w_r = keep * w_r + kick * random.standard_normal() + push * gradient_r
    w_t = keep * w_t + kick * random.standard_normal()
    keep, kick, push = _renewal(_bilinear(table, j, i, down, out, AXIAL_TIME)[0], dt)
    w_z = keep * w_z + kick * random.standard_normal() + push * gradient_z
    # Half of each step's change in rms is felt on the way.
    x = r + w_r * dt * (rms_r + gradient_r * rms_r * w_r * dt / 2)
    y = w_t * dt * rms_t
    r1 = max(math.sqrt(x * x + y * y), tiny)
    z1 = z + w_z * dt * (rms_z + gradient_z * rms_z * w_z * dt / 2)
    if _obstacle(depths, walls, finder, j, r, z, r1, z1) != _FREE:
        return r, z, (-w_r, -w_t, -w_z)
    return r1, z1, ((w_r * x + w_t * y) / r1, (w_t * x - w_r * y) / r1, w_z)


# Nothing is allocated here, and counting references to the arrays would take a third of the time.
@njit(_nrt=False, fastmath=True, error_model="numpy")
def _follow(
    carrier: Carrier,
    particle: _Particle,
    turbulent: bool,
    r: float,
    z: float,
    steps: int,
    random: Generator,
    paths: Array,
    row: int,
) -> tuple[int, float, float]:
    """One particle's fate and last position. Each step is three moves."""
    radii, depths, table, walls = carrier.radii, carrier.depths, carrier.table, carrier.walls
    finder = (
        carrier.finder_radius,
        carrier.finder_outer_radius,
        carrier.finder_depth,
        carrier.finder_slope,
    )
    dt, tiny, has_inertia = carrier.time_step, 1e-6 * radii[1], particle[0] > 0
    i, j = _interval(radii, r, 0), _interval(depths, z, 0)
    v_r, v_z = _gas_velocity(radii, depths, table, j, i, r, z)
    motion, azimuth = (v_r, v_z, 0.0, 0.0), 0.0
    eddy = random.standard_normal(), random.standard_normal(), random.standard_normal()
    for step in range(steps):
        escaped, j, i, r, z, gas = _with_mean_flow(
            radii, depths, table, walls, finder, j, i, r, z, dt, tiny
        )
        if escaped:
            return ESCAPED, r, z
        place = _place(radii, depths, j, i, r, z)
        j, i, down, out, _, _ = place
        swirl = _bilinear(table, j, i, down, out, SWIRL)[0]
        if len(paths):
            azimuth += swirl / r * dt
            paths[row, step, 0], paths[row, step, 1], paths[row, step, 2] = r, z, azimuth
        if has_inertia:
            r1, z1, motion = _through_gas(particle, motion, gas, swirl, step == 0, r, z, dt, tiny)
            hit = _obstacle(depths, walls, finder, j, r, z, r1, z1)
            if hit == _DUST_WALL:
                return COLLECTED, r, z
            if hit == _FREE:
                r, z = r1, z1
        if turbulent:
            r, z, eddy = _with_eddies(
                depths, table, walls, finder, place, eddy, random, r, z, dt, tiny
            )
    return UNDECIDED, r, z


@_compiled
def advance(
    carrier: Carrier,
    positions: Array,
    stokes_time: float,
    reynolds_per_slip: float,
    density_ratio: float,
    gravity: float,
    steps: int,
    random: Generator,
    paths: Array,
) -> NDArray[np.int8]:
    """Moves each (radius, depth) row of `positions` in place and returns its fate.

    `density_ratio` is gas over particle. A `stokes_time` of zero makes tracers. Unless it is
    empty, `paths` takes each particle's radius, depth and azimuth at every step.
    """
    particle = (stokes_time, reynolds_per_slip, density_ratio, gravity)
    turbulent = carrier.table[:, :, RADIAL_RMS].max() > 0
    fates = np.zeros(len(positions), dtype=np.int8)
    for row in range(len(positions)):
        r, z = positions[row, 0], positions[row, 1]
        fates[row], positions[row, 0], positions[row, 1] = _follow(
            carrier, particle, turbulent, r, z, steps, random, paths, row
        )
    return fates
