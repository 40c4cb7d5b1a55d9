"""Dip legs, tapered finders, families, particle shapes, losses and the fan."""

import math
from dataclasses import replace

import numpy as np
import pytest

import harness
from harness.campaign.identity import flow_name, result_name
from harness.design.point import Origin
from harness.ingestion.cad.nearest import nearest_to
from harness.ingestion.underparts import underparts
from harness.meshing.surface import surface_of
from harness.meshing.wedge import build_wedge
from harness.prediction.fan import fan_power
from harness.results.analysis import suspension_of
from harness.spec.echo import conditions_as_read
from tests.support import design

LEG = {"diameter": "0.45 D", "length": "1.5 D"}
BIN = {"diameter": "0.9 D", "height": "1 D"}
LIP = {"vortex_finder_lip_diameter": "0.4 D"}
LOSSES = [
    {"name": "filter", "pressure": "2 inH2O"},
    {"coefficient": 0.5},
    {"name": "elbow", "coefficient": 0.3, "diameter": "100 mm"},
]


def predicted(**sections):
    return harness.predict(design(**sections))[0]


@pytest.mark.parametrize(("family", "area"), [("stairmand-ht", 0.75 * 0.375), ("swift-ht", 0.28)])
def test_the_high_throughput_families_have_a_scroll(family, area):
    shape = design(cyclone={"family": family, "diameter": "1 m"}).geometry
    assert (shape.inlet, shape.inlet_area, shape.outlet_diameter) == (
        "scroll",
        pytest.approx(area),
        0.75,
    )
    assert design(cyclone={"family": family, "inlet": "slot"}).geometry.inlet == "slot"


def test_stairmands_high_throughput_drop():
    cyclone, flow = (
        {"family": "stairmand-ht", "diameter": "0.4 m"},
        {"inlet_velocity": None, "rate": "0.675 m3/s"},
    )
    assert predicted(cyclone=cyclone, flow=flow).pressure_drop_pa[
        "shepherd-lapple"
    ] == pytest.approx(1084, abs=1)


@pytest.mark.parametrize("gas", [{"density": "998 kg/m^3"}, {"viscosity": "1 cP"}])
def test_a_liquid_is_told_that_hydrocyclones_are_not_covered(gas):
    with pytest.raises(harness.InputError, match="does not cover hydrocyclones"):
        design(gas=gas)


def test_a_shape_factor_coarsens_every_cut_by_its_root():
    spheres, flakes = predicted(), predicted(dust={"shape_factor": 1.69})
    cuts = {name: flakes.d50_um[name] / d50 for name, d50 in spheres.d50_um.items() if d50}
    assert len(cuts) > 4 and cuts == pytest.approx(dict.fromkeys(cuts, 1.3))
    assert flakes.expected["d50_um"]["value"] == pytest.approx(
        1.3 * spheres.expected["d50_um"]["value"]
    )
    assert flakes.d50_aerodynamic_um["lapple"] == pytest.approx(
        spheres.d50_aerodynamic_um["lapple"]
    )
    times = [
        suspension_of(d.gas, d.dust).stokes_time(1e-5)
        for d in (design(), design(dust={"shape_factor": 1.69}))
    ]
    assert times[0] / times[1] == pytest.approx(1.69)


def test_a_dust_that_was_sized_aerodynamically_is_caught_alike_whatever_its_shape():
    spheres, rough = (predicted(dust={"basis": "aerodynamic", "sphericity": s}) for s in (1, 0.6))
    assert rough.parameters["dust_shape_factor"] == pytest.approx(1.194, abs=1e-3)
    assert rough.overall_efficiency["lapple"] == pytest.approx(
        spheres.overall_efficiency["lapple"], abs=1e-5
    )


def test_listed_losses_and_the_fans_efficiency_enter_only_the_fans_figures():
    case = design(loss=LOSSES, fan={"efficiency": "60 %"})
    bare, whole = predicted().expected, harness.predict(case)[0].expected
    in_elbow = case.flow_rate / (math.pi * 0.05**2)
    losses = 2 * 249.089 + case.gas.density / 2 * (0.5 * 16.1**2 + 0.3 * in_elbow**2)
    assert whole["pressure_drop_pa"] == bare["pressure_drop_pa"]
    for end, fan in whole["fan_pressure_pa"].items():
        assert fan == pytest.approx(bare["fan_pressure_pa"][end] + losses, rel=1e-4)
        assert whole["fan_power_w"][end] == pytest.approx(fan * case.flow_rate / 0.6)
    assert "filter: 498.2 Pa" in "".join(conditions_as_read(case))
    assert result_name(case) == result_name(design())


