import json
import math
import random

import numpy as np
import pytest

import harness
from harness.models import find_model
from harness.prediction.size_search import fewest_tubes
from tests.support import cyclone, design

FLOW = {"inlet_velocity": None, "rate": "10000 m^3/h"}
HOT = {"temperature": "350 degC"}


def duty(family="stairmand-he", **sections):
    return design(cyclone={"family": family, "diameter": "2 m"}, **{"flow": FLOW} | sections)


@pytest.mark.parametrize("family", ["1d3d", "stairmand-he"])
def test_a_drop_alone_gives_the_smallest_tube_that_keeps_under_it(family):
    best = harness.size(duty(family, gas=HOT), max_pressure_drop="1 kPa")[0]
    assert (best.tubes, best.set_by) == (1, "pressure_drop")
    assert 999.99 < best.pressure_drop_pa <= 1000


def test_the_texas_size_stands_where_it_keeps_under_the_limit():
    free, limited = (harness.size(duty("1d3d"), max_pressure_drop=p) for p in (None, 2000))
    assert [(o.diameter_m, o.expected) for o in free] == [
        (o.diameter_m, o.expected) for o in limited
    ]
    assert (free[0].standard_size_in, free[0].set_by) == (46, "texas_velocity")


def test_a_chosen_velocity_sets_the_size_and_a_target_then_sets_the_count():
    best = harness.size(duty(), velocity="3 m/s")[0]
    assert best.diameter_m == pytest.approx(math.sqrt(10000 / 3600 / 3 / 0.1))
    assert (best.tubes, best.set_by) == (1, "velocity")
    best = harness.size(duty(), velocity=15, d50="2 um")[0]
    assert best.inlet_velocity_m_s == pytest.approx(15)
    fewer = harness.size(duty(), velocity=15, tubes=best.tubes - 1)[0]
    assert best.d50_um <= 2 < fewer.d50_um


def test_a_bound_that_sets_the_size_is_named():
    sampler = duty(flow={"inlet_velocity": None, "rate": "2 L/min"})
    best = harness.size(sampler, d50="4 um")[0]
    assert best.set_by == "least_velocity"
    assert "Reynolds" in best.warnings[0] and "5 m/s, set this size" in best.warnings[-1]
    assert harness.size(duty(), max_pressure_drop="1 bar")[0].set_by == "greatest_velocity"
    assert harness.size(duty(), d50="6 um", efficiency="97 %")[0].set_by == "efficiency"


def test_the_loading_is_passed_on_with_a_calibration():
    best = harness.size(duty(dust={"concentration": "5 kg/m^3"}), d50=7e-6, calibration="shipped")
    assert "dust loading" in best[0].warnings[0]


@pytest.mark.parametrize("window", [(1, 1), (7, 9), (503, 504), (9990, 10_000)])
def test_a_narrow_window_of_counts_is_found(window):
    low, high = window
    assert fewest_tubes(lambda count: max(low / count, count / high)) == low


@pytest.mark.parametrize("seed", range(8))
def test_there_is_no_size_only_where_brute_force_finds_none(seed):
    """The limits are just above, and well below, the best that a grid of sizes reaches."""
    rng = random.Random(seed)
    flow = 10 ** rng.uniform(-3.5, 0.5)
    base = duty(flow={"inlet_velocity": None, "rate": f"{flow} m^3/s"})
    names = ("muschelknautz",) * 2 if seed % 2 else ("iozia-leith", "wang")
    cut, drop = find_model(names[0], "d50_um"), find_model(names[1], "pressure_drop_pa")
    limit, grid = rng.uniform(300, 2500), []
    for tubes in {*range(1, 8), *np.geomspace(8, 10_000, 25).round().astype(int).tolist()}:
        for speed in np.geomspace(5, 40, 30):
            diameter = math.sqrt(flow / tubes / speed / 0.1)
            case = harness.Design(
                "x", base.geometry.scaled(diameter / 2), base.gas, flow / tubes, base.dust
            )
            if diameter >= 0.002 and drop.estimate(case).value <= limit:
                grid.append((cut.estimate(case).value, tubes))
    models = {"efficiency_model": names[0], "pressure_model": names[1], "max_pressure_drop": limit}
    finest = min(grid)[0]
    for target in (1.0001 * finest, 1.5 * finest):
        best = harness.size(base, d50=target, **models)[0]
        assert best.tubes <= min(tubes for d50, tubes in grid if d50 <= target)
        assert best.d50_um <= 1e6 * target * (1 + 1e-12) and best.pressure_drop_pa <= limit
    assert harness.size(base, d50=0.8 * finest, **models) == []


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"efficiency": 95}, 'write "95 %" or 0.95'),
        ({"efficiency": "100 %"}, "below 100 %"),
        ({"d50": 2}, "A plain number is in SI"),
        ({"d50": "2"}, "unit is missing"),
        ({"d50": math.nan}, "d50"),
        ({"max_pressure_drop": "-1 kPa"}, "above zero"),
        ({"velocity": [15]}, "velocity"),
        ({"velocity": 15, "tubes": 1.5}, "whole number"),
        ({"d50": 2e-6, "pressure_model": "texas", "max_pressure_drop": 900}, "k_texas"),
        ({}, "a limit on the pressure drop, or a velocity"),
    ],
)
def test_bad_arguments_are_refused(asked, message):
    with pytest.raises(harness.InputError, match=message):
        harness.size(duty(), **asked)


def test_plant_units_a_composition_and_a_scroll_as_options():
    options = (
        *("size", "--flow", "10000 Nm3/h", "--temperature", "350 degC", "--inlet", "scroll"),
        *("--composition", "N2=72, CO2: 13, H2O 11, O2=4", "--dust-density", "2.3 g/cm3"),
        *("--concentration", "50 g/Nm3", "--mmd", "15 um", "--gsd", "2.5", "--efficiency", "95 %"),
        *("--calibration", "shipped"),
    )
    best = json.loads(cyclone(*options, "--json").stdout)[0]
    assert best["conditions"]["flow_rate_m3_s"] == pytest.approx(
        10000 / 3600 * 623.15 / 273.15, rel=1e-3
    )
    assert best["conditions"]["gas_density_kg_m3"] == pytest.approx(0.570, abs=0.002)
    text = cyclone(*options).stdout
    assert "m3/h actual" in text and "scroll inlet" in text and "is set by" in text
    assert max(map(len, text.splitlines())) <= 80
