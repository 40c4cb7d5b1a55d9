"""Changing a case from its spec: overrides and turbulence models."""

import re
import subprocess
from dataclasses import replace

import pytest
from foamlib import FoamCase, FoamFile
from hypothesis import given
from hypothesis import strategies as st

import harness
from harness.calibration.data_sets import fit_all
from harness.calibration.observations import observe
from harness.campaign.identity import flow_name
from harness.foam.case import write_case
from harness.foam.edits import edits_behind
from harness.foam.entries import entries_in, find_entry, with_entry
from harness.foam.plan import plan_case, starting_design
from harness.foam.schedule import Schedule
from harness.foam.solve import Solver, prepare
from harness.foam.validity import cfd_warnings
from harness.results.error_band import cfd_spread
from harness.results.store import adapter
from harness.spec.overrides import read_overrides
from postproc.warning_codes.stored import code_names
from tests.harness.prediction.test_expected import solved
from tests.support import design, designs, write_spec

WALLS = "0/nut/boundaryField/walls"
ROUGH = {f"{WALLS}/type": "nutkRoughWallFunction", f"{WALLS}/Ks": 0.002, f"{WALLS}/Cs": 0.5}
NEW_MODELS = ["RNGkEpsilon", "realizableKE", "kOmegaSST"]


def changed(overrides, **cfd):
    return design(cfd={"resolution": "coarse", "overrides": overrides} | cfd)


def generated(case, tmp_path, openfoam="v2312"):
    (folder,) = harness.generate(case, tmp_path / openfoam, openfoam=openfoam).values()
    return folder


def few_steps(case, folder, steps):
    plan = plan_case(case)
    schedule = Schedule(plan.schedule.time_step, steps, 0, steps_per_write=steps)
    write_case(replace(plan, schedule=schedule), folder)
    subprocess.run([folder / "Allrun"], check=True)
    return (folder / "log.pimpleFoam").read_text()


def test_every_way_to_type_an_override_is_one_case_and_another_value_is_not(tmp_path):
    spec = write_spec(tmp_path / "a.toml")
    spec.write_text(
        spec.read_text()
        + '[CFD]\nresolution = "coarse"\n[CFD.Overrides."0/nut".boundaryField.walls]\n'
        + 'type = "nutkRoughWallFunction"\nKs = 2e-3\nCs = 0.5\n'
    )
    (typed,) = harness.load_spec(spec)
    varied = harness.vary(
        changed(ROUGH | {f"{WALLS}/Ks": 1, f"{WALLS}/E": 9}),
        {"cfd.overrides.nut.boundaryField.walls.Ks": 0.002, f"cfd.overrides.{WALLS}/E": None},
    )
    stored = adapter(harness.Design).validate_json(adapter(harness.Design).dump_json(typed))
    assert len({flow_name(d) for d in (typed, varied, stored, changed(ROUGH))}) == 1
    assert flow_name(typed) != flow_name(changed(ROUGH | {f"{WALLS}/Ks": 0.001}))
    assert flow_name(changed({})) == flow_name(design(cfd={"resolution": "coarse"}))


def test_a_sweep_stands_over_the_specs_own_override():
    sweep = {"cfd.overrides.0/nut.boundaryField.walls.Ks": {"from": 0.001, "to": 0.003, "count": 2}}
    swept = designs(cfd={"overrides": ROUGH}, sweep=sweep)
    assert [d.cfd.overrides[f"{WALLS}/Ks"] for d in swept] == ["0.001", "0.003"]
    plain, rough = designs(sweep={"cfd.overrides": [{}, ROUGH]})
    assert plain.cfd.variant is None and "Ks 0.002" in rough.cfd.variant


