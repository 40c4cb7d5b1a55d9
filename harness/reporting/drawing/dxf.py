"""Writes pages as DXF: at full size, side by side, with dimensions that CAD can measure."""

import io
from collections.abc import Sequence
from typing import Any

from ezdxf import units, zoom
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

from harness.reporting.drawing.marks import UNITS, Dimension, Line, Pen, Text
from harness.reporting.drawing.pages import Page

# Each layer's colour and line type.
_LAYERS = {
    "outline": (7, "CONTINUOUS"),
    "thin": (8, "CONTINUOUS"),
    "hidden": (8, "DASHED"),
    "centre": (1, "CENTER"),
    "pattern": (7, "CONTINUOUS"),
    "cut-out": (6, "DASHED"),
    "frame": (8, "CONTINUOUS"),
    "dimensions": (5, "CONTINUOUS"),
    "text": (7, "CONTINUOUS"),
}
_CAPITALS = 0.68  # DXF's text height, over the size of the font


def as_dxf(pages: Sequence[Page]) -> bytes:
    unit = pages[0].pen.unit
    document = new("R2010", setup=["linetypes"], units=units.MM if unit == "mm" else units.IN)
    document.header["$MEASUREMENT"] = int(unit == "mm")
    document.header["$LTSCALE"] = 0.8 * pages[0].pen.size / UNITS[unit]
    document.styles.get("Standard").dxf.font = "arial.ttf"
    for name, (colour, linetype) in _LAYERS.items():
        document.layers.add(name.upper(), color=colour, linetype=linetype)
    space, left = document.modelspace(), 0.0
    for number, page in enumerate(pages, 1):
        document.dimstyles.new(style := f"PAGE{number}", dxfattribs=_dimension_style(page.pen))
        for mark in (mark.moved(left) for mark in page.marks):
            if isinstance(mark, Line):
                _add_line(space, mark, page.pen)
            elif isinstance(mark, Text):
                _add_text(space, mark, page.pen)
            else:
                _add_dimension(space, mark, page.pen, style)
        left += page.size.real * page.reduction
    tallest = max(page.size.imag * page.reduction for page in pages)
    zoom.window(space, (0, 0), (left / UNITS[unit], tallest / UNITS[unit]))
    document.write(text := io.StringIO())
    return document.encode(text.getvalue())


def _xy(point: complex, pen: Pen) -> tuple[float, float]:
    return point.real / UNITS[pen.unit], point.imag / UNITS[pen.unit]


def _dimension_style(pen: Pen) -> dict[str, float]:
    size = pen.size / UNITS[pen.unit]
    return {
        "dimtxt": _CAPITALS * size,
        "dimasz": 0.85 * size,
        "dimexo": 0.3 * size,
        "dimexe": 0.4 * size,
        "dimgap": 0.3 * size,
        "dimtad": 0,
        "dimtih": 0,
        "dimtoh": 0,
        "dimtofl": 1,
        "dimtmove": 2,  # the text stands where it is put, and the line stays
        "dimdec": pen.decimals,
        "dimzin": 8,
        "dimdsep": ord("."),
        "dimlfac": 1,
    }


def _add_line(space: Any, line: Line, pen: Pen) -> None:
    layer = {"layer": line.layer.upper()}
    if list(line.bulges) == [1, 1]:
        first, last = line.points
        space.add_circle(
            _xy((first + last) / 2, pen), abs(last - first) / 2 / UNITS[pen.unit], layer
        )
        return
    bulges = line.bulges or [0.0] * len(line.points)
    corners = [(*_xy(point, pen), bulge) for point, bulge in zip(line.points, bulges, strict=True)]
    space.add_lwpolyline(corners, "xyb", close=line.is_closed, dxfattribs=layer)


def _add_text(space: Any, mark: Text, pen: Pen) -> None:
    # In DXF, %% and ^ start codes.
    text = (mark.text.replace("%", "%%%") if "%%" in mark.text else mark.text).replace("^", "^ ")
    align = (
        TextEntityAlignment.MIDDLE_CENTER if mark.is_centred else TextEntityAlignment.MIDDLE_LEFT
    )
    height = _CAPITALS * pen.size / UNITS[pen.unit]
    entity = space.add_text(text, height=height, dxfattribs={"layer": "TEXT"})
    entity.set_placement(_xy(mark.place, pen), align=align)


def _add_dimension(space: Any, mark: Dimension, pen: Pen, style: str) -> None:
    measured = f"{mark.name} {'Ø' * mark.is_diameter}<>".strip()
    # Against its direction, a dimension's arrows would point the wrong way.
    is_downward = mark.is_upright and mark.end.imag < mark.start.imag
    first, last = (mark.end, mark.start) if is_downward else (mark.start, mark.end)
    dimension = space.add_linear_dim(
        base=_xy(mark.tips[0], pen),
        p1=_xy(first, pen),
        p2=_xy(last, pen),
        angle=90 * mark.is_upright,
        text=mark.name if pen.letters else measured,
        dimstyle=style,
        dxfattribs={"layer": "DIMENSIONS"},
    )
    dimension.set_location(_xy(mark.label_place(pen), pen))
    dimension.render()
