"""Round, scroll and several inlets in a spec."""

import math

import pytest

import harness
from harness.campaign.identity import flow_name
from tests.support import VANES, design


def test_the_inlet_velocity_is_that_in_each_duct():
    flow = {"inlet_velocity": None, "rate": "0.1 m^3/s"}
    pipes = design(cyclone={"inlet_diameter": "50 mm", "inlets": 2}, flow=flow)
    assert pipes.inlet_velocity == pytest.approx(0.05 / (math.pi * 0.025**2))
    assert pipes.geometry.inlet_description == "2 round inlets"


@pytest.mark.parametrize(("inlets", "degrees"), [(1, 180), (2, 180), (4, 90)])
def test_a_scroll_wraps_half_a_turn_or_to_the_next_duct(inlets, degrees):
    geometry = design(cyclone={"inlet": "Scroll", "inlets": inlets}).geometry
    assert math.degrees(geometry.scroll_wrap) == pytest.approx(degrees)
    assert geometry.inlet_arm == pytest.approx(0.6 * geometry.diameter)
    assert geometry.scaled(2).inlet_area == pytest.approx(4 * geometry.inlet_area)


def test_each_inlet_is_a_flow_of_its_own():
    kinds = [{}, {"inlets": 2}, {"inlet": "scroll"}, {"scroll_wrap": "270 deg"}]
    assert len({flow_name(design(cyclone=kind)) for kind in kinds}) == len(kinds)
    assert flow_name(design(cyclone={"inlet": "slot", "inlets": 1})) == flow_name(design())


@pytest.mark.parametrize(
    ("cyclone", "message"),
    [
        ({"inlet": "round"}, r'inlet_diameter: is missing.*"0.357 D" has the area'),
        ({"inlet": "slot", "scroll_wrap": "90 deg"}, 'scroll_wrap.*is for inlet = "scroll"'),
        ({"inlet": "scroll", "inlet_diameter": "0.3 D"}, 'is for inlet = "round"'),
        ({"inlet_diameter": "0.3 D", "inlet_width": "0.2 D"}, "no meaning beside inlet_diameter"),
        ({"inlet_diameter": "0.6 D"}, "inlet_diameter.*at most.*body radius"),
        ({"scroll_wrap": "270 deg", "inlets": 2}, "at most 180 deg"),
        ({"scroll_wrap": "45 deg"}, "between 90 deg and 360 deg"),
        ({"inlet": "scroll", "inlets": 5}, "inlets.*at most 4"),
        ({"inlets": 6}, "inlet_width.*6 ducts to fit"),
        ({"inlets": 2, "vanes": VANES}, "inlets.*no meaning beside vanes"),
    ],
)
def test_an_impossible_inlet_is_refused_with_its_fix(cyclone, message):
    with pytest.raises(harness.InputError, match=message):
        design(cyclone=cyclone)
