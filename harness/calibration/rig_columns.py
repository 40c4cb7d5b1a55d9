"""What a rig may have measured: the names of its columns, and each figure as a result has it."""

import math
from collections.abc import Callable
from typing import NamedTuple

from harness.design.point import Design
from harness.spec.document import Settings
from harness.spec.emission import inlet_dust_in
from harness.spec.fields import Problem
from harness.spec.tables.headings import names_of
from postproc.errors import InputError
from postproc.units import split_quantity, to_si

# How far two columns that give the same figure may differ, for rounding.
AGREEMENT = 0.03
EFFICIENCY, SIZE = "overall_efficiency", "particle_size_um"


def _aerodynamic(design: Design) -> float:
    if design.dust is None:
        raise ValueError("an aerodynamic size needs dust.density, in a column or in --spec")
    return 1e6 / design.dust.aerodynamic_ratio


class Measured(NamedTuple):
    """A cell in SI, at `most`, times `scale` gives `quantity`; or if it `escapes`, one less that."""

    quantity: str
    kind: str
    names: str
    scale: Callable[[Design], float] = lambda _: 1.0
    most: float = 1e7
    escapes: bool = False


_CUTS = "d50, x50, dp50, cut size, cut point, cut diameter, cut size d50, d50 cut size"
_SIZES = "particle size, particle diameter, size, droplet size, droplet diameter"


def _called(word: str, names: str) -> str:
    return ", ".join(f"{word} {name}, {name} {word}" for name in names.split(", "))


MEASURED = {
    # "?p" is what a Western code page makes of the delta.
    "pressure_drop": Measured(
        "pressure_drop_pa",
        "pressure",
        "dp, delta p, ?p, drop, pressure loss, pressure difference, differential pressure, "
        "diff pressure, static pressure drop, static dp, measured pressure drop",
    ),
    "pressure_drop_wall_tap": Measured(
        "pressure_drop_wall_tap_pa", "pressure", _called("wall tap", "dp, drop, pressure drop")
    ),
    "pressure_drop_total": Measured(
        "pressure_drop_total_pa", "pressure", _called("total", "dp, pressure drop, pressure loss")
    ),
    "euler": Measured(
        "pressure_drop_pa",
        "share",
        "eu, euler number, eu number, inlet velocity heads",
        lambda design: design.inlet_velocity_pressure,
        most=1000,
    ),
    "d50": Measured(
        "d50_um",
        "length",
        f"{_CUTS}, {_called('physical', _CUTS)}, {_called('stokes', _CUTS)}",
        lambda _: 1e6,
    ),
    "d50_aerodynamic": Measured(
        "d50_um",
        "length",
        f"{_called('aerodynamic', _CUTS)}, d50a, d50ae, da50, dae50",
        _aerodynamic,
    ),
    "vortex_exponent": Measured("vortex_exponent", "share", "vortex exponent n", most=1.5),
    "efficiency": Measured(
        EFFICIENCY,
        "share",
        "eff, eta, η, overall efficiency, collection efficiency, total efficiency, separation efficiency",
        most=1,
    ),
    "grade_efficiency": Measured(EFFICIENCY, "share", "fractional efficiency", most=1),
    "penetration": Measured(EFFICIENCY, "share", "pt, overall penetration", most=1, escapes=True),
    "emission": Measured(
        EFFICIENCY,
        "emission",
        "outlet concentration, outlet dust concentration, outlet loading, dust emission",
        most=1,
        escapes=True,
    ),
    "particle_size": Measured(
        SIZE, "length", f"{_SIZES}, {_called('physical', _SIZES)}", lambda _: 1e6
    ),
    "aerodynamic_size": Measured(
        SIZE, "length", f"{_called('aerodynamic', _SIZES + ', diameter')}, dae", _aerodynamic
    ),
}
_PLAIN = names_of({key: column.names for key, column in MEASURED.items()})
NAMES = _PLAIN | {
    name + word: f"{key}_uncertainty"
    for name, key in _PLAIN.items()
    for word in ("uncertainty", "unc")
    if MEASURED[key].quantity != SIZE
}


def measured_in(row: Settings, design: Design, place: str, suffix: str = "") -> dict[str, float]:
    """Keyed and scaled as a result's values are. With a `suffix`, their uncertainties."""
    found: dict[str, float] = {}
    first: dict[str, str] = {}
    has_size = bool({"particle_size", "aerodynamic_size"} & row.keys())
    for name, column in MEASURED.items():
        if (given := row.get(name + suffix)) is None:
            continue
        said = f"{place}: {name + suffix} = {given}"
        try:
            value = _in_si(given, column.kind, design)
            may_be_zero = column.quantity == EFFICIENCY and has_size and not suffix
            if not (0 < value <= column.most or (value == 0 and may_be_zero)):
                advice = "; write a percentage with %, in the heading or the cell"
                raise ValueError(
                    "must be above zero and possible" + advice * (column.kind == "share")
                )
            value = 1 - value if column.escapes and not suffix else value * column.scale(design)
        except ValueError as error:
            where = ", or in the heading's brackets" if "unit is missing" in str(error) else ""
            raise InputError(f"{said}: {error}{where}.") from None
        earlier = found.setdefault(column.quantity, value)
        other = first.setdefault(column.quantity, name)
        slack = {"abs_tol": 0.002} if column.quantity == EFFICIENCY else {"rel_tol": AGREEMENT}
        if not suffix and not math.isclose(earlier, value, **slack):
            raise InputError(
                f"{said}: does not agree with {other} = {row[other]}. Keep one of the two."
            )
    return found


def _in_si(given: object, kind: str, design: Design) -> float:
    """An emission is turned into the share of the dust that it is."""
    if kind != "emission":
        return to_si(given, kind)
    value, unit = split_quantity(str(given))
    if not unit:
        raise ValueError("the unit is missing; give one in the cell")
    try:
        return value / (inlet_dust_in(unit, design) or math.nan)
    except Problem as problem:
        raise ValueError(f"{problem.key} {problem.reason}") from None
