"""Draws pages as SVG, PDF or PNG."""

import io
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from harness.reporting.drawing.marks import Dimension, Layer, Line, Pen, Text
from harness.reporting.drawing.pages import Page

_INCH = 0.0254
_BLUE = "#005a8c"
_STYLES: dict[Layer | str, dict[str, Any]] = {
    "outline": {"linewidths": 1.1},
    "pattern": {"linewidths": 1.1},
    "frame": {"linewidths": 0.8},
    "thin": {"linewidths": 0.45},
    "hidden": {"linewidths": 0.7, "linestyles": [(0, (4, 2))]},
    "cut-out": {"linewidths": 0.9, "linestyles": [(0, (4, 2))]},
    "centre": {"linewidths": 0.35, "linestyles": [(0, (22, 5, 3, 5))]},
    "dimension": {"linewidths": 0.4, "colors": _BLUE},
}
# Text stays text, and the same design gives the same file.
_SETTINGS: Any = {"svg.fonttype": "none", "pdf.fonttype": 42, "svg.hashsalt": "cyclone"}
_UNDATED = {"svg": {"Date": None}, "png": {}}


def _xy(points: Sequence[complex]) -> Any:
    return np.column_stack([np.real(points), np.imag(points)])


def _strokes(mark: Dimension, pen: Pen) -> tuple[list[list[complex]], list[list[complex]]]:
    """Its lines and its arrowheads."""
    (first, last), size = mark.tips, pen.size
    along = (last - first) / mark.length
    beyond = ((mark.label_place(pen) - last) / along).real
    lines = [[first, last + along * (beyond + pen.width(mark.label(pen)) / 2 if beyond > 0 else 0)]]
    for point, tip in ((mark.start, first), (mark.end, last)):
        if (reach := abs(tip - point)) > 0:
            out = (tip - point) / reach
            lines.append([point + 0.3 * size * out, tip + 0.4 * size * out])
    inward = along * size * (1 if mark.length > 2.2 * size else -1)
    heads = [
        [tip, tip + way * complex(0.85, 0.16), tip + way * complex(0.85, -0.16)]
        for tip, way in ((first, inward), (last, -inward))
    ]
    return lines, heads


def _draw(axis: Any, page: Page) -> None:
    pen, heads = page.pen, []
    lines: dict[str, list[list[complex]]] = {layer: [] for layer in _STYLES}
    font = {"fontsize": 72 * pen.size / page.reduction / _INCH, "parse_math": False, "va": "center"}
    for mark in page.marks:
        if isinstance(mark, Line):
            lines[mark.layer].append(mark.trace())
        elif isinstance(mark, Text):
            align, weight = (
                "center" if mark.is_centred else "left",
                "bold" if mark.is_bold else None,
            )
            axis.text(mark.place.real, mark.place.imag, mark.text, ha=align, weight=weight, **font)
        else:
            strokes, arrows = _strokes(mark, pen)
            lines["dimension"] += strokes
            heads += arrows
            place = mark.label_place(pen)
            axis.text(
                place.real,
                place.imag,
                mark.label(pen),
                ha="center",
                color=_BLUE,
                rotation=90 * mark.is_turned(pen),
                bbox={"facecolor": "white", "linewidth": 0, "pad": 0.3},
                **font,
            )
    for layer, traces in lines.items():
        style: dict[str, Any] = {"colors": "black"} | _STYLES[layer]
        axis.add_collection(LineCollection([_xy(trace) for trace in traces], **style))
    axis.add_collection(PolyCollection([_xy(head) for head in heads], color=_BLUE, linewidths=0))
    corner = page.size * page.reduction
    axis.set(xlim=(0, corner.real), ylim=(0, corner.imag))
    axis.set_axis_off()


def _figure(pages: Sequence[Page]) -> Figure:
    """Pages of one size, each under the last."""
    size, count = pages[0].size / _INCH, len(pages)
    figure = Figure(figsize=(size.real, count * size.imag))
    for row, page in enumerate(pages, 1):
        _draw(figure.add_axes((0, 1 - row / count, 1, 1 / count)), page)
    return figure


def on_paper(pages: Sequence[Page], kind: str) -> bytes:
    """`kind` is svg, pdf or png."""
    data = io.BytesIO()
    with matplotlib.rc_context(_SETTINGS):
        if kind == "pdf":
            with PdfPages(data, metadata={"CreationDate": None}) as document:
                for page in pages:
                    document.savefig(_figure([page]))
        else:
            _figure(pages).savefig(data, format=kind, dpi=120, metadata=_UNDATED[kind])
    return data.getvalue()
