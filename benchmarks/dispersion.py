"""Would fitting the tracker's ROTATION_DAMPING to the measured grade curves help another laboratory?

The constant is fitted to three laboratories and tried on the fourth. It earns its place if that
cuts the curves' error by a tenth, as a calibration asks of any term.
Usage: python benchmarks/dispersion.py FOLDER, where `cyclone validate --solve -o FOLDER` has run.
"""

import sys
from pathlib import Path

import numpy as np

import harness
from harness.calibration.regression import LEAST_GAIN
from harness.campaign.identity import flow_name, result_name
from harness.results.analysis import suspension_of
from harness.validation.published import measurements
from postproc.tracking.grade import grade_curve
from postproc.tracking.particles import Tracker

DAMPINGS = [1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2]
UNFITTED = DAMPINGS.index(1)
PARTICLES = 400


def errors_of(point, folder):
    """For each damping: the mean error of the efficiencies, and the relative error of d50."""
    design = point.design
    (result,) = harness.read_results(folder / f"cases/{flow_name(design)}/{result_name(design)}.h5")
    sizes, measured = np.array(point.grade).T
    suspension, rows = suspension_of(design.gas, design.dust), []
    for damping in DAMPINGS:
        tracker = Tracker(result.meridian, design.flow_rate, suspension, 1, damping=damping)
        curve = grade_curve(tracker, PARTICLES)
        miss = np.abs(curve.efficiency_at(1e-6 * sizes) - measured).mean()
        rows.append((miss, 1e6 * curve.d50 / point.values["d50_um"] - 1))
    return rows


def study(folder):
    points = [point for _, point in measurements() if point.grade]
    owners = np.array([point.remarks["laboratory"] for point in points])
    curves, cuts = np.array([errors_of(point, folder) for point in points]).transpose(2, 0, 1)
    laboratories = np.unique(owners)
    # Each laboratory counts once, since its curves share their errors.
    by_laboratory = np.array([curves[owners == name].mean(axis=0) for name in laboratories])
    print("damping  mean error of the efficiencies:", *laboratories, "  d50: bias, mean error")
    for damping, column, cut in zip(DAMPINGS, by_laboratory.T, cuts.T, strict=True):
        print(f"{damping:.3f}", column.round(3), f"{cut.mean():+.1%} {np.abs(cut).mean():.1%}")
    left_out, left_out_cuts = [], []
    for index, name in enumerate(laboratories):
        best = np.delete(by_laboratory, index, axis=0).mean(axis=0).argmin()
        left_out.append(by_laboratory[index, best])
        left_out_cuts += list(cuts[owners == name, best])
        print(f"Without {name}: damping {DAMPINGS[best]:.3g}, and its error is {left_out[-1]:.3f}")
    before, after = by_laboratory[:, UNFITTED].mean(), np.mean(left_out)
    print(f"Fitted to all: {DAMPINGS[by_laboratory.mean(axis=0).argmin()]:.3g}")
    print(f"Curves: {before:.3f} unfitted, {after:.3f} fitted and left out")
    print(f"d50: {np.abs(cuts[:, UNFITTED]).mean():.1%} and {np.abs(left_out_cuts).mean():.1%}")
    print(
        "The fit", "earns" if after <= (1 - LEAST_GAIN) * before else "does not earn", "its place."
    )


if __name__ == "__main__":
    study(Path(sys.argv[1]))
