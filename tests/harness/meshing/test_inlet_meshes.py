"""Round, scroll and several inlets, against their geometry and checkMesh."""

import math

import numpy as np
import pytest
import pyvista as pv
from hypothesis import given, settings
from hypothesis import strategies as st

import harness
from harness.design.geometry import ROOF_GAP
from harness.meshing.duct import DUCT_LENGTH
from harness.meshing.surface import surface_of
from tests.harness.foam.test_cases import SHAPES, WALLS, multiples, possible
from tests.harness.meshing.test_body_mesh import check_mesh
from tests.support import design

SIDES = {"inlet_height": multiples(0.25, 0.9), "inlet_width": multiples(0.08, 0.4)}
INLETS = {
    "slots": st.fixed_dictionaries(SIDES | {"inlets": st.integers(2, 4)}),
    "round": st.fixed_dictionaries(
        {"inlet_diameter": multiples(0.12, 0.45), "inlets": st.integers(1, 3)}
    ),
    "scroll": st.fixed_dictionaries(
        SIDES | {"scroll_wrap": st.integers(90, 360).map("{} deg".format)},
        optional={"inlets": st.just(2)},
    ),
}


def ducts_volume(geometry):
    """Outside the barrel, by quadrature."""
    radius, width, height = geometry.radius, geometry.inlet_width, geometry.inlet_height
    length, share = DUCT_LENGTH * geometry.diameter, (np.arange(2000) + 0.5) / 2000
    if geometry.inlet == "scroll":
        spiral = geometry.scroll_wrap * np.mean((radius + share * width) ** 2 - radius**2) / 2
        return geometry.inlets * height * (width * length + spiral)
    heights = height * (np.sqrt(1 - (2 * share - 1) ** 2) if geometry.inlet == "round" else 1)
    outside = length - np.sqrt(radius**2 - (radius - share * width) ** 2)
    return geometry.inlets * width * np.mean(heights * outside)


@pytest.mark.openfoam
@pytest.mark.parametrize("kind", INLETS)
@settings(max_examples=5)
@given(shape=SHAPES, wall=WALLS, data=st.data())
def test_any_inlet_meshes_with_the_right_volume(tmp_path_factory, kind, shape, wall, data):
    cyclone = shape | wall | data.draw(INLETS[kind])
    case = possible(cyclone, cfd={"fidelity": "3d", "resolution": "coarse"})
    check_mesh(case, tmp_path_factory, ducts_volume(case.geometry))


@pytest.mark.parametrize(
    "cyclone",
    [
        {"inlets": 3},
        {"inlet_diameter": "0.3 D", "inlets": 2},
        {"scroll_wrap": "360 deg"},
        {"inlet": "scroll", "inlets": 2},
    ],
    ids=str,
)
def test_the_stl_is_watertight_and_has_each_duct_where_it_belongs(tmp_path, cyclone):
    case = design(cyclone=cyclone)
    harness.write_stl(case, tmp_path / "a.stl")
    surface, geometry, mesh = pv.read(tmp_path / "a.stl"), case.geometry, surface_of(case)
    assert surface.n_open_edges == 0 and surface.is_manifold
    mouths = pv.PolyData.from_regular_faces(mesh.points, mesh.triangles("inlet")).clean()
    assert mouths.area == pytest.approx(geometry.inlet_area, rel=0.005)
    middles = np.array([mouth.points.mean(axis=0) for mouth in mouths.split_bodies()])
    expected = np.hypot(geometry.inlet_arm, DUCT_LENGTH * geometry.diameter)
    assert np.hypot(*middles[:, :2].T) == pytest.approx([expected] * geometry.inlets, rel=0.002)
    assert middles[:, :2].sum(axis=0) == pytest.approx([0, 0], abs=1e-9) or geometry.inlets == 1


def test_a_round_inlet_is_a_true_pipe_up_to_the_barrel():
    case = design(cyclone={"inlet_diameter": "0.35 D"})
    mesh, radius, half = surface_of(case), case.geometry.radius, case.geometry.inlet_width / 2
    x, y, z = mesh.points[np.unique(mesh.faces[mesh.patches["walls"]])].T
    outside = np.hypot(x, y) > 1.0001 * radius
    from_centre = np.hypot(x - radius + half, z + 2 * ROOF_GAP * radius + half)[outside]
    assert outside.sum() > 300 and from_centre == pytest.approx(half, rel=1e-6)


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_a_scroll_narrows_evenly_to_the_barrel_over_its_wrap(degrees):
    case = design(cyclone={"scroll_wrap": f"{degrees} deg"})
    mesh, geometry = surface_of(case), case.geometry
    x, y, z = mesh.points.T
    angle, gap = np.arctan2(y, x) % (2 * math.pi), np.hypot(x, y) - geometry.radius
    for share in (1 / 6, 1 / 2, 5 / 6, 1):
        widest = gap[np.isclose(angle, share * geometry.scroll_wrap) & (z == 0)].max()
        assert widest == pytest.approx((1 - share) * geometry.inlet_width, abs=1e-9)
