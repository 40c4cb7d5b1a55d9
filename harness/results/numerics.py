"""Which numerics solved a case, and the error that they leave."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from harness.results.result import CaseResult

# Raise this when the CFD's answer moves so far that old and new cases must not share a fit.
NUMERICS_REVISION = 3
FIRST_WITH_ERROR_BANDS = 2
EARLIER_NUMERICS = "from the earlier numerics, whose errors were larger"

# The error of the mesh and the step, as a share, by fidelity and resolution. See docs/cfd.md and three-d.md.
_DROP_AND_CUT = {
    "axisymmetric": {"coarse": (0.06, 0.08), "medium": (0.03, 0.04), "fine": (0.02, 0.03)},
    "3d": {"coarse": (0.35, 0.20), "medium": (0.20, 0.12), "fine": (0.12, 0.08)},
}


def numerical_error(quantity: str, fidelity: str, resolution: str) -> float:
    drop, cut = _DROP_AND_CUT[fidelity][resolution]
    return cut if quantity == "d50_um" else drop


def numerics_of(result: "CaseResult") -> int | None:
    """None unless we solved the case. The first release did not record its revision."""
    if result.status not in ("converged", "unconverged") or "solver" not in result.provenance:
        return None
    revision = int(result.provenance.get("numerics_revision", 1))
    # The third revision changed the wedge alone.
    return 3 if (revision, result.provenance.get("fidelity")) == (2, "3d") else revision


def is_earlier(revision: int | None) -> bool:
    return revision is not None and revision < NUMERICS_REVISION
