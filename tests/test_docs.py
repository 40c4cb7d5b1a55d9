"""The manual's examples, run in order from a wheel in an empty folder."""

import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from harness.cli import app
from harness.results.result import QUANTITIES
from harness.spec.document import known_keys

ROOT = Path(__file__).parent.parent
FIRST = ["installing", "boiler", "first-campaign", "their-results", "spec"]
PAGES = sorted(
    ROOT.glob("docs/*.md"), key=lambda page: ([*FIRST, page.stem].index(page.stem), page.stem)
)


@pytest.fixture(scope="module")
def user(tmp_path_factory):
    """Runs a command with only the wheel's copy of the project, and this environment's libraries."""
    home, work = tmp_path_factory.mktemp("installed"), tmp_path_factory.mktemp("work")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", home], check=True)
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run(
        [*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", home, ROOT], check=True
    )
    subprocess.run(
        [*pip, "--python", home / "bin/python", "install", "--no-deps", *home.glob("*.whl")],
        check=True,
    )
    (next(home.glob("lib/*/site-packages")) / "libraries.pth").write_text(
        sysconfig.get_path("purelib")
    )
    environment = os.environ | {"PATH": f"{home / 'bin'}:{os.environ['PATH']}", "PYTHONPATH": ""}

    def run(*command):
        done = subprocess.run(command, cwd=work, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    assert run("python", "-c", "import harness; print(harness.__file__)").startswith(str(home))
    return run, work


@pytest.mark.openfoam
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("```(sh|python)", page.read_text())],
    ids=lambda page: page.stem,
)
def test_the_examples_run(user, page):
    run, work = user
    for language, text in re.findall(r"```(\w+)\n(.*?)```", page.read_text(), re.DOTALL):
        if language in ("toml", "csv"):
            (work / text.split()[1]).write_text(text)
        elif language in ("sh", "python"):
            run(*{"sh": ["sh", "-e"], "python": ["python"]}[language], "-c", text)


def test_the_manual_names_every_key_scalar_and_command():
    manual = "".join(page.read_text() for page in PAGES)
    names = [key.rpartition(".")[2] for key in known_keys()] + list(QUANTITIES)
    names += [
        "cyclone " + command.callback.__name__.replace("_", "-")
        for command in app.registered_commands
    ]
    assert [name for name in names if name not in manual] == []


def anchors(page):
    prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_link_reaches_its_page_and_heading():
    broken = []
    for page in [*PAGES, ROOT / "README.md", ROOT / "CONTRIBUTING.md"]:
        for name, heading in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / name if name else page
            if not target.exists() or (heading and heading not in anchors(target)):
                broken.append(f"{page.name}: {name}#{heading}")
    assert broken == []


def test_the_index_lists_every_page():
    index = ROOT / "docs/README.md"
    listed = {index.name, *re.findall(r"\]\(([^)#]+)", index.read_text())}
    assert {page.name for page in PAGES} <= listed
