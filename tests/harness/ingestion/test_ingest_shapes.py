"""Cyclones of other shapes than ours, and the checks that make a wrong inference loud."""

from dataclasses import replace

import numpy as np
import pytest
import pyvista as pv
from scipy.spatial.transform import Rotation

import harness
from postproc.inference.walls import wall_of
from tests import snappy
from tests.cyclones import DENSITY, SPEED, Cyclone, blocks_of, drawn, errors, export, mesh_of
from tests.support import design

GAS = {"density": DENSITY}


def blocks(cyclone=None, *, on_nodes=False):
    cyclone = cyclone or Cyclone()
    return blocks_of(cyclone, mesh_of(cyclone, 22), on_nodes=on_nodes)


def test_random_cyclones_are_within_5_percent_or_flagged_and_few_are_flagged(ingested, tmp_path):
    flagged, seeds = [], range(18)
    for seed in seeds:
        path, unit, traits, truth = drawn(seed, tmp_path)
        found = ingested(path, length_unit=unit, **GAS)
        misses = errors(found, truth)
        if found.doubts or None in misses.values():
            flagged.append((traits, found.warnings))
        else:
            assert misses == pytest.approx(dict.fromkeys(truth, 0), abs=0.05), traits
    assert len(flagged) <= 0.1 * len(seeds), flagged


@pytest.mark.openfoam
def test_a_snapped_scroll_with_an_elbow_and_an_underflow_that_openfoam_solved(ingested, tmp_path):
    cyclone, turn = (
        Cyclone("scroll", "rounded", "elbow", "underflow"),
        Rotation.random(random_state=0),
    )
    case = snappy.solve(cyclone, tmp_path / "case", diameter=0.3, turn=turn.as_matrix(), steps=40)
    found = ingested(case, **GAS)
    inferred, misses = found.provenance["inferred"], errors(found, cyclone.truth(0.3))
    assert not found.doubts
    assert inferred["axis"] == pytest.approx(turn.apply([0, 0, 1]), abs=0.005)
    assert inferred["underflow_share"] == pytest.approx(0.1, abs=0.002)
    assert (inferred["inlet_is_scroll"], inferred["outlet_patches"]) == (True, ["stack"])
    # The mesh wears the rounded lip away by up to a cell, a tenth of the vortex finder.
    assert abs(misses.pop("vortex_finder_length_m")) < 0.1
    assert all(abs(miss) < 0.05 for key, miss in misses.items() if key.endswith(("_m", "_s")))
    drop = snappy.sliced_drop(
        case, cyclone, 0.3, turn.as_matrix(), -found.overlays["outlet_plane"][0, 0]
    )
    assert found.values["pressure_drop_pa"] == pytest.approx(drop, rel=0.03)


@pytest.mark.parametrize("form", ["cells", "cell-table"])
def test_a_body_with_no_outlet_pipe_still_gives_its_vortex(ingested, tmp_path, form):
    gas = blocks()["gas"]
    below = gas.extract_cells(gas.cell_centers().points[:, 2] < -0.7)
    found = ingested(export({"gas": below}, form, tmp_path), dust_density=2700)
    assert found.values["vortex_exponent"] == pytest.approx(0.65, abs=0.01)
    assert found.values["core_radius_m"] == pytest.approx(0.168, rel=0.08)
    assert [found.summary()[key] for key in ("pressure_drop_pa", "euler", "d50_um")] == [None] * 3
    assert found.provenance["inferred"]["outlet_diameter_m"] is None
    assert "geometry" in harness.figures(found)


def test_nodes_that_move_on_the_walls_are_not_taken_for_cells(ingested, tmp_path):
    gas = blocks(on_nodes=True)["gas"]
    gas["U"] = Cyclone().flow(gas.points)[0]
    found = ingested(export({"gas": gas}, "node-table", tmp_path), **GAS)
    assert found.provenance["inferred"]["values_at"] == "nodes"
    assert found.values["flow_rate_m3_s"] == pytest.approx(SPEED * Cyclone().inlet_area, rel=0.03)


