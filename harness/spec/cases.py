"""Every case of a spec, and what becomes of those that are impossible."""

import logging
from collections import defaultdict
from pathlib import Path

from harness.design.point import Design
from harness.spec.building import Impossible, design_at, table_reader
from harness.spec.document import Document, describe
from harness.spec.fields import Problem
from harness.spec.sweep import SKIP, expand_sweep
from postproc.errors import InputError

MOST_LISTED = 20
_log = logging.getLogger(__name__)


def designs_of(document: Document, path: Path, spec_text: str = "") -> list[Design]:
    designs = _possible_designs(document, path, spec_text)
    log_gas_warnings(designs)
    return designs


def log_gas_warnings(designs: list[Design]) -> None:
    """Each doubt about a gas once, with the cases that it concerns."""
    names = defaultdict(list)
    for design in designs:
        for caution in design.origin.cautions:
            names[caution].append(design.name)
    for caution, (first, *others) in names.items():
        _log.warning("%s%s: %s", first, (f" and {len(others)} more" if others else ""), caution)


def _possible_designs(document: Document, path: Path, spec_text: str) -> list[Design]:
    if "sweep" in document and "optimise" in document:
        raise InputError(f"{path}: [sweep] and [optimise] both choose the cases; remove one.")
    try:
        cases = expand_sweep(document.get("sweep", {}), path.parent)
    except Problem as problem:
        raise InputError(f"{path}: {describe(document, problem.key)}: {problem.reason}") from None
    if cases == [{}]:
        return [design_at(document, {}, path, str(path), spec_text=spec_text)]
    designs, impossible = [], {}
    digits, reader = max(3, len(str(len(cases)))), table_reader(path.parent)
    for index, settings in enumerate(cases, start=1):
        number = f"{index:0{digits}}"
        place = f"{path}, sweep case {number}"
        try:
            designs.append(
                design_at(
                    document, settings, path, place, number, spec_text=spec_text, read_table=reader
                )
            )
        except Impossible as error:
            impossible[number] = error.with_traceback(None)
    if impossible:
        first = next(iter(impossible.values()))
        if not designs:
            raise InputError(f"{first}\nNo case of the sweep is possible.")
        if not document["sweep"].get(SKIP):
            raise InputError(
                f"{first}\nImpossible cases: {len(impossible)} of {len(cases)}. "
                f"To leave them out and list them, add {SKIP} = true to [sweep]."
            )
        _list_skipped(impossible, f"{path}: skipped {len(impossible)} of {len(cases)} cases")
    return designs


def _list_skipped(impossible: dict[str, Impossible], title: str) -> None:
    lines = [f"  case {number}: {error.reason}" for number, error in impossible.items()]
    if len(lines) > MOST_LISTED:
        _log.info("%s:\n%s", title, "\n".join(lines))
        by_key = defaultdict(list)
        for number, error in impossible.items():
            by_key[error.key].append(number)
        lines = [
            f"  {len(numbers)} for {key}: {', '.join(numbers[:6])}{', ...' if len(numbers) > 6 else ''}\n"
            f"    as in case {numbers[0]}: {impossible[numbers[0]].reason}"
            for key, numbers in by_key.items()
        ]
    _log.warning("%s as impossible:\n%s", title, "\n".join(lines))
