"""Reads and checks what a user asks of the models: targets, limits and a model's name."""

import math
from numbers import Integral

from harness.models import all_models
from harness.models.base import Model
from harness.spec.emission import Emission, read_emission
from harness.spec.fields import si_value, suggest
from postproc.errors import InputError

Target = float | str | None
EXPECTED = "expected"  # may stand wherever a model is named


def above_zero(given: Target, kind: str, name: str, most: str | None = None) -> float | None:
    """`most` catches a number that was meant in another unit, such as micrometres."""
    if given is None or given == math.inf:
        return None
    value = si_value(given, kind, name)
    if value <= 0:
        raise InputError(f"{name} = {given!r}: must be above zero.")
    if most and value > si_value(most, kind, name):
        plain = "" if isinstance(given, str) else " A plain number is in SI; text can have a unit."
        raise InputError(f"{name} = {given!r}: must be at most {most}.{plain}")
    return value


def efficiency_in_si(given: float | str, name: str) -> float:
    share = si_value(given, "share", name)
    if 1 < share < 100 and "%" not in str(given):
        raise InputError(f'{name} = {given}: write "{share:g} %" or {share / 100:g}.')
    if not 0 < share < 1:
        raise InputError(
            f'{name} = {given}: must be above zero and below 100 %, such as "95 %" or 0.95.'
        )
    return share


def emission_limit(given: float | str, name: str) -> Emission:
    try:
        return read_emission(given)
    except ValueError as error:
        raise InputError(f"{name} = {given!r}: {error}") from None


def whole_number(given: float | None, name: str, most: int) -> int | None:
    if given is None:
        return None
    is_whole = isinstance(given, Integral) or (isinstance(given, float) and given % 1 == 0)
    if isinstance(given, bool) or not is_whole or not 1 <= given <= most:
        raise InputError(f"{name} = {given!r}: must be a whole number, from 1 to {most}.")
    return int(given)


def model_named(name: str, quantity: str) -> Model | None:
    """None for the expected answer."""
    if str(name).strip().lower() == EXPECTED:
        return None
    known = {model.name: model for model in all_models() if model.quantity == quantity}
    found = known.get(str(name).strip().lower())
    if found is None:
        raise InputError(
            f"There is no model of {quantity} named {name}; {suggest(str(name), known)}"
        )
    return found
