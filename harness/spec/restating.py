"""From a design back to a spec's document, by which it is checked and varied."""

import math
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import Any

from harness.design.dust import SizeTable
from harness.design.point import Design
from harness.spec.building import design_at
from harness.spec.document import Document, with_value
from harness.spec.sections import document_from_numbers, given_settings, meshable
from postproc.errors import InputError

_FIX = 'harness.vary(design, {"gas.temperature": "350 degC"})'


def check_design(design: Design) -> None:
    """Holds a design that was made or altered by hand to the limits of a spec."""
    if typed_document(design) is None:
        _restated_and_checked(design)


def document_of(design: Design) -> Document:
    """As typed, if that still gives this design, and else from its numbers."""
    return typed_document(design) or _restated_and_checked(design)


def typed_document(design: Design) -> Document | None:
    document = design.origin.document
    if not document:
        return None
    with suppress(InputError, TypeError, AttributeError):
        document = document | {
            "cfd": given_settings(design.cfd),
            "tracking": given_settings(design.tracking),
        }
        if "file" in document.get("dust", {}):
            document = with_value(document, "dust.file", _table_as_typed(design, document))
        if _difference(design, design_at(document, {}, Path(), "")) is None:
            return document
    return None


def _table_as_typed(design: Design, document: Document) -> SizeTable:
    dust = design.dust
    if dust is None or not isinstance(dust.distribution, SizeTable):
        raise InputError("The design no longer has a table of sizes.")
    is_aerodynamic = str(document["dust"].get("basis")).strip().lower() == "aerodynamic"
    scale = dust.aerodynamic_ratio if is_aerodynamic else 1.0
    return replace(
        dust.distribution, diameters=tuple(scale * size for size in dust.distribution.diameters)
    )


def _restated_and_checked(design: Design) -> Document:
    place = f"Design {design.name}"
    if design.stale_property:
        raise InputError(
            f"{place}: the gas's temperature or pressure was replaced, but its "
            f"{design.stale_property} is still the old one. Use {_FIX}, which works it out anew."
        )
    try:
        if not design.origin.document:
            design = replace(design, geometry=meshable(design.geometry))
        document = document_from_numbers(design, place)
        part = _difference(design, design_at(document, {}, Path(), place))
    except InputError as error:
        raise InputError(
            f"{error}\nMend that value, or make the change with harness.vary."
        ) from None
    except (TypeError, AttributeError, LookupError, ArithmeticError, ValueError):
        part = "one of its parts"
    if part or not isinstance(design.name, str):
        raise InputError(
            f"{place}: {part or 'name'} is of the wrong type, or does not fit the rest. "
            f"Change a design as in {_FIX}."
        )
    return document


def _same(one: Any, other: Any) -> bool:
    if one == other:
        return True
    if is_dataclass(one) and type(one) is type(other):
        return all(_same(getattr(one, f.name), getattr(other, f.name)) for f in fields(one))
    if isinstance(one, tuple | list) and isinstance(other, tuple | list):
        return len(one) == len(other) and all(map(_same, one, other))
    return isinstance(one, int | float) and isinstance(other, float) and math.isclose(one, other)


def _difference(design: Design, built: Design, later: bool = False) -> str | None:
    """The first part that is not as a spec makes it."""
    parts = ("geometry", "gas", "flow_rate", "tubes", "family")
    of_all = ("dust", "cfd", "tracking", "constants", "losses", "fan_efficiency")
    for part in parts if later else (*parts, *of_all):
        if not _same(getattr(design, part), getattr(built, part)):
            return part
    if design.next_stage and built.next_stage:
        inner = _difference(design.next_stage, built.next_stage, later=True)
        return inner and f"next_stage.{inner}"
    return "next_stage" if design.next_stage or built.next_stage else None
