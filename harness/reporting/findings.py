"""What a search found, in the words and tables that the terminal and the report share."""

from harness.optimisation.record import Contender, Gain, LimitCheck, Optimisation
from harness.reporting import expected_table
from harness.reporting.tables import figure, with_error
from harness.results.expected import has_figures

NAMES = {
    "d50_um": "d50",
    "pressure_drop_pa": "pressure drop",
    "fan_pressure_pa": "fan pressure",
    "penetration": "penetration",
    "emission": "emission",
}
_UNITS = {"d50_um": "um", "pressure_drop_pa": "Pa", "fan_pressure_pa": "Pa", "penetration": "%"}
SCALES = dict.fromkeys(NAMES, 1.0) | {"penetration": 100.0}
_COMPUTED = ("d50_um", "pressure_drop_pa", "penetration")
Table = tuple[list[str], list[list[str]]]


def unit_of(outcome: Optimisation, name: str) -> str:
    """With a word where the search went by the top of the band."""
    is_top = outcome.whole_band and any(check.quantity == name for check in outcome.limits)
    return (_UNITS.get(name) or outcome.emission_unit or "") + (
        ", top of its range" if is_top else ""
    )


def headline(outcome: Optimisation) -> str:
    aim = " and ".join(NAMES[name] for name in outcome.minimise)
    aim = f"the best compromise of {aim}" if len(outcome.minimise) == 2 else f"the least {aim}"
    if outcome.source == "models":
        found = f"This is {aim}." if outcome.best else "They find no design within the limits."
        return f"The models' answer, with no CFD. {found}"
    cases = f"{outcome.solves} solve{'s' if outcome.solves != 1 else ''}"
    cases += f" and {outcome.found} that the folder held" if outcome.found else ""
    if outcome.best is None:
        return f"Of {cases}, no converged case meets the limits, so there is no winner."
    return f"Of {cases}, {outcome.best.case} has {aim} within the limits."


def _cell(design: Contender, name: str) -> str:
    value, scale = getattr(design, name), SCALES[name]
    if has_figures(design.expected):
        return figure(value and scale * value)
    band, error = design.error_band[name], design.uncertainty[name]
    return with_error(
        value and scale * value, band and [scale * end for end in band], error and scale * error
    )


def _setting(typed: object) -> str:
    number, _, unit = str(typed).partition(" ")
    return f"{float(number):.6g} {unit}".strip()


def comparison(outcome: Optimisation, *, in_3d: bool = False) -> Table:
    pair = outcome.confirmation if in_3d and outcome.confirmation else outcome
    shown = [pair.start, *filter(None, [pair.best])]
    rows = [
        [key, *(_setting(d.settings[key]) for d in shown)]
        for key in pair.start.settings
        if not in_3d
    ]
    expected = [expected_table.shown(design.expected) for design in shown]
    for name, (label, _, _) in {
        name: row for rows in expected for name, row in rows.items()
    }.items():
        cells = (
            f"{own[name].value} ({own[name].range})" if name in own else "-" for own in expected
        )
        rows.append([label, *cells])
    rows += [
        [
            f"{'computed ' * any(expected)}{NAMES[name]} ({_UNITS[name]})",
            *(_cell(d, name) for d in shown),
        ]
        for name in _COMPUTED
        if any(getattr(design, name) for design in shown)
        and not (outcome.source == "models" and any(expected))
    ]
    rows.append(["status", *(design.status for design in shown)])
    label = " (models)" if outcome.source == "models" else " (3-D)" * in_3d
    return ["", *(f"{name}{label}" for name in ("start", "best")[: len(shown)])], rows


def front_table(outcome: Optimisation) -> Table:
    keys = list(outcome.start.settings)
    results = [f"{NAMES[name]} ({unit_of(outcome, name)})" for name in outcome.minimise]
    rows = [
        [
            design.case,
            *(figure(SCALES[name] * (design.value(name) or 0.0)) for name in outcome.minimise),
            *(_setting(design.settings[key]) for key in keys),
        ]
        for design in outcome.front
    ]
    return ["case", *results, *(key.partition(".")[2].replace("_", " ") for key in keys)], rows


def _gain(name: str, gain: Gain, error_of: str) -> str:
    words = f"The {NAMES[name]} is {abs(gain.share):.1%} {'lower' if gain.share >= 0 else 'higher'} than the start's"
    if gain.error is None:
        words += "; the error of that is not known."
    else:
        verdict = "exceeds" if gain.exceeds_error else "is within"
        words += f", which {verdict} the error of {error_of} ({100 * gain.error:.1f} points)."
    if gain.exceeds_error and gain.error_bands_overlap is not None:
        words += (
            " The two error bands overlap, so a measurement may not bear it out."
            if gain.error_bands_overlap
            else " The two error bands do not overlap."
        )
    return words.replace("%", " %")


