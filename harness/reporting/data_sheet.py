"""The data sheet of one design: one printable page."""

import base64
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from harness.design.dust import percentile, tapered
from harness.design.geometry import Geometry
from harness.design.point import Design, stages_of
from harness.models.design_rules import RE_ENTRAINMENT_RATIO, saltation_ratio
from harness.prediction.escape import passing
from harness.prediction.expectation import Expectation
from harness.reporting.drawing.marks import Dimension, Pen
from harness.reporting.drawing.pages import sketch
from harness.reporting.drawing.paper import on_paper
from harness.reporting.drawing.views import elevation, plan
from harness.reporting.html import write_page
from harness.reporting.tables import figure, verdict
from harness.reporting.verdicts import Verdict
from harness.results.expected import value_of
from harness.results.result import CaseResult
from harness.spec.echo import facts_as_read
from postproc.plots.style import COLOURS, plain_log_scale
from postproc.warning_codes.stored import code_of, warning_lists

MOST_CHECKS = 7
_DRAWING_ROOM, _DRAWING_TEXT = complex(0.092, 0.105), 0.0023  # on paper, in metres


@dataclass(frozen=True)
class Sheet:
    """`result` is None for a design that was not solved."""

    design: Design
    expectation: Expectation
    result: CaseResult | None
    limits: list[Verdict]
    warnings: list[str]
    file: Path

    @property
    def outcome(self) -> str | None:
        """The worst of the limits': fail, unknown or pass. None without limits."""
        found = {limit.outcome for limit in self.limits}
        return next((word for word in ("fail", "unknown", "pass") if word in found), None)

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "file": str(self.file),
            "case": self.design.name,
            "status": self.result.status if self.result else "predicted",
            "expected": self.expectation.answer,
            "outcome": self.outcome,
            "limits": [asdict(limit) for limit in self.limits],
            **warning_lists(self.warnings),
        }


def write_sheet(sheet: Sheet, *, us: bool) -> None:
    design, stages = sheet.design, stages_of(sheet.design)
    pen = Pen(_DRAWING_TEXT, "in" if us else "mm")
    shapes = [stage.geometry for stage in stages]
    # Several stages leave no room for numbers, which are listed under them.
    in_drawing = replace(pen, letters=len(stages) > 1)
    drawing = on_paper([sketch(shapes, in_drawing, _DRAWING_ROOM)], "svg")
    checks = sorted(sheet.warnings, key=lambda warning: code_of(warning).severity)
    duty = facts_as_read(design, us=us)
    duty["Losses"] = duty.pop("Loss")
    del duty["Inlet"]
    write_page(
        sheet.file,
        "sheet.html.j2",
        sheet=sheet,
        us=us,
        duty={topic: facts for topic, facts in duty.items() if facts},
        stages=[_in_words(stage, pen, us) for stage in stages],
        drawing=_address(drawing),
        dimensions=[_dimensions(shape, pen) for shape in shapes if in_drawing.letters],
        grade=_address(_grade_figure(design, sheet.expectation))
        if sheet.expectation.separations
        else None,
        checks=[(check, code_of(check).severity.is_doubt) for check in checks[:MOST_CHECKS]],
        more_checks=max(len(checks) - MOST_CHECKS, 0),
        passed=list(_passed(stages, checks)),
        solved=_how_solved(sheet.result) if sheet.result else None,
        typeset=_typeset,
    )


def _typeset(text: str) -> str:
    """
    >>> _typeset("20 degC, 3 um, 5 kg/m3 of aluminium")
    '20 °C, 3 µm, 5 kg/m³ of aluminium'
    """
    for plain, sign in ((r"\bdeg([CF])\b", r"°\1"), (r"\bum\b", "µm"), (r"(m|ft)\^?3\b", r"\1³")):
        text = re.sub(plain, sign, text)
    return text


