"""What a model leaves out of a design: its dust loading, its roughness or its kind of inlet."""

from harness.design.point import Design
from harness.models.base import LIGHT_CONCENTRATION, Model, three_digits

LEAST_REYNOLDS_NUMBER = 15_000


def ignored_loading(model: Model, design: Design) -> str | None:
    concentration = (design.dust and design.dust.concentration) or 0.0
    if model.has_wall_friction or concentration <= LIGHT_CONCENTRATION * (1 + 1e-9):
        return None
    return (
        f"dust concentration {three_digits(1e3 * concentration)} g/m^3 is outside "
        f"0-{1e3 * LIGHT_CONCENTRATION:g} g/m^3, and the formula ignores the loading"
    )


def ignored_roughness(model: Model, design: Design) -> str | None:
    if model.has_wall_friction or not design.geometry.roughness:
        return None
    return "the wall is taken as smooth, and its roughness is ignored"


def assumed_inlet(model: Model, design: Design) -> str | None:
    shape = design.geometry
    return None if shape.inlet == "slot" and shape.inlets == 1 else model.ducts(shape)


def reynolds_warnings(design: Design) -> list[str]:
    if design.reynolds_number >= LEAST_REYNOLDS_NUMBER:
        return []
    return [
        f"The Reynolds number U D/nu is {three_digits(design.reynolds_number)}; the models are "
        f"meant for a turbulent vortex, from about {LEAST_REYNOLDS_NUMBER}. Below that, viscosity "
        "takes much of the swirl, and the cut can be several times coarser than they say."
    ]
