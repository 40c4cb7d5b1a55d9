import tomllib
from dataclasses import replace

import pytest

import harness
from harness import InputError
from harness.cli.options import option_in_si
from harness.design.point import Origin
from harness.resources import CASES
from harness.spec.document import as_toml
from harness.spec.echo import conditions_as_read
from harness.spec.loading import load_with_overrides
from postproc.units import to_si
from tests.support import STAIRMAND, cyclone, design, document, write_spec

HOT = {"temperature": "350 degC"}
MOIST = HOT | {"composition": {"N2": 0.8, "H2O": 0.2}}
LARGE = {"diameter": "1.2 m"}


def hourly(text, key="rate", gas=HOT):
    return 3600 * design(cyclone=LARGE, gas=gas, flow={"inlet_velocity": None, key: text}).flow_rate


@pytest.mark.parametrize("key", ["rate", "standard_rate"])
@pytest.mark.parametrize(
    ("texts", "actual"),
    [
        (["4400 Nm3/h", "4 400 nm³/hr", "4400 m3(n)/h", "4400 m³N/h", "4400 Nm^3/h wet"], 10038),
        (["4400 Sm3/h", "4400 scmh", "4400 Nm3/h at 15 °C"], 4400 * 623.15 / 288.15),
        (
            ["2770 scfm", "2770 SCFM", "2770 scf/min", "2770 dscfm"],
            2770 * 1.69901 * 623.15 / 293.15,
        ),
        (["2770 scfm @ 60 degF"], 2770 * 1.69901 * 623.15 / 288.706),
        (["5660 kg/h", "5.66 t/h", "12478 lb/hr"], 5660 / 0.56645),
    ],
)
def test_normal_standard_and_mass_flows(key, texts, actual):
    assert [hourly(text, key) for text in texts] == pytest.approx([actual] * len(texts), rel=1e-4)


def test_a_plain_standard_rate_is_still_air_of_1_20():
    assert hourly("4400 m3/h", "standard_rate") == pytest.approx(4400 * 1.2 / 0.56645, rel=1e-4)


def test_a_dry_basis_leaves_out_the_water():
    assert hourly("800 Nm3/h (dry)", gas=MOIST) == pytest.approx(hourly("1000 Nm3/h", gas=MOIST))
    wet_mass = 800 * (1 + 0.2 * 18.015 / (0.8 * 28.013))
    assert hourly("800 kg/h dry", gas=MOIST) == pytest.approx(
        hourly(f"{wet_mass} kg/h", gas=MOIST), rel=1e-4
    )
    wet, dry = (design(gas=MOIST, dust={"concentration": c}) for c in ("8 g/Nm3", "10 g/Nm3 dry"))
    assert wet.loading == pytest.approx(dry.loading)


@pytest.mark.parametrize(
    ("text", "actual"),
    [
        ("50 g/Nm3", 0.05 * 273.15 / 623.15),
        ("50 mg/Nm³", 5e-5 * 273.15 / 623.15),
        ("1 gr/scf", 2.28835e-3 * 293.15 / 623.15),
        ("5 kg/kg", 5 * 0.56645),
        ("5 g/kg", 5e-3 * 0.56645),
        ("0 g/Nm3", 0),
    ],
)
def test_concentrations(text, actual):
    dust = design(gas=HOT, dust={"concentration": text}).dust
    assert dust.concentration == pytest.approx(actual, rel=1e-4)


@pytest.mark.parametrize(
    ("texts", "absolute"),
    [
        (["1.5 barg", "1,5 bar(g)", "150 kPag", "150 kPa (G)", "1.5 bar gauge"], 251325),
        (["-15 mbarg", "\u22121500 Pa(g)", "998.25 mbar(a)", "0.99825 bara"], 99825),
        (["10 psig"], 170272.6),
        (["-4 in. w.g.", "-4 inH2O(g)", "-101.6 mmwg"], 100328.6),
        (["760 mmHg", "0 mmHg(g)", "406.7825 inH2O"], 101325),
    ],
)
def test_pressures(texts, absolute):
    read = [design(gas={"pressure": text}).gas.pressure for text in texts]
    assert read == pytest.approx([absolute] * len(texts), rel=1e-6)


def test_a_gauge_counts_from_the_ambient():
    assert design(gas={"pressure": "1 barg", "ambient_pressure": "84 kPa"}).gas.pressure == 184e3


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"gas.pressure": "-15 mbar"}, r'write "-15 mbar\(g\)"'),
        ({"gas.pressure": "10 inH2O"}, "if this is a gauge pressure"),
        ({"gas.pressure": "-2 barg"}, "Pa absolute but must be between"),
        ({"gas.pressure": "2 bar", "gas.ambient_pressure": "84 kPa"}, "is for a gauge"),
        ({"flow.rate": "100 Nm3"}, "not a known unit.*Nm3/h"),
        ({"flow.rate": "-100 kg/h"}, "must be between"),
        ({"flow.rate": "100 m3/h dry"}, "not a known unit"),
        ({"flow.rate": "100 Nm3/h at 350 degC"}, "a reference is a temperature"),
        ({"flow.rate": "100 Nm3/h", "gas.density": "0.6 kg/m3"}, "gas.temperature: is missing"),
        ({"gas.density": "1.3 kg/Nm3"}, "at normal conditions"),
        ({"dust.concentration": "5 %"}, "not a known unit of concentration"),
    ],
)
def test_refusals(settings, expected):
    with pytest.raises(InputError, match=expected):
        load_with_overrides(STAIRMAND, settings)


