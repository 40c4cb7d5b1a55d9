"""Lays measured profiles over those of a solved case, at the same depths and radii."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from harness.results.result import CaseResult
from postproc.errors import InputError, NotMeasurable
from postproc.field import Array
from postproc.profiles import Profile, station_depths
from postproc.warning_codes.ingestion import COMPARISON
from postproc.warning_codes.stored import code_of

_COMPONENTS = ("tangential", "axial")


def _is_profiles(result: CaseResult) -> bool:
    return bool(result.profiles) and "inferred" not in result.provenance


def _inlet_speed(result: CaseResult) -> float | None:
    inferred = result.provenance.get("inferred", {})
    return result.design.inlet_velocity if result.design else inferred.get("inlet_velocity_m_s")


def _scaled(measured: CaseResult, solved: CaseResult) -> list[Profile]:
    """Relative profiles take the solved case's size and inlet speed."""
    assert solved.meridian is not None
    outline, relative = solved.meridian.outline, measured.provenance.get("relative", {})
    lengths = {None: 1.0, "radius": outline.diameter / 2, "outlet radius": outline.finder_radius}
    across, down = lengths[relative.get("radius")], lengths[relative.get("depth")]
    speed = {None: 1.0, "inlet": _inlet_speed(solved)}.get(relative.get("speed"))
    if speed is None:
        raise NotMeasurable("the speeds are relative to one that is not known")
    profiles = [
        replace(
            profile,
            depth=profile.depth and down * profile.depth,
            radius=across * profile.radius,
            tangential=speed * profile.tangential,
            axial=None if profile.axial is None else speed * profile.axial,
        )
        for profile in measured.profiles
    ]
    reach = 2 * max(profile.radius[-1] for profile in profiles)
    if not 0.3 < reach / outline.diameter < 1.05:
        raise NotMeasurable(
            f"the traverse is {reach:.3g} m across, and that case {outline.diameter:.3g} m"
        )
    if any(not 0 <= (profile.depth or 0.0) <= outline.floor_depth for profile in profiles):
        raise NotMeasurable(
            f"a station lies below that case's floor, at {outline.floor_depth:.3g} m"
        )
    return profiles


def _lay_over(measured: CaseResult, solved: CaseResult) -> list[str]:
    """Each row of the overlays is a station's number, its depth, a radius and the two components."""
    assert solved.meridian is not None
    meridian, profiles = solved.meridian, _scaled(measured, solved)
    usual = float(station_depths(meridian.outline)[0])
    rows: dict[str, list[Array]] = {"measured": [], "solved": [], "difference": []}
    stations: list[dict[str, Any]] = []
    for number, profile in enumerate(profiles):
        depth = usual if profile.depth is None else profile.depth
        radii = np.linspace(0, float(meridian.outline.wall_radius(depth)), 100)
        curve, at_points = (
            np.column_stack([meridian.grid(r, np.array([depth]))[name][0] for name in _COMPONENTS])
            for r in (radii, profile.radius)
        )
        axial = np.full(len(profile.radius), np.nan) if profile.axial is None else profile.axial
        values = np.column_stack([profile.tangential, axial])
        for name, where, table in (
            ("measured", profile.radius, values),
            ("solved", radii, curve),
            ("difference", profile.radius, at_points - values),
        ):
            rows[name].append(
                np.column_stack([np.tile([number, depth], (len(where), 1)), where, table])
            )
        stations.append({"depth_m": depth})
        for name, difference in zip(_COMPONENTS, (at_points - values).T, strict=True):
            if len(difference := difference[np.isfinite(difference)]):
                stations[-1][f"{name}_mean_m_s"] = float(difference.mean())
                stations[-1][f"{name}_rms_m_s"] = float(np.sqrt(np.mean(difference**2)))
    measured.overlays = {name: np.concatenate(parts) for name, parts in rows.items()}
    measured.provenance["comparison"] = {
        "case": solved.case,
        "solved_less_measured": {f"station {n}": station for n, station in enumerate(stations, 1)},
    }
    notes = [f"the report lays these profiles over those of {solved.case}."]
    if any(profile.depth is None for profile in profiles):
        notes.append(
            f"no depth is given, so that case's first station was taken, {usual:.3g} m below the roof; --depth or a column named depth sets it."
        )
    ours, theirs = _inlet_speed(measured), _inlet_speed(solved)
    if ours and theirs and abs(ours / theirs - 1) > 0.03:
        notes.append(f"the inlet speeds differ: {ours:.3g} m/s measured, and {theirs:.3g} solved.")
    return notes + [f"that case is in doubt. {doubt}" for doubt in solved.doubts[:1]]


def solved_case(results: Sequence[CaseResult], name: str | None, place: object) -> CaseResult:
    """The one of this name, or else the only one with a flow field."""
    solved = [result for result in results if result.meridian is not None]
    chosen = [result for result in solved if name in (None, result.case)]
    if len(chosen) != 1:
        listed = ", ".join(result.case for result in solved[:20]) or "none"
        raise InputError(
            f"{place}: name the case to compare with by --compare-case. Those with a flow field are: {listed}."
        )
    return chosen[0]


def compare(
    fresh: Sequence[CaseResult], every: Sequence[CaseResult], asked: CaseResult | None
) -> None:
    """Compares the `fresh` profiles with the case `asked` for.

    Any others are compared with the case beside them in `every`, if there is only one.
    """
    if asked and not any(map(_is_profiles, fresh)):
        raise InputError(
            "--compare can have no effect: no source holds only profiles. Leave it out."
        )
    solved = [result for result in every if result.meridian is not None]
    for result in filter(_is_profiles, every):
        is_asked = asked is not None and any(result is other for other in fresh)
        if result.provenance.get("comparison", {}).get("was_asked_for"):
            continue
        result.provenance.pop("comparison", None)
        result.overlays, notes = {}, []
        other = asked if is_asked else solved[0] if len(solved) == 1 else None
        try:
            if other:
                notes = _lay_over(result, other)
                result.provenance["comparison"]["was_asked_for"] = is_asked
            elif solved:
                notes = ["there are several solved cases here; --compare-case names one."]
        except NotMeasurable as reason:
            assert other is not None
            if is_asked:
                raise InputError(
                    f"{result.case} cannot be compared with {other.case}: {reason}."
                ) from None
            notes = [f"none with {other.case}, since {reason}."]
        kept = [warning for warning in result.warnings if code_of(warning) != COMPARISON]
        result.warnings = kept + [COMPARISON(f"Comparison: {note}") for note in notes]
