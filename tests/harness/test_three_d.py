"""The 3-D mesh and case, as OpenFOAM finds them."""

import math
import re

import numpy as np
import pytest
import pyvista as pv
from foamlib import FoamFile
from hypothesis import given, settings
from hypothesis import strategies as st

import harness
from harness.foam import schedule, solve
from harness.foam.closures import measured_vanes
from harness.foam.inlet import inlet_closure
from harness.foam.plan import plan_case
from harness.meshing.duct import DUCT_LENGTH
from harness.meshing.vanes import VaneRow
from harness.refinement import grid_convergence
from postproc.pressure import InletState
from tests.harness.test_campaign import SMALL
from tests.harness.test_cases import SHAPES, WALLS, gas_volume, meshed, multiples, possible
from tests.support import VANES, design, write_spec
from tests.vortices import meridian_of

DUCTS = st.fixed_dictionaries(
    {"inlet_height": multiples(0.25, 1), "inlet_width": multiples(0.08, 0.45)}
)
VANE_ROWS = st.fixed_dictionaries(
    {
        "count": st.integers(3, 14),
        "angle": st.integers(12, 60).map("{} deg".format),
        "thickness": multiples(0, 0.02),
        "overlap": st.floats(0.6, 1.8),
        "shape": st.sampled_from(["straight", "curved", "twisted"]),
    }
)


def check_mesh(case, tmp_path_factory, inlet_volume):
    volume, log = meshed(case, tmp_path_factory)
    assert volume == pytest.approx(
        gas_volume(case.geometry, plan_case(case).wedge.outline) + inlet_volume, rel=0.02
    )
    assert float(re.search(r"non-orthogonality Max: (\S+)", log)[1]) < 70
    return log


@pytest.mark.openfoam
@settings(max_examples=8)
@given(shape=SHAPES, wall=WALLS, duct=DUCTS)
def test_any_tangential_shape_meshes_in_hexahedra(tmp_path_factory, shape, wall, duct):
    case = possible(shape | wall | duct, cfd={"fidelity": "3d", "resolution": "coarse"})
    (height, width), radius = case.geometry.inlet_sides, case.geometry.radius
    reach = math.sqrt(radius**2 - (radius - width) ** 2)
    in_barrel = (radius**2 * math.acos(1 - width / radius) - (radius - width) * reach) / 2
    log = check_mesh(
        case, tmp_path_factory, height * (width * DUCT_LENGTH * 2 * radius - in_barrel)
    )
    assert re.search(r"hexahedra:\s+(\d+)", log)[1] == re.search(r"\n\s+cells:\s+(\d+)", log)[1]


@pytest.mark.openfoam
@settings(max_examples=8)
@given(shape=SHAPES, wall=WALLS, vanes=VANE_ROWS)
def test_any_vaned_shape_meshes(tmp_path_factory, shape, wall, vanes):
    case = possible(shape | wall | {"vanes": vanes}, cfd={"fidelity": "3d", "resolution": "coarse"})
    geometry, row = case.geometry, case.geometry.vanes
    top = VaneRow(
        geometry, np.linspace(geometry.hub_radius, geometry.radius, 9), plan_case(case).cells_around
    ).heights.max()
    metal = row.overlap * geometry.annulus_area / math.cos(row.angle) * row.thickness
    check_mesh(case, tmp_path_factory, top * geometry.annulus_area - metal)


@pytest.mark.parametrize(
    "cyclone",
    [{}, {"vanes": VANES, "dust_bin": {"diameter": "1 D", "height": "1 D"}}],
    ids=["duct", "vanes"],
)
def test_the_stl_is_watertight_and_its_patches_are_named(tmp_path, cyclone):
    case = design(cyclone=cyclone)
    harness.write_stl(case, tmp_path / "a.stl", length_unit="mm")
    assert (
        re.findall(r"(?m)^solid (\w+)", (tmp_path / "a.stl").read_text())
        == ["inlet", "outlet", "walls", "vanes"][: 3 + bool(cyclone)]
    )
    surface = pv.read(tmp_path / "a.stl")
    assert surface.n_open_edges == 0 and surface.is_manifold
    assert (
        1 < 1e-9 * surface.volume / gas_volume(case.geometry, plan_case(case).wedge.outline) < 1.15
    )


