import json
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np

import harness
from harness.results.store import read_numbers, read_results, write_results

(RELEASED,) = Path(__file__).parents[2].glob("released/0.1.0/cases/*/result-*.h5")


def contents(path):
    """Everything in a store, as h5py's ordinary interface reads it."""
    found = {}

    def note(name, item):
        value = item[()] if isinstance(item, h5py.Dataset) and item.shape is not None else None
        found[name] = [np.asarray(value).tolist(), {k: str(v) for k, v in item.attrs.items()}]

    with h5py.File(path) as store:
        store.visititems(note)
    return found


def test_a_copied_case_is_the_same_as_one_that_is_read_and_written(tmp_path):
    (whole,), brief = read_results(RELEASED), read_numbers(RELEASED)
    assert brief.meridian is None and brief.summary() == whole.summary()
    write_results(tmp_path / "written.h5", [replace(whole, case="new")])
    write_results(tmp_path / "copied.h5", [replace(brief, case="new")], [RELEASED])
    written = contents(tmp_path / "written.h5")
    assert json.dumps(contents(tmp_path / "copied.h5"), default=str) == json.dumps(
        written, default=str
    )
    assert (
        written["cases/00000/meridian/radius"] == contents(RELEASED)["cases/00000/meridian/radius"]
    )


def test_a_store_that_this_process_holds_open_is_read_all_the_same(tmp_path):
    write_results(tmp_path / "results.h5", [harness.CaseResult("held", "ingested")])
    with h5py.File(tmp_path / "results.h5"):
        assert [result.case for result in harness.read_results(tmp_path)] == ["held"]
