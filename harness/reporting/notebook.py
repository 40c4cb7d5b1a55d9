"""Figures that show themselves in a notebook, whether or not pyplot is in use."""

import io
from functools import partial
from html import escape

from matplotlib.figure import Figure

from harness.reporting.html import embedded


def _png_of(figure: Figure) -> bytes:
    figure.savefig(data := io.BytesIO(), format="png", dpi=100)
    return data.getvalue()


class Figures(dict[str, Figure]):
    """By name."""

    def __init__(self, figures: dict[str, Figure]) -> None:
        super().__init__(figures)
        for figure in self.values():
            vars(figure)["_repr_png_"] = partial(_png_of, figure)

    def _repr_html_(self) -> str:
        return "".join(f'<img alt="{escape(n)}" src="{embedded(f)}">' for n, f in self.items())
