"""The speed and the reliability of campaigns. Run it with nothing else running.

Usage: python benchmarks/campaign.py FOLDER [speed] [shapes] [tracker] [bookkeeping]
"""

import json
import shutil
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
import tracker

import harness
from harness.campaign.campaign import Campaign
from harness.campaign.identity import flow_name, result_name
from harness.foam.state import load_state
from harness.resources import CASES
from harness.spec.loading import load_specs

ROOT = Path(sys.argv[1])
STAIRMAND = (CASES / "stairmand.toml").read_text()


def spec(name, sweep):
    ROOT.mkdir(parents=True, exist_ok=True)
    (ROOT / f"{name}.toml").write_text(f"{STAIRMAND}\n[sweep]\n{sweep}\n")
    return ROOT / f"{name}.toml"


def speed():
    """By the clock, on one core: the system does not count a stopped solver's processor time."""
    sweep = spec(
        "speed",
        '"cyclone.outlet_diameter" = ["0.47 D", "0.5 D"]\n"flow.inlet_velocity" = ["12 m/s", "16.1 m/s", "20 m/s"]',
    )
    for name, source in (("cold", CASES / "stairmand.toml"), ("speed", sweep)):
        shutil.rmtree(ROOT / name, ignore_errors=True)
        started = time.perf_counter()
        results = harness.run(source, ROOT / name, jobs=1)
        each = (time.perf_counter() - started) / len(results)
        print(f"{name}: {each:.1f} s a point, with measuring, tracking and the report", flush=True)
    (cold,), warm = harness.read_results(ROOT / "cold"), results[4].values
    print(
        "Warm start against cold:",
        {
            key: f"{warm[key] / cold.values[key] - 1:+.1%}"
            for key in ("euler", "vortex_exponent", "d50_um")
        },
        flush=True,
    )


def shapes():
    """A case is wrongly called converged if running on for half as long again moves it by 2 %."""
    specs = [CASES / "campaign-tangential.toml", CASES / "campaign-vanes.toml"]
    results = harness.run(specs, ROOT / "shapes")
    print(
        f"{sum(r.status == 'converged' for r in results)} of {len(results)} converged, {sum(bool(r.provenance['retries']) for r in results)} after a retry"
    )
    if not (ROOT / "longer").exists():
        shutil.copytree(ROOT / "shapes", ROOT / "longer", ignore=shutil.ignore_patterns("result-*"))
        for folder in (ROOT / "longer/cases").iterdir():
            state = load_state(folder)
            end, window = (
                state.schedule.end_step,
                state.schedule.end_step - state.schedule.averaging_step,
            )
            later = end + max(
                window,
                state.schedule.steps_per_write * (end // state.schedule.steps_per_write // 2),
            )
            replace(
                state,
                status="pending",
                schedule=replace(
                    state.schedule, end_step=later, averaging_step=later - window, extensions=99
                ),
            ).save(folder)
        (ROOT / "longer/.summaries.json").unlink()
    with mock.patch("harness.foam.solve.settled_by", return_value=None):
        longer = harness.run(specs, ROOT / "longer")
    for key in ("pressure_drop_pa", "peak_tangential_velocity_m_s", "vortex_exponent"):
        moves = np.array(
            [
                abs(b.values[key] / a.values[key] - 1)
                for a, b in zip(results, longer, strict=True)
                if a.status == "converged"
            ]
        )
        print(
            f"Run on, {key} moves by {np.median(moves):.2%} (median), {moves.max():.2%} (worst); {np.sum(moves > 0.02)} move by over 2 %",
            flush=True,
        )


def bookkeeping():
    """The 1000 cases are copies of one solved case's records, since only the accounting is timed."""
    (design,) = harness.load_spec(CASES / "stairmand.toml")
    harness.run(design, ROOT / "cold")
    source = ROOT / "cold/cases" / flow_name(design)
    sweep = spec(
        "thousand", '"flow.inlet_velocity" = {from = "10 m/s", to = "20 m/s", count = 1000}'
    )
    harness.generate(load_specs(sweep)[0], ROOT / "thousand")
    campaign = Campaign(ROOT / "thousand", load_specs(sweep))
    for flow, (case,) in campaign.flows.items():
        campaign.folder(flow).mkdir(exist_ok=True)
        shutil.copy(source / "state.json", campaign.folder(flow))
        shutil.copy(
            source / f"{result_name(design)}.h5", campaign.folder(flow) / f"{result_name(case)}.h5"
        )
    for label, arguments in (
        ("first outputs", ["run", sweep, "-o"]),
        ("no-op resume", ["run", sweep, "-o"]),
        ("status", ["status"]),
    ):
        started = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "harness", *arguments, campaign.output],
            check=True,
            capture_output=True,
        )
        print(
            f"{len(json.loads((campaign.output / 'campaign.json').read_text())['cases'])} cases, {label}: {time.perf_counter() - started:.1f} s",
            flush=True,
        )


PARTS = {
    "speed": speed,
    "shapes": shapes,
    "tracker": lambda: tracker.compare(ROOT),
    "bookkeeping": bookkeeping,
}
for part in sys.argv[2:] or PARTS:
    PARTS[part]()
