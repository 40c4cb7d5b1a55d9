"""The `view` step: a scene of a run, an ingested case or a spec."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pyvista as pv

from harness.design.stages import chosen_or_first
from harness.files import Location, write_text
from harness.reporting.scenes import build_scene, volume_of
from harness.results.result import CaseResult
from harness.results.store import pick_cases, read_results
from harness.spec.arguments import names_of, one_or_many, path_of
from harness.spec.fields import suggest
from harness.steps.doctor import can_render
from postproc.errors import InputError
from postproc.scenes.scene import FIELDS, LAYERS

DEFAULT_LAYERS = ("wall", "slice", "streamlines", "core")
_NO_FOLDER = Path(os.devnull, "results")


def has_display() -> bool:
    return sys.platform != "linux" or bool(
        os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    )


def view(
    sources: Location | CaseResult | Sequence[Location | CaseResult],
    *,
    cases: Sequence[str] = (),
    field: str = "tangential",
    layers: Sequence[str] = DEFAULT_LAYERS,
    output: Location | None = None,
    stage: int | None = None,
) -> Path | None:
    """Opens a window, or writes `output`: .png, .html, or .vtu for ParaView.

    With no display and no `output` it writes view.png. Returns the file that was written.
    `stage` chooses among cyclones in series. A 3-D case that we solved shows its own mesh only
    when it is given by its folder; given as a result, it shows its mean round the axis.
    """
    target = path_of(output, "output") if output else None if has_display() else Path("view.png")
    layers = names_of(layers, "layers")
    suffix = target.suffix.lower() if target else ""
    if target and (suffix not in (".png", ".html", ".vtu") or not target.parent.is_dir()):
        raise InputError(
            f"{target}: give a file that ends in .png, .html or .vtu, in a folder that exists."
        )
    for what, names, known in (("field", [field], FIELDS), ("layer", layers, LAYERS)):
        for name in set(names) - set(known):
            raise InputError(f"There is no {what} named {name}; {suggest(name, known)}")
    chosen = _choose(one_or_many(sources), names_of(cases, "cases"))
    chosen = [(path, result and _stage_of(result, stage)) for path, result in chosen]
    if target and suffix == ".vtu":
        if len(chosen) > 1 or chosen[0][1] is None:
            raise InputError(
                "A .vtu file holds one solved case. For a spec's surface, use `cyclone stl`."
            )
        volume_of(chosen[0][0], chosen[0][1])[0].save(target)
        return target
    if not can_render(window=target is None):
        raise InputError(
            "OpenGL is not available"
            + (
                " on this display; write a file with -o view.png."
                if target is None
                else ". On Debian or Ubuntu: sudo apt-get install libosmesa6. report.html and -o FILE.vtu need none."
            )
        )
    # VTK tries X first, and complains before it falls back.
    with pv.vtk_verbosity("error"):
        return _show(chosen, field, layers, target, stage)


def _show(
    chosen: list[tuple[Path, CaseResult | None]],
    field: str,
    layers: Sequence[str],
    target: Path | None,
    stage: int | None,
) -> Path | None:
    scene = build_scene(chosen, field, layers, controls=target is None, stage=stage)
    for index, (_, result) in enumerate(chosen):
        if result and "inlet_edges" in result.overlays:
            scene.add_inlet(
                index, result.overlays["inlet_edges"], result.provenance["frame"]["sense"]
            )
    scene.toggle("wall", "wall" in layers)
    if target is None:
        scene.plotter.show()
    elif target.suffix.lower() == ".png":
        scene.plotter.enable_anti_aliasing("ssaa")
        scene.plotter.screenshot(target)
    else:
        page = _html_of(scene.plotter)
        # The viewer's script would fetch its icons from the web.
        write_text(target, page.replace("https://kitware.github.io/vtk-js/icon/", "data:,"))
    scene.plotter.close()
    return target


def _stage_of(result: CaseResult, stage: int | None) -> CaseResult:
    index = chosen_or_first(result.design, stage) if result.design else (stage or 1) - 1
    if index == 0:
        return result
    if not 0 < index < len(result.stages) or result.stages[index].meridian is None:
        raise InputError(
            f"{result.case} has no flow field of stage {stage}. `cyclone run` solves every stage of a spec."
        )
    return result.stages[index]


def _html_of(plotter: Any) -> str:
    # Where it can import these widgets, trame starts to download a viewer that we do not use.
    hidden = "trame.widgets.vtklocal"
    is_ours = hidden not in sys.modules
    sys.modules.setdefault(hidden, None)  # type: ignore[arg-type]
    try:
        return plotter.trame.export_html(None).read()
    finally:
        if is_ours:
            del sys.modules[hidden]


def _choose(sources: list[Any], names: Sequence[str]) -> list[tuple[Path, CaseResult | None]]:
    given = [one for one in sources if isinstance(one, CaseResult)]
    paths = [
        path_of(s, "A source", " or results") for s in sources if not isinstance(s, CaseResult)
    ]
    specs = [path for path in paths if path.suffix.lower() == ".toml"]
    folders = {path: read_results(path) for path in paths if path not in specs}
    owners = {id(result): path for path, results in folders.items() for result in results}
    owners |= dict.fromkeys(map(id, given), _NO_FOLDER)
    if names:
        picked = pick_cases(given + [one for results in folders.values() for one in results], names)
    else:
        picked = given + [
            next((r for r in results if r.meridian), results[0]) for results in folders.values()
        ]
    for result in picked:
        if result.meridian is None:
            raise InputError(
                f"{result.case} has no flow field to show. {' '.join(result.warnings[-1:])}"
            )
    if len(picked) + len(specs) not in (1, 2) or (picked and specs):
        raise InputError("Give one or two cases, or one or two specs.")
    return [(owners[id(result)], result) for result in picked] or [(spec, None) for spec in specs]
