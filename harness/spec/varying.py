"""A design with some keys of its spec changed."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from harness.design.families import DIMENSIONS
from harness.design.point import Design
from harness.spec.building import FLOW_KEYS, design_at
from harness.spec.cases import log_gas_warnings
from harness.spec.document import Document, Settings, known_keys, suggest_key, without_indices
from harness.spec.overrides import is_override, with_entry_paths
from harness.spec.restating import document_of
from harness.spec.sweep import flatten
from harness.spec.values import from_python
from postproc.errors import InputError

_LONGEST_NAME = 80
# The keys that each property of the gas should follow.
_CAUSES = {
    "density": ("temperature", "pressure", "ambient_pressure", "relative_humidity", "composition"),
    "viscosity": ("temperature", "composition"),
}


def vary(design: Design, changes: Mapping[str, Any]) -> Design:
    """The design with some keys of its spec set, as in {"gas.temperature": "350 degC"}.

    A quantity is text with a unit, or a number in SI. None removes a key.

    Every other key is held as the spec gave it: an inlet velocity, an actual flow or a normal flow
    stays that, and a dimension in D follows the diameter. A design with no spec behind it (ingested,
    stored by 0.2.0, or altered by hand) holds its proportions, its actual flow through all tubes
    and its dust for each actual cubic metre.
    """
    design = getattr(design, "design", None) or design  # a result stands for its design
    if not isinstance(design, Design):
        raise InputError(
            f"vary takes one Design, not a {type(design).__name__}. Get one from "
            "make_design(...), load_spec(...)[0] or a result's .design."
        )
    place = f"vary({design.name})"
    settings = flatten(from_python(changes, place, removals=True), whole="gas.composition")
    settings = with_entry_paths(settings)
    for key in settings:
        if key.partition(".")[0] in ("sweep", "optimise"):
            raise InputError(f"{place}: {key}: vary makes one design; call it for each value.")
        if without_indices(key) not in known_keys() and not is_override(key):
            raise InputError(f"{place}: {key}: unknown key; {suggest_key(key)}")
    document = document_of(design)
    _check_gas_can_follow(document, settings, place)
    if settings.get("cyclone.family") and "family" not in document["cyclone"]:
        own = (*DIMENSIONS, "wall")  # or the family would have nothing to set
        shape = {key: value for key, value in document["cyclone"].items() if key not in own}
        document = document | {"cyclone": shape}
    try:
        varied = design_at(document, settings, Path(), place)
    except InputError as error:
        if "remove" in str(error) or "keep one" in str(error):
            raise InputError(f"{error}. A value of None removes a key.") from None
        raise
    replaced = FLOW_KEYS if set(FLOW_KEYS) & set(settings) else ()
    swept = {key: value for key, value in design.swept.items() if key not in replaced} | settings
    varied = replace(
        varied,
        name=settings.get("name") or _name(design.name, settings),
        swept={key: value for key, value in swept.items() if value is not None},
    )
    log_gas_warnings([varied])
    return varied


def _check_gas_can_follow(document: Document, settings: Settings, place: str) -> None:
    changed = {key.split(".")[1] for key in settings if key.startswith("gas.")}
    for name, causes in _CAUSES.items():
        if name in document.get("gas", {}) and name not in changed and changed & set(causes):
            raise InputError(
                f"{place}: gas.{name} is fixed at {document['gas'][name]}, so it cannot follow this "
                f'change. Set "gas.{name}" too: to its new value, or to None to have it worked out.'
            )


def _name(base: str, settings: Settings) -> str:
    """Of its own, so that the variants of one design can be run together."""
    changes = [f"{re.split('[./]', key)[-1]} {value}" for key, value in settings.items()]
    name = ", ".join([base, *changes])
    if len(name) <= _LONGEST_NAME and name.isprintable():
        return name
    return f"{base[: _LONGEST_NAME - 9]}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
