"""PIV planes and traverses as instruments write them: a peak of 30 m/s at 50 mm, and n = 0.65."""

import numpy as np
import pytest

import harness
from postproc.warning_codes.stored import code_names

X, Y = (a.ravel() for a in np.meshgrid(*[np.arange(-150, 151, 5.0)] * 2))
R = np.hypot(X, Y) + 1e-9
LIT = (R <= 145) & ~((X > 70) & (abs(Y) < 45))
RADII = np.arange(10, 141, 10)


def swirl(r):
    return 30 * np.minimum(r / 50, (50 / r) ** 0.65)


def plane(path, rows, scale=1.0, **more):
    columns = {"x (mm)": X + 7, "y (mm)": Y - 20}
    columns |= {"u (m/s)": -scale * swirl(R) * Y / R, "v (m/s)": scale * swirl(R) * X / R} | more
    table = np.column_stack(list(columns.values()))[rows]
    np.savetxt(path, table, "%.5g", ",", header=",".join(columns), comments="")
    return path


def check(found, exponent=0.65):
    assert found.values["peak_tangential_velocity_m_s"] == pytest.approx(30, rel=0.03)
    assert found.values["core_radius_m"] == pytest.approx(0.05, rel=0.03)
    assert exponent is None or found.values["vortex_exponent"] == pytest.approx(exponent, abs=0.005)


def test_planes_across_the_axis_with_two_components_or_a_strong_third(ingested, tmp_path):
    found = ingested(plane(tmp_path / "a.csv", R < 145))
    check(found)
    assert found.profiles[0].axial is None
    check(ingested(plane(tmp_path / "a.csv", R < 72, w=35 * R / 72)), None)


@pytest.mark.parametrize(
    ("flag", "junk"),
    [
        ({"isValid": LIT}, 0.0),
        ({"Valid": LIT}, 0.4),
        ({"outlier": ~LIT}, 0.4),
        ({"CHC": 2 * LIT - 1}, 0.4),
        ({"mask": LIT}, 0.0),
        ({"mask": ~LIT}, 0.0),
        ({}, 0.0),
        ({}, np.nan),
    ],
)
def test_masked_vectors_are_left_out_and_counted(ingested, tmp_path, flag, junk):
    path = plane(tmp_path / "a.csv", R > -1, np.where(LIT, 1, junk), **flag)
    found = ingested(path, diameter=0.29)
    check(found)
    assert any(
        f"{np.count_nonzero(~LIT) + (not flag and junk == 0)} of" in w for w in found.warnings
    )
    assert "points-left-out" in code_names(found.warnings)


def test_a_plane_without_its_shadows_rows_and_a_flag_that_could_mean_either(ingested, tmp_path):
    check(ingested(plane(tmp_path / "a.csv", LIT), diameter=0.29))
    with pytest.raises(harness.InputError, match="'flag' could mark the good rows or the bad"):
        ingested(plane(tmp_path / "a.csv", R < 145, flag=LIT))


def traverse(path, heading, form, labels=("",), end=""):
    rows = [form.format(r=r, v=swirl(r), m=r / 1000, label=k) for k in labels for r in RADII]
    path.write_text("\n".join([heading, *rows, end]), "utf-8")
    return path


@pytest.mark.parametrize(
    ("heading", "form", "end"),
    [
        ("depth (mm),r (mm),Vt (m/s)", "975 mm,{r},{v:.4f}", ""),
        ("depth;r;Vt", "97,5 cm;{r} mm;{v:.4f}m/s", ""),
        ("depth (m),r (mm),Vt (m/s)", "975 mm,{m} m,{v:.4f} m/s", ""),
        ("```csv\ndepth (mm),r (mm),Vt (m/s)", "975,{r},{v:.4f}", "```"),
        ("| depth (mm) | r (mm) | Vt (m/s) |\n|---|--:|:-:|", "| 975 | {r} | {v:.4f} |", ""),
        ("depth (mm),r (mm),Vt (m/s),valid", "975,{r},{v:.4f},yes", "975,95,3,no"),
    ],
)
def test_a_traverse_however_it_is_typed(ingested, tmp_path, heading, form, end):
    path = traverse(tmp_path / "a.csv", heading, form, end=end)
    if ";" in heading:
        path.write_text(path.read_text().replace(".", ","))
    found = ingested(path)
    check(found)
    assert found.profiles[0].depth == pytest.approx(0.975)


@pytest.mark.parametrize("name", ["Cyclone", "inlet velocity (m/s)", "Versuch"])
def test_a_column_that_tells_cyclones_apart_is_never_averaged_over(ingested, tmp_path, name):
    form = "{label},{r},{v:.4f}"
    with pytest.raises(harness.InputError, match=r"tells 2 sets of rows apart \(10, 20\)"):
        ingested(traverse(tmp_path / "a.csv", f"{name},r (mm),Vt (m/s)", form, (10, 20)))
    check(ingested(traverse(tmp_path / "a.csv", "repeat,r (mm),Vt (m/s)", form, (1, 2))))
