import csv
import json

import pytest

import harness
from tests.support import cyclone, document, write_spec

SWEEP = {
    "method": "sobol",
    "samples": 64,
    "cyclone.outlet_diameter": {"from": "0.3 D", "to": "0.65 D"},
    "cyclone.inlet_width": {"from": "0.12 D", "to": "0.3 D"},
}
RANKED = ("--sort", "d50", "--where", "pressure_drop < 1 kPa", "--top", "5")


def best_five():
    cases = [
        c
        for c in harness.predict(document(sweep=SWEEP))
        if c.expected["pressure_drop_pa"]["value"] < 1000
    ]
    return sorted(cases, key=lambda case: case.expected["d50_um"]["value"])[:5]


def test_ranking_from_python():
    spec = document(sweep=SWEEP)
    found = harness.predict(spec, sort="d50", where="Pressure drop<10 mbar", top=5)
    assert [case.case for case in found] == [case.case for case in best_five()]
    assert set(found[0].ranked_by.values()) == {"expected"}
    assert found[0].d50_um[found[0].ranked_by["d50_um"]] == found[0].expected["d50_um"]["value"]
    found = harness.predict(
        spec, sort="efficiency", where=["inlet_width > 6 cm"], efficiency_model="lapple"
    )
    caught = [case.overall_efficiency["lapple"] for case in found]
    assert caught == sorted(caught, reverse=True) and 1 < len(found) < 64


def test_the_table_the_csv_and_the_json_agree(tmp_path):
    spec, table = write_spec(tmp_path / "design.toml", sweep=SWEEP), tmp_path / "best.csv"
    text, best = cyclone("predict", spec, *RANKED, "-o", table).stdout, best_five()
    names = [case.case for case in best]
    assert [line.split()[0] for line in text.splitlines() if line.startswith("design-")][
        :5
    ] == names
    assert "Expected" in text and "m3/h actual" in text
    assert max(len(line) for line in text.splitlines() if str(tmp_path) not in line) <= 80
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [row["case"] for row in rows] == names
    assert float(rows[0]["d50_um.lapple"]) == pytest.approx(best[0].d50_um["lapple"])
    assert float(rows[0]["expected.d50_um.high"]) == pytest.approx(
        best[0].expected["d50_um"]["high"]
    )
    assert rows[0]["pressure_drop_pa.texas"] == ""
    printed = json.loads(cyclone("predict", spec, "--json", "--calibration", "shipped").stdout)
    summaries = [case.summary() for case in harness.predict(spec, calibration="shipped")]
    assert printed == json.loads(json.dumps(summaries))


def test_names_stay_text_and_another_table_is_not_overwritten(tmp_path):
    spec, table = write_spec(tmp_path / "a.toml", name="=Zyklon ü"), tmp_path / "a.csv"
    done = cyclone("predict", spec, "-o", table, "--json")
    assert done.stdout.isascii() and json.loads(done.stdout)[0]["case"] == "=Zyklon ü"
    assert table.read_text(encoding="utf-8").splitlines()[1].startswith("'=Zyklon ü,")
    table.write_text("size,mass\n")
    assert cyclone("predict", spec, "-o", table).returncode == 2
    assert table.read_text() == "size,mass\n"


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"sort": "d5O"}, "no figure named"),
        ({"top": 3}, "add a sort"),
        ({"where": "d50 = 2 um"}, "write one figure"),
        ({"where": "d50 < 2"}, "unit is missing"),
        ({"where": "efficiency > 95"}, 'write "95 %" or 0.95'),
        ({"sort": "pressure_drop", "pressure_model": "texas"}, "No case has"),
    ],
)
def test_bad_rankings_are_refused(asked, message):
    with pytest.raises(harness.InputError, match=message):
        harness.predict(document(), **asked)
