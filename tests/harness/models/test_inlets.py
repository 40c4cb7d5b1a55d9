"""Round, scroll and several inlets, dust loading and roughness, in the models and their bands."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import harness
from harness.calibration.data_sets import fit_all
from harness.calibration.observations import Observation
from harness.design.dust import (
    Lognormal,
    RosinRammler,
    SizeTable,
    outlet_distribution,
    overall_efficiency,
    penetration_and_percentiles,
    percentile,
)
from harness.models import all_models, curves, find_model
from harness.models.design_rules import rule_warnings, saltation_ratio
from harness.models.leith_licht import configuration_factor
from harness.models.muschelknautz import loading_fallout
from harness.prediction.estimator import Estimator, Fits
from harness.results.error_band import shipped_model_errors
from tests.support import design

SCROLL = {"inlet": "scroll"}
ROUND = {"inlet_diameter": "0.3 D"}
HALVES = {"inlets": 2, "inlet_height": "0.25 D"}
HEAVY = {"concentration": "5 kg/m^3"}
DROP = find_model("muschelknautz", "pressure_drop_pa")


def predicted(calibration=None, **sections):
    return harness.predict(design(**sections), calibration=calibration)[0]


def rig(model, **sections):
    cases = [design(flow={"inlet_velocity": f"{u} m/s"}, **sections) for u in (12, 15, 18)]
    return [
        Observation(
            f"{sections}-{n}",
            case,
            "measured",
            None,
            {"pressure_drop_pa": (1.1 + 0.01 * (n % 2)) * model.estimate(case).value},
        )
        for n, case in enumerate(cases)
    ]


@pytest.mark.parametrize(("wrap", "ducts"), [(90, 1), (180, 1), (360, 1), (180, 2)])
def test_a_scroll_follows_the_vdi_form(wrap, ducts):
    case = design(
        cyclone=SCROLL | {"diameter": "1 m", "scroll_wrap": f"{wrap} deg", "inlets": ducts}
    )
    found = DROP.estimate(case).details
    # R 0.5, a 0.5, b 0.2: the arm is 0.6 m.
    area, flow = ducts * math.radians(wrap) * 0.6 * 0.7, ducts * 0.1 * 16.1
    slowed = 1 + found["friction_factor"] / 2 * area / flow * 16.1 * math.sqrt(1.2)
    assert found["wall_swirl_m_s"] == pytest.approx(16.1 * 1.2 / slowed)
    assert 0 < found["scroll_pa"] < found["body_pa"]


def test_two_ducts_of_half_the_height_are_the_one_slot_but_for_their_depth():
    one, two = (predicted(cyclone={"family": "1d3d"} | ducts) for ducts in ({}, HALVES))
    assert two.pressure_drop_pa == pytest.approx(one.pressure_drop_pa)
    assert two.saltation_ratio == pytest.approx(one.saltation_ratio)
    assert two.d50_um.pop("leith-licht") < one.d50_um.pop("leith-licht")
    assert two.d50_um == pytest.approx(one.d50_um)
    assert predicted(cyclone={"family": "1d3d", "inlets": 2}).pressure_drop_pa["texas"] is None


def test_a_round_pipe_has_its_own_area_and_depth():
    pipe = design(cyclone=ROUND)
    slot = design(cyclone={"inlet_width": "0.3 D", "inlet_height": f"{0.3 * math.pi / 4} D"})
    assert DROP.estimate(pipe).value == pytest.approx(DROP.estimate(slot).value)
    assert saltation_ratio(pipe) == pytest.approx(saltation_ratio(slot))
    # This one has the pipe's area, and its middle as far below the roof.
    level = design(cyclone={"inlet_width": f"{math.pi / 16} D", "inlet_height": "0.36 D"})
    assert configuration_factor(pipe.geometry) == pytest.approx(
        configuration_factor(level.geometry)
    )


@pytest.mark.parametrize(
    ("cyclone", "rule", "is_broken"),
    [
        ({"inlets": 2}, "a < S", False),
        ({"inlet_diameter": "0.49 D"}, "a < S", True),
        (ROUND, "b < (D - De)/2", True),
        (SCROLL | {"inlet_width": "0.3 D"}, "b < (D - De)/2", False),
    ],
)
def test_the_design_rules_take_the_real_duct(cyclone, rule, is_broken):
    assert (rule in " ".join(rule_warnings(design(cyclone=cyclone), None))) == is_broken


@pytest.mark.parametrize("calibration", [None, "shipped"])
@pytest.mark.parametrize(
    ("sections", "word", "exempt"),
    [
        ({"cyclone": ROUND}, "round inlet", None),
        ({"cyclone": HALVES}, "2 slot inlets", None),
        ({"cyclone": SCROLL}, "scroll inlet", "muschelknautz"),
        ({"cyclone": {"roughness": "1 mm"}}, "smooth", "muschelknautz"),
        ({"dust": HEAVY}, "ignores the loading", "muschelknautz"),
    ],
)
def test_each_model_says_what_it_leaves_out(calibration, sections, word, exempt):
    case = predicted(calibration, **sections)
    figures = case.pressure_drop_pa | case.d50_um | case.vortex_exponent
    said = {warning.partition(":")[0] for warning in case.warnings if word in warning}
    assert said & set(figures) == {name for name, value in figures.items() if value} - {exempt}
    assert not any(word in warning for warning in predicted(calibration).warnings)
    assert not calibration or case.warnings[0].startswith("Outside the calibration's range")


def test_a_calibrated_efficiency_includes_the_fallout_and_a_textbooks_says_that_it_does_not():
    share = loading_fallout(design(dust=HEAVY)).swept
    clean, loaded = predicted("shipped"), predicted("shipped", dust=HEAVY)
    assert 0.3 < share < 0.8
    assert 1 - loaded.overall_efficiency["lapple"] == pytest.approx(
        (1 - share) * (1 - clean.overall_efficiency["lapple"])
    )
    plain = predicted(dust=HEAVY)
    assert plain.overall_efficiency["lapple"] == predicted().overall_efficiency["lapple"]
    assert plain.overall_efficiency["muschelknautz"] > share
    assert any(w.startswith("lapple: the overall efficiency ignores") for w in plain.warnings)


@pytest.mark.parametrize("calibration", [None, "shipped"])
def test_a_sampler_is_warned_of_its_reynolds_number(calibration):
    case = predicted(
        calibration,
        cyclone={"family": "kim-lee-1", "diameter": "10 mm"},
        flow={"inlet_velocity": None, "rate": "2 L/min"},
    )
    assert any("Reynolds number U D/nu is 2980" in warning for warning in case.warnings)


def test_a_calibration_of_the_drop_alone_says_so_in_one_line_after_its_range():
    calibration = fit_all(rig(DROP), {})
    warnings = predicted(calibration, cyclone={"outlet_diameter": "0.35 D"}).warnings
    assert "De/D is 0.35, but the data had only 0.5" in warnings[0]
    assert [warning for warning in warnings if "textbook" in warning] == [
        "Only the pressure drop was calibrated; the textbook's constants give the cut size and "
        "the vortex exponent."
    ]


def test_a_rig_settles_only_what_it_had():
    model, sections = find_model("dirgo", "pressure_drop_pa"), {"cyclone": SCROLL, "dust": HEAVY}
    calibration = fit_all(rig(model, **sections), {}, [model])
    same, other = predicted(calibration, **sections), predicted(calibration, cyclone=ROUND)
    assert not any(warning.startswith("dirgo") for warning in same.warnings)
    assert any(warning.startswith("dirgo") for warning in other.warnings)
    assert [bool(c.error_band["pressure_drop_pa"]["dirgo"]) for c in (same, other)] == [True, False]


def test_remembered_fits_are_those_that_the_calibration_chooses():
    kinds = [{}, {"cyclone": SCROLL}, {"cyclone": HALVES}]
    observations = [o for kind in kinds for o in rig(DROP, **kind)]
    loaded = design(dust=HEAVY, cfd={"dust_friction": True})
    for case in (loaded, design()):
        observations += [
            replace(o, design=replace(case, flow_rate=o.design.flow_rate), fidelity="3d")
            for o in rig(DROP)
        ]
    for data in (observations, observations[3:]):
        calibration = fit_all(data, {}, [DROP])
        fits = Fits(calibration)
        for case in (*(design(**kind) for kind in kinds), loaded, design(cyclone=ROUND)):
            assert Estimator(case, fits).answer(DROP).data is calibration.fit_for(DROP, case)[0]


@pytest.mark.parametrize(
    ("sections", "reason"),
    [
        ({"cyclone": ROUND}, "round inlet"),
        ({"cyclone": SCROLL}, "scroll inlet"),
        ({"cyclone": HALVES}, "2 inlets"),
        ({"cyclone": {"roughness": "1 mm"}}, "wall roughness"),
        ({"dust": HEAVY}, "dust loading"),
        ({"dust": {"concentration": "5 g/m^3"}, "cfd": {"dust_friction": True}}, "dust_friction"),
    ],
)
def test_the_cfd_is_not_validated_for(sections, reason):
    for error in shipped_model_errors().values():
        assert error.widening(design(**sections)) > 1.4 * error.widening(design())
        assert reason in error.basis(design(**sections))


def test_a_model_that_is_said_to_follow_its_first_constant_does():
    case = design(cyclone={"family": "1d3d"})
    for model in (model for model in all_models() if model.constants[0].is_factor):
        once, twice = (model.estimate(case, {model.constants[0].name: k}).value for k in (1, 2))
        assert twice == pytest.approx(2 * once)


@given(
    dust=st.sampled_from(
        [Lognormal(1e-5, 2), RosinRammler(8e-6, 1.5), SizeTable((1e-6, 5e-6, 3e-5), (0, 0.4, 1))]
    ),
    shape=st.sampled_from(
        [curves.logistic, curves.exponential, curves.cosine, lambda d50, _: curves.sharp(d50)]
    ),
    d50=st.floats(2e-7, 1e-4),
    steepness=st.floats(1.2, 6),
    fallout=st.floats(0, 0.99),
)
def test_the_quick_sum_over_a_dust_is_the_plain_one(dust, shape, d50, steepness, fallout):
    curve, shares = shape(d50, steepness).with_fallout(fallout), np.array([0.01, 0.5, 0.99])
    caught = overall_efficiency(dust, curve.__call__)
    left, sizes = penetration_and_percentiles(dust, curve, shares)
    assert [1 - left, overall_efficiency(dust, curve)] == pytest.approx([caught] * 2, abs=1e-12)
    if left > 1e-8:
        outlet = outlet_distribution(dust, curve)
        assert sizes == pytest.approx([percentile(outlet, share) for share in shares], rel=1e-5)
