"""Published check values, to the printed precision or 2 %."""

import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import harness
from harness.design.dust import Lognormal, overall_efficiency
from harness.models import (
    all_models,
    barth,
    design_rules,
    find_model,
    iozia_leith,
    lapple,
    leith_licht,
)
from harness.models.base import NotApplicable
from harness.models.curves import logistic
from harness.models.shepherd_lapple import velocity_heads
from harness.resources import CASES
from tests.harness.foam.test_cases import INLETS, SHAPES, WALLS, possible
from tests.support import design

FOOT, INCH_OF_WATER = 0.3048, 249.089
STANDARD_AIR = {"density": "1.2 kg/m^3", "viscosity": "1.81e-5 Pa s"}


def close(value):
    return pytest.approx(value, rel=0.02)


def drop(name, case):
    return find_model(name, "pressure_drop_pa").estimate(case)


def cut(name, case):
    return find_model(name, "d50_um").estimate(case)


def wangs(family, speed, **dust):
    return design(
        cyclone={"family": family, "diameter": "6 in"},
        gas=STANDARD_AIR,
        flow={"inlet_velocity": f"{speed} m/s"},
        dust={"density": "1000 kg/m^3"} | dust,
    )


@pytest.mark.parametrize(
    ("family", "factor", "heads", "length"),
    [
        ("stairmand-he", 551.3, 6.4, 2.48),
        ("swift-he", 699.2, 9.24, 2.04),
        ("lapple", 402.9, 8, 2.30),
        ("swift-gp", 381.8, 8, 2.30),
    ],
)
def test_family_constants(family, factor, heads, length):
    case = design(cyclone={"family": family, "diameter": "1 m"})
    assert leith_licht.configuration_factor(case.geometry) == pytest.approx(factor, rel=0.002)
    assert drop("shepherd-lapple", case).value / case.inlet_velocity_pressure == close(heads)
    assert leith_licht.natural_length(case.geometry) == close(length)


def test_shepherd_lapple_for_the_sauce_bottle():
    vanes = {"count": 8, "angle": "20 deg", "thickness": "2 mm", "open_area": "0.0082 ft^2"}
    case = design(
        cyclone={"diameter": "0.235 ft", "outlet_diameter": "0.098 ft", "vanes": vanes},
        gas={"density": "0.0725 lb/ft^3"},
        flow={"inlet_velocity": None, "rate": "12 cfm"},
    )
    assert case.inlet_velocity / FOOT == close(24.39)
    assert velocity_heads(0.0082, 0.098, 7.5) == close(6.4)
    assert drop("shepherd-lapple", case).value / INCH_OF_WATER == close(0.83)


def test_nwigbos_cyclone():
    (case,) = harness.load_spec(CASES / "sawdust.toml")
    assert drop("shepherd-lapple", case).value == close(1037)
    estimate = cut("lapple", case)
    assert (estimate.details["turns"], 1e6 * estimate.value) == close((6, 15.2))
    assert logistic(15.2, 2)(np.array([15, 25, 35])) == pytest.approx(
        [0.493, 0.730, 0.841], abs=5e-4
    )


def test_songkhams_cut_size_leaves_out_the_turns():
    # Her inputs are not at hand, so the gas is whatever gives her 12.9 um with no turns.
    viscosity = (12.9e-6 / lapple.lapple_cut_size(1.0, 0.03, 1, 20, 236)) ** 2
    assert 1e6 * lapple.lapple_cut_size(viscosity, 0.03, 5, 20, 236) == close(5.8)


@pytest.mark.parametrize(("family", "k"), [("1d3d", 5.1), ("2d2d", 4.7), ("1d2d", 3.4)])
def test_texas_constants_follow_the_shape(family, k):
    case = wangs(family, 15)
    assert drop("texas", case).value == pytest.approx(
        k * (case.inlet_velocity_pressure + case.outlet_velocity_pressure)
    )
    with pytest.raises(NotApplicable):
        drop("texas", design(cyclone={"family": family, "outlet_diameter": "0.4 D"}))


