"""Rough walls and a heavy dust, in the cases and in real solutions."""

import math
import subprocess

import numpy as np
import pytest
from foamlib import FoamFieldFile
from hypothesis import given
from hypothesis import strategies as st

import harness
from harness.campaign.identity import flow_name
from harness.foam.cells import read_cells
from harness.foam.plan import plan_case
from harness.foam.quality import quality_warnings
from harness.foam.validity import cfd_warnings
from harness.foam.walls import KAPPA, velocity_deficit
from tests.support import design


def loaded(concentration, roughness="0 mm", friction=True, **cfd):
    return design(
        name=f"{concentration} {roughness} {friction}".replace("/", "-"),
        cyclone={"roughness": roughness},
        dust={"concentration": concentration},
        cfd={"dust_friction": friction} | cfd,
        tracking={"particles_per_size": 2000},
    )


def test_only_a_dust_that_rubs_or_a_rough_wall_needs_a_new_solution():
    clean = flow_name(design())
    assert flow_name(loaded("80 g/m^3", friction=False)) == flow_name(loaded("0 g/m^3")) == clean
    others = (loaded("80 g/m^3"), loaded("90 g/m^3"), loaded("0 g/m^3", "1 mm"))
    assert len({clean, *map(flow_name, others)}) == 4


@given(grams=st.floats(0.1, 400))
def test_the_dusts_roughness_raises_the_log_laws_friction_by_muschelknautzs_factor(grams):
    case = loaded(f"{grams} g/m^3")
    plan, speed_over_friction = plan_case(case), 20 / math.sqrt(1 + 2 * math.sqrt(case.loading))
    friction_velocity = plan.inlet.swirl / speed_over_friction * plan.walls.kappa / 0.41
    height = plan.walls.dusty * friction_velocity / case.gas.kinematic_viscosity
    assert 20 - velocity_deficit(height) == pytest.approx(speed_over_friction)
    assert plan.walls.clean == 0 and "Muschelknautz" in plan.closures["dust_friction"]


@given(millimetres=st.floats(0, 14), grams=st.floats(0.01, 1e5))
def test_dust_never_smooths_a_rough_wall(millimetres, grams):
    walls = plan_case(loaded(f"{grams:.3f} g/m^3", f"{millimetres:.4f} mm")).walls
    assert walls.clean <= walls.dusty <= 0.01 * 0.29


@pytest.mark.parametrize("fidelity", ["axisymmetric", "3d"])
@pytest.mark.parametrize("roughness", ["0 mm", "1 mm"])
@pytest.mark.parametrize(("law", "kappa"), [("fitted", KAPPA["fitted"]), ("flat-plate", 0.41)])
def test_one_wall_law_serves_both_fidelities_smooth_or_rough(
    tmp_path, fidelity, roughness, law, kappa
):
    case = loaded("0 g/m^3", roughness, fidelity=fidelity, resolution="coarse", wall_law=law)
    (folder,) = harness.generate(case, tmp_path).values()
    for name in ("nut", "epsilon"):
        assert FoamFieldFile(folder / "0" / name)["boundaryField", "walls", "kappa"] == kappa
    assert ("fitted to measured" in str(plan_case(case).closures)) == (law == "fitted")


def test_the_flat_plates_wall_law_is_another_flow():
    assert flow_name(design(cfd={"wall_law": "flat-plate"})) != flow_name(design())


def test_grains_that_the_sublayer_hides_get_the_smooth_wall_function(tmp_path):
    """The rough one has a floor under its viscosity, even with no grains."""
    (folder,) = harness.generate(design(cyclone={"roughness": "2 um"}), tmp_path).values()
    assert FoamFieldFile(folder / "0/nut")["boundaryField", "walls", "type"] == "nutkWallFunction"


@pytest.mark.parametrize(("is_rough", "count"), [(True, 1), (False, 0)])
def test_only_a_rough_wall_warns_of_a_low_y_plus(is_rough, count):
    quality = {"y_plus": {"mean": 12.0}, "y_plus_vanes": None}
    assert len(quality_warnings(quality, is_rough=is_rough, is_org=False)) == count


def test_a_loading_beyond_the_closure_and_the_wall_functions_says_so():
    assert cfd_warnings(loaded("100 g/m^3")) == []
    rough, heavy = cfd_warnings(loaded("20 kg/m^3"))
    assert "They were given 2.9 mm" in rough and "16.6 kg/kg" in heavy


@pytest.mark.openfoam
@pytest.mark.parametrize("fidelity", ["axisymmetric", "3d"])
def test_the_dust_rubs_every_wall_but_the_outlet_pipes(tmp_path, fidelity):
    case = loaded("80 g/m^3", "0.1 mm", fidelity=fidelity, resolution="coarse")
    (folder,) = harness.generate(case, tmp_path).values()
    subprocess.run([folder / "Allmesh"], check=True)
    heights = np.array(FoamFieldFile(folder / "0/nut")["boundaryField", "walls", "Ks"])
    x, y, z = read_cells(folder).patches["walls"].centres.T
    in_pipe = (np.hypot(x, y) < 0.0726) & (z > -0.145)
    assert heights[in_pipe] == pytest.approx(1e-4)
    assert heights[~in_pipe] == pytest.approx(plan_case(case).walls.dusty) and heights.max() > 2e-4


@pytest.mark.openfoam
def test_dust_and_roughness_lower_the_drop_and_dust_falls_out(tmp_path, no_report):
    cases = [
        loaded("80 g/m^3", friction=False, resolution="coarse"),
        loaded("80 g/m^3", resolution="coarse"),
        loaded("0 g/m^3", "0.5 mm", resolution="coarse"),
    ]
    clean, dusty, rough = harness.run(cases, tmp_path, jobs=1)
    drop = "pressure_drop_pa"
    # The handbook's factor at 80 g/m^3 is about 0.90, for other cyclones.
    assert 0.8 < dusty.values[drop] / clean.values[drop] < 0.95
    assert 0.7 < rough.values[drop] / clean.values[drop] < 0.95
    assert dusty.values["d50_um"] > clean.values["d50_um"]
    assert abs(dusty.values["angular_momentum_imbalance"]) < 0.06
    assert any("cfd.dust_friction = true" in warning for warning in clean.warnings)
    assert not any("clean gas" in warning for warning in dusty.warnings)
    fallout = clean.values["loading_fallout"]
    assert 0.5 < fallout < clean.values["overall_efficiency"] < 1
    assert "loading_fallout" not in rough.values


def test_dust_friction_is_refused_where_it_could_do_nothing():
    with pytest.raises(harness.InputError, match=r"dust_friction.*give dust\.concentration"):
        design(cfd={"dust_friction": True})
    with pytest.raises(harness.InputError, match="LES"):
        loaded("80 g/m^3", fidelity="3d", turbulence_model="WALE")
