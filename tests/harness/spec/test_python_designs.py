import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import harness
from harness import InputError, make_design, vary
from harness.campaign.identity import result_name
from harness.design.point import Origin
from harness.resources import CASES
from harness.results.store import adapter
from harness.spec.document import as_toml
from harness.spec.fields import si_value
from harness.spec.loading import load_specs
from tests.support import STAIRMAND, VANES, design, document

RELEASED = Path(__file__).parents[2] / "released/0.1.0"


def test_a_dict_takes_text_or_si_numbers_and_stands_for_a_spec():
    numbers = {
        "Cyclone": {"family": "stairmand-he", "diameter": np.float64(0.29), "tubes": np.int64(1)},
        "flow.inlet_velocity": 16.1,
        "dust": {"density": 2740, "mmd": 13e-6, "gsd": 1.7, "concentration": None},
    }
    assert result_name(make_design(numbers)) == result_name(design())
    swept = STAIRMAND | {"sweep": {"flow.rate": np.array([0.1, 0.2])}}
    assert [d.flow_rate for d in harness.load_spec(swept)] == [0.1, 0.2]
    assert [p.case for p in harness.predict([numbers, STAIRMAND])] == ["design-1", "design-2"]


@pytest.mark.parametrize(
    ("mapping", "expected"),
    [
        ({"cyclone": {"family": "lapple"}}, "cyclone.diameter: is missing"),
        (document(gas={"temperature": 20}), '"20 K": must be between 150 K'),
        (document(cyclone={"vanes": VANES | {"angle": 25}}), '"25 rad": must be between 5 deg'),
        (document(cyclone={"diameter": float("nan")}), "cyclone.diameter"),
        (document(cyclone={"diameter": 1j}), "cyclone.diameter cannot be a complex"),
        (document(sweep={"flow.rate": [0.1, 0.2]}), "one cyclone"),
        ("stairmand.toml", "expected a dict"),
    ],
)
def test_bad_dicts(mapping, expected):
    with pytest.raises(InputError, match=expected):
        make_design(mapping)


@pytest.mark.parametrize(
    "changes",
    [
        {"gas": {"temperature": "350 degC"}},
        {"cyclone": {"diameter": "0.5 m", "family": "lapple"}},
        {"cyclone": {"vanes": VANES}},
        {"dust": None},
    ],
)
def test_varying_is_editing_the_spec_also_after_storing(changes):
    stored = adapter(harness.Design).validate_json(adapter(harness.Design).dump_json(design()))
    assert result_name(vary(stored, changes)) == result_name(design(**changes))


def test_variants_have_names_of_their_own_and_hot_gas_has_a_lower_drop():
    cold, hot = harness.predict([vary(design(), {"gas.temperature": t}) for t in (300, 600)])
    assert hot.pressure_drop_pa["dirgo"] == pytest.approx(cold.pressure_drop_pa["dirgo"] / 2)
    assert hot.swept == {"gas.temperature": "600 K"}


@pytest.mark.parametrize("spec", sorted(CASES.glob("[!c]*.toml")), ids=lambda path: path.stem)
def test_a_design_without_its_spec_is_restated_whole(spec):
    first = harness.load_spec(spec)[0]
    assert result_name(vary(replace(first, origin=Origin()), {})) == result_name(first)


def test_a_design_of_an_earlier_release_holds_its_proportions_and_its_flow():
    old = harness.read_results(RELEASED / "vanes-3d.h5")[0].design
    new = vary(old, {"cyclone.diameter": 2 * old.geometry.diameter, "gas.temperature": 600})
    assert new.geometry.total_height == pytest.approx(2 * old.geometry.total_height)
    assert new.flow_rate == pytest.approx(old.flow_rate)
    assert new.gas.density == pytest.approx(0.588, rel=0.01)
    with pytest.raises(InputError, match="density is still the old one"):
        load_specs(replace(old, gas=replace(old.gas, temperature=600.0)))


