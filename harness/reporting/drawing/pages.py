"""Lays views out on a page, at the largest scale at which they fit."""

import math
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from harness.design.geometry import ROOF_GAP, Geometry
from harness.design.point import Design
from harness.reporting.drawing.marks import Line, Mark, Pen, Text, box, captioned, extent
from harness.reporting.drawing.patterns import MOST_COURSES, courses, has_openings, patterns
from harness.reporting.drawing.views import elevation, plan

# On paper, in metres.
A3 = complex(0.420, 0.297)
TEXT_SIZE = 0.003
_MARGIN, _TITLE_BLOCK = 0.01, 0.03
_REDUCTIONS = [
    step * 10.0**power for power in range(-2, 5) for step in (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
]

Views = Sequence[list[Mark]]


@dataclass(frozen=True)
class Page:
    """`size` is the paper's. The marks are at full size, which is `reduction` times that."""

    marks: list[Mark]
    pen: Pen
    size: complex
    reduction: float


def _in_columns(views: Views, pen: Pen, room: complex) -> tuple[list[Mark], complex]:
    """Each view in the first column that has room under what is there. With the size of it all."""
    gap, columns = 2.5 * pen.size, list[list[tuple[list[Mark], complex, complex]]]()

    def height(column: list[tuple[list[Mark], complex, complex]]) -> float:
        return sum((high - low).imag + gap for _, low, high in column) - gap

    for view in views:
        entry = (view, *extent(view, pen))
        free = (c for c in columns[1:] if height([*c, entry]) <= room.imag)
        if (column := next(free, None)) is None:
            columns.append(column := [])
        column.append(entry)
    marks, left, tallest = list[Mark](), 0.0, max(map(height, columns))
    for column in columns:
        width, top = max((high - low).real for _, low, high in column), tallest
        for view, low, high in column:
            step = complex(left + (width - (low + high).real) / 2, top - high.imag)
            marks += [mark.moved(step) for mark in view]
            top -= (high - low).imag + gap
        left += width + gap
    return marks, complex(left - gap, tallest)


def _fitted(
    views_of: Callable[[Pen], Views], paper_pen: Pen, room: complex, reductions: Iterable[float]
) -> Page:
    """The page is cropped to its marks."""
    for reduction in reductions:
        pen = Pen(paper_pen.size * reduction, paper_pen.unit, paper_pen.letters)
        marks, size = _in_columns(views_of(pen), pen, room * reduction)
        if size.real <= room.real * reduction and size.imag <= room.imag * reduction:
            break
    return Page(marks, pen, size / reduction, reduction)


def _least_reduction(shapes: Iterable[Geometry], room: complex) -> float:
    return max((s.wall_below_cone or s.wall)[-1][0] for s in shapes) / room.imag


def sketch(shapes: Sequence[Geometry], pen: Pen, room: complex) -> Page:
    """The views alone, within `room` on paper. Of stages in series, only the elevations."""

    def views(pen: Pen) -> Views:
        if len(shapes) > 1:
            return [
                captioned(elevation(s, pen), pen, f"Stage {n}") for n, s in enumerate(shapes, 1)
            ]
        return [
            captioned(elevation(shapes[0], pen), pen, "Elevation"),
            captioned(plan(shapes[0], pen), pen, "Plan"),
        ]

    least, edge = _least_reduction(shapes, room), complex(1, 1) * pen.size / 2
    page = _fitted(views, pen, room - 2 * edge, (least * 1.05**step for step in range(1, 30)))
    marks = [mark.moved(edge * page.reduction) for mark in page.marks]
    return Page(marks, page.pen, page.size + 2 * edge, page.reduction)


def workshop_page(design: Design, title: str, unit: str) -> Page:
    """One stage on A3: its views, its flat patterns and its notes."""
    shape = design.geometry

    def views(pen: Pen) -> Views:
        return [
            captioned(elevation(shape, pen), pen, "Elevation", "section through the axis"),
            captioned(plan(shape, pen), pen, "Plan"),
            *patterns(shape, pen),
        ]

    corner = complex(_MARGIN, _MARGIN)
    room = A3 - 3 * corner - 1j * _TITLE_BLOCK
    least = _least_reduction([shape], room)
    page = _fitted(views, Pen(TEXT_SIZE, unit), room, (r for r in _REDUCTIONS if r >= least))
    pen, reduction = page.pen, page.reduction
    step = reduction * (A3 + 1j * _TITLE_BLOCK - page.size) / 2
    scale = f"1:{reduction:g}" if reduction >= 1 else f"{1 / reduction:.3g}:1"
    heading = (
        f"{title}    |    {'Millimetres' if unit == 'mm' else 'Inches'}    |    Scale {scale} on A3"
    )
    lines = [heading, *textwrap.wrap(" ".join(_notes(design, pen)), 225)]
    low, high = reduction * corner, reduction * (A3 - corner)
    rule = low.imag + reduction * _TITLE_BLOCK
    block: list[Mark] = [
        box(low, high, "frame"),
        Line([complex(low.real, rule), complex(high.real, rule)], "frame"),
        *(
            Text(
                complex(low.real + pen.size, rule - (1.5 + 1.6 * row) * pen.size),
                line,
                False,
                row == 0,
            )
            for row, line in enumerate(lines)
        ),
    ]
    return Page([*(mark.moved(step) for mark in page.marks), *block], pen, A3, reduction)


def _notes(design: Design, pen: Pen) -> Iterator[str]:
    shape, vanes = design.geometry, design.geometry.vanes
    if design.tubes > 1:
        yield f"Make {design.tubes}: they work in parallel."
    if vanes:
        yield (
            f"{vanes.count} {vanes.shape} vanes, {pen.number(vanes.thickness)} thick, leave at "
            f"{math.degrees(vanes.angle):.4g}° to the level at mid-span. Each reaches "
            f"{360 * vanes.overlap / vanes.count:.4g}° round. Depths count from under them."
        )
    else:
        yield f"It has {'a ' * (shape.inlets == 1)}{shape.inlet_description}."
    if shape.inlet == "round":
        yield f"The pipe's crown is {pen.number(ROOF_GAP * shape.diameter)} below the roof."
    yield "All dimensions are of the inside."
    yield f"The vortex finder's wall is {pen.number(shape.vortex_finder_thickness)} thick."
    yield "The lengths of the ducts and of the outlet pipe are free, and are drawn cut short."
    if not (shape.dust_bin or shape.dip_leg):
        yield "The dust outlet must end in an airtight bin or valve."
    yield "The flat patterns allow nothing for seams, flanges or the sheet's thickness."
    if len(courses(shape)) > MOST_COURSES:
        yield f"The wall has more than {MOST_COURSES} courses, so it is taken as curved and has no flat pattern."
    elif not (vanes or has_openings(shape)):
        yield "The inlet's opening is not marked on them."
