"""Measures velocities along lines: laser traverses, sampled lines and rakes of probes."""

from dataclasses import replace

import numpy as np

from harness.design.point import Design
from harness.ingestion.gas import choose_gas
from harness.ingestion.setting import Setting
from harness.results.analysis import result_of
from harness.results.result import CaseResult
from postproc.errors import InputError, NotMeasurable
from postproc.inference.centring import centred
from postproc.inference.checks import wall_swirl_doubts
from postproc.inference.lines import profile_of
from postproc.measurements import Measurements, measure_profiles
from postproc.profiles import Profile
from postproc.readers.traverses import Traverse, Traverses
from postproc.warning_codes.ingestion import LINE_LEFT_OUT, NOT_THE_SPECS_CYCLONE, TRAVERSE_ASSUMED
from postproc.warning_codes.measuring import NOT_MEASURED

# In radii of the body, or of the vortex finder.
_MULTIPLES = {"r": 1.0, "d": 2.0, "rx": 1.0, "dx": 2.0}


def spec_design(
    name: str, setting: Setting, stated: dict[str, float]
) -> tuple[Design | None, list[str]]:
    """The spec's design with what the options and the case say of it, and warnings of its gas."""
    if setting.spec is None:
        return None, []
    chosen, flow_rate = (
        choose_gas(stated, setting),
        setting.hints.flow_rate or setting.spec.flow_rate,
    )
    design = replace(setting.spec, name=name, gas=chosen.gas, flow_rate=flow_rate, next_stage=None)
    if abs((setting.diameter or design.geometry.diameter) / design.geometry.diameter - 1) > 0.01:
        return None, [NOT_MEASURED("No model constants: --diameter is not the spec's.")]
    return design if chosen.is_known else None, chosen.warnings


def _inlet_speed(setting: Setting) -> float | None:
    spec = setting.spec
    return (setting.hints.flow_rate or spec.flow_rate) / spec.geometry.inlet_area if spec else None


def _radius(multiple_of: str | None, setting: Setting) -> float | None:
    """That which a relative length is a multiple of, if it is known."""
    if multiple_of in ("rx", "dx"):
        return setting.hints.finder_radius or (
            setting.spec.geometry.outlet_radius if setting.spec else None
        )
    return setting.expected_diameter and setting.expected_diameter / 2


def unscaled(source: Traverses, setting: Setting) -> dict[str, str]:
    """What stays relative for want of a size or a speed, and to what."""
    left = {
        name: "outlet radius" if multiple_of.endswith("x") else "radius"
        for name, multiple_of in (("radius", source.radius_in), ("depth", source.depth_in))
        if multiple_of and not _radius(multiple_of, setting)
    }
    if source.speed_in and not (source.speed_in == "inlet" and setting.spec):
        left["speed"] = source.speed_in
    return left


def _in_si(source: Traverses, setting: Setting) -> list[Traverse]:
    across, down = (
        _MULTIPLES[name] * (_radius(name, setting) or 1.0) if name else 1.0
        for name in (source.radius_in, source.depth_in)
    )
    speed = (_inlet_speed(setting) or 1.0) if source.speed_in == "inlet" else 1.0
    if setting.depth and (len(source.lines) > 1 or source.lines[0].depth is not None):
        raise InputError(
            "--depth is for one traverse that has none. Give several stations in a column named depth."
        )
    return [
        replace(
            line,
            position=across * line.position,
            swirl=speed * line.swirl,
            axial=None if line.axial is None else speed * line.axial,
            depth=setting.depth or (line.depth and down * line.depth),
        )
        for line in source.lines
    ]


def _wall(line: Traverse, barrel: float | None, setting: Setting) -> tuple[float | None, bool]:
    """Its radius, and whether that is at the line's own depth."""
    if setting.spec and barrel and line.depth is not None and not setting.diameter:
        return setting.spec.geometry.wall_radius(line.depth), True
    return barrel, False


