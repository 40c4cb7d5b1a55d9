"""Each model's efficiency, and the expected one, at a list of particle sizes."""

import re
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from harness.design.dust import GradeEfficiency
from harness.prediction.expectation import Expectation
from harness.prediction.targets import EXPECTED, above_zero
from harness.results.expected import value_of
from postproc.errors import InputError
from postproc.field import Array
from postproc.units import split_quantity

MOST_SIZES = 200
Sizes = str | float | Sequence[str | float] | None
_ROUND_SIZES = np.outer(10.0 ** np.arange(-9, -1), [1, 1.5, 2, 3, 5, 7]).ravel()


def read_sizes(given: Sizes) -> Array | None:
    """In m. In text, the last size's unit serves those that have none.

    >>> (1e6 * read_sizes("1, 2.5, 10 um")).round(6).tolist()
    [1.0, 2.5, 10.0]
    """
    if given is None:
        return None
    listed: list[Any] = [given] if isinstance(given, str | Real) else list(given)  # type: ignore[arg-type]
    if isinstance(given, str):
        listed = _typed_sizes(given)
    if not 1 <= len(listed) <= MOST_SIZES:
        raise InputError(f'sizes: give 1 to {MOST_SIZES} of them, as in "1, 2.5, 10 um".')
    sizes = [above_zero(size, "length", "sizes", "100 mm") for size in listed]
    if None in sizes:
        raise InputError("sizes: each must be a particle's diameter.")
    return np.array(sizes)


def _typed_sizes(text: str) -> list[str]:
    if re.search(r"\d,\d", text) and not re.search(r"[;.]|, |\d,\d+,\d", text):
        raise InputError(
            f'sizes = "{text}": is that comma a decimal one? Write "2.5 um", or "2, 5 um" with a space.'
        )
    gaps = ";" if ";" in text else ", " if ", " in text else ","
    parts = [part.strip() for part in text.split(gaps) if part.strip()]
    try:
        units = [split_quantity(part)[1] for part in parts]
    except ValueError as error:
        raise InputError(f'sizes = "{text}": {error}, as in "1, 2.5, 10 um".') from None
    return [
        part if unit else f"{part} {units[-1]}".strip()
        for part, unit in zip(parts, units, strict=True)
    ]


def grade_table(
    expectation: Expectation, grades: Mapping[str, GradeEfficiency | None], sizes: Array | None
) -> dict[str, Any] | None:
    """Without `sizes`, at round ones from a fifth of the expected cut size to ten times it."""
    if (d50 := value_of(expectation.answer, "d50_um")) is None:
        return None
    if sizes is None:
        sizes = _ROUND_SIZES[abs(np.log(_ROUND_SIZES / (1e-6 * d50 * 2**0.5))) < np.log(50) / 2]
    curves = {EXPECTED: expectation.efficiency_at, **grades}
    return {
        "diameter_um": (1e6 * sizes).round(9).tolist(),
        "efficiency": {
            name: None if curve is None else np.clip(curve(sizes), 0, 1).tolist()
            for name, curve in curves.items()
        },
    }