def test_a_measured_dust_is_varied_without_its_file(tmp_path):
    table = tmp_path / "dust.csv"
    table.write_text("from (um),to (um),mass (%)\n0,4,40\n4,20,60\n")
    dust = {"density": 1000, "file": table, "basis": "aerodynamic"}
    first = make_design(STAIRMAND | {"dust": dust})
    table.unlink()
    heavy = vary(vary(first, {"dust.density": 2000}), {"dust.density": 4000})
    assert heavy.dust.distribution.diameters[-1] == pytest.approx(10e-6)
    assert adapter(harness.Design).dump_json(heavy)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"gas.temprature": 300}, "did you mean temperature"),
        ({"gas.temprature": None}, "did you mean temperature"),
        ({"cyclone.outlet_diameter": 0.4}, "to fit inside the barrel"),
        ({"dust.rosin_rammler_size": "9 um"}, "None removes a key"),
        ({"gas.temperature": 600}, 'Set "gas.density" too'),
    ],
)
def test_bad_changes(changes, expected):
    with pytest.raises(InputError, match=expected):
        vary(design(gas={"density": "1.1 kg/m3"}), changes)


@pytest.mark.parametrize(
    ("part", "changes", "expected"),
    [
        ("geometry", {"outlet_diameter": 0.4}, "to fit inside the barrel"),
        ("geometry", {"inlet": "scroll"}, "geometry is of the wrong type, or does not fit"),
        ("geometry", {"wall": ()}, "harness.vary"),
        ("gas", {"temperature": 623.0}, "density is still the old one.*harness.vary"),
        ("gas", {"pressure": 2e5}, "density is still the old one"),
        ("gas", {"temperature": 623.0, "density": 0.57}, "viscosity is still the old one"),
        ("dust", {"density": -1}, "dust.density"),
        ("cfd", {"resolution": "finest"}, "did you mean fine"),
        (None, {"flow_rate": -0.1}, "flow.rate"),
        (None, {"flow_rate": "12 cfm"}, "flow_rate is of the wrong type"),
        (None, {"gas": None}, "harness.vary"),
    ],
)
def test_a_design_altered_into_an_impossible_one_is_refused(part, changes, expected):
    base = design()
    changes = {part: replace(getattr(base, part), **changes)} if part else changes
    with pytest.raises(InputError, match=expected):
        harness.predict(replace(base, **changes))


def test_a_design_altered_into_a_possible_one_is_taken():
    base = design()
    gas = replace(base.gas, temperature=623, density=0.57, viscosity=3.1e-5)
    altered = replace(base, gas=gas, flow_rate=np.float64(0.2), dust=None)
    assert load_specs(altered) == [altered]


def test_arguments_and_written_specs():
    assert si_value("2 um", "length", "d50") == si_value(2e-6, "length", "d50")
    for bad in ("2", "2 kg", float("inf"), True, None):
        with pytest.raises(InputError, match="d50 = "):
            si_value(bad, "length", "d50")
    awkward = document(name='a "b"\\ é', cyclone={"vanes": VANES})
    assert tomllib.loads(as_toml(awkward)) == awkward


def test_an_ingested_shape_with_a_baffle_and_a_step_is_taken():
    wall = ((0.0, 0.145), (0.5, 0.145), (0.5, 0.12), (1.1, 0.06))
    shape = replace(design().geometry, wall=wall, vortex_finder_thickness=0.0)
    found = harness.Design("foreign", shape, design().gas, 0.1)
    assert load_specs(found) == [found]
    assert vary(found, {"flow.inlet_velocity": 20}).geometry.total_height == pytest.approx(1.1)


def test_a_new_composition_replaces_the_old_and_a_normal_flow_is_held():
    (flue,) = harness.load_spec(CASES / "flue-gas.toml")
    assert vary(flue, {"gas": {"composition": {"N2": 1}}}).gas.composition == (("N2", 1.0),)
    assert vary(flue, {"gas": {"composition": None}}).gas.composition is None
    hot = vary(flue, {"gas.temperature": 900})
    assert hot.flow_rate * hot.gas.density == pytest.approx(flue.flow_rate * flue.gas.density)