@pytest.mark.parametrize("openfoam", ["v2312", "13"])
def test_overrides_reach_the_files_of_both_flavours(tmp_path, openfoam):
    overrides = ROUGH | {
        "system/fvSchemes/divSchemes/div(phi,U)": "Gauss limitedLinearV 1",
        "system/fvSolution/solvers/U/relTol": 0.05,
        "system/fvSolution/PIMPLE/momentumPredictor": True,
        "system/controlDict/deltaT": 2e-4,
        "constant/momentumTransport/RAS/model": "LaunderSharmaKE",
        "constant/turbulenceProperties/RAS/LaunderSharmaKECoeffs/C2": 1.8,
        "constant/fvOptions/plug/active": False,
        "0/U/internalField": [0, 1.5, 0],
    }
    case = FoamCase(generated(changed(overrides, turbulence_model="kEpsilon"), tmp_path, openfoam))
    is_org = openfoam == "13"
    model = FoamFile(
        case.path / "constant" / ("momentumTransport" if is_org else "turbulenceProperties")
    )
    assert model["RAS"]["model" if is_org else "RASModel"] == "LaunderSharmaKE"
    assert model["RAS"]["LaunderSharmaKECoeffs"]["C2"] == 1.8
    assert (
        FoamFile(case.path / "constant" / ("fvModels" if is_org else "fvOptions"))["plug"]["active"]
        is False
    )
    assert re.search(r"Ks +uniform 0.002;", (case.path / "0/nut").read_text())
    assert list(case[0]["U"].internal_field) == [0, 1.5, 0]
    assert case.fv_schemes["divSchemes"]["div(phi,U)"] == ("Gauss", "limitedLinearV", 1)
    solver = case.fv_solution["solvers"]["U"]
    assert (solver["solver"], solver["relTol"]) == ("smoothSolver", 0.05)
    assert case.control_dict["deltaT"] == 2e-4
    assert edits_behind(case.path) == []


@pytest.mark.parametrize(
    ("entry", "value", "reason"),
    [
        ("system/controlDict/libs", ["libmine"], "values only"),
        ("system/controlDict/functions/a/type", "probes", "values only"),
        ("system/controlDict/solver", "fluid", "values only"),
        (f"{WALLS}/type", "codedFixedValue", "values only"),
        (f"{WALLS}/code", "x", "values only"),
        ("constant/fvOptions/a/type", "scalarCodedSource", "values only"),
        (f"{WALLS}/#include", "x", "values only"),
        (f"{WALLS}/Ks", '#calc "1+1"', "values only"),
        (f"{WALLS}/Ks", "$internalField", "values only"),
        (f"{WALLS}/Ks", "1; Cs 2", "semicolon"),
        (f"{WALLS}/Ks", "(1", "bracket"),
        (f"{WALLS}/Ks", "2 mm", "plain number in SI"),
        (f"{WALLS}/Ks", "0,002", "plain number in SI"),
        (f"{WALLS}/Ks", float("nan"), "must be a number"),
        (f"{WALLS}/K s", 1, "no name of an entry"),
        ("Allrun/x", 1, "a file of the case"),
        ("system/fvScheme/a", 1, "did you mean system/fvSchemes"),
        ("system/fvSchemes", 1, "whole file"),
        ("system/controlDict/endTime", 9, "until it has settled"),
        ("system/controlDict/deltaT", -1, "above zero"),
        ("constant/transportProperties/nu", 1e-5, "gas.viscosity"),
        ("constant/turbulenceProperties/RAS/RASModel", "LRR", "cfd.turbulence_model"),
        ("0/k/internalField", 1, "SSG has no field k"),
        ("0/nut/boundaryField/wall/type", "calculated", "did you mean walls"),
        ("0/nut/walls/type", "calculated", "under boundaryField"),
        ("system/fvSolution/PIMPLE/nCorectors", 2, "did you mean nCorrectors"),
        ("system/fvSolution/pimple/nCorrectors", 2, "did you mean PIMPLE"),
        ("system/fvSolution/solvers/(*U)/relTol", 0, "nothing to repeat"),
        ("system/fvSolution/PIMPLE", 2, "is a dictionary"),
        ("system/fvSolution/PIMPLE/nCorrectors/a", 2, "is a value"),
    ],
)
def test_what_is_no_value_or_cannot_take_effect_is_refused(tmp_path, entry, value, reason):
    with pytest.raises(harness.InputError, match=reason):
        generated(changed({entry: value}), tmp_path)
    assert not list(tmp_path.iterdir())


