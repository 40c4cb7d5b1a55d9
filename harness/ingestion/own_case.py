"""What the record of a case that we generated says against taking it for a spec's."""

from pathlib import Path

from harness.design.point import Design
from harness.foam.edits import edits_behind, load_written, set_up_of
from harness.foam.set_up import edited_warning
from harness.results.result import CaseResult
from postproc.warning_codes.cfd import OTHER_SET_UP


def check_own_case(result: CaseResult, folder: Path, spec: Design | None) -> None:
    if not folder.is_dir() or (written := load_written(folder)) is None:
        return
    if edited := edits_behind(folder):
        result.provenance["edited_files"] = edited
    if spec is None:
        return
    differences = [
        f"its {name} is {written.set_up[name]}, and the spec's is {value}"
        for name, value in set_up_of(spec).items()
        if written.set_up.get(name, value) != value
    ]
    if differences:
        result.warnings.insert(
            0,
            OTHER_SET_UP(
                f"Generated from another spec: {'; '.join(differences)}. It is left out of the "
                "calibration; give the spec that it came from."
            ),
        )
    if edited:
        result.warnings.insert(0, edited_warning(edited))
