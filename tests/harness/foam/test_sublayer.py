"""The wall of small, slow cyclones."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import harness
from harness.foam.plan import plan_case
from harness.foam.sublayer import FRICTION_VELOCITY, viscous_layers, wall_distance
from harness.validation.published import measurements
from tests.support import design


@pytest.mark.parametrize(
    ("radius", "depth", "open_to", "distance"),
    [
        (0.45, 1.0, 0.5, 0.05),  # the barrel
        (0.49, 0.2, 0.0, 0.01),
        (0.49, 0.2, 0.5, 0.2),  # the roof, since a wedge's inlet is no wall
        (0.22, -1.0, 0.5, 0.03),  # the outlet pipe
        (0.25, 0.54, 0.5, 0.04),  # the lip
        (0.0, 4.4, 0.5, 0.1),  # the floor
    ],
)
def test_the_distance_to_the_nearest_wall_of_a_stairmand(radius, depth, open_to, distance):
    outline = plan_case(design(cyclone={"diameter": "1 m"})).wedge.outline
    found = wall_distance(outline, np.array([radius]), np.array([depth]), open_to=open_to)
    assert found == pytest.approx(distance)


def test_a_plant_cyclone_has_no_viscous_cells():
    assert "sublayer" not in plan_case(design(cyclone={"diameter": "1 m"})).closures
    assert "sublayer" in plan_case(design(cyclone={"diameter": "3 cm"})).closures


@given(y_plus=st.floats(60, 200))
def test_the_sink_has_faded_to_nothing_where_it_is_switched_off(y_plus):
    """Against the log layer's epsilon/k, with a friction velocity and a viscosity of 1."""
    layers = viscous_layers(np.array([y_plus]), 1.0, 1 / FRICTION_VELOCITY)
    share = sum(layer.sink_rate for layer in layers.values()) / (0.3 / (0.41 * y_plus))
    assert share < (0.01 if y_plus > 76 else 0.025)


@pytest.mark.openfoam
def test_a_sampler_cuts_where_kim_and_lee_measured(tmp_path, no_report):
    (point,) = (point for _, point in measurements() if point.case == "cut C03")
    (result,) = harness.run(point.design, tmp_path)
    assert (result.status, result.provenance["retries"]) == ("converged", [])
    assert result.provenance["mesh"]["y_plus"]["mean"] < 5
    assert result.values["d50_um"] == pytest.approx(point.values["d50_um"], rel=0.25)
