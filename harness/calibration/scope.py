"""What a calibration's data covered, besides the ranges of its shapes."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from harness.design.point import Design

Span = tuple[float, float]
RANGE_SLACK = 0.02
# About 10 g/m^3 in air: up to here the textbook models take the gas as clean.
LIGHT_LOADING = 0.0085
# Loading and roughness act through weak powers, so nearby values are as good as covered.
WEAK_SLACK = 1.25


@dataclass(frozen=True)
class Scope:
    """The defaults are one slot, smooth walls and clean gas. With vanes the inlet is not used.

    `loading` is the kilograms of dust for each of gas that acted on the flow, so it is zero for
    CFD without dust friction; None if it was not recorded. `relative_roughness` is over D.
    """

    inlet: str = "slot"
    inlets: int = 1
    scroll_wrap_deg: Span | None = None
    loading: Span | None = (0.0, 0.0)
    relative_roughness: Span = (0.0, 0.0)
    reynolds_number: Span | None = None

    @property
    def ducts(self) -> tuple[str, int]:
        return self.inlet, self.inlets

    @property
    def inlet_name(self) -> str:
        return f"{self.inlets} {self.inlet} inlets" if self.inlets > 1 else f"{self.inlet} inlet"

    def inlet_gap(self, design: Design) -> str | None:
        has = f"this cyclone has {'a ' if ducts_of(design)[1] == 1 else ''}{design.geometry.inlet_description}"
        if ducts_of(design) != self.ducts:
            return f"{has}, and the data had {'one ' if self.inlets == 1 else ''}{self.inlet_name}"
        wrap, wraps = math.degrees(design.geometry.scroll_wrap or 0.0), self.scroll_wrap_deg
        if wraps and not _within(wrap, wraps, 1 + RANGE_SLACK):
            return f"{has}, and the data had {_text(wraps)} deg"
        return None

    def loading_gap(self, design: Design) -> str | None:
        least, most = (max(end, LIGHT_LOADING) for end in self.loading or (0.0, 0.0))
        slack = WEAK_SLACK if most > LIGHT_LOADING else 1.0
        if _within(max(design.loading, LIGHT_LOADING), (least, most), slack):
            return None
        return f"the dust loading is {design.loading:.3g} kg/kg, and the data had {self._dust}"

    def roughness_gap(self, design: Design) -> str | None:
        roughness = _relative_roughness(design)
        if _within(roughness, self.relative_roughness, WEAK_SLACK):
            return None
        return f"the roughness is {roughness:.3g} D, and the data had {self._walls}"

    def gaps(self, design: Design) -> list[str]:
        """Each way in which the design's inlet, dust loading or walls are not the data's."""
        found = (self.inlet_gap(design), self.loading_gap(design), self.roughness_gap(design))
        return [gap for gap in found if gap]

    @property
    def description(self) -> str:
        wraps, reynolds = self.scroll_wrap_deg, self.reynolds_number
        parts = (
            wraps and f"a scroll of {_text(wraps)} deg",
            self._dust,
            self._walls,
            reynolds and f"a Reynolds number of {_text(reynolds)}",
        )
        return ", ".join(part for part in parts if part)

    @property
    def _dust(self) -> str:
        if self.loading is None:
            return "a loading that was not recorded"
        return f"a loading of {_text(self.loading)} kg/kg" if self.loading[1] else "dust-free gas"

    @property
    def _walls(self) -> str:
        span = self.relative_roughness
        return f"a roughness of {_text(span)} D" if span[1] else "smooth walls"


def ducts_of(design: Design) -> tuple[str, int]:
    geometry = design.geometry
    return Scope().ducts if geometry.vanes else (geometry.inlet, geometry.inlets)


def scope_of(designs: Sequence[Design]) -> Scope:
    """The designs share their kind and number of inlets."""
    wraps = [math.degrees(d.geometry.scroll_wrap) for d in designs if d.geometry.scroll_wrap]
    return Scope(
        *ducts_of(designs[0]),
        scroll_wrap_deg=_span(wraps) if wraps else None,
        loading=_span(design.loading for design in designs),
        relative_roughness=_span(map(_relative_roughness, designs)),
        reynolds_number=_span(design.reynolds_number for design in designs),
    )


def _relative_roughness(design: Design) -> float:
    return design.geometry.roughness / design.geometry.diameter


def _span(values: Iterable[float]) -> Span:
    listed = list(values)
    return min(listed), max(listed)


def _within(value: float, span: Span, slack: float) -> bool:
    return span[0] / slack <= value <= span[1] * slack


def _text(span: Span) -> str:
    return "-".join(dict.fromkeys(f"{float(f'{end:.3g}'):.10g}" for end in span))
