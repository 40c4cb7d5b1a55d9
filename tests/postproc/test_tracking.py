from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from postproc.errors import NotMeasurable
from postproc.tracking.carrier import NEUTRAL_SWIRL_RATIO, build_carrier, precession_factor
from postproc.tracking.grade import GradeCurve
from postproc.tracking.kernel import STREAM
from postproc.tracking.particles import Suspension, inlet_positions, move
from tests.vortices import CONE, CYLINDER, meridian_of, rankine

AIR = Suspension(2700.0, 1.2, 1.8e-5, 66e-9, gravity=0.0)


def swirling(outline, **formulas):
    meridian = meridian_of(outline, tangential=lambda r, z: rankine(r, 0.7), **formulas)
    return build_carrier(meridian, 0.05)


@pytest.mark.parametrize("diameter", [0.05e-6, 0.5e-6, 2e-6, 8e-6])
def test_particles_settle_on_the_exact_equilibrium_orbit(diameter):
    """A line sink in a vortex: inward drag balances the centrifugal force at one radius."""

    def outward_drift(radius):
        stokes = AIR.stokes_time(diameter) * (1 - 1.2 / 2700) * rankine(radius, 0.7) ** 2 / radius
        return brentq(
            lambda v: v * (1 + 0.15 * (1.2 * diameter * v / 1.8e-5) ** 0.687) - stokes, 0, stokes
        )

    orbit = 0.07
    sink = 2 * np.pi * orbit * outward_drift(orbit)
    carrier = swirling(CYLINDER)
    carrier.table[:, :, STREAM] = -sink * carrier.depths[:, None]
    # For the smallest particle this step is millions of its response times.
    carrier = carrier._replace(time_step=1e-4 / outward_drift(orbit) / 4)
    positions = np.array([[0.055, 0.4], [0.09, 0.5]])
    fates = move(
        carrier, positions, diameter, AIR, 0.5 / outward_drift(orbit), np.random.default_rng(0)
    )
    assert fates.tolist() == [2, 0, 0]
    assert positions[:, 0] == pytest.approx(orbit, rel=0.005)


def test_a_particle_in_still_gas_falls_at_its_terminal_velocity():
    carrier = build_carrier(meridian_of(CYLINDER), 0.05)._replace(time_step=1e-3)
    carrier.table[:, :, STREAM] = 0
    positions = np.array([[0.05, 0.2]])
    # Hinds, Aerosol Technology: 1 um at unit density settles at 3.5e-5 m/s with slip.
    water = Suspension(1000.0, 1.2, 1.81e-5, 66e-9)
    move(carrier, positions, 1e-6, water, 10.0, np.random.default_rng(0))
    assert (positions[0, 1] - 0.2) / 10 == pytest.approx(3.5e-5, rel=0.01)


def test_tracers_stay_well_mixed_in_uneven_turbulence_and_a_circulating_flow():
    def stress(radius, depth):
        return (0.6 + 20 * radius) ** 2 * (1.3 + np.sin(12 * depth))

    carrier = swirling(
        CONE,
        axial=lambda r, z: 6 * np.cos(np.pi * r / CONE.wall_radius(z)),
        radial_stress=stress,
        tangential_stress=lambda r, z: 1.8 * stress(r, z),
        axial_stress=stress,
        dissipation=lambda r, z: 300.0,
    )
    # Closed: the gas circulates below the vortex finder and none passes through.
    carrier.table[:, :, STREAM] *= np.clip((carrier.depths[:, None] - 0.11) / 0.1, 0, 1)
    random = np.random.default_rng(2)
    positions = np.column_stack(
        [0.1 * np.sqrt(random.random(60_000)), 0.95 * random.random(60_000)]
    )
    in_metal = (positions[:, 1] < 0.1) & (np.abs(positions[:, 0] - 0.0515) < 0.0015)
    positions = positions[CONE.holds_gas(*positions.T) & ~in_metal]

    def counts():
        across = (positions[:, 0] / CONE.wall_radius(positions[:, 1])) ** 2
        return np.concatenate(
            [
                np.histogram(across, [0, 0.05, 0.2, 0.5, 0.8, 0.95, 1])[0],
                np.histogram(positions[:, 1], 8, (0, 0.95))[0],
            ]
        )

    before, start = counts(), positions.copy()
    fates = move(carrier, positions, 0.0, AIR, 0.5, random)
    assert fates.tolist() == [len(positions), 0, 0]
    assert np.median(np.abs(positions - start)[:, 0]) > 0.015
    assert counts() / before == pytest.approx(1, abs=0.08)