def _address(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def _in_words(stage: Design, pen: Pen, us: bool) -> str:
    speed = (
        f"{stage.inlet_velocity / 0.00508:.0f} fpm" if us else f"{figure(stage.inlet_velocity)} m/s"
    )
    tubes = f"{stage.tubes} tubes in parallel" if stage.tubes > 1 else "1 tube"
    family = f", based on {stage.family}" if stage.family else ""
    return (
        f"{tubes} of {pen.number(stage.geometry.diameter)} {pen.unit}{family}; "
        f"{stage.geometry.inlet_description}, entered at {speed}"
    )


def _dimensions(shape: Geometry, pen: Pen) -> str:
    marks = (*elevation(shape, pen), *plan(shape, pen))
    labels = (mark.label(pen) for mark in marks if isinstance(mark, Dimension))
    return ", ".join(dict.fromkeys(label.replace(" ", "\N{NO-BREAK SPACE}") for label in labels))


def _passed(stages: Sequence[Design], warnings: Sequence[str]) -> Iterator[str]:
    """The checks that gave no warning."""
    raised = {code_of(warning).name for warning in warnings}
    ratios = [ratio for ratio in map(saltation_ratio, stages) if ratio]
    if ratios and "saltation" not in raised:
        yield (
            f"The inlet is slow enough not to pick the caught dust up again: {max(ratios):.2f} times "
            f"the saltation velocity, where {RE_ENTRAINMENT_RATIO} is the limit."
        )
    if "design-rule" not in raised:
        yield "The shape and the drop keep to the usual design rules."


def _how_solved(result: CaseResult) -> str:
    known = result.provenance
    if "solver" not in known:
        return f"The case is {verdict(result)}."
    kind = (
        "in 3-D" if known["fidelity"] == "3d" else "as a flow that is the same all round the axis"
    )
    states = "; ".join(dict.fromkeys(verdict(stage) for stage in result.stages or [result]))
    return f"Solved with {known['solver']} {kind}, on a {known['resolution']} mesh: {states}."


def _grade_figure(design: Design, expectation: Expectation) -> bytes:
    """The expected grade curve, over the dust that it meets."""
    cut = 1e-6 * (value_of(expectation.answer, "d50_um") or 1.0)
    dust = design.dust and design.dust.distribution
    ends = [cut / 6, cut * 8, *(percentile(dust, share) for share in (0.03, 0.97) if dust)]
    sizes = np.geomspace(min(ends), max(ends), 200)
    caught, finer, coarser, _ = 100 * (1 - passing(expectation.separations, np.log(sizes)))
    picture = Figure(figsize=(3.6, 2.15))
    axis = picture.add_axes((0.13, 0.18, 0.85, 0.66))
    if dust:
        below = 100 * tapered(dust).undersize(sizes)
        axis.fill_between(
            1e6 * sizes, below, color="0.88", linewidth=0, label="dust finer than this"
        )
        axis.plot(1e6 * sizes, below, color="0.45", linewidth=0.8)
    axis.plot(1e6 * sizes, caught, color=COLOURS[0], label="caught")
    band: dict[str, Any] = {"color": COLOURS[0], "alpha": 0.2, "linewidth": 0}
    axis.fill_between(1e6 * sizes, coarser, finer, label="cut size's range", **band)
    axis.set(xlim=1e6 * sizes[[0, -1]], ylim=(0, 101))
    axis.set_xlabel("Particle size (µm)", fontsize=8, labelpad=1)
    axis.set_ylabel("% by mass", fontsize=8, labelpad=1)
    axis.tick_params(labelsize=7)
    axis.spines[["top", "right"]].set_visible(False)
    plain_log_scale(axis, "x")
    picture.legend(
        loc="upper center", ncols=3, frameon=False, fontsize=7, columnspacing=1, handlelength=1.3
    )
    picture.savefig(data := io.BytesIO(), format="svg", metadata={"Date": None})
    return data.getvalue()
