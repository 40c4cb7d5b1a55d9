from pathlib import Path

import pytest

from harness.optimisation.locating import number_in
from harness.optimisation.space import Space
from tests.support import document

FLUE_GAS = {"temperature": "180 degC", "composition": {"air": "balance", "H2O": "12 %"}}
FLOWS = (
    "m^3/h",
    "cfm",
    "Nm3/h",
    "Nm3/h dry",
    "Sm3/h",
    "scfm",
    "dscfm",
    "scfm at 60 degF",
    "kg/h",
    "lb/h",
)
DUSTS = ("g/m^3", "g/Nm3", "mg/Nm3 dry", "gr/scf", "gr/dscf", "g/kg")


@pytest.mark.parametrize(
    ("key", "unit", "start"),
    [
        *(("flow.rate", unit, 490) for unit in FLOWS),
        *(("flow.standard_rate", unit, 300) for unit in ("cfm", "Nm3/h")),
        *(("dust.concentration", unit, 5) for unit in DUSTS),
        *(("gas.pressure", unit, 1) for unit in ("bar", "bara", "barg", "psig", "kPag")),
        ("gas.pressure", "mbarg", -40),
    ],
)
def test_a_design_is_located_at_its_own_point_in_any_unit(key, unit, start):
    section, name = key.split(".")
    sections = {"gas": dict(FLUE_GAS), "flow": {}, "dust": {}}
    sections[section][name] = f"{start} {unit}"
    if section == "flow":
        sections["flow"]["inlet_velocity"] = None
    if unit == "psig":
        sections["gas"]["ambient_pressure"] = "90 kPa"
    vary = {
        key: {"from": f"{start / 2} {unit}", "to": f"{2 * start} {unit}"},
        "gas.temperature": {"from": "150 degC", "to": "250 degC"},
    }
    spec = document(**sections, optimise={"minimise": "d50", "vary": vary})
    space = Space(spec, Path("spec.toml"), None)
    assert space.start == (start, 180)
    point = (1.5 * start, 220)
    assert tuple(number_in(space.design(point), v, spec) for v in space.variables) == point
