"""A mean is never taken across an edit, a gap in time or a drift."""

from pathlib import Path

import numpy as np
import pytest

from postproc.field import FlowField
from postproc.readers.assembly import time_mean
from postproc.readers.foam_edits import after_last_edit
from postproc.readers.foam_layout import Snapshot
from postproc.warning_codes.stored import code_names
from tests.snappy import write

TIMES = np.linspace(1, 2, 41)


def mean_of(times, speeds):
    by_time = dict(zip(times, speeds, strict=True))
    field = time_mean(
        Path("a"), list(times), lambda t: FlowField(np.eye(3), np.eye(3) * by_time[t])
    )
    return field.velocity[0, 0], code_names(field.warnings), " ".join(field.warnings)


def test_a_time_before_a_gap_is_left_out():
    mean, codes, text = mean_of([0.2, *TIMES], [30] + [20] * 41)
    assert (mean, codes) == (pytest.approx(20), ["times-left-out"])
    assert "Time 0.2 was left out" in text and "gap" in text


@pytest.mark.parametrize(
    "speeds", [np.where(TIMES < 1.6, 30, 20), 20 + 10 * np.exp(-8 * (TIMES - 1))]
)
def test_a_step_or_a_drift_that_has_ended_is_left_out(speeds):
    assert mean_of(TIMES, speeds)[:2] == (pytest.approx(20, rel=0.005), ["times-left-out"])


def test_a_drift_that_goes_on_is_unconverged():
    assert mean_of(TIMES, 20 + 2 * TIMES)[1] == ["times-left-out", "unconverged"]


@pytest.mark.parametrize("seed", range(10))
def test_a_settled_run_keeps_all_its_times(seed):
    random = np.random.default_rng(seed)
    speeds = 20 + 0.1 * np.sin(random.uniform(10, 90) * TIMES) + random.normal(0, 0.03, 41)
    assert mean_of(TIMES, speeds)[1] == []


def test_times_before_a_wall_was_roughened_are_left_out(tmp_path):
    for time, wall in enumerate(
        ["nutkWallFunction"] * 2 + ["nutkRoughWallFunction; Ks uniform 2e-3"] * 2
    ):
        patch = f"boundaryField\n{{\nwalls\n{{\ntype {wall}; value uniform {time};}}}}"
        write(tmp_path / str(time + 1) / "nut", patch, "volScalarField")
    snapshots = [Snapshot((tmp_path,), name) for name in "1234"]
    start, (note,) = after_last_edit(snapshots)
    assert start == 2 and "nut on walls was changed" in note and "Ks 0.002" in note
    assert after_last_edit(snapshots[2:]) == (0, [])


def test_monitors_that_end_before_the_fields_are_not_used(ingested, case):
    for name, pressure in (("inlet", 900), ("outlet", 0)):
        file = case / f"postProcessing/{name}/0/surfaceFieldValue.dat"
        file.parent.mkdir(parents=True)
        rows = "".join(f"{time / 1000} {pressure}\n" for time in range(1, 40))
        file.write_text(f"# Region type : patch {name}\n# Time areaAverage(p)\n{rows}")
    found = ingested(case)
    assert "monitors-unused" in code_names(found.warnings)
    assert "pressure_drop_pa" not in found.uncertainty and "samples" not in " ".join(found.warnings)