def test_the_meshed_vanes_have_the_angle_and_the_thickness_asked_for():
    geometry = design(cyclone={"vanes": VANES | {"thickness": "8 mm"}}).geometry
    radii = np.linspace(geometry.hub_radius, geometry.radius, 5)
    row = VaneRow(geometry, radii, 48)
    under, onward = row.heights[row.gap, :, 0], row.heights[row.gap + 1, :, -1]
    assert np.degrees(np.arctan((onward - under) / (2 * np.pi * radii / 48))) == pytest.approx(25)
    assert (row.heights[row.gap + row.solid, :, 0] - under) * math.cos(
        math.radians(25)
    ) == pytest.approx(0.008)


@pytest.mark.openfoam
@pytest.mark.parametrize(
    ("cyclone", "model"),
    [({}, "SSG"), ({"vanes": VANES}, "SSG"), ({}, "WALE")],
    ids=["duct", "vanes", "les"],
)
def test_a_few_steps_on_two_ranks_are_measured_and_ingested_alike(
    tmp_path, monkeypatch, cyclone, model
):
    monkeypatch.setattr("harness.foam.case.STEPS_PER_WRITE", 60)
    monkeypatch.setattr(
        "harness.foam.plan.plan_schedule",
        lambda case, step, lead: schedule.Schedule(
            step, *((60, 5) if case.cfd.fidelity == "3d" else (300, 240))
        ),
    )
    monkeypatch.setattr(solve, "MOST_EXTENSIONS", {"axisymmetric": 0, "3d": 0})
    case = design(
        cyclone=cyclone,
        cfd={"fidelity": "3d", "resolution": "coarse", "ranks": 2, "turbulence_model": model},
        tracking={"particles_per_size": 100},
    )
    (result,) = harness.run(case, tmp_path / "a b")
    folder = tmp_path / "a b" / result.provenance["folder"]
    assert re.search(r"nProcs\s*: 2", (folder / "log.pimpleFoam").read_text())
    assert (result.status, result.provenance["started_from"]) == (
        "unconverged",
        "its axisymmetric solution",
    )
    assert abs(result.values["mass_imbalance"]) < 0.03
    assert 0.5 < result.values["d50_um"] < 10
    assert 30 < result.provenance["mesh"]["y_plus"]["mean"] < 1000
    assert ("vane_exit_angle_deg" in result.values) == bool(cyclone)

    (found,) = harness.ingest(folder, tmp_path / "ingested", density=case.gas.density)
    assert found.values["pressure_drop_pa"] == pytest.approx(
        result.values["pressure_drop_pa"], rel=0.02
    )
    assert found.values["vortex_exponent"] == pytest.approx(
        result.values["vortex_exponent"], abs=0.02
    )
    assert cyclone or found.values["euler"] == pytest.approx(result.values["euler"], rel=0.02)
    for source in ("a b", "ingested"):
        volume = pv.read(harness.view(tmp_path / source, output=tmp_path / "a.vtu"))
        assert volume.n_cells == result.provenance["mesh"]["cells"]
        assert volume["tangential"].max() >= result.values["peak_tangential_velocity_m_s"]
    assert harness.view(tmp_path / "a b", output=tmp_path / "a.png").stat().st_size > 30_000


@pytest.mark.openfoam
def test_a_bad_mesh_fails_before_solving(tmp_path, no_report):
    (folder,) = harness.generate(design(), tmp_path).values()
    blocks = folder / "system/blockMeshDict"
    blocks.write_text(re.sub(r"(\(0\.0543\d+ \S+) -1\.305\)", r"\1 -9)", blocks.read_text()))
    (result,) = harness.run(design(), tmp_path)
    assert (result.status, "mesh is too poor" in result.warnings[0]) == ("failed", True)
    assert not (folder / "log.pimpleFoam").exists()