@pytest.mark.parametrize(
    ("family", "speed", "travel", "parts", "total"),
    [
        ("1d3d", 16.256, (4.8, 10.83, 6.13), (159, 95, 22, 359, 319, 117), 1067),
        # Printed as 40, the barrel's friction comes to 39.1: 2.2 % off, and listed in the docs.
        ("2d2d", 15.24, (9.6, 7.22, 6.13), (140, 82, 39.1, 212, 279, 103), 852),
        # The printed lengths, turns and friction of the 1d2d do not follow from the general form.
        ("1d2d", 12.192, (3.96, 6.48, 3.80), (89, 75, None, None, 107, 27), 396),
    ],
)
def test_wangs_five_parts(family, speed, travel, parts, total):
    estimate = drop("wang", wangs(family, speed))
    *found, barrel, cone, turns = estimate.details.values()
    assert (barrel / 0.1524, cone / 0.1524, turns) == close(travel)
    for value, printed in zip(found, parts, strict=True):
        assert printed is None or value == pytest.approx(printed, rel=0.02, abs=0.5)
    assert estimate.value == close(total)


@pytest.mark.parametrize(
    ("family", "speed", "formula", "base"),
    [("1d3d", 16.256, 5.06, 3.58), ("2d2d", 15.24, 4.89, 3.46)],
)
def test_wangs_dust_correction_rests_on_barth_over_root_two(family, speed, formula, base):
    case = wangs(family, speed, mmd="20 um", gsd=2.0)
    assert 1e6 * cut("barth", case).value == close(formula)
    assert 1e6 * cut("barth-wang", case).value == close(0.9 * base)
    with pytest.raises(NotApplicable, match="negative"):
        cut("barth-wang", wangs(family, speed, mmd="20 um", gsd=2.5))


