"""Drawings as CAD reads them back."""

import math
import re
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from ezdxf.path import make_path

import harness
from harness.meshing.blade import Blade
from harness.reporting.drawing.marks import Line, Pen, Text
from harness.reporting.drawing.patterns import patterns
from tests.support import VANES, design

WHOLE = {
    "diameter": "1.3 m",
    "vortex_finder_lip_diameter": "0.4 D",
    "dip_leg": {"diameter": "0.5 m", "length": "2 m"},
    "dust_bin": {"diameter": "1.2 m", "height": "1.5 m"},
}
SERIES = {"stage": [{"family": "swift-he", "diameter": "0.1 m", "tubes": 4}]}


def reopened(case, folder, **options):
    document = ezdxf.readfile(harness.draw(case, folder / "a.dxf", **options))
    assert not document.audit().has_errors
    return document


def area(points):
    x, y = np.array(points).T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def frustum(upper, lower, height):
    return math.pi * (upper + lower) / 2 * math.hypot(height, (upper - lower) / 2)


@pytest.mark.parametrize(("units", "mm", "code"), [("mm", 1, 4), ("in", 25.4, 1)])
def test_the_dxf_has_the_specs_dimensions_and_each_surfaces_area(tmp_path, units, mm, code):
    document = reopened(design(cyclone=WHOLE), tmp_path, units=units)
    dimensions = {d.dxf.text.removesuffix("<>").strip(): d for d in document.query("DIMENSION")}
    given = {"D Ø": 1300, "De Ø": 650, "lip Ø": 520, "B Ø": 487.5, "a": 650, "b": 260, "S": 650}
    given |= {"h": 1950, "H": 5200, "leg Ø": 500, "leg": 2000, "bin Ø": 1200, "bin": 1500}
    assert {name: mm * dimensions[name].get_measurement() for name in given} == pytest.approx(given)
    assert document.units == code
    roof = dimensions["D Ø"].dxf.defpoint2.y
    assert mm * (roof - dimensions["B Ø"].dxf.defpoint2.y) == pytest.approx(5200)
    flat = document.modelspace().query("LWPOLYLINE[layer=='PATTERN']")
    areas = [mm**2 * area([(p.x, p.y) for p in make_path(line).flattening(1e-3)]) for line in flat]
    surfaces = [
        (1300, 1300, 1950),
        (1300, 487.5, 3250),
        (650, 520, 650),
        (500, 500, 2000),
        (1200, 1200, 1500),
    ]
    assert sorted(areas) == pytest.approx(sorted(frustum(*one) for one in surfaces), rel=1e-4)


def blanks(shape):
    return {
        next(m.text for m in view if isinstance(m, Text) and m.is_bold): area(
            [(p.real, p.imag) for p in next(m for m in view if isinstance(m, Line)).trace()]
        )
        for view in patterns(shape, Pen(0.01))
    }


def test_the_courses_of_any_wall_add_up_to_it():
    wall = [
        ["0 D", "0.5 D"],
        ["0.5 D", "0.5 D"],
        ["1 D", "0.5 D"],
        ["2 D", "0.7 D"],
        ["2.11 D", "0.2 D"],
        ["4 D", "0.1 D"],
    ]
    shape = design(cyclone={"wall": wall}).geometry
    courses = [size for name, size in blanks(shape).items() if "course" in name]
    assert (len(courses), sum(courses)) == (4, pytest.approx(shape.wall_area, rel=1e-3))


@pytest.mark.parametrize(
    ("kind", "error"), [("straight", 1e-4), ("curved", 0.01), ("twisted", 0.01)]
)
def test_a_vanes_blank_has_the_area_of_the_meshed_vane(kind, error):
    shape = design(cyclone={"vanes": VANES | {"shape": kind}}).geometry
    radii, along = np.linspace(shape.hub_radius, shape.radius, 101), np.linspace(0, 1, 201)
    azimuth, height = sum(Blade(shape, radii).face(along, side) for side in (-1, 1)) / 2
    grid = np.stack([radii * np.cos(azimuth), radii * np.sin(azimuth), height], axis=-1)
    normals = np.cross(grid[1:, 1:] - grid[:-1, :-1], grid[1:, :-1] - grid[:-1, 1:])
    assert blanks(shape)["Vane, 8 off"] == pytest.approx(
        np.linalg.norm(normals, axis=-1).sum() / 2, rel=error
    )


def test_the_leg_that_the_cfd_adds_is_not_drawn(tmp_path):
    lines = (
        reopened(design(), tmp_path, letters=True)
        .modelspace()
        .query("LWPOLYLINE[layer=='OUTLINE']")
    )
    wall = max(np.ptp([y for _, y in line.get_points("xy")]) for line in lines)
    assert wall == pytest.approx(4 * 290)


def texts(path):
    return [text.text for text in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def test_letters_stand_for_the_numbers(tmp_path):
    found = texts(harness.draw(design(), tmp_path / "a.svg", letters=True))
    assert sorted(found) == sorted(["D", "a", "b", "De", "S", "h", "H", "B", "Elevation", "Plan"])


def test_every_stage_has_a_page_and_a_name_stays_text(tmp_path):
    case = design(**SERIES, name="<b>$x^2$ & co")
    assert (
        len(re.findall(rb"/Type /Page\b", harness.draw(case, tmp_path / "a.PDF").read_bytes())) == 2
    )
    found = texts(harness.draw(case, tmp_path / "a.svg", stage=2))
    assert "D Ø100" in found and "D Ø290" not in found
    assert any(text.startswith("<b>$x^2$ & co, stage 2 of 2") for text in found)


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.dwg", {}), ("no/a.svg", {}), ("a.svg", {"units": "ft"}), ("a.svg", {"stage": 2})],
)
def test_bad_requests_write_nothing(tmp_path, name, options):
    with pytest.raises(harness.InputError):
        harness.draw(design(), tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []
