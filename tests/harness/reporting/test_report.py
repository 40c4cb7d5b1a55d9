"""The report in a real browser, and the viewer on a real (virtual) screen."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import pyvista as pv
from PIL import Image
from playwright.sync_api import sync_playwright

import harness
from harness.reporting.campaign_figures import best_designs
from harness.resources import CASES
from harness.steps.outputs import write_outputs
from tests.support import cyclone

HOSTILE = "<img src=x onerror=alert(1)> $a^$"


@pytest.fixture(scope="module")
def ingested(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ingested")
    harness.ingest(CASES / "solved/stairmand", folder, spec=CASES / "stairmand.toml")
    return folder


@pytest.fixture(scope="module")
def browse():
    """Opens a file; the list gathers errors, dialogs and any request beyond the file itself."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium") or shutil.which("chromium-browser"),
            args=["--enable-unsafe-swiftshader"],
        )

        def open_page(path):
            page, trouble = browser.new_page(offline=True), []
            page.on(
                "console", lambda message: message.type == "error" and trouble.append(message.text)
            )
            page.on("pageerror", lambda error: trouble.append(str(error)))
            page.on("dialog", lambda dialog: trouble.append(dialog.message) or dialog.dismiss())
            page.on(
                "request",
                lambda r: (
                    r.url != path.as_uri()
                    and not r.url.startswith(("data:", "blob:"))
                    and trouble.append(r.url)
                ),
            )
            page.goto(path.as_uri())
            return page, trouble

        yield open_page
        browser.close()


def test_500_cases_sort_and_filter_offline_with_no_errors(ingested, tmp_path, browse):
    (real,) = harness.read_results(ingested)
    drops = np.random.default_rng(0).permutation(499) * 7.0 + 5
    results = [
        replace(
            real,
            case=HOSTILE,
            design=replace(real.design, swept={"name": HOSTILE, "cyclone.family": HOSTILE}),
            warnings=[HOSTILE],
        )
    ]
    results += [
        harness.CaseResult(
            f"case {i}", "converged", values={"pressure_drop_pa": drop, "d50_um": 2 + i % 7}
        )
        for i, drop in enumerate(drops)
    ]
    results[5] = harness.CaseResult(
        "broken", "failed", warnings=["Failed, so nothing was measured: test."]
    )
    write_outputs(tmp_path, results)
    page, trouble = browse(tmp_path / "report.html")

    def column():
        return page.eval_on_selector_all(
            "#cases tbody td:nth-child(3)", "cells => cells.map(c => c.dataset.value)"
        )

    for descending in (False, True):
        page.get_by_role("button", name="Pressure drop (Pa)").click()
        *numbers, missing = column()
        assert (missing, len(numbers)) == ("", 499)
        assert list(map(float, numbers)) == sorted(map(float, numbers), reverse=descending)
    page.fill("#filter", "onerror")
    assert page.locator("#cases tbody tr:visible").count() == 1
    page.get_by_role("link", name=HOSTILE).click()
    pictures = page.locator("#case-1 img")
    assert pictures.count() == 6 and pictures.first.is_visible()
    assert "Gas density\t1.204 kg/m³" in page.locator("#case-1").inner_text()
    assert trouble == []


def test_the_best_designs_are_the_sound_ones_that_nothing_beats():
    points = {
        "a": (100, 3),
        "b": (200, 2),
        "beaten": (250, 2.5),
        "c": (400, 1),
        "doubtful": (50, 0.5),
    }
    results = [
        harness.CaseResult(
            n,
            "converged",
            values={"pressure_drop_pa": p, "d50_um": d},
            warnings=["Implausible"] * (n == "doubtful"),
        )
        for n, (p, d) in points.items()
    ]
    assert [result.case for result in best_designs(results)] == ["a", "b", "c"]


def test_figures_for_papers(ingested):
    assert cyclone("report", ingested, "--figures", "svg").returncode == 0
    assert sorted(path.name for path in (ingested / "figures").iterdir()) == [
        f"stairmand-{name}.svg"
        for name in ("flow", "geometry", "grade", "inlet", "profiles", "section")
    ]
    (result,) = harness.read_results(ingested)
    axial = harness.figures(result)["flow"].axes[1].collections[0]
    assert axial.levels[0] == -axial.levels[-1]
    assert all(
        axis.get_xlabel() and axis.get_ylabel() for axis in harness.figures(result)["profiles"].axes
    )


def without_display():
    return {key: value for key, value in os.environ.items() if "DISPLAY" not in key}


