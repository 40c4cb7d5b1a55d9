"""Several cyclones in one mesh, and a tapered vortex finder, in flows whose answers are exact."""

import numpy as np
import pytest
import pyvista as pv
from scipy.spatial.transform import Rotation

import harness
from postproc.warning_codes.stored import code_names
from tests.cyclones import DENSITY, Cyclone, blocks_of, errors, export, mesh_of

CYCLONE = Cyclone()


def blocks():
    return blocks_of(CYCLONE, mesh_of(CYCLONE, 24), on_nodes=False)


def assert_right(found, diameter):
    misses = errors(found, CYCLONE.truth(diameter))
    assert misses == pytest.approx(dict.fromkeys(misses, 0), abs=0.05)
    assert not found.doubts


@pytest.mark.parametrize("form", ["patches", "cell-table"])
def test_each_of_two_unlike_cyclones_is_a_case(tmp_path, form):
    first, second = blocks(), blocks()
    for block in second.values():
        block.points = 0.7 * block.points + [1.4, 0, 0.5]
    both = {name: pv.merge([first[name], second[name]], merge_points=False) for name in first}
    turn = Rotation.random(random_state=4).as_matrix()
    path = export(both, form, tmp_path, turn=turn)
    found = harness.ingest(path, tmp_path / "out", density=DENSITY)
    assert [result.case for result in found] == ["a-1", "a-2"]
    for result, diameter in zip(
        sorted(found, key=lambda r: r.design.geometry.diameter), (0.7, 1), strict=True
    ):
        assert_right(result, diameter)
        assert "one-of-several" in code_names(result.warnings)
    origin = tuple(turn @ [1.4, 0, 0])
    (chosen,) = harness.ingest(path, tmp_path / "out", density=DENSITY, origin=origin)
    assert_right(chosen, 0.7)
    assert len(harness.read_results(tmp_path / "out")) == 1


def test_a_tapered_vortex_finder(ingested, tmp_path):
    """The mesh is squeezed toward the lip, which leaves the inlet and the pipe as they were."""
    squeezed, lip = blocks(), CYCLONE.finder
    for block in squeezed.values():
        x, y, z = block.points.T
        r = np.hypot(x, y) + 1e-12
        shift = np.interp(-z, [0, lip, lip + 0.2], [0, 0.08, 0])
        scale = 1 - shift * np.interp(r, [0, 0.23, 0.3, 0.48], [0, 1, 1, 0]) / r
        block.points = np.column_stack([scale * x, scale * y, z])
    found = ingested(export(squeezed, "patches", tmp_path), density=DENSITY)
    assert_right(found, 1)
    assert "finder-tapers" in code_names(found.warnings)
    assert found.design.geometry.vortex_finder_lip_diameter == pytest.approx(0.32, rel=0.03)
    outline = harness.read_results(tmp_path / "out")[0].meridian.outline
    assert outline.finder_lip_radius == pytest.approx(0.16, rel=0.03)
    assert outline.finder_radii(lip / 2) == pytest.approx((0.2, 0.25), rel=0.03)