def _limit(check: LimitCheck) -> str:
    if check.met_by_value is None:
        return f"The limit {check.limit} could not be checked."
    if not check.met_by_value:
        return f"The limit {check.limit} is NOT met."
    if check.quantity not in NAMES:
        how = ""
    elif check.met_by_error_band is None:
        how = " by the value, which has no error band"
    elif check.met_by_error_band:
        how = " by the whole error band"
    else:
        how = " by the expected value, but not by the whole error band"
    return f"The limit {check.limit} is met{how}." + (
        " The design is right at this limit." if check.is_active else ""
    )


def _gains(outcome: Optimisation, gains: dict[str, Gain]) -> list[str]:
    if outcome.best and outcome.best.settings == outcome.start.settings:
        return ["Nothing that was tried beats the starting shape."]
    error_of = "the fits" if outcome.source == "models" else "the mesh and the sampling"
    lines = [_gain(name, gains[name], error_of) for name in outcome.minimise if name in gains]
    return lines or ["The gain is not known: it needs a sound result for both shapes."]


def findings(outcome: Optimisation) -> list[str]:
    if outcome.best is None:
        return [*_nearest(outcome), "Loosen the limits, widen the ranges or raise solves."]
    lines = _gains(outcome, outcome.gain)
    if outcome.gain and not outcome.start_is_feasible:
        lines.append("The starting shape itself is outside the limits or the ranges.")
    lines += map(_limit, outcome.limits)
    stated = {check.limit for check in outcome.limits if check.is_active}
    lines += [
        f"The search could go no further because of this: {o}."
        for o in outcome.obstacles
        if o not in stated
    ]
    if outcome.on_bounds:
        ends = ", ".join(f"{key} ({end})" for key, end in outcome.on_bounds.items())
        lines.append(
            f"The design is at the end of the range of {ends}. Widen that range to look for a better one."
        )
    for name, basis in outcome.validated_range.items():
        is_within = basis.startswith("within")
        lines.append(
            f"Its {NAMES[name]} is {basis}."
            if is_within
            else f"Its {NAMES[name]} is outside what published tests covered, so its range is {basis}."
        )
    return lines


def _nearest(outcome: Optimisation) -> list[str]:
    lines = []
    for check in outcome.limits:
        name, usable = check.quantity, (s for s in outcome.history if s.verdict != "unusable")
        if values := [SCALES[name] * step.values[name] for step in usable if name in step.values]:
            span = f"{figure(min(values))} to {figure(max(values))} {unit_of(outcome, name)}"
            lines.append(f"Against {check.limit}, the cases' {NAMES[name]} ran from {span}.")
    return lines


def confirmation_findings(outcome: Optimisation) -> list[str]:
    assert outcome.confirmation is not None
    checks = (check for check in outcome.confirmation.limits if check.quantity in NAMES)
    return [*_gains(outcome, outcome.confirmation.gain), *map(_limit, checks)]


def method_note(outcome: Optimisation) -> str:
    """What the figures rest on, and how the best was chosen."""
    basis = outcome.best.expected.get("basis", "") if outcome.best else ""
    return f"{basis} {_how_chosen(outcome)}".strip()


def _how_chosen(outcome: Optimisation) -> str:
    compromise = (
        " The best compromise is the point of the front nearest to the best of both, in logarithms scaled to the front."
        if len(outcome.minimise) == 2
        else ""
    )
    if outcome.source == "models":
        return f"An optimum leans on the models' errors. Raise solves to check it with CFD.{compromise}"
    if outcome.start.parameters["dust_density_kg_m3"] is None:
        return f"The best was chosen by values smoothed over all the cases.{compromise}"
    return (
        "The best was chosen by values smoothed over all the cases. It and the start were then tracked "
        f"again with new particles, so another case may show a lower figure by luck.{compromise}"
    )


def next_step(outcome: Optimisation) -> str | None:
    if outcome.confirmation_core_seconds is None:
        return None
    minutes = max(1, round(outcome.confirmation_core_seconds / 60))
    return f"To check the gain in 3-D, run the same command with --confirm. That takes roughly {minutes} min of core time."


def case_warnings(outcome: Optimisation) -> list[tuple[str, list[str]]]:
    pairs = filter(None, [outcome, outcome.confirmation])
    shown = {d.case: d.warnings for pair in pairs for d in (pair.best, pair.start) if d}
    return list(shown.items())
