"""Times `cyclone predict`, and the report of a campaign's output folder.

Usage: python benchmarks/responsiveness.py OUTPUT_FOLDER
"""

import subprocess
import sys
import time
from pathlib import Path

from harness.resources import CASES


def seconds(*arguments):
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "harness", *arguments], check=True, capture_output=True)
    return time.perf_counter() - started


for options in ([], ["--calibration", "shipped"]):
    times = sorted(seconds("predict", CASES / "stairmand.toml", *options) for _ in range(5))
    print(f"predict {' '.join(options)}: median {times[2]:.2f} s")
print(
    f"report: {seconds('report', sys.argv[1]):.1f} s, {(Path(sys.argv[1]) / 'report.html').stat().st_size / 1e6:.1f} MB"
)
