"""The `draw` step: a dimensioned drawing of a spec, with no solving."""

from pathlib import Path

from harness.design.point import stages_of
from harness.design.stages import stage_index
from harness.files import Location, replacing
from harness.reporting.drawing.marks import Pen
from harness.reporting.drawing.pages import sketch, workshop_page
from harness.spec.arguments import path_of
from harness.spec.loading import Specs, load_one
from postproc.errors import InputError

KINDS = ("svg", "pdf", "dxf", "png")
_UNITS = dict.fromkeys(("mm", "si"), "mm") | dict.fromkeys(("in", "inch", "inches", "us"), "in")
_SKETCH_ROOM, _SKETCH_TEXT = complex(0.19, 0.15), 0.0042  # on paper, in metres


def draw(
    spec: Specs,
    output: Location,
    *,
    units: str = "mm",
    stage: int | None = None,
    letters: bool = False,
) -> Path:
    """Writes the elevation, the plan and the flat patterns, as .svg, .pdf, .dxf or .png.

    `units` is "mm" or "in". Each stage in series has a page, unless `stage` chooses one. With
    `letters` it is a sketch of the two views, whose dimensions have their letters and no numbers.
    """
    path = path_of(output, "output")
    kind = path.suffix.lower()[1:]
    if kind not in KINDS or not path.parent.is_dir():
        raise InputError(
            f"{path}: give a file that ends in .svg, .pdf, .dxf or .png, in a folder that exists."
        )
    if (unit := _UNITS.get(str(units).strip().lower())) is None:
        raise InputError(f"A drawing cannot be in {units}. Give its units as mm or in.")
    design = load_one(spec)
    stages = dict(enumerate(stages_of(design)))
    of_all = f", stage {{}} of {len(stages)}" if design.next_stage else ""
    if stage is not None:
        index = stage_index(design, stage)
        stages = {index: stages[index]}
    if letters:
        shapes = [one.geometry for one in stages.values()]
        pages = [sketch(shapes, Pen(_SKETCH_TEXT, unit, letters=True), _SKETCH_ROOM)]
    else:
        pages = [
            workshop_page(one, design.name + of_all.format(index + 1), unit)
            for index, one in stages.items()
        ]
    if kind == "dxf":
        from harness.reporting.drawing.dxf import as_dxf

        data = as_dxf(pages)
    else:
        from harness.reporting.drawing.paper import on_paper

        data = on_paper(pages, kind)
    with replacing(path) as draft:
        draft.write_bytes(data)
    return path