def colours_in(path):
    return len(
        set(
            Image.open(path)
            .convert("RGB")
            .resize((200, 200), Image.Resampling.NEAREST)
            .getcolors(40_000)
        )
    )


def test_without_a_display_the_viewer_writes_a_picture(ingested, tmp_path):
    assert (
        cyclone(
            "view",
            ingested,
            ingested.parent / ingested.name / "results.h5",
            "--field",
            "axial",
            cwd=tmp_path,
            env=without_display(),
        ).returncode
        == 0
    )
    assert colours_in(tmp_path / "view.png") > 200
    assert (
        cyclone(
            "view", CASES / "sauce-iv.toml", "-o", tmp_path / "spec.png", env=without_display()
        ).returncode
        == 0
    )
    assert colours_in(tmp_path / "spec.png") > 50


def test_the_html_scene_draws_offline(ingested, tmp_path, browse):
    listing = without_display() | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = cyclone("view", ingested, "-o", tmp_path / "scene.html", env=listing)
    assert done.returncode == 0
    assert "trame_vtklocal.module" not in done.stderr  # which downloads a viewer
    page, trouble = browse(tmp_path / "scene.html")
    page.wait_for_selector("canvas")
    page.wait_for_timeout(2000)
    page.screenshot(path=tmp_path / "scene.png")
    assert colours_in(tmp_path / "scene.png") > 100
    assert trouble == []


def test_the_vtu_has_the_revolved_flow_in_cylindrical_components(ingested, tmp_path):
    volume = pv.read(harness.view(ingested, output=tmp_path / "a.vtu"))
    (result,) = harness.read_results(ingested)
    profile = result.profiles[2]
    probe = pv.PolyData([[0.0, profile.radius[60], -profile.depth]]).sample(volume)
    assert (
        probe["tangential"][0]
        == pytest.approx(profile.tangential[60], rel=0.02)
        == -probe["velocity"][0, 0]
    )
    assert volume.volume > 0


def test_the_window_and_its_controls_under_xvfb(ingested, tmp_path):
    script = """
import sys, numpy as np
from pathlib import Path
from harness import read_results
from harness.reporting.scenes import build_scene
from harness.steps import view as viewing
folder = Path(sys.argv[1])
assert viewing.can_render(window=True)
scene = build_scene([(folder, read_results(folder)[0])], "tangential", viewing.DEFAULT_LAYERS, controls=True)
plotter = scene.plotter
plotter.show(interactive=False, auto_close=False)
def changed(before=[plotter.screenshot()]):
    plotter.render()
    before.append(plotter.screenshot())
    return np.mean(before[-1] != before[-2]) > 0.003
plotter.iren.interactor.SetKeySym("5"); plotter.iren.interactor.KeyPressEvent()
assert scene.field == "axial" and changed()
scene.widgets[0].SetNormal(0, 0, 1); scene.widgets[0].InvokeEvent("EndInteractionEvent")
assert np.ptp(scene.slices[0].points[:, 2]) < 1e-6 and changed()
plotter.iren.interactor.SetEventPosition(20, 130); plotter.iren.interactor.MouseMoveEvent(); plotter.iren.interactor.LeftButtonPressEvent(); plotter.iren.interactor.LeftButtonReleaseEvent()
assert not scene.actors["wall"][0].visibility and changed()
print(plotter.render_window.GetClassName())
"""
    done = subprocess.run(
        ["xvfb-run", "-a", "-s", "-screen 0 1400x1000x24", sys.executable, "-c", script, ingested],
        capture_output=True,
        text=True,
    )
    assert done.stdout.strip() == "vtkXOpenGLRenderWindow", done.stderr


def test_without_opengl_results_are_whole_and_view_says_what_to_install(tmp_path, tmp_path_factory):
    libraries = tmp_path_factory.mktemp("no-opengl")
    for name in ("libEGL.so", "libEGL.so.1", "libOSMesa.so", "libOSMesa.so.6", "libOSMesa.so.8"):
        (libraries / name).write_text("not a library" * 100)
    broken = without_display() | {"LD_LIBRARY_PATH": str(libraries)}
    assert cyclone("ingest", CASES / "solved/stairmand", "-o", tmp_path, env=broken).returncode == 0
    assert len(re.findall("data:image/png", (tmp_path / "report.html").read_text())) == 4
    done = cyclone("view", tmp_path, "-o", tmp_path / "a.png", env=broken)
    assert (done.returncode, "libosmesa6" in done.stderr) == (2, True)