def _profiles(
    lines: list[Traverse], barrel: float | None, setting: Setting, *, are_radii: bool
) -> tuple[list[Profile], list[str], list[str]]:
    """Also returns warnings, and those of the size apart."""
    kept, notes, reasons = [], [], []
    for line in lines:
        try:
            line, axis = centred(line, _wall(line, barrel, setting)[0], has_zero=are_radii)
            profile_of(line, None)
            kept.append(line)
            if abs(axis) > 0.02 * np.abs(line.position).max():
                notes.append(
                    TRAVERSE_ASSUMED(
                        f"Positions are not counted from the axis: by the swirl, it is at {axis:.3g} along the line."
                    )
                )
        except NotMeasurable as reason:
            reasons.append(str(reason))
    if not kept:
        raise NotMeasurable("; ".join(dict.fromkeys(reasons)) or "there are no values")
    notes += [LINE_LEFT_OUT(f"A line was left out: {reason}.") for reason in reasons]
    reach = max(float(np.abs(line.position).max()) for line in kept)
    misfits = [] if barrel and 0.3 < reach / barrel < 1.05 else setting.size_warnings(2 * reach)
    profiles = []
    for line in kept:
        wall, is_local = (None, False) if misfits else _wall(line, barrel, setting)
        profiles.append(profile_of(line, wall, is_local=is_local))
        if wall and profiles[-1].radius[-1] > 1.05 * wall:
            notes.append(
                NOT_THE_SPECS_CYCLONE(
                    f"Doubtful: the traverse at a depth of {line.depth:.3g} m reaches beyond the spec's wall there."
                )
            )
        elif profiles[-1].wall_radius != wall:
            notes.append(
                TRAVERSE_ASSUMED(
                    "The outermost point is taken as the wall; "
                    + (
                        "a depth and a --spec set it in the cone."
                        if wall
                        else "--diameter or --spec sets it."
                    )
                )
            )
    return profiles, list(dict.fromkeys(notes)), misfits


def measure_lines(source: Traverses, setting: Setting, *, are_radii: bool) -> Measurements:
    """`are_radii` says that the positions are meant to be counted from the axis."""
    if not source.lines:
        raise NotMeasurable("there are no values")
    relative = unscaled(source, setting)
    barrel = _radius("r", setting) or (1.0 if relative.get("radius") == "radius" else None)
    if relative.get("radius") == "outlet radius":
        barrel, setting = None, replace(setting, diameter=None)
    profiles, notes, misfits = _profiles(
        _in_si(source, setting), barrel, setting, are_radii=are_radii
    )
    found = measure_profiles(profiles)
    found.warnings += [*misfits, *notes]
    speed = _inlet_speed(setting)
    if speed and setting.spec and not setting.spec.geometry.vanes and "speed" not in relative:
        found.warnings += wall_swirl_doubts(profiles[0], speed)
    # A peak at the innermost point may lie anywhere further in.
    cores = [
        fit.core_radius
        for p, fit in zip(profiles, found.fits, strict=True)
        if p.tangential.argmax()
    ]
    found.values["core_radius_m"] = float(np.mean(cores or [np.nan]))
    core, peak = ["core_radius_m"], ["peak_tangential_velocity_m_s"]
    for is_unknown, keys, why in (
        (
            not cores,
            core + peak,
            NOT_MEASURED("No core radius or peak swirl: the traverse does not reach the core."),
        ),
        (
            misfits or "radius" in relative,
            core,
            NOT_MEASURED(
                "No core radius: the cyclone's size is not known. Give --diameter or --spec."
            ),
        ),
        (
            "speed" in relative,
            peak,
            NOT_MEASURED(
                "No peak swirl: the speeds are relative to the inlet's. Give --spec, which has that velocity."
            ),
        ),
    ):
        if is_unknown:
            found.values = {key: value for key, value in found.values.items() if key not in keys}
            found.warnings.append(why)
    return found


def measure_traverses(
    name: str, source: Traverses, setting: Setting, *, are_radii: bool
) -> CaseResult:
    found = measure_lines(source, setting, are_radii=are_radii)
    design, notes = spec_design(name, setting, {})
    found.warnings += [
        *notes,
        NOT_MEASURED("No pressure drop or cut size: the data are velocity profiles only."),
    ]
    result = result_of(name, "ingested", found, design)
    result.provenance = {"relative": relative} if (relative := unscaled(source, setting)) else {}
    return result
