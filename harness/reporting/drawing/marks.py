"""What a drawing is made of. A point is a complex number, in metres at full size, with y upward."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

Layer = Literal["outline", "thin", "hidden", "centre", "pattern", "cut-out", "frame"]
UNITS = {"mm": 1e-3, "in": 0.0254}
_LETTER_WIDTH = 0.62  # of the text's size, on average


@dataclass(frozen=True)
class Pen:
    """`size` is that of the text, in metres at full size. With `letters`, a dimension has no number."""

    size: float
    unit: str = "mm"
    letters: bool = False

    @property
    def decimals(self) -> int:
        """More for a small cyclone, whose text is small at full size."""
        is_tiny = self.size < 1e-3
        return (1 + (self.size < 5e-3) if self.unit == "mm" else 3) + is_tiny

    def number(self, length: float) -> str:
        # Rounded twice, so that a length that lies on a half reads the same however it was reached.
        return f"{round(length / UNITS[self.unit], 7):.{self.decimals}f}".rstrip("0").rstrip(".")

    def width(self, text: str) -> float:
        return _LETTER_WIDTH * self.size * len(text)


@dataclass(frozen=True)
class Line:
    """`bulges` make arcs of its sides, as in DXF: each is the tangent of a quarter of the turn."""

    points: Sequence[complex]
    layer: Layer = "outline"
    is_closed: bool = False
    bulges: Sequence[float] = ()

    def moved(self, step: complex) -> "Line":
        return replace(self, points=[point + step for point in self.points])

    def trace(self) -> list[complex]:
        corners = [*self.points, *self.points[: self.is_closed]]
        traced = corners[:1]
        for index, end in enumerate(corners[1:]):
            start = traced[-1]
            if self.bulges and (turn := 4 * math.atan(self.bulges[index])):
                arm = (end - start) / (cmath.exp(1j * turn) - 1)
                traced += (start + arm * (np.exp(1j * np.linspace(0, turn, 61)[1:-1]) - 1)).tolist()
            traced.append(end)
        return traced


def circle(radius: float, layer: Layer = "outline") -> Line:
    return Line([radius, -radius], layer, is_closed=True, bulges=[1.0, 1.0])


def box(corner: complex, opposite: complex, layer: Layer) -> Line:
    others = complex(opposite.real, corner.imag), complex(corner.real, opposite.imag)
    return Line([corner, others[0], opposite, others[1]], layer, is_closed=True)


@dataclass(frozen=True)
class Text:
    """`place` is the middle of its left end, or its centre."""

    place: complex
    text: str
    is_centred: bool = True
    is_bold: bool = False

    def moved(self, step: complex) -> "Text":
        return replace(self, place=self.place + step)


@dataclass(frozen=True)
class Dimension:
    """Across or upright, on a line through `base`.

    A label that has no room stands beyond `end`, and beyond a further `clearance`.
    """

    name: str
    start: complex
    end: complex
    base: complex
    is_upright: bool = False
    is_diameter: bool = False
    clearance: float = 0.0

    def moved(self, step: complex) -> "Dimension":
        return replace(self, start=self.start + step, end=self.end + step, base=self.base + step)

    @property
    def tips(self) -> tuple[complex, complex]:
        if self.is_upright:
            return complex(self.base.real, self.start.imag), complex(self.base.real, self.end.imag)
        return complex(self.start.real, self.base.imag), complex(self.end.real, self.base.imag)

    @property
    def length(self) -> float:
        return abs(self.tips[1] - self.tips[0])

    def label(self, pen: Pen) -> str:
        number = "Ø" * self.is_diameter + pen.number(self.length)
        return self.name if pen.letters else f"{self.name} {number}".strip()

    def is_turned(self, pen: Pen) -> bool:
        """Whether its label runs up the page. A letter alone stands upright."""
        return self.is_upright and not (pen.letters and len(self.name) < 3)

    def label_place(self, pen: Pen) -> complex:
        (first, last), width = self.tips, pen.width(self.label(pen))
        along = (last - first) / self.length
        is_inside = width + pen.size < self.length
        middle = (
            (first + last) / 2
            if is_inside
            else last + along * (width / 2 + max(1.2 * pen.size, self.clearance + pen.size / 3))
        )
        return middle + 0.85 * pen.size * (-1 if self.is_upright else 1j)


Mark = Line | Text | Dimension


def extent(marks: Iterable[Mark], pen: Pen) -> tuple[complex, complex]:
    """The lower left and the upper right corner."""
    points: list[complex] = []
    for mark in marks:
        if isinstance(mark, Line):
            points += mark.trace()
        elif isinstance(mark, Text):
            half = complex(pen.width(mark.text), pen.size) / 2
            middle = mark.place + (0 if mark.is_centred else half.real)
            points += [middle - half, middle + half]
        else:
            half = complex(pen.width(mark.label(pen)), pen.size) / 2
            half = complex(half.imag, half.real) if mark.is_turned(pen) else half
            points += [*mark.tips, mark.label_place(pen) - half, mark.label_place(pen) + half]
    every = np.array(points, dtype=complex)
    return complex(every.real.min(), every.imag.min()), complex(every.real.max(), every.imag.max())


def captioned(marks: Sequence[Mark], pen: Pen, title: str, *lines: str) -> list[Mark]:
    """A view with its title under it, centred on x = 0."""
    top = extent(marks, pen)[0].imag - 1.8 * pen.size
    return [
        *marks,
        *(
            Text(1j * (top - 1.5 * pen.size * row), line, is_bold=row == 0)
            for row, line in enumerate((title, *lines))
        ),
    ]
