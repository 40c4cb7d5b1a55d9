import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from postproc.errors import NotMeasurable
from postproc.field import FlowField
from postproc.frame import Frame
from postproc.measurements import measure_flow
from postproc.meridian import MeridianField, azimuthal_mean
from postproc.pressure import InletState
from postproc.profiles import Profile
from postproc.series import window_statistics
from postproc.vortex import fit_vortex
from tests.vortices import CONE, CYLINDER, meridian_of, rankine, rings


def measured(frame, outline, radius, depth, azimuth, swirl):
    outward, around, up = frame.directions(azimuth)
    points = frame.origin + outward * radius[:, None] - up * depth[:, None]
    field = FlowField(points, around * swirl[:, None] + up)
    return measure_flow(azimuthal_mean(field, frame, outline, density=1.2), None, density=1.2)


@given(
    exponent=st.floats(0.3, 1.0),
    core=st.floats(0.015, 0.032),
    outline=st.sampled_from([CYLINDER, CONE]),
)
def test_exponent_of_an_analytic_vortex_on_a_wedge(exponent, core, outline):
    radius, depth = rings(outline)
    found = measured(Frame(), outline, radius, depth, 0 * radius, rankine(radius, exponent, core))
    assert found.values["vortex_exponent"] == pytest.approx(exponent, abs=0.01)
    assert found.values["core_radius_m"] == pytest.approx(core, abs=0.004)
    # The cusp falls between cell centres, at worst half a cell away.
    assert 30 * (1 - 0.0025 / core) <= found.values["peak_tangential_velocity_m_s"] <= 30


def test_exponent_from_scattered_points_about_a_tilted_axis():
    random = np.random.default_rng(1)
    radius, depth = 0.1 * np.sqrt(random.random(200_000)), 0.8 * random.random(200_000)
    azimuth = random.uniform(-np.pi, np.pi, len(radius))
    swirl = rankine(radius, 0.7) * (1 + 0.05 * np.cos(azimuth))
    found = measured(Frame((1, -2, 3), (1, 2, -0.5), -1), CONE, radius, depth, azimuth, swirl)
    assert found.values["vortex_exponent"] == pytest.approx(0.7, abs=0.01)


def test_stresses_are_turned_into_cylindrical_components():
    frame, (radius, depth) = Frame((1, -2, 3), (1, 2, -0.5), -1), rings(CYLINDER)
    directions = frame.directions(0.7 + 0 * radius)
    tensor = sum(
        size * np.einsum("ni,nj->nij", d, d) for size, d in zip((1, 2, 4), directions, strict=True)
    )
    points = frame.origin + directions[0] * radius[:, None] - directions[2] * depth[:, None]
    field = FlowField(
        points, directions[1], stress=tensor[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    )
    values = azimuthal_mean(field, frame, CYLINDER, density=1.0).values
    assert [
        values[f"{name}_stress"].mean() for name in ("radial", "tangential", "axial")
    ] == pytest.approx([1, 2, 4])


def test_error_in_the_exponent_is_of_second_order():
    errors = []
    for across in (8, 16, 32):
        radius, depth = rings(CYLINDER, across)
        found = measured(Frame(), CYLINDER, radius, depth, 0 * radius, rankine(radius, 0.7))
        errors.append(abs(found.values["vortex_exponent"] - 0.7))
    assert np.log2(errors[0] / errors[2]) / 2 > 1.7


@pytest.mark.parametrize("exponent", [-1.0, -0.3, 0.0])
def test_a_flow_with_no_free_vortex_has_no_exponent(exponent):
    meridian = meridian_of(CYLINDER, tangential=lambda r, z: rankine(r, exponent))
    found = measure_flow(meridian, None, density=1.2)
    assert "vortex_exponent" not in found.values
    assert "no free vortex" in found.warnings[0]


def test_the_three_drops_for_solid_body_rotation_in_the_pipe():
    spin, speed, density, pipe = 400.0, 8.0, 1.2, CYLINDER.finder_radius
    meridian = meridian_of(
        CYLINDER,
        tangential=lambda r, z: spin * r,
        axial=lambda r, z: speed,
        pressure=lambda r, z: density * (spin * r) ** 2 / 2,
    )
    inlet = InletState(np.pi * pipe**2 * speed, 1000.0, 1150.0)
    values = measure_flow(meridian, inlet, density=density).values
    at_wall = density * (spin * pipe) ** 2 / 2
    assert values["pressure_drop_pa"] == pytest.approx(1000 - at_wall / 2, abs=0.5)
    assert values["pressure_drop_wall_tap_pa"] == pytest.approx(1000 - at_wall, abs=0.5)
    assert values["pressure_drop_total_pa"] == pytest.approx(
        1150 - at_wall - density * speed**2 / 2, abs=0.5
    )
    assert values["mass_imbalance"] == pytest.approx(0, abs=1e-9)


def test_a_leak_is_called_implausible():
    meridian = meridian_of(CYLINDER, axial=lambda r, z: 8.0)
    found = measure_flow(meridian, InletState(0.1, None, None), density=1.2)
    assert any(w.startswith("Implausible") and "-37%" in w for w in found.warnings)


def test_window_statistics_see_a_trend_and_a_turning_point():
    time = np.linspace(0, 2, 2001)
    trend = window_statistics(time, 100 + 3 * time, 1.0)
    assert (trend.mean, trend.drift) == pytest.approx((104.5, 3 / 104.5))
    turning = window_statistics(time, 100 + 40 * (time - 1.5) ** 2, 1.0)
    assert abs(turning.drift) < 1e-9 < 0.02 < turning.scatter
    with pytest.raises(NotMeasurable):
        window_statistics(time, time, 1.999)


def test_a_row_is_had_where_the_rings_end_in_a_corner():
    meridian = meridian_of(CYLINDER, tangential=lambda radius, _: 100 * radius)
    rings = {name: np.append(values, values[-1]) for name, values in meridian.values.items()}
    corner = MeridianField(
        CYLINDER, np.append(meridian.radius, 0.1), np.append(meridian.depth, 0.8), rings
    )
    row = corner.row(0.8, (0.0, 0.1), np.array([0.03, 0.06]))
    assert row["tangential"] == pytest.approx([3, 6], abs=0.15)


def test_a_thick_wall_layer_is_left_out_of_the_exponent():
    radius = np.linspace(0.01, 1, 200)
    swirl = np.minimum(radius / 0.3, (0.3 / radius) ** 0.6) * np.minimum((1 - radius) / 0.3, 1)
    fit = fit_vortex(Profile(None, 1.0, radius, swirl))
    assert (fit.exponent, fit.fit_end) == pytest.approx((0.6, 0.7), abs=0.01)