def test_a_chamfer_under_the_roof_is_not_the_end_of_the_cone():
    depth = np.linspace(0.004, 3.19, 180)
    radius = np.interp(depth, [0, 0.03, 1.4, 3.2], [0.43, 0.5, 0.5, 0.2])
    wall = wall_of(depth, [np.full(24, r) for r in radius], 3.2)
    assert (wall.points[0][1], wall.cone_depth) == pytest.approx((0.5, 3.2))


def faster_inlet(parts):
    parts["feed"]["U"] *= 1.3


def slow_inlet(parts):
    for name in ("gas", "stack"):
        parts[name]["U"][:, :2] *= 2.5
        parts[name]["p"] *= 2.5**2


def raised_inlet(parts):
    parts["feed"]["p"] += 4000


def side_pocket(parts):
    """A third of the wall, over part of its length, stands far out, which no body of revolution does."""
    for name in ("gas", "walls"):
        x, y, z = parts[name].points.T
        out = (np.abs(np.arctan2(y, x)) < 1.0) & (np.abs(z + 1.5) < 0.6)
        parts[name].points[out, :2] *= 1.3


def wide_mouth(parts):
    for part in parts.values():
        part.points[part.points[:, 1] < -0.9, 2] *= 1.5
    parts["feed"]["U"] /= 1.5


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (faster_inlet, "through the outlets differs"),
        (slow_inlet, "does not fit a swirl"),
        (raised_inlet, "the swirl and the flow call for"),
        (side_pocket, "volume differs"),
        (wide_mouth, "section changes by -33%"),
    ],
)
def test_what_fails_a_check_is_in_doubt_and_out_of_the_calibration(
    ingested, tmp_path, change, words
):
    parts = blocks()
    change(parts)
    found = ingested(export(parts, "patches", tmp_path), **GAS)
    assert any(words in doubt for doubt in found.doubts), found.warnings
    assert '"a": "' in (tmp_path / "out/calibration.json").read_text().partition('left_out"')[2]


def test_a_spec_of_another_shape_or_an_axis_upside_down_is_not_accepted(ingested, tmp_path):
    path = export(blocks(), "patches", tmp_path, scale=0.29)
    found = ingested(path, spec=replace(design(), dust=None))
    assert "height is 0.928 m, not 1.16" in found.doubts[0]
    assert "other end" in ingested(path, axis=(0, 0, -1)).warnings[-1]


def test_a_solid_zone_is_left_out_and_a_region_can_be_named(ingested, tmp_path):
    parts = blocks()
    steel = pv.ImageData(dimensions=(4, 4, 4), origin=(0.6, 0.6, -3)).cast_to_unstructured_grid()
    steel.cell_data.update({"U": np.zeros((27, 3)), "p": np.zeros(27)})
    path = export(parts | {"steel": steel}, "patches", tmp_path)
    found = ingested(path, **GAS)
    assert found.values["pressure_drop_pa"] == pytest.approx(Cyclone().drop, rel=0.02)
    assert "taken together: gas." in found.warnings[0]
    assert ingested(path, region="gas", **GAS).values == found.values
    with pytest.raises(harness.InputError, match="only: gas, steel"):
        ingested(path, region="air")


def test_the_report_draws_the_outline_and_the_planes_over_the_mesh(ingested, tmp_path, with_report):
    ingested(export(blocks(), "patches", tmp_path), **GAS)
    assert 'alt="geometry of a"' in (tmp_path / "out/report.html").read_text()
    section = harness.figures(harness.read_results(tmp_path / "out")[0])["geometry"].axes[0]
    drawn = {artist.get_label(): artist for artist in [*section.lines, *section.collections]}
    assert np.abs(drawn["outline found"].get_xydata()).max(axis=0) == pytest.approx(
        [500, 3200], rel=0.01
    )
    assert drawn["outlet plane"].get_segments()[0][1] == pytest.approx([240, -1000], rel=0.01)
    assert np.ptp(drawn["inlet plane"].get_ydata()) == pytest.approx(500, rel=0.01)
