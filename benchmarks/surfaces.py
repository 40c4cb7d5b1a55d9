"""How well and how fast `cyclone init --from` reads surfaces.

Usage: python -m benchmarks.surfaces [SHAPES]   (with 0, the time for a million triangles)
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import harness
from harness.steps.init import spec_from_surface
from tests.cyclones import Cyclone
from tests.surfaces import contoured, drawn, errors, moved, save


def accuracy(folder, count):
    worst = {}
    for seed in range(count):
        path, unit, truth = drawn(seed, folder)
        read = spec_from_surface(path, path.with_suffix(".toml"), length_unit=unit)
        misses = errors(harness.load_spec(read["spec"])[0].geometry, truth)
        worst |= {key: max(abs(miss), worst.get(key, 0)) for key, miss in misses.items()}
        if missed := {key: round(miss, 3) for key, miss in misses.items() if abs(miss) > 0.03}:
            print(f"shape {seed}, {truth.inlet_description}: {missed}")
        if len(read["warnings"]) > 1:
            print(f"shape {seed}: {read['warnings'][:-1]}")
    for key, miss in worst.items():
        print(f"{key:25} at worst {miss:.2%}")


def speed(folder):
    triangles = moved(contoured(Cyclone(), 0.025), 0)
    while len(triangles) < 1_000_000:
        (a, b, c), middle = triangles.transpose(1, 0, 2), triangles[:, :2].mean(axis=1)
        triangles = np.concatenate([np.stack([c, a, middle], 1), np.stack([b, c, middle], 1)])
    for name in ("binary", "text"):
        path = save(folder / f"{name}.stl", triangles, text=name == "text")
        command = [sys.executable, "-m", "harness", "init", "--from", path, "-o", folder]
        _, status, use = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
        assert status == 0
        seconds, gigabytes = use.ru_utime + use.ru_stime, use.ru_maxrss / 1e6
        print(f"{len(triangles):,} triangles as {name}: {seconds:.1f} s, {gigabytes:.2f} GB")


with tempfile.TemporaryDirectory() as scratch:
    shapes = int(sys.argv[1]) if len(sys.argv) > 1 else 30
    accuracy(Path(scratch), shapes) if shapes else speed(Path(scratch))
