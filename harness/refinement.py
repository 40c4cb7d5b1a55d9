"""A mesh study: three resolutions, the observed order and the grid-convergence index."""

import math
from dataclasses import asdict, dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from harness.campaign.running import run
from harness.campaign.slurm import Slurm
from harness.design import Design
from harness.files import write_versioned
from harness.result import CaseResult
from harness.spec.loading import Specs, load_one

RESOLUTIONS = ("fine", "medium", "coarse")
QUANTITIES = ("pressure_drop_pa", "vortex_exponent", "d50_um")
# Roache's factors of safety: for an order that was observed and is credible, and otherwise.
SAFETY, CAUTIOUS_SAFETY = 1.25, 3.0
CREDIBLE_ORDERS = (0.5, 2.0)


@dataclass(frozen=True)
class GridConvergence:
    """`values` run from fine to coarse. `index` is the fine mesh's error band, as a share."""

    quantity: str
    values: tuple[float | None, ...]
    behaviour: str
    order: float | None = None
    extrapolated: float | None = None
    index: float | None = None

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return asdict(self)


def grid_convergence(
    quantity: str, values: tuple[float, ...], spacings: tuple[float, ...], noise: float = 0.0
) -> GridConvergence:
    """Richardson extrapolation for unequal ratios; `noise` is each value's own uncertainty.

    >>> study = grid_convergence("f", (1.01, 1.04, 1.25), (0.1, 0.2, 0.5))
    >>> round(study.order, 3), round(study.extrapolated, 3)
    (2.0, 1.0)
    """
    from scipy.optimize import brentq

    (fine, medium, coarse), (small, middle, large) = values, spacings
    near, far = medium - fine, coarse - medium
    band = max(max(values) - min(values), noise) / abs(fine)
    if max(abs(near), abs(far)) <= noise:
        return GridConvergence(quantity, values, "no change beyond the noise", index=band)

    def mismatch(order: float) -> float:
        return math.log(
            (large**order - middle**order) / (middle**order - small**order) * near / far
        )

    if near * far <= 0 or mismatch(0.01) > 0:
        behaviour = "oscillating" if near * far <= 0 else "diverging"
        return GridConvergence(
            quantity,
            values,
            f"{behaviour}: no order; the band is three times the spread",
            index=CAUTIOUS_SAFETY * band,
        )
    order = brentq(mismatch, 0.01, 20) if mismatch(20) > 0 else 20.0
    used = min(max(order, CREDIBLE_ORDERS[0]), CREDIBLE_ORDERS[1])
    correction = -near / ((middle / small) ** used - 1)
    credible = abs(order / used - 1) < 0.1
    index = max((SAFETY if credible else CAUTIOUS_SAFETY) * abs(correction), noise) / abs(fine)
    behaviour = "monotone" if credible else f"monotone, but not asymptotic: order {used:g} is used"
    return GridConvergence(quantity, values, behaviour, order, fine + correction, index)


def resolutions_of(spec: Specs) -> list[Design]:
    design = load_one(spec)
    return [
        replace(design, name=f"{design.name}-{name}", cfd=replace(design.cfd, resolution=name))
        for name in RESOLUTIONS
    ]


def mesh_study(
    spec: Specs, output: str | PathLike[str], *, jobs: int | None = None, slurm: Slurm | None = None
) -> list[GridConvergence]:
    """Solves the spec at three resolutions, and writes mesh-study.json beside the usual outputs."""
    results = run(resolutions_of(spec), output, jobs=jobs, slurm=slurm)
    return conclude(results, Path(output)) if results else []


def conclude(results: list[CaseResult], output: Path) -> list[GridConvergence]:
    studies = []
    for quantity in QUANTITIES:
        values = tuple(result.values[quantity] for result in results if quantity in result.values)
        doubtful = [
            result.case for result in results if result.doubts or quantity not in result.values
        ]
        if doubtful:
            given = tuple(result.values.get(quantity) for result in results)
            studies.append(
                GridConvergence(
                    quantity,
                    given,
                    f"not judged: missing, unconverged or implausible in {', '.join(doubtful)}",
                )
            )
            continue
        dimensions = 3 if results[0].provenance["fidelity"] == "3d" else 2
        spacings = tuple(
            result.provenance["mesh"]["cells"] ** (-1 / dimensions) for result in results
        )
        # The uncertainty of n is its spread between stations, which is no noise.
        noise = (
            0.0 if quantity == "vortex_exponent" else max(r.uncertainty[quantity] for r in results)
        )
        studies.append(grid_convergence(quantity, values, spacings, noise))
    content = {
        "cases": [result.case for result in results],
        "quantities": [study.summary() for study in studies],
    }
    write_versioned(output / "mesh-study.json", "mesh study", 1, content)
    return studies
