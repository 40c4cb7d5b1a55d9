"""Puts a design's cfd.overrides into the files of its case."""

import re

from harness.design.point import Design
from harness.foam.entries import find_entry, with_entry
from harness.spec.fields import suggest
from harness.spec.overrides import KEY, MODEL_ENTRIES, TIME_STEP
from postproc.errors import InputError

# Of the usual conditions, the entries that have a value for each cell or face.
_PER_FACE = ("internalField", "value", "inletValue", "Ks", "Cs", "p0", "gradient", "refValue")


def overridden(text: str, file: str, design: Design, *, is_org: bool) -> str:
    """`file` is openfoam.com's name for it. The time step goes through the schedule instead."""
    for path, value in (design.cfd.overrides or {}).items():
        if not path.startswith(f"{file}/") or path == TIME_STEP:
            continue
        names = path.split("/")[2:]
        if is_org and path in MODEL_ENTRIES:
            names[-1] = "model"
        try:
            if file.startswith("0/"):
                _check_patch(text, names)
                is_bare = names[-1] in _PER_FACE and re.match(r"[-+.\d(]", value)
                value = f"uniform {value}" if is_bare else value
            text = with_entry(text, names, value)
        except (ValueError, re.error) as error:
            raise InputError(f"{design.name}: [{KEY}]: {path!r}: {error}") from None
    return text


def _check_patch(text: str, names: list[str]) -> None:
    known = ("boundaryField", "internalField", "dimensions", "referenceLevel", "sources")
    if names[0] not in known:
        raise ValueError(f"a field has no {names[0]}; a patch's entries are under boundaryField")
    if names[0] == "boundaryField" and not find_entry(text, names[:2]):
        every = ("inlet", "outlet", "walls", "vanes")
        patches = [name for name in every if find_entry(text, ["boundaryField", name])]
        raise ValueError(f"the mesh has no patch {names[1]}; {suggest(names[1], patches)}")
