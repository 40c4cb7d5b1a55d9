"""The [models] section: constants that a spec sets in place of the textbook's."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, create_model

from harness.spec.fields import number

_CORRECTION = {"cut_point_correction": (0.01, 100.0)}
_FRICTION = {"wall_friction": (1e-4, 0.2)}
_ALEXANDER = {"c": (0.05, 1.0), "diameter_power": (0.0, 1.0), "temperature_power": (0.0, 1.0)}
_LI_WANG = _CORRECTION | {"c": (0.05, 1.0), "re_entrainment": (0.0, 0.99)}
# The least and the most of each constant, by model.
SETTABLE: dict[str, dict[str, tuple[float, float]]] = {
    "alexander": _ALEXANDER,
    "gimbun": _ALEXANDER,
    "koch-licht": {"c": (0.05, 1.0)},
    "shepherd-lapple": {"k_shepherd_lapple": (0.1, 1000.0)},
    "texas": {"k_texas": (0.1, 1000.0)},
    "dirgo": {"k_dirgo": (0.1, 1000.0)},
    "casal-martinez": {"drop_correction": (0.01, 100.0)},
    "wang": {"friction_factor": (1e-4, 0.2), "exit_coefficient": (0.0, 100.0)},
    "muschelknautz": _CORRECTION | _FRICTION | {"drop_correction": (0.01, 100.0)},
    "lapple": _CORRECTION | {"turns": (0.5, 50.0)},
    "barth": _CORRECTION,
    "barth-orbit": _CORRECTION | _FRICTION,
    "barth-wang": dict.fromkeys(("intercept", "per_mmd", "per_gsd"), (-100.0, 100.0)),
    "iozia-leith": _CORRECTION,
    "leith-licht": _CORRECTION,
    "li-wang": _LI_WANG,
    "li-wang-modified": _LI_WANG,
}


def _section(name: str, kinds: dict[str, Any]) -> type[BaseModel]:
    fields: dict[str, Any] = {key: (kind | None, None) for key, kind in kinds.items()}
    config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
    return create_model(name, __config__=config, **fields)


ModelsSection: Any = _section(
    "ModelsSection",
    {
        model: _section(model, {k: Annotated[float, number(*ends)] for k, ends in limits.items()})
        for model, limits in SETTABLE.items()
    },
)


def constants_of(section: BaseModel | None) -> dict[str, dict[str, float]]:
    given = section.model_dump(exclude_none=True) if section else {}
    return {model: constants for model, constants in given.items() if constants}
