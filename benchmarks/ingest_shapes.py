"""Ingests cyclones of random shape, orientation, unit and export form, whose answers are known.

Each quantity must be within 5 %, or else null or in a case that is in doubt.
Usage, from the project's root: python -m benchmarks.ingest_shapes [COUNT [FIRST_SEED [designs]]]
With `designs`, each has one to three slots, pipes or scrolls, whose kind must be found too.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from harness.ingestion.foreign_case import measure_source
from harness.ingestion.setting import Setting
from postproc.inference.placing import Hints
from postproc.readers.options import ReadOptions
from tests.cyclones import DENSITY, drawn, errors

count = int(sys.argv[1]) if sys.argv[1:] else 360
first = int(sys.argv[2]) if sys.argv[2:] else 1000
of_a_design = sys.argv[3:] == ["designs"]
tally, worst = Counter(), {}
for seed in range(first, first + count):
    with tempfile.TemporaryDirectory() as folder:
        path, unit, traits, truth = drawn(seed, Path(folder), of_a_design=of_a_design)
        setting = Setting(ReadOptions(length_unit=unit), Hints(), density=DENSITY)
        (result,), _ = measure_source("a", path, setting)
    misses = errors(result, truth)
    is_flagged = bool(result.doubts) or None in misses.values()
    wrong = {key: f"{miss:+.1%}" for key, miss in misses.items() if miss and abs(miss) > 0.05}
    if of_a_design and result.design and f": {result.design.geometry.inlet}," not in traits:
        wrong["inlet"] = result.design.geometry.inlet
    verdict = "flagged" if is_flagged else "silently wrong" if wrong else "right"
    tally[verdict] += 1
    if not is_flagged:
        worst = {key: max(worst.get(key, 0.0), abs(miss)) for key, miss in misses.items()}
    if verdict != "right":
        print(seed, verdict, traits, wrong, (result.doubts or result.warnings[-1:]) * is_flagged)
print(dict(tally), "\nworst unflagged:", {key: f"{miss:.1%}" for key, miss in worst.items()})
