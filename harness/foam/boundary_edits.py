"""Finds boundary conditions that were changed in a written time, and not in the case's start."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from harness.foam.restart import parts_of, written_times
from postproc.field import Array
from postproc.readers.foam_files import locate

_FIELDS = ("U", "p", "nut", "R", "k", "epsilon", "omega")
_COMPONENTS = {"U": 3, "R": 6}
# The solver writes these whether or not they were given.
_UNSAID = {"E": 9.8, "Cmu": 0.09}
_SETTINGS = ("Ks", "Cs", "kappa", "inletValue", "p0", *_UNSAID)
Patch = dict[str, Any]


def _patches(path: Path) -> dict[str, Patch]:
    from foamlib import FoamFieldFile

    try:
        stored: Any = FoamFieldFile(locate(path) or path).as_dict()
        return {k: v for k, v in stored["boundaryField"].items() if isinstance(v, dict)}
    except Exception:  # missing or cut short; foamlib raises several unrelated types
        return {}


def _span(values: list[Any], components: int) -> Array | None:
    """The least and the most of each component, over all the ranks."""
    try:
        rows = [
            np.asarray(v, float).reshape(-1, components) for v in values if not isinstance(v, tuple)
        ]
        every = np.concatenate(rows)
        return np.array([every.min(axis=0), every.max(axis=0)])
    except (TypeError, ValueError):
        return None


def _differs(name: str, start: Patch, shares: list[Patch]) -> bool:
    if any(share.get("type") != start.get("type") for share in shares):
        return True
    for key in (*_SETTINGS, *(["value"] if start.get("type") == "fixedValue" else [])):
        components = _COMPONENTS.get(name, 1) if key.lower().endswith("value") else 1
        given = (_UNSAID | start).get(key, ())
        was, now = (_span(v, components) for v in ([given], [s.get(key, ()) for s in shares]))
        if was is not None and now is not None and abs(was - now).max() > 1e-4 * abs(was).max():
            return True
    return False


def changed_conditions(folder: Path) -> list[str]:
    """The files of the latest time whose conditions are not those of time 0."""
    changed = []
    for time in written_times(folder)[-1:]:
        for name in _FIELDS:
            start = _patches(folder / "0" / name)
            parts = [_patches(part / time / name) for part in parts_of(folder)]
            for patch in ("inlet", "outlet", "walls", "vanes"):
                matching = [key for key in start if re.fullmatch(key.strip('"'), patch)]
                shares = [part[patch] for part in parts if patch in part]
                key = patch if patch in start else matching[-1] if matching else None
                if key and all(parts) and shares and _differs(name, start[key], shares):
                    changed.append(f"{time}/{name}")
                    break
    return changed
