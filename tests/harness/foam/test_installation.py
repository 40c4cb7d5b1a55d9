"""Finding OpenFOAM, writing for its versions, and hearing what it says when it fails."""

import os
import shlex
import shutil
import subprocess

import pytest
from foamlib import FoamFile

import harness
from harness.foam import installation
from harness.foam.installation import find_openfoam, require_openfoam
from harness.foam.schedule import Schedule
from harness.foam.solve import SOLVER_LOGS
from harness.foam.trial import trial_failure
from tests.support import design

pytestmark = pytest.mark.openfoam


@pytest.fixture
def unsourced(tmp_path, monkeypatch):
    """The real OpenFOAM behind a bashrc in a usual folder, and nowhere on the PATH."""
    real, folder, tools = require_openfoam(), tmp_path / "a b/OpenFOAM-x", tmp_path / "tools"
    (folder / "etc").mkdir(parents=True)
    settings = real.environment | {"FOAM_APPBIN": str(real.programs)}
    (folder / "etc/bashrc").write_text(
        "".join(f"export {k}={shlex.quote(v)}\n" for k, v in settings.items() if k.isidentifier())
    )
    tools.mkdir()
    for tool in ("bash", "dirname"):
        (tools / tool).symlink_to(shutil.which(tool))
    for name in ("WM_PROJECT_DIR", "FOAM_APPBIN", installation.NAME_VARIABLE):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PATH", str(tools))
    monkeypatch.setattr(installation, "USUAL_FOLDERS", (str(folder.with_name("OpenFOAM-*")),))
    return real, folder


def test_an_unsourced_openfoam_is_found_and_the_scripts_source_it(tmp_path, unsourced):
    real, folder = unsourced
    (folder.with_name("OpenFOAM-9999") / "etc").mkdir(parents=True)
    (folder.with_name("OpenFOAM-9999") / "etc/bashrc").write_text("export FOAM_APPBIN=/never/built")
    for name in (None, real.version, str(folder), str(folder / "etc/bashrc")):
        assert find_openfoam(name).description == f"{real} in {folder}"
    assert trial_failure(find_openfoam()) is None
    (case,) = harness.generate(design(), tmp_path / "out").values()
    subprocess.run([case / "Allmesh"], check=True)
    assert "Mesh OK" in (case / "log.checkMesh").read_text()


@pytest.mark.parametrize("name", ["v9912", "/no/such/folder"])
def test_one_that_is_named_must_exist(tmp_path, monkeypatch, name):
    monkeypatch.setenv(installation.NAME_VARIABLE, name)
    with pytest.raises(harness.InputError, match=f"answers to '{name}'. Name the folder"):
        harness.run(design(), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_without_openfoam_it_says_how_to_get_it(tmp_path, unsourced):
    shutil.rmtree(unsourced[1])
    with pytest.raises(harness.InputError, match="apt-get install openfoam"):
        harness.run(design(), tmp_path / "out")


def test_a_failed_case_quotes_the_solvers_own_error(tmp_path, no_report):
    (folder,) = harness.generate(design(), tmp_path).values()
    schemes = folder / "system/fvSchemes"
    schemes.write_text(schemes.read_text().replace("Euler", "Eulr"))
    (result,) = harness.run(design(), tmp_path)
    assert result.status == "failed"
    assert "Unknown ddt" in result.warnings[0] and "Eulr" in result.warnings[0]


def test_what_allrun_leaves_by_itself_is_averaged_alike_by_ingest_and_by_run(
    tmp_path, monkeypatch, no_report
):
    monkeypatch.setattr(
        "harness.foam.plan.plan_schedule",
        lambda case, step: Schedule(step / 4, 100, 60, steps_per_write=4),
    )
    monkeypatch.setattr("harness.foam.solve.MOST_EXTENSIONS", {"axisymmetric": 0})
    case = design(cfd={"resolution": "coarse", "ranks": 3}, dust=None)
    (folder,) = harness.generate(case, tmp_path / "out").values()
    assert "functions" not in FoamFile(folder / "system/controlDict")
    subprocess.run(
        [folder / "Allrun"], check=True, env=os.environ | {"FOAM_FILEHANDLER": "collated"}
    )
    assert len(list(folder.glob("processor[0-2]/0.*/U"))) == 3 * 20
    (ingested,) = harness.ingest(folder, tmp_path / "ingested", spec=case)
    (result,) = harness.run(case, tmp_path / "out")
    assert len(result.history["time"]) == 20
    assert next(folder.glob(SOLVER_LOGS)).read_text().count("Create mesh") == 1
    for name in ("pressure_drop_pa", "peak_tangential_velocity_m_s"):
        assert ingested.values[name] == pytest.approx(result.values[name], rel=0.005)


@pytest.mark.parametrize(
    ("version", "source"),
    [("11", "explicitPorositySource"), ("12", "porosityForce"), ("13", "porosityForce")],
)
def test_dictionaries_for_openfoam_org_parse_and_use_its_keywords(tmp_path, version, source):
    (folder,) = harness.generate(design(), tmp_path, openfoam=version).values()
    control = FoamFile(folder / "system/controlDict")
    assert (control["application"], control["solver"]) == ("foamRun", "incompressibleFluid")
    assert FoamFile(folder / "constant/fvModels")["plug"]["type"] == source
    assert FoamFile(folder / "constant/momentumTransport")["RAS"]["model"] == "SSG"
    assert "run foamRun" in (folder / "Allrun").read_text()
    harness.generate(design(), tmp_path, openfoam="v2312")
    assert not (folder / "constant/fvModels").exists()
