"""`cyclone init --from`: every dimension within 3 %, and what a spec cannot hold is named."""

import gzip
import json
from pathlib import Path

import numpy as np
import pytest

import harness
from harness.ingestion.cad.nearest import nearest_to
from harness.ingestion.cad.spec_text import dimensions, spec_text
from harness.resources import CASES
from harness.steps.init import spec_from_surface
from postproc.surfaces.reading import read_triangles
from tests.cyclones import UNITS, Cyclone, both, spec_of
from tests.support import cyclone, design
from tests.surfaces import contoured, drawn, errors, moved, save, triangles_of

TUTORIAL = Path("/usr/share/doc/openfoam-examples/examples/resources/geometry/cyclone.stl.gz")


def assert_close(found, truth):
    misses = errors(found, truth)
    assert misses == pytest.approx(dict.fromkeys(misses, 0), abs=0.03)


def revolved(*lines, facets=24):
    """Of (radius, height) points, with facets as long as CAD makes them."""
    turn = np.linspace(0, 2 * np.pi, facets + 1)
    parts = []
    for line in lines:
        rings = np.array([[r * np.cos(turn), r * np.sin(turn), z + 0 * turn] for r, z in line])
        rings = rings.transpose(0, 2, 1)
        a, b, c, d = rings[:-1, :-1], rings[:-1, 1:], rings[1:, 1:], rings[1:, :-1]
        parts += [np.stack(corners, 2).reshape(-1, 3, 3) for corners in ((a, b, c), (a, d, c))]
    return np.concatenate(parts)


WALL = [(0.2, 0), (0.5, 0), (0.5, -1.5), (0.15, -4)]
PLAIN = revolved([(0.2, 1), (0.2, -0.7)], WALL)


@pytest.mark.parametrize("seed", [1, 6, 11, 14])
def test_random_designs_in_any_place_and_unit(tmp_path, seed):
    path, unit, truth = drawn(seed, tmp_path)
    found = nearest_to(read_triangles(path) * UNITS[unit])
    (tmp_path / "a.toml").write_text(spec_text(found.geometry, path.name, found.warnings))
    assert_close(harness.load_spec(tmp_path / "a.toml")[0].geometry, truth)


@pytest.mark.skipif(not TUTORIAL.is_file(), reason="needs Debian's openfoam-examples")
def test_openfoams_tutorial_cyclone(tmp_path):
    read = spec_from_surface(TUTORIAL, tmp_path / "a.toml")
    # From the file's corners, in the order of the keys.
    truth = [1, 0.4, 0.2, 0.3, 0.4, 0.05, 1, 2, 0.3]
    found = dimensions(harness.load_spec(read["spec"])[0].geometry)
    assert list(found.values()) == pytest.approx(truth, rel=0.03)
    assert "inside the barrel's tangent" in " ".join(read["warnings"])


@pytest.mark.parametrize(
    ("shape", "named"),
    [
        (Cyclone(), []),
        (Cyclone("round", "square", "elbow", "bin", sunk=0.03), ["above the roof"]),
        (Cyclone("sloping", outlet="widening"), ["slopes by 12 degrees", "above the roof"]),
    ],
)
def test_unstructured_surfaces_and_what_their_specs_leave_out(shape, named):
    found = nearest_to(moved(contoured(shape), 3))
    assert_close(found.geometry, spec_of(shape).geometry)
    assert len(found.warnings) == len(named), found.warnings
    assert all(words in warning for words, warning in zip(named, found.warnings, strict=True))


def test_a_rod_on_the_axis_is_named_and_changes_no_dimension():
    shape = Cyclone()

    def with_rod(x, y, z):
        return both(shape.distance(x, y, z), -both(np.hypot(x, y) - 0.08, z + 2))

    found = nearest_to(contoured(shape, distance=with_rod))
    assert_close(found.geometry, spec_of(shape).geometry)
    assert "inside the body" in found.warnings[0] and len(found.strays)