def test_the_worked_fan_power():
    case = design(flow={"inlet_velocity": None, "rate": "1650 cfm"}, fan={"efficiency": "60 %"})
    assert fan_power(case, 4.67 * 249.089) / 745.7 == pytest.approx(2.02, abs=0.005)


def test_a_design_with_no_spec_behind_it_keeps_its_installation():
    cyclone = LIP | {"dip_leg": LEG, "dust_bin": BIN}
    case = design(cyclone=cyclone, loss=LOSSES, fan={"efficiency": 0.6}, dust={"shape_factor": 1.4})
    larger = harness.vary(replace(case, origin=Origin()), {"cyclone.diameter": "0.58 m"})
    assert flow_name(larger) == flow_name(replace(case, geometry=case.geometry.scaled(2)))
    assert [loss.name for loss in larger.losses] == ["filter", "loss 2", "elbow"]
    assert (larger.fan_efficiency, larger.dust.shape_factor) == (0.6, 1.4)


def test_a_straight_finder_and_spheres_keep_their_names_however_they_are_written():
    same = design(cyclone={"vortex_finder_lip_diameter": "145 mm"}, dust={"shape_factor": 1})
    assert result_name(same) == result_name(design())
    assert len({flow_name(design(cyclone=keys)) for keys in ({}, LIP, {"dip_leg": LEG})}) == 3


def test_the_models_say_what_they_make_of_a_taper_and_a_leg():
    case = predicted(cyclone=LIP | {"dip_leg": LEG})
    assert {"model-assumes-finder", "model-ignores-dip-leg"} <= set(case.summary()["warning_codes"])
    ends = [predicted(cyclone={"outlet_diameter": bore}) for bore in ("0.5 D", "0.4 D")]
    wide, tapered, narrow = (
        c.expected["pressure_drop_pa"]["value"] for c in (ends[0], case, ends[1])
    )
    assert wide < tapered < narrow


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        (
            {"cyclone": {"dip_leg": {"diameter": "0.2 D", "length": "1 D"}}},
            "dip_leg.diameter.*dust outlet",
        ),
        ({"cyclone": {"dip_leg": LEG, "dust_bin": BIN | {"diameter": "0.4 D"}}}, "the dip leg's"),
        ({"cyclone": {"vortex_finder_lip_diameter": "0.98 D"}}, "lip_diameter.*inside the barrel"),
        (
            {"cyclone": {"vortex_finder_lip_diameter": "0.9 D", "vortex_finder_length": "2 D"}},
            "near to the cone",
        ),
        ({"dust": {"shape_factor": 1.2, "sphericity": 0.8}}, "keep one"),
        ({"loss": [{"name": "duct"}]}, "either a coefficient or a pressure"),
        ({"loss": [{"pressure": "1 kPa", "area": "1 m2"}]}, "loss.0.area.*no meaning"),
        ({"fan": {"efficiency": 60}}, "fan.efficiency"),
    ],
)
def test_what_cannot_be_is_refused(sections, message):
    with pytest.raises(harness.InputError, match=message):
        design(**sections)


@pytest.mark.parametrize(
    "parts",
    [{}, {"dust_bin": BIN}, {"dip_leg": {"length": "2 D"}}, {"dip_leg": LEG, "dust_bin": BIN}],
)
def test_an_outline_gives_back_its_leg_and_bin(parts):
    shape = design(cyclone=parts).geometry
    found = underparts(build_wedge(shape, "coarse").outline, shape.dust_outlet_diameter / 2)
    for seen, given in zip(found, (shape.dip_leg, shape.dust_bin), strict=True):
        assert (seen and vars(seen)) == (given and pytest.approx(vars(given), rel=0.01))


def test_a_surface_gives_back_its_taper_leg_and_bin():
    case = design(cyclone=LIP | {"dip_leg": {"length": "1.5 D"}, "dust_bin": BIN})
    mesh = surface_of(case)
    found = nearest_to(np.vstack([mesh.points[mesh.triangles(patch)] for patch in mesh.patches]))
    assert found.warnings == []
    assert found.geometry.lip_radius == pytest.approx(case.geometry.lip_radius, rel=0.02)
    assert np.array(found.geometry.wall_below_cone) == pytest.approx(
        np.array(case.geometry.wall_below_cone), rel=0.02
    )
