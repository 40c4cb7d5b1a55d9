"""Finds where a case's boundary conditions were changed between two of its times."""

import re
from collections.abc import Sequence

from postproc.readers.foam_files import content, locate
from postproc.readers.foam_layout import Snapshot
from postproc.readers.settling import left_out

_FIELDS = re.compile(r"(U|p|p_rgh|nut|k|epsilon|omega|R|T)(\.\w+)?")
_PATCH = re.compile(rb"\n\s*([\w.:-]+)\s*\{\s*type\s+(\w+);")
# What a user sets. The rest of a patch's entries may be the solver's own state.
_SETTING = re.compile(
    rb"\s(Ks|Cs|E|z0|p0|value|(?:volumetric|mass)FlowRate|intensity|mixingLength)\s+"
    rb"(?:uniform\s+|constant\s+)?(\([-+.\de ]+\)|[-+.\de]+);"
)
Conditions = dict[tuple[str, str], list[str]]


def _conditions(snapshot: Snapshot) -> Conditions:
    """Each patch's type and settings, by field and patch."""
    found: Conditions = {}
    for name in filter(_FIELDS.fullmatch, snapshot.field_names):
        file = locate(snapshot.parts[0] / snapshot.name / snapshot.region / name)
        text = content(file).partition(b"boundaryField")[2] if file else b""
        parts = _PATCH.split(text)
        for patch, kind, body in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
            found[name, patch.decode()] = [kind.decode()] + [
                f"{key.decode()} {' '.join(f'{float(x):.5g}' for x in value.strip(b'()').split())}"
                for key, value in sorted(_SETTING.findall(body))
                if key != b"value" or kind == b"fixedValue"
            ]
    return found


def after_last_edit(snapshots: Sequence[Snapshot]) -> tuple[int, list[str]]:
    """Of snapshots in order of time, the index of the first to keep, and a warning if not 0."""
    latest = _conditions(snapshots[-1]) if len(snapshots) > 1 else {}
    for index in range(len(snapshots) - 2, -1, -1):
        if snapshots[index].parts != snapshots[-1].parts:
            continue  # one processor's share of a patch may be empty
        for (name, patch), was in _conditions(snapshots[index]).items():
            if (now := latest.get((name, patch), was)) != was:
                why = f"{name} on {patch} was changed from {', '.join(was)} to {', '.join(now)}"
                return index + 1, [left_out([s.time for s in snapshots], index + 1, why)]
    return 0, []