def test_the_vanes_angle_and_loss_are_measured_from_a_known_flow():
    case = design(cyclone={"vanes": VANES})
    axial = case.flow_rate / case.geometry.annulus_area
    flow = meridian_of(
        plan_case(case).wedge.outline,
        axial=lambda r, z: -axial,
        tangential=lambda r, z: 3 * axial,
        pressure=lambda r, z: 100.0,
    )
    ahead = 100 + case.gas.density * 10 * axial**2 / 2 + 0.4 * case.inlet_velocity_pressure
    found = measured_vanes(case, flow, InletState(case.flow_rate, None, ahead))
    assert list(found.values()) == pytest.approx([math.degrees(math.atan(1 / 3)), 0.4])


def test_measured_closures_stand_in_for_the_wedges_own():
    assert inlet_closure(design(cfd={"inlet_constriction": 0.8})).swirl == pytest.approx(16.1)
    vaned = design(
        cyclone={"vanes": VANES}, cfd={"vane_exit_angle": "45 deg", "vane_loss_coefficient": 0.5}
    )
    closure = inlet_closure(vaned)
    assert (closure.swirl, closure.total_rise) == pytest.approx(
        (vaned.flow_rate / vaned.geometry.annulus_area, 0.5 * vaned.inlet_velocity_pressure)
    )
    with pytest.raises(harness.InputError, match="axisymmetric cases with vanes only"):
        design(cfd={"vane_exit_angle": "45 deg"})


@pytest.mark.parametrize(
    ("version", "source", "plane"),
    [
        ("11", "explicitPorositySource", "sampledSurfaceDict"),
        ("12", "porosityForce", "sampledSurfaceDict"),
        ("13", "porosityForce", "sampledSurface"),
    ],
)
def test_dictionaries_for_openfoam_org_parse_and_use_its_keywords(tmp_path, version, source, plane):
    """These versions are not run here."""
    (folder,) = harness.generate(design(), tmp_path, openfoam=version).values()
    control = FoamFile(folder / "system/controlDict")
    assert (control["application"], control["solver"]) == ("foamRun", "incompressibleFluid")
    assert (
        plane in control["functions"]["outletPressure"]
        and "startTime" in control["functions"]["average"]
    )
    assert FoamFile(folder / "constant/fvModels")["plug"]["type"] == source
    assert FoamFile(folder / "constant/momentumTransport")["RAS"]["model"] == "SSG"
    assert "run foamRun" in (folder / "Allrun").read_text()
    harness.generate(design(), tmp_path, openfoam="v2312")
    assert not (folder / "constant/fvModels").exists()


@pytest.mark.parametrize(
    ("values", "behaviour", "order"),
    [
        ((10.1, 10.15, 10.225), "monotone", 1.0),
        ((10.0, 10.3, 10.1), "oscillating", None),
        ((10.0, 10.3, 10.4), "diverging", None),
        ((10.0, 10.001, 9.999), "no change", None),
    ],
)
def test_grid_convergence_is_honest(values, behaviour, order):
    study = grid_convergence("f", values, (1, 1.5, 2.25), noise=0.005)
    assert study.behaviour.startswith(behaviour)
    assert (study.order, study.extrapolated) == (
        pytest.approx((order, 10)) if order else (None, None)
    )
    assert study.index >= abs(values[0] - values[1]) / 10


@pytest.mark.openfoam
def test_a_mesh_study_of_a_real_case(tmp_path, no_report):
    drop, *_ = harness.mesh_study(write_spec(tmp_path / "a.toml", **SMALL), tmp_path / "out")
    cells = [
        result.provenance["mesh"]["cells"] for result in harness.read_results(tmp_path / "out")
    ]
    assert cells[0] > 1.9 * cells[1] > 1.9**2 * cells[2]
    assert len(set(drop.values)) == 3
    # This shape is not mesh-converged, and the band must own up to that.
    assert drop.index > abs(drop.values[1] / drop.values[0] - 1) > 0.02