def test_plant_units_in_ranges_and_in_headings(tmp_path):
    (tmp_path / "t.csv").write_text(
        "gas.pressure (barg),dust.concentration (g/Nm3),gas.composition.CO2 (%)\n1.01325,10,25\n"
    )
    sweep = {"file": "t.csv", "flow.rate": {"from": "360 Nm3/h", "to": "720 Nm3/h", "count": 2}}
    gas = {"temperature": "273.15 degC", "composition": {"N2": "balance"}}
    cases = harness.load_spec(write_spec(tmp_path / "a.toml", gas=gas, sweep=sweep))
    assert [d.flow_rate for d in cases] == pytest.approx([0.1, 0.2], rel=2e-3)
    assert cases[0].dust.concentration == pytest.approx(0.01, rel=2e-3)
    assert dict(cases[0].gas.composition)["CO2"] == 0.25


@pytest.mark.parametrize(
    ("key", "text", "fix"),
    [
        ("flow.rate", "10.000 m3/h", "10000 or 10;"),
        ("flow.rate", "4.375 Nm3/h", "4375 or 4.3750"),
        ("flow.rate", "1,200 cfm", "1200 or 1.2000"),
        ("gas.temperature", "1.100 degC", "1100 or 1.1;"),
        ("gas.pressure", "-2.500 Pa(g)", "-2500 or -2.5;"),
        ("cyclone.diameter", "2.400 mm", "2400 or 2.4;"),
        ("dust.density", "2.700 kg/m3", "2700 or 2.7;"),
        ("dust.concentration", "1.500 mg/Nm3", "1500 or 1.5;"),
    ],
)
def test_a_mark_that_could_mean_thousands_is_refused_with_the_fix(key, text, fix):
    for load in (
        lambda: load_with_overrides(STAIRMAND, {key: text}),
        lambda: harness.vary(design(), {key: text}),
    ):
        with pytest.raises(InputError, match=f"could mean {fix}"):
            load()


def test_a_spec_file_keeps_its_decimal_point_and_gets_a_note(tmp_path, caplog):
    flow = {"inlet_velocity": None, "rate": "16.667 L/min"}
    (read,) = harness.load_spec(write_spec(tmp_path / "a.toml", flow=flow))
    assert read.flow_rate == pytest.approx(16.667e-3 / 60)
    assert "is read as 16.667 L/min. If you meant 16667" in caplog.text


def test_plain_decimals_are_read():
    settings = {
        "cyclone.diameter": "1.200 m",
        "cyclone.vortex_finder_thickness": "3.175 mm",
        "gas.density": "1.204 kg/m3",
        "gas.pressure": "1.013 bar",
        "gas.temperature": "293.150 K",
        "flow.rate": "1.888 m3/s",
        "dust.density": "2.700 g/cm3",
        "dust.mmd": "2.500 um",
    }
    read = load_with_overrides(STAIRMAND, settings)
    assert (read.gas.density, read.gas.pressure, read.flow_rate, read.dust.density) == (
        pytest.approx((1.204, 101300, 1.888, 2700))
    )
    assert harness.vary(read, {"dust.concentration": 0.125, "gas.density": 1.225}).loading


def test_separators_in_options():
    for text in ("1.200 kPa", "1 200 Pa", "1.200,0 Pa", "1,200.0 Pa"):
        assert option_in_si("--max-pressure-drop", text, "pressure") == pytest.approx(1200)
    for text in ("1.200 Pa", "1,200 Pa"):
        with pytest.raises(InputError, match="could mean 1200 or"):
            option_in_si("--max-pressure-drop", text, "pressure")
    with pytest.raises(ValueError, match="at normal conditions"):
        to_si("1 Nm3/h", "flow rate")


def test_a_written_spec_has_no_ambiguous_number():
    written = as_toml(document(flow={"rate": "612.125 m3/h"}))
    assert tomllib.loads(written)["flow"]["rate"] == "612.1250 m3/h"


def test_the_echo_gives_actual_values_their_sources_and_what_was_assumed():
    flue = harness.vary(
        harness.load_spec(CASES / "flue-gas.toml")[0], {"cyclone.scroll_wrap": None}
    )
    lines = conditions_as_read(flue)
    assert max(map(len, lines)) <= 80
    for part in (
        "99.825 kPa absolute",
        "ambient of 101.325 kPa (assumed)",
        "N2 72, CO2 13, H2O 11, O2 4 mol %",
        "10191 m3/h actual",
        "4400 Nm3/h: wet gas at 0 degC and 101.325 kPa",
        "scroll inlet of 180 deg (wrap assumed)",
    ):
        assert part in "\n".join(lines)
    assert "662 degF" in conditions_as_read(flue, us=True)[0]
    for unlike_its_spec in (replace(flue, flow_rate=1.0), replace(flue, origin=Origin())):
        assert "Nm3" not in "".join(conditions_as_read(unlike_its_spec))


def test_notes_go_to_standard_error_and_json_stays_pure(tmp_path):
    sweep = {"cyclone.outlet_diameter": ["0.4 D", "2 D"], "skip_impossible": True}
    spec = write_spec(tmp_path / "a.toml", sweep=sweep)
    spec.write_bytes('name = "Теплый"\n'.encode("cp1251") + spec.read_bytes())
    done = cyclone("predict", spec, "--json")
    assert done.stdout.startswith("[") and done.stdout.endswith("]\n")
    assert done.stderr.count("read as Windows-1252. If line 1") == 1
    assert "skipped 1 of 2 cases" in done.stderr