@given(
    st.text('aU1 ().,|*\\"#$;{}/\n', min_size=1, max_size=6), st.text('a1 ()"#$;{}/*\n', max_size=6)
)
def test_whatever_is_accepted_stays_one_entry(name, value):
    try:
        ((path, text),) = read_overrides({f"system/fvSolution/A/{name}": value}).items()
        names = path.split("/")[2:]
        written = with_entry("A\n{\n}\nB 1;\n", names, text)
    except (ValueError, re.error):
        return
    entry = find_entry(written, names)
    assert written[entry.start : entry.end] == text and list(entries_in(written)) == ["A", "B"]
    assert not set("#$") & set(written)


def test_overrides_survive_a_retry_and_reach_the_start(tmp_path):
    case = changed(ROUGH | {"fvSolution/PIMPLE/nCorrectors": 4, "controlDict/deltaT": 2e-4})
    plan = plan_case(case)
    state, solver = prepare(plan, tmp_path), Solver(plan, tmp_path, None, print)
    solver._retry(state, "diverged")
    written = FoamCase(tmp_path)
    assert dict(written.fv_solution["PIMPLE"]).items() >= {
        ("nOuterCorrectors", 3),
        ("nCorrectors", 4),
    }
    assert written[0]["nut"].boundary_field["walls"]["Ks"] == 0.002
    solver._retry(state, "diverged")
    assert (state.status, state.schedule.time_step) == ("diverged", 2e-4)
    assert plan.as_start().schedule.time_step == 2e-4
    whole = replace(case, cfd=replace(case.cfd, fidelity="3d"))
    assert starting_design(whole).cfd.overrides == changed(ROUGH).cfd.overrides


def test_overridden_cases_are_data_sets_of_their_own_and_never_speak_for_the_spec():
    rough, rougher = (solved(600, cfd={"overrides": ROUGH | {f"{WALLS}/Ks": ks}}) for ks in (1, 2))
    assert not rough.error_band and "overridden" in code_names(cfd_warnings(rough.design))
    calibration = fit_all(*observe([rough, rougher]))
    assert len({data.title for data in calibration.data_sets}) == 2
    assert not harness.predict(design(), calibration=calibration)[0].calibration_titles
    (own,) = harness.predict(rough.design, calibration=calibration)
    assert own.calibration_titles == [calibration.data_sets[0].title]


@pytest.mark.openfoam
def test_openfoam_takes_the_overrides(tmp_path):
    overrides = ROUGH | {"turbulenceProperties/RAS/SSGCoeffs/Cs": 0.21}
    assert re.search(r"\bCs +0.21;", few_steps(changed(overrides), tmp_path, 2))
    assert FoamCase(tmp_path)[-1]["nut"].boundary_field["walls"]["Ks"] == 0.002


@pytest.mark.openfoam
@pytest.mark.parametrize("model", ["kEpsilon", *NEW_MODELS])
def test_each_eddy_viscosity_model_gets_through_the_start(tmp_path, model):
    log = few_steps(changed({}, turbulence_model=model), tmp_path, 60)
    assert f"Selecting RAS turbulence model {model}" in log
    assert max(map(float, re.findall(r"Courant.*max: (\S+)", log))) < 15


@pytest.mark.parametrize("model", NEW_MODELS)
def test_each_model_is_written_for_openfoam_org_and_says_what_it_does(tmp_path, model):
    case = changed({}, turbulence_model=model.lower())
    written = FoamCase(generated(case, tmp_path, "13"))
    scale = "omega" if model == "kOmegaSST" else "epsilon"
    assert {path.name for path in written[0].path.iterdir()} == {"U", "p", "nut", "k", scale}
    assert FoamFile(written.path / "constant/momentumTransport")["RAS"]["model"] == model
    assert f"div(phi,{scale})" in written.fv_schemes["divSchemes"]
    assert find_entry(written.fv_solution.path.read_text(), ["solvers", f"{scale}Final"])
    assert re.match(f"{model} is an eddy-viscosity.*vortex", cfd_warnings(case)[0])
    assert cfd_spread("pressure_drop_pa", case) is None
