"""Meshes with a tapered vortex finder, a dip leg and a bin, against checkMesh and their volume."""

import math
import re
from itertools import pairwise

import pytest

from harness.foam.plan import plan_case
from tests.harness.foam.test_cases import meshed
from tests.support import VANES, design

PARTS = {
    "dip_leg": {"diameter": "0.45 D", "length": "1 D"},
    "dust_bin": {"diameter": "0.9 D", "height": "0.6 D"},
}


def revolved(points):
    return sum(
        math.pi / 3 * (z2 - z1) * (a * a + a * b + b * b) for (z1, a), (z2, b) in pairwise(points)
    )


def gas_volume(shape):
    length, metal = shape.vortex_finder_length, shape.vortex_finder_thickness
    finder = math.pi * metal * length * (shape.outlet_radius + shape.lip_radius + metal)
    return (
        shape.volume
        + revolved(shape.wall_below_cone)
        - finder
        + shape.outlet_area * 2.5 * shape.diameter
    )


@pytest.mark.openfoam
@pytest.mark.parametrize("lip", ["0.35 D", "0.62 D"])
def test_the_wedge_has_the_shapes_volume_and_its_inlet_on_the_barrel(lip, tmp_path_factory):
    keys = {
        "vortex_finder_lip_diameter": lip,
        "vortex_finder_length": "0.8 D",
        "inlet_width": "0.15 D",
    }
    case = design(cyclone=PARTS | keys, cfd={"resolution": "coarse"})
    volume, _ = meshed(case, tmp_path_factory)
    assert volume * 72 == pytest.approx(gas_volume(case.geometry), rel=0.003)
    assert len(plan_case(case).wedge.patches()["inlet"]) == 1


@pytest.mark.openfoam
@pytest.mark.parametrize(
    "inlet", [{}, {"inlet_diameter": "0.2 D"}, {"family": "stairmand-ht"}, {"vanes": VANES}]
)
def test_every_inlet_meshes_with_them_in_3d(inlet, tmp_path_factory):
    keys, cfd = PARTS | inlet, {"fidelity": "3d", "resolution": "coarse"}
    plain = design(cyclone=inlet, cfd=cfd)
    case = design(cyclone=keys | {"vortex_finder_lip_diameter": "0.42 D"}, cfd=cfd)
    (volume, log), (before, _) = (meshed(one, tmp_path_factory) for one in (case, plain))
    added_leg = math.pi * (0.375 / 2) ** 2 * 0.5 * 0.29**3
    gained = gas_volume(case.geometry) - gas_volume(plain.geometry) - added_leg
    assert volume - before == pytest.approx(gained, rel=0.02)
    assert float(re.search(r"non-orthogonality Max: (\S+)", log)[1]) < 70
