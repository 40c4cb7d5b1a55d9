"""What a model leaves out of a design: its dust loading, its roughness or its kind of inlet."""

from collections.abc import Callable

from harness.design.point import Design
from harness.models.base import LIGHT_CONCENTRATION, RANGE_VARIABLES, Model, three_digits
from postproc.warning_codes.cfd import REYNOLDS_NUMBER

LEAST_REYNOLDS_NUMBER = 15_000
Limitation = Callable[[Model, Design], str | None]
_grams_per_cubic_metre = RANGE_VARIABLES["dust concentration"][1]


def limitations_at(design: Design) -> list[Limitation]:
    """Those that this design calls for. Each gives what a model must say of it, if anything."""
    shape = design.geometry
    applies = {
        ignored_loading: _grams_per_cubic_metre(design) > 1e3 * LIGHT_CONCENTRATION * (1 + 1e-9),
        ignored_roughness: shape.roughness > 0,
        assumed_inlet: shape.inlet != "slot" or shape.inlets > 1,
    }
    return [limitation for limitation, is_present in applies.items() if is_present]


def ignored_loading(model: Model, design: Design) -> str | None:
    if model.has_wall_friction:
        return None
    return (
        f"dust concentration {three_digits(_grams_per_cubic_metre(design))} g/m^3 is outside "
        f"0-{1e3 * LIGHT_CONCENTRATION:g} g/m^3, and the formula ignores the loading"
    )


def ignored_roughness(model: Model, design: Design) -> str | None:
    return (
        None if model.has_wall_friction else "the wall is taken as smooth, whatever its roughness"
    )


def assumed_inlet(model: Model, design: Design) -> str | None:
    return model.ducts(design.geometry)


def reynolds_warnings(design: Design) -> list[str]:
    if design.reynolds_number >= LEAST_REYNOLDS_NUMBER:
        return []
    return [
        REYNOLDS_NUMBER(
            f"The Reynolds number U D/nu is {three_digits(design.reynolds_number)}; the models are "
            f"meant for a turbulent vortex, from about {LEAST_REYNOLDS_NUMBER}. Below that, viscosity "
            "takes much of the swirl, and they disagree widely."
        )
    ]