@pytest.mark.parametrize(
    ("family", "fitted"), [("1d3d", (5.25, 0.022, -2.44)), ("2d2d", (5.51, 0.021, -2.49))]
)
def test_tracing_and_regressing_wangs_cut_points(family, fitted):
    with (CASES / "data/traced_cut_points.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        dust = Lognormal(1e-6 * float(row["mmd_um"]), float(row["gsd"]))
        printed, efficiency = (
            1e-6 * float(row[f"traced_d50_{family}_um"]),
            float(row[f"efficiency_{family}_pct"]) / 100,
        )
        # The efficiencies are printed to 0.1 %.
        assert barth.traced_cut_size(dust, efficiency + 5e-4) <= printed * 1.02
        assert barth.traced_cut_size(dust, efficiency - 5e-4) >= printed * 0.98
    terms = [[1, float(row["mmd_um"]), float(row["gsd"])] for row in rows]
    solution = np.linalg.lstsq(terms, [float(row[f"k_{family}"]) for row in rows])[0]
    assert solution == pytest.approx(fitted, rel=0.02, abs=5e-4)


def test_iozia_leith_and_saltation_for_the_sauce_bottle():
    feet = {
        "diameter": 0.235,
        "inlet_height": 0.118,
        "inlet_width": 0.047,
        "outlet_diameter": 0.098,
        "vortex_finder_length": 0.141,
        "total_height": 0.855,
        "dust_outlet_diameter": 0.066,
    }
    case = design(
        cyclone={key: f"{value} ft" for key, value in feet.items()},
        gas={"density": "0.0725 lb/ft^3", "viscosity": "1.269e-5 lb/ft/s"},
        flow={"inlet_velocity": "24.39 ft/s"},
        dust={"density": "132.64 lb/ft^3"},
    )
    details = cut("iozia-leith", case).details
    assert (details["peak_swirl_m_s"] / FOOT, details["core_diameter_m"] / FOOT) == close(
        (45.67, 0.058)
    )
    # The thesis pairs the vanes' velocity with a duct of another area, so Q is given apart.
    d50 = iozia_leith.iozia_leith_cut_size(
        case.gas.viscosity,
        0.2 * FOOT**3,
        case.dust.density,
        details["core_length_m"],
        details["peak_swirl_m_s"],
    )
    assert (1e6 * d50, iozia_leith.steepness(d50, 0.118 * 0.047 / 0.235**2)) == close((1.86, 5.29))
    assert design_rules.settling_parameter(
        case.gas.viscosity, case.gas.density, case.dust.density
    ) / FOOT == close(2.395)
    assert 24.39 / design_rules.saltation_ratio(case) == close(21.26)


def test_leith_licht():
    assert leith_licht.leith_licht_efficiency(440, 1.72e-5, 0.23, 0.5, 0.48) == close(0.414)
    case = design()
    estimate = cut("leith-licht", case)
    stokes_time = 2740 * 4e-6**2 / (18 * case.gas.viscosity)
    direct = leith_licht.leith_licht_efficiency(
        estimate.details["configuration_factor"],
        stokes_time,
        case.flow_rate,
        0.29,
        estimate.details["vortex_exponent"],
    )
    assert estimate.grade(np.array([4e-6])) == pytest.approx(direct)


@pytest.mark.parametrize(
    ("density", "gimbun", "difference"), [(3000, 2.2, 0.23), (1000, 4.2, 0.12)]
)
def test_li_wang_misses_gimbuns_figures_by_what_the_docs_say(density, gimbun, difference):
    case = design(
        cyclone={"diameter": "0.4 m"},
        flow={"inlet_velocity": "11 m/s"},
        dust={"density": f"{density} kg/m^3"},
    )
    assert 1e6 * cut("li-wang-modified", case).value / gimbun - 1 == pytest.approx(
        difference, abs=0.01
    )


def test_muschelknautz_against_hoffmann_and_stein():
    metres = {
        "diameter": 0.2,
        "inlet_height": 0.1,
        "inlet_width": 0.04,
        "outlet_diameter": 0.075,
        "vortex_finder_length": 0.1,
        "barrel_height": 0.3,
        "total_height": 0.8,
        "dust_outlet_diameter": 0.075,
    }
    case = design(
        cyclone={key: f"{value} m" for key, value in metres.items()},
        gas=STANDARD_AIR,
        flow={"inlet_velocity": None, "rate": "0.04 m^3/s"},
        dust={
            "density": "2730 kg/m^3",
            "bulk_density": "1365 kg/m^3",
            "concentration": "4.5 g/m^3",
        },
    )
    estimate = cut("muschelknautz", case)
    assert (
        estimate.details["alpha"],
        estimate.details["core_swirl_m_s"],
        1e6 * estimate.value,
    ) == close((0.623, 18.6, 1.68))
    assert drop("muschelknautz", case).value == close(887)
    heavy = replace(case, dust=replace(case.dust, concentration=1.0))
    assert drop("muschelknautz", heavy).value < 887
    assert cut("muschelknautz", heavy).details["loading_fallout"] > 0.95


def test_muschelknautz_with_vanes():
    case = design(
        cyclone={"vanes": {"count": 8, "angle": "30 deg", "thickness": "2 mm", "shape": "curved"}},
        flow={"inlet_velocity": None, "rate": "0.2 m^3/s"},
    )
    hub = 0.0725 + 0.015 * 0.29
    span, passage = 0.145 - hub, 0.5 * math.pi * (0.145 + hub) / 8 - 0.002
    expected = (
        0.2 / (8 * span * passage) * math.cos(math.pi / 6) * (0.145 - span / 2) / (0.95 * 0.145)
    )
    assert drop("muschelknautz", case).details["wall_swirl_m_s"] == pytest.approx(expected)


@given(shape=SHAPES, wall=WALLS, inlet=INLETS)
def test_every_model_answers_or_says_why_for_any_shape(shape, wall, inlet):
    case = possible(shape | wall | inlet)
    for model in all_models():
        try:
            estimate = model.estimate(case)
        except NotApplicable:
            continue
        assert 0 < estimate.value < math.inf
        if estimate.grade:
            curve = estimate.grade(estimate.value * np.array([0.3, 0.9, 1, 1.1, 3]))
            # The secondary stream has a cut size of its own.
            assert curve[2] == pytest.approx(
                0.5, abs=estimate.details.get("secondary_share", 1e-6) / 2
            )
            assert np.all(np.diff(curve) >= 0)


@given(mmd=st.floats(1, 100), gsd=st.floats(1.1, 4), steepness=st.floats(1, 8))
def test_half_of_a_dust_is_caught_when_its_median_is_the_cut(mmd, gsd, steepness):
    assert overall_efficiency(
        Lognormal(1e-6 * mmd, gsd), logistic(1e-6 * mmd, steepness)
    ) == pytest.approx(0.5, abs=1e-4)
