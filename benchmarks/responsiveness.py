"""Times `cyclone predict` on one case and on 10,000, and the report of a campaign's output folder.

Usage: python benchmarks/responsiveness.py [OUTPUT_FOLDER]
Times are of the processor, for the whole command.
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from harness.resources import CASES

SWEEP = """
cyclone = { family = "stairmand-he", diameter = "0.5 m" }
flow = { rate = "0.4 m3/s" }
dust = { density = "2300 kg/m3", mmd = "10 um", gsd = 2 }
[sweep]
method = "sobol"
samples = 10000
"cyclone.outlet_diameter" = { from = "0.3 D", to = "0.65 D" }
"cyclone.inlet_width" = { from = "0.12 D", to = "0.3 D" }
"cyclone.total_height" = { from = "3 D", to = "6 D" }
"""


def seconds(*arguments):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, "-m", "harness", *arguments], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


with tempfile.TemporaryDirectory() as folder:
    sweep = Path(folder, "sweep.toml")
    sweep.write_text(SWEEP)
    forms = {"text": [], "JSON": ["--json"], "CSV": ["-o", sweep.with_suffix(".csv")]}
    for options in ([], ["--calibration", "shipped"]):
        title = " ".join(["predict", *options])
        times = sorted(seconds("predict", CASES / "stairmand.toml", *options) for _ in range(5))
        print(f"{title}: median {times[2]:.2f} s")
        for name, form in forms.items():
            print(
                f"{title}, 10,000 cases, {name}: {seconds('predict', sweep, *options, *form):.1f} s"
            )
for output in sys.argv[1:]:
    took = seconds("report", output)
    print(f"report: {took:.1f} s, {Path(output, 'report.html').stat().st_size / 1e6:.1f} MB")
