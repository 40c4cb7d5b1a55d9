import numpy as np
import pytest

import harness
from harness.campaign.identity import flow_name, result_name
from tests.support import VANES, design, designs, write_spec

RANGES = {
    "cyclone.diameter": {"from": "0.1 m", "to": "1 m", "scale": "log"},
    "flow.inlet_velocity": {"from": "8 m/s", "to": "24 m/s"},
}


@pytest.mark.parametrize("method", ["sobol", "latin-hypercube"])
def test_samples_fill_every_stratum_and_follow_the_seed(method):
    def sampled(seed):
        return designs(sweep={"method": method, "samples": 16, "seed": seed} | RANGES)

    assert sorted(int(d.inlet_velocity - 8) for d in sampled(3)) == list(range(16))
    assert sorted(int(16 * np.log10(d.geometry.diameter / 0.1)) for d in sampled(3)) == list(
        range(16)
    )
    assert sampled(3) == sampled(3) != sampled(4)


def test_paired_lists_and_counted_ranges():
    sweep = {
        "method": "paired",
        "cyclone.vanes.count": {"from": 4, "to": 8, "count": 3},
        "dust.gsd": [1.5, 2, 2.5],
    }
    cases = designs(cyclone={"vanes": VANES}, sweep=sweep)
    assert [(d.geometry.vanes.count, d.dust.distribution.gsd) for d in cases] == [
        (4, 1.5),
        (6, 2),
        (8, 2.5),
    ]


def test_a_table_of_cases_as_a_spreadsheet_saves_it(tmp_path):
    (tmp_path / "cases.csv").write_text(
        "Trial plan\n\nName;Cyclone.Diameter (mm);flow.inlet_velocity;Remarks\n;mm;;\nsmall;100,5;10 m/s;first try\n007;200;\n",
        "utf-16",
    )
    cases = harness.load_spec(write_spec(tmp_path / "a.toml", sweep={"file": "cases.csv"}))
    assert [d.name for d in cases] == ["small", "007"]
    assert [(d.geometry.diameter, d.inlet_velocity) for d in cases] == [
        pytest.approx((0.1005, 10)),
        pytest.approx((0.2, 16.1)),
    ]


@pytest.mark.parametrize(
    ("sweep", "expected"),
    [
        ({"method": "sobel"}, "did you mean sobol"),
        ({"method": "sobol"} | RANGES, "sweep.samples"),
        ({"method": "sobol", "samples": 10**9} | RANGES, "10000"),
        ({"samples": 4} | RANGES, "no meaning"),
        (RANGES, "count"),
        ({key: value | {"count": 5000} for key, value in RANGES.items()}, "the limit is 10000"),
        ({"method": "paired", "dust.gsd": [1.5], "dust.mmd": ["1 um", "2 um"]}, "one length"),
        ({"cyclone.diameter": {"from": "5 cm", "to": "1 m", "count": 2}}, "one unit"),
        ({"file": "absent.csv"}, "absent.csv"),
    ],
)
def test_bad_sweeps(sweep, expected):
    with pytest.raises(harness.InputError, match=expected):
        designs(sweep=sweep)


def test_a_case_is_known_by_what_affects_its_flow():
    base = design()
    for same in (design(cyclone={"diameter": "290 mm"}, name="other"), design(cfd={"ranks": 2})):
        assert (flow_name(same), result_name(same)) == (flow_name(base), result_name(base))
    for retracked in (design(dust={"density": "1000 kg/m^3"}), design(tracking={"seed": 2})):
        assert flow_name(retracked) == flow_name(base)
        assert result_name(retracked) != result_name(base)
    for other in (
        design(gas={"temperature": "21 degC"}),
        design(cfd={"resolution": "fine"}),
        design(cyclone={"dust_outlet_diameter": "0.38 D"}),
    ):
        assert flow_name(other) != flow_name(base)


OUTLETS = {"cyclone.outlet_diameter": ["0.4 D", "2 D", "0.5 D"]}
SKIP = {"skip_impossible": True}


def test_impossible_cases_are_skipped_and_listed_and_the_rest_keep_their_numbers(caplog):
    cases = designs(sweep=OUTLETS | {"dust.gsd": [2, 50]} | SKIP)
    assert [d.name for d in cases] == ["spec-001", "spec-005"]
    assert "skipped 4 of 6" in caplog.text
    assert 'case 003: cyclone.outlet_diameter = "2 D"' in caplog.text
    assert "case 006: dust.gsd = 50: must be between" in caplog.text


def test_many_skipped_cases_are_listed_in_a_few_lines(caplog):
    outlets = {"cyclone.outlet_diameter": {"from": "0.5 D", "to": "1.5 D", "count": 201}}
    assert len(designs(sweep=outlets | SKIP)) == 87
    assert "114 for cyclone.outlet_diameter: 088, 089" in caplog.text
    assert len(caplog.text.splitlines()) == 3


@pytest.mark.parametrize(
    ("sections", "expected"),
    [
        ({"sweep": OUTLETS}, "1 of 3.*skip_impossible = true"),
        ({"sweep": {"flow.rate": ["1 cfm", "2 cmf"]} | SKIP}, "not a known unit"),
        ({"sweep": {"cyclone.family": ["lapple", "laple"]} | SKIP}, "did you mean lapple"),
        ({"sweep": OUTLETS | SKIP, "gas": {"temprature": "9 degC"}}, "did you mean temperature"),
        ({"sweep": {"cyclone.outlet_diameter": ["2 D", "3 D"]} | SKIP}, "No case of the sweep"),
        ({"sweep": OUTLETS | {"skip_imposible": True}}, "did you mean skip_impossible"),
        ({"sweep": OUTLETS | {"skip_impossible": "no"}}, "true or false"),
        ({"sweep": OUTLETS, "optimise": {"minimise": "d50"}}, "remove one"),
        ({"optimize": {"minimise": "d50"}}, "did you mean optimise"),
    ],
)
def test_what_skipping_does_not_excuse(sections, expected):
    with pytest.raises(harness.InputError, match=expected):
        designs(**sections)


def test_a_spec_to_optimise_is_its_starting_design():
    assert design(optimise={"minimise": "d50"}) == design()
