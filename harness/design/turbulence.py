"""The turbulence models that a case can be solved with."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TurbulenceModel:
    """`fields` are those that it solves for. An eddy-viscosity model has an `effect` on a vortex."""

    fields: tuple[str, ...]
    effect: str | None = None


# By OpenFOAM's names, which both flavours share.
TURBULENCE_MODELS = {
    "SSG": TurbulenceModel(("R", "epsilon")),
    "LRR": TurbulenceModel(("R", "epsilon")),
    "kEpsilon": TurbulenceModel(
        ("k", "epsilon"), "it mixes the vortex into nearly solid-body rotation"
    ),
    "RNGkEpsilon": TurbulenceModel(
        ("k", "epsilon"),
        "it mixes less than kEpsilon where the shear is strong, but still widens the core and flattens the free vortex",
    ),
    "realizableKE": TurbulenceModel(
        ("k", "epsilon"),
        "its viscosity falls where the gas turns fast, but it still widens the core and flattens the free vortex",
    ),
    "kOmegaSST": TurbulenceModel(
        ("k", "omega"),
        "it is made for the layer at a wall, and away from one it widens the core and flattens the free vortex",
    ),
    "WALE": TurbulenceModel(()),
}
