import pytest
from chemicals.air import lemmon2000_rho
from chemicals.iapws import iapws95_rho
from chemicals.viscosity import mu_air_lemmon

from harness import InputError
from harness.campaign.identity import flow_name
from harness.design.mixture import SPECIES
from tests.support import design, designs

FLUE = {"N2": 0.72, "CO2": 0.13, "H2O": 0.11, "O2": 0.04}


def gas(composition, temperature="350 degC", **more):
    return design(gas={"composition": composition, "temperature": temperature} | more).gas


@pytest.mark.parametrize(
    ("name", "kelvin", "micropascal_seconds"),
    [  # Huber and Harvey, "Viscosity of gases", CRC Handbook of Chemistry and Physics
        ("air", 300, 18.5),
        ("air", 600, 30.8),
        ("N2", 600, 29.6),
        ("O2", 600, 34.7),
        ("CO2", 300, 15.0),
        ("CO2", 600, 28.0),
        ("H2O", 600, 21.4),
        ("CO", 600, 29.1),
        ("H2", 600, 14.5),
        ("He", 600, 32.2),
        ("Ar", 600, 38.8),
        ("SO2", 500, 21.7),
        ("CH4", 400, 14.2),
    ],
)
def test_viscosity_against_published_values(name, kelvin, micropascal_seconds):
    assert 1e6 * gas(name, f"{kelvin} K").viscosity == pytest.approx(micropascal_seconds, rel=0.025)


@pytest.mark.parametrize(("kelvin", "bar"), [(300, 1), (300, 25), (623, 1), (1200, 10)])
def test_mixed_air_against_lemmons_reference_equations(kelvin, bar):
    mixed, moles = (
        gas("air", f"{kelvin} K", pressure=f"{bar} bar"),
        lemmon2000_rho(kelvin, 1e5 * bar),
    )
    assert mixed.density == pytest.approx(0.028965 * moles, rel=0.003)
    assert mixed.viscosity == pytest.approx(mu_air_lemmon(kelvin, moles), rel=0.04)


@pytest.mark.parametrize(("kelvin", "bar"), [(400, 1), (473, 10), (700, 50)])
def test_steam_against_iapws(kelvin, bar):
    steam = gas("steam", f"{kelvin} K", pressure=f"{bar} bar")
    assert steam.density == pytest.approx(iapws95_rho(kelvin, 1e5 * bar), rel=0.012)


@pytest.mark.parametrize(("name", "speed"), [("He", 1007), ("air", 343), ("CO2", 267)])
def test_the_speed_of_sound_is_the_mixtures(name, speed):
    assert gas(name, "20 degC").speed_of_sound == pytest.approx(speed, rel=0.005)


def test_wilkes_rule_gives_hydrogen_and_carbon_dioxide_more_viscosity_than_either_has():
    pure = [gas(name, "300 K").viscosity for name in ("H2", "CO2")]
    assert gas({"H2": 0.3, "CO2": 0.7}, "300 K").viscosity > max(pure)


@pytest.mark.parametrize("formula", SPECIES)
def test_every_gas_has_likely_properties(formula):
    pure = gas(formula, "470 K")
    assert 1e-5 < pure.viscosity < 3.5e-5 and 1.05 < pure.heat_capacity_ratio < 1.67


@pytest.mark.parametrize(
    "written",
    [
        {"n2": 72, "Co2": 13, "H20": 11, "O₂": 4},
        {"Nitrogen": "balance", "carbon_dioxide": "13 vol%", "water": "11 %", "O2": "40000 ppm"},
        {name: 1.005 * share for name, share in FLUE.items()},
    ],
)
def test_an_analysis_as_people_write_it(written):
    assert dict(gas(written).composition) == pytest.approx(FLUE)


@pytest.mark.parametrize(
    ("section", "expected"),
    [
        ({"composition": FLUE | {"N2": 0.62}}, "adds up to 90 %"),
        ({"composition": {"N2": "balance", "CO2": 60, "O2": 60}}, "adds up to 120 %"),
        ({"composition": {"nitrogn": 1}}, "did you mean nitrogen"),
        ({"composition": {"Xe": 1}}, "give gas.density and gas.viscosity"),
        ({"composition": {"water": 0.5, "H2O": 0.5}}, "twice"),
        ({"composition": {"N2": "100 wt%"}}, "by moles or volume"),
        ({"composition": FLUE}, "would condense.*at most 2.31 % of H2O"),
        ({"composition": "N2", "relative_humidity": "9 %"}, "give H2O in the composition"),
        ({"composition": "CO2", "temperature": "310 K", "pressure": "90 bar"}, "far from ideal"),
    ],
)
def test_bad_gases(section, expected):
    with pytest.raises(InputError, match=expected):
        design(gas=section)


def test_doubts_about_a_gas_are_logged_once_for_a_sweep(caplog):
    sweep = {"gas.temperature": ["50 degC", "55 degC", "350 degC", "1000 degC"]}
    designs(gas={"composition": FLUE}, sweep=sweep)
    near_dew, too_hot = caplog.messages
    assert near_dew.startswith("spec-001 and 1 more: The gas is within 10 K of the dew point")
    assert too_hot.startswith("spec-004: The viscosity of H2O is extrapolated")


def test_a_sweep_of_one_component_takes_it_from_the_balance():
    section = {"temperature": "200 degC", "composition": {"air": "balance"}}
    dry, wet = designs(gas=section, sweep={"gas.composition.h2o": [0, "20 %"]})
    assert wet.gas.density / dry.gas.density == pytest.approx(0.8 + 0.2 * 18.015 / 28.965, rel=2e-3)


def test_a_solution_in_air_keeps_the_name_that_was_released():
    moist = design(gas={"relative_humidity": "40 %"}, cfd={"fidelity": "3d"})
    assert flow_name(moist, 2) == "tangential-290mm-16ms-6c0a972b86"


# Pa s, from CoolProp's humid air and Lemmon's dry air.
@pytest.mark.parametrize(
    ("celsius", "humidity", "reference"),
    [(60, 100, 18.58e-6), (80, 90, 17.29e-6), (90, 90, 15.65e-6), (900, 0, 48.02e-6)],
)
def test_humid_or_hot_air_has_its_own_viscosity(celsius, humidity, reference):
    air = design(gas={"temperature": f"{celsius} degC", "relative_humidity": f"{humidity} %"})
    assert air.gas.viscosity == pytest.approx(reference, rel=0.025)
    assert ("dew point" in " ".join(air.origin.cautions)) == (humidity > 0)


def test_air_is_warned_of_as_a_composition_is():
    assert "low pressure" in " ".join(design(gas={"pressure": "100 bar"}).origin.cautions)
    assert "dew point" in " ".join(design(gas={"relative_humidity": "90 %"}).origin.cautions)


def test_humidity_above_the_boiling_point_follows_the_steam_tables():
    air = design(gas={"temperature": "200 degC", "relative_humidity": "1 %"})
    assert dict(air.gas.composition)["H2O"] == pytest.approx(0.01 * 1.5549e6 / 101325, rel=0.005)


@pytest.mark.parametrize("kelvin", [230, 480])
def test_the_short_formulas_for_air_end_near_the_mixtures_values(kelvin):
    short, mixed = (
        design(gas={"temperature": f"{kelvin} K"} | given).gas
        for given in ({}, {"composition": "air"})
    )
    assert short.composition is None
    assert (short.density, 1e6 * short.viscosity) == pytest.approx(
        (mixed.density, 1e6 * mixed.viscosity), rel=0.02
    )