@pytest.mark.parametrize(
    ("triangles", "named"),
    [
        (PLAIN, "no thickness"),
        (
            revolved([(0.2, 1), (0.2, 0), (0.14, -0.7), (0.15, -0.7), (0.21, 0), *WALL[1:]]),
            "No inlet",
        ),
        (  # sheet metal, with both of its faces
            revolved(
                [(0.21, 1), (0.2, 1), (0.2, -0.7), (0.21, -0.7), (0.21, 0), *WALL[1:]],
                [(0.21, 1), (0.21, 0.01), (0.51, 0.01), (0.51, -1.5), (0.16, -4), (0.15, -4)],
            ),
            "No inlet",
        ),
    ],
)
def test_coarse_facets_and_walls_of_any_thickness(triangles, named):
    found = nearest_to(moved(triangles, 1))
    truth = {"diameter": 1, "outlet_diameter": 0.4, "vortex_finder_length": 0.7}
    truth |= {"barrel_height": 1.5, "total_height": 4, "dust_outlet_diameter": 0.3}
    assert {key: dimensions(found.geometry)[key] for key in truth} == pytest.approx(truth, rel=0.03)
    assert named in found.warnings[0]
    is_tapered = np.isclose(np.hypot(*triangles.reshape(-1, 3)[:, :2].T), 0.14).any()
    assert 2 * found.geometry.lip_radius == pytest.approx(0.28 if is_tapered else 0.4, rel=0.04)


def test_vanes():
    (spec,) = harness.load_spec(CASES / "sauce-iv.toml")
    found, truth = nearest_to(moved(triangles_of(spec), 2)).geometry, spec.geometry
    assert found.vanes.count == truth.vanes.count
    assert found.vanes.angle == pytest.approx(truth.vanes.angle, rel=0.03)
    assert found.diameter == pytest.approx(truth.diameter, rel=0.03)
    assert found.hub_radius == pytest.approx(truth.hub_radius, rel=0.03)


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.upper().replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace(".", ",").replace(" ", "\t").encode("utf-16"),
        lambda text: text.replace("solid a", "solid vertex finder µ").encode("cp1252"),
    ],
)
def test_text_however_it_is_saved(tmp_path, resave):
    path = save(tmp_path / "a.stl", PLAIN, text=True)
    path.write_bytes(resave(path.read_text()))
    (tmp_path / "a.stl.gz").write_bytes(gzip.compress(path.read_bytes()))
    assert read_triangles(path) == pytest.approx(PLAIN, abs=1e-6)
    assert read_triangles(tmp_path / "a.stl.gz") == pytest.approx(PLAIN, abs=1e-6)


@pytest.mark.parametrize("text", [False, True])
def test_a_broken_file_or_another_shape_is_refused_and_nothing_is_written(tmp_path, text):
    path = save(tmp_path / "a.stl", PLAIN, text=text)
    path.write_bytes(path.read_bytes()[:-120])
    with pytest.raises(harness.InputError, match=r"a\.stl: truncated"):
        spec_from_surface(path, tmp_path / "a.toml")
    with pytest.raises(harness.InputError, match="no vortex finder"):
        spec_from_surface(save(path, revolved(WALL), text=text), tmp_path / "a.toml")
    assert list(tmp_path.iterdir()) == [path]


def test_the_command_guesses_millimetres_draws_and_is_pointed_to(tmp_path):
    spec = design()
    path = save(tmp_path / "body.STL", 1000 * triangles_of(spec))
    read = json.loads(cyclone("init", "--from", path.name, "--json", cwd=tmp_path).stdout)
    assert_close(harness.load_spec(tmp_path / "body.toml")[0].geometry, spec.geometry)
    assert (read["length_unit"], read["warning_codes"]) == ("mm", ["surface-assumed"] * 2)
    assert (tmp_path / read["picture"]).read_bytes().startswith(b"\x89PNG")
    with pytest.raises(harness.InputError, match="exists already"):
        spec_from_surface(path, tmp_path / "body.toml")
    with pytest.raises(harness.InputError, match="cyclone init --from"):
        harness.ingest(path.rename(tmp_path / "body.dat"), tmp_path / "out")
