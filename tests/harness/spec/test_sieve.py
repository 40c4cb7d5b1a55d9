"""One sieve analysis, worked by hand: of 200 g, 20 stay on 150 um, 60 on 75 um and 80 on 45 um."""

import numpy as np
import pytest

import harness
from harness.spec.size_table import read_size_table
from tests.support import write_spec


def read(folder, text):
    (folder / "dust.csv").write_text(text, "utf-8")
    return read_size_table(folder / "dust.csv")


@pytest.mark.parametrize(
    "text",
    [
        "Aperture (µm),Retained (g)\n150,20\n75,60\n45,80\nPan,40\nTotal,200\n",
        "Sieve analysis;sample weight\nSieve size, mm;% retained\n0,15;10\n0,075;30\n0,045;40\n<0,045;20\n",
        "Mesh,Mass retained,Operator\n,g,\n100,20,AB\n200,60,AB\n325,80,AB\npan,40,AB\n",
        "Sieve,Passing (%)\n#100,90\n#200,60\n#325,20\nPan,-\n",
        "Sieve,Cumulative retained (g)\n0.15 mm,20\n75 µm,80\n45µm,160\nreceiver,200\n",
        "Opening [um],Cumulative %\n45,80\n75,40\n150,10\n",
        "Sieve no.,Opening (mm),Sieve mass (g),Sieve + sample (g)\n"
        "100,0.15,300,320\n200,0.075,290,350\n325,0.045,280,360\nPan,,250,290\n",
        "Size (um),Tare (g),Gross (g),Net (g),Retained (%),Cum. retained (%),% finer\n"
        "150,300,320,20,10,10,90\n75,290,350,60,30,40,60\n45,280,360,80,40,80,20\n"
        "0,250,290,40,20,100,0\nTotal,,,200,100,,\n",
    ],
)
def test_one_analysis_however_it_is_written(tmp_path, text, caplog):
    sizes = 1e-6 * np.array([22.5, 45, 75, 150, 300])
    assert read(tmp_path, text).undersize(sizes) == pytest.approx([0.1, 0.2, 0.6, 0.9, 1])
    assert "took" in caplog.text and "20 % passed the finest sieve" in caplog.text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sieve (um),retained (g)\n150,\n75,60\npan,40\n", "row 2.*blank is not taken as 0"),
        ("sieve (um),retained (%)\n150,40\n75,60\npan,\n", "row 4.*blank is not taken as 0"),
        ("from (um),to (um),mass %\n0,5,\n5,10,40\n10,20,60\n", "row 2.*blank"),
        ("sieve (um),retained (g)\n150,20\n75,80\n", 'no row "pan"'),
        ("sieve (um),retained (g)\n150,20\n75,60\npan,40\ntotal,200\n", "row 5 gives 200"),
        ("sieve (um),retained\n150,20\n75,60\npan,40\n", r"retained \(g\)"),
        ("sieve (um),tare (g),gross (g)\n150,300,290\n75,1,2\npan,1,2\n", "row 2.*tare"),
        ("sieve (um),retained (g),passing (%)\n150,20,80\n75,60,35\npan,20,0\n", "disagree"),
        ("mesh,retained (g)\n35,20\n100,60\npan,40\n", "US and Tyler"),
        ("BS mesh,retained (g)\n100,20\n200,60\npan,40\n", "apertures"),
        ("sieve,retained (g)\n100,20\n200,60\npan,40\n", "no unit"),
        ("sieve (um);retained (g)\n1.000;20\n500;60\npan;40\n", "row 2.*1000 or 1.000"),
    ],
)
def test_a_gap_or_a_doubt_is_refused(tmp_path, text, expected):
    with pytest.raises(harness.InputError, match=expected):
        read(tmp_path, text)


@pytest.mark.parametrize(("series", "aperture"), [("US", 500e-6), ("Tyler", 425e-6)])
def test_mesh_35_depends_on_its_series(tmp_path, series, aperture):
    table = read(tmp_path, f"{series} mesh,retained (g)\n35,20\n100,60\npan,20\n")
    assert table.undersize(np.array([aperture])) == pytest.approx([0.8])


def test_a_sweep_table_skips_fences_keeps_odd_names_and_says_its_blanks(tmp_path, caplog):
    spec, table = write_spec(tmp_path / "a.toml", sweep={"file": "s.csv"}), tmp_path / "s.csv"
    table.write_text("```csv\nname,diameter (mm),notes\ntotal-1,250.5,a\naverage,,b\n```\n")
    cases = {case.name: case.geometry.diameter for case in harness.load_spec(spec)}
    assert cases == pytest.approx({"total-1": 0.2505, "average": 0.29})
    assert "s.csv, row 4: 'diameter (mm)' is blank" in caplog.text
    table.write_text("name,diameter (mm)\nsmall,250\nPrepared by AB\n")
    with pytest.raises(harness.InputError, match="row 3"):
        harness.load_spec(spec)