def test_tracers_spread_at_the_rate_that_taylor_gives():
    even = {f"{name}_stress": lambda r, z: 1.0 for name in ("radial", "tangential", "axial")}
    carrier = build_carrier(meridian_of(CYLINDER, dissipation=lambda r, z: 90.0, **even), 0.05)
    carrier.table[:, :, STREAM] = 0
    positions = np.tile([0.03, 0.45], (20_000, 1))
    move(carrier, positions, 0.0, AIR, 0.02, np.random.default_rng(3))
    eddy_time, time = 0.3 * 1.5 / 90, np.ceil(0.02 / carrier.time_step) * carrier.time_step
    variance = 2 * eddy_time * (time - eddy_time * (1 - np.exp(-time / eddy_time)))
    assert positions[:, 1].var() == pytest.approx(variance, rel=0.05)


@pytest.mark.parametrize(("ratio", "factor"), [(0.1, 0.25), (0.8, 0.64), (1.0, 1.0), (3.0, 2.25)])
def test_dispersion_goes_as_the_swirl_ratio_squared_within_limits(ratio, factor):
    outlet_velocity = 0.05 / (np.pi * CYLINDER.finder_radius**2)
    swirl = ratio * NEUTRAL_SWIRL_RATIO * outlet_velocity
    meridian = meridian_of(CYLINDER, tangential=lambda r, z: swirl)
    assert precession_factor(meridian, 0.05) == pytest.approx(factor)


def sampled_curve(seed, d50=2e-6, slope=1.4):
    sizes = 2.1e-6 * np.array([0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 1.9, 2.5, 3.5, 6])
    collected = np.random.default_rng(seed).binomial(
        1000, norm.cdf(np.log(sizes / d50) / np.log(slope))
    )
    return GradeCurve(sizes, 0.0 * collected, 1.0 * collected, 1000.0 - collected)


def test_cut_size_slope_and_sampling_error_of_a_known_curve():
    curves = [sampled_curve(seed) for seed in range(100)]
    assert np.mean([curve.d50 for curve in curves]) == pytest.approx(2e-6, rel=0.003)
    assert np.mean([curve.slope for curve in curves]) == pytest.approx(1.4, rel=0.02)
    assert 88 <= sum(abs(c.d50 - 2e-6) < c.d50_sampling_error for c in curves) <= 99


def test_a_curve_that_never_reaches_half_has_no_cut_size():
    curve = sampled_curve(0)
    with pytest.raises(NotMeasurable, match="does not pass 50%"):
        _ = replace(curve, escaped=curve.escaped + 2000).d50


@pytest.mark.parametrize("lip", [0.03, 0.065])
def test_the_gas_follows_a_tapered_vortex_finder_and_never_crosses_its_wall(lip):
    outline = replace(CYLINDER, finder_lip_radius=lip)
    carrier = swirling(outline)._replace(time_step=2e-5)
    shares = np.array([0.2, 0.5, 0.8])
    inside = np.column_stack([lip * shares, np.full(3, 0.099)])
    paths = np.full((6, 15_000, 3), np.nan)
    positions = np.vstack([inside, inlet_positions(outline, 3)])
    fates = move(carrier, positions, 0.0, AIR, 0.299, np.random.default_rng(0), paths)
    assert fates.tolist() == [0, 0, 6]
    # An even flow up a cone keeps to its share of the radius.
    assert positions[:3, 0] == pytest.approx(0.05 * shares, rel=0.02)
    radius, depth, _ = paths[np.isfinite(paths[..., 0])].T
    bore, hub = outline.finder_radii(depth)
    assert not np.any((depth < 0.1) & (radius > bore) & (radius < hub))
