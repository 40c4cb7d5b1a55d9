"""A result's curves as tables, and its figures in brief."""

from typing import Any

from postproc.field import Array
from postproc.profiles import Profile
from postproc.tracking.grade import GradeCurve

Rows = list[dict[str, Any]]
_BRIEF = {
    "pressure_drop_pa": "drop {:.4g} Pa",
    "vortex_exponent": "n {:.2f}",
    "d50_um": "d50 {:.3g} um",
}


def in_brief(values: dict[str, float]) -> str:
    return ", ".join(form.format(values[name]) for name, form in _BRIEF.items() if name in values)


def _rows(columns: dict[str, Array | None], **shared: Any) -> Rows:
    count = max((len(column) for column in columns.values() if column is not None), default=0)
    return [
        shared | {name: None if column is None else column[row] for name, column in columns.items()}
        for row in range(count)
    ]


def profile_rows(profiles: list[Profile]) -> Rows:
    return [
        row
        for station, profile in enumerate(profiles)
        for row in _rows(
            {
                "radius_m": profile.radius,
                "tangential_m_s": profile.tangential,
                "axial_m_s": profile.axial,
                "pressure_pa": profile.pressure,
            },
            station=station,
            depth_m=profile.depth,
        )
    ]


def grade_rows(curve: GradeCurve | None) -> Rows:
    if curve is None:
        return []
    return _rows({"diameter_um": 1e6 * curve.diameter, "efficiency": curve.efficiency})


def history_rows(history: dict[str, Array]) -> Rows:
    names = {"time": "time_s", "pressure_drop": "pressure_drop_pa", "peak_swirl": "peak_swirl_m_s"}
    return _rows({names.get(name, name): column for name, column in history.items()})
