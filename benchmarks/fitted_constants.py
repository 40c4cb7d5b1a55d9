"""Fits the CFD's two measured constants, and scores them on laboratories left out of the fit.

Usage: python benchmarks/fitted_constants.py FOLDER, after `cyclone validate --solve -o FOLDER`.

The constants are the wall's kappa (harness/foam/walls.py) and the tracker's neutral swirl ratio
(postproc/tracking/carrier.py). The rival keeps the flat plate's wall, and fits a factor on the
inlet's swirl in kappa's place. Each shape is solved once more for each trial, and the logarithms of
its drop and cut are taken as linear in those of the constants.
"""

import math
import sys
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
from shapes import folder_of, solved

import harness
from harness.campaign.identity import result_name
from harness.foam import walls
from harness.foam.inlet import constriction
from harness.results.analysis import suspension_of
from harness.validation.published import is_counted, measurements
from postproc.tracking import carrier
from postproc.tracking.grade import grade_curve
from postproc.tracking.particles import Tracker

ROOT = Path(sys.argv[1])
DROP, CUT = "pressure_drop_pa", "d50_um"
KAPPA, RATIO = walls.KAPPA["fitted"], carrier.NEUTRAL_SWIRL_RATIO
KAPPA_STEP, RATIO_STEP, INLET_FACTORS = 1.15, 0.8, (0.88, 0.76)
RESULTS = {result_name(result.design): result for result in harness.read_results(ROOT)}
# The bottles' rig and the heights of the other cuts are known only in part, so they only check.
POINTS = [
    point
    for data_set, point in measurements()
    if is_counted(data_set) and point.design.entry == "tangential"
    if DROP in point.values or point.grade
]


def shape_of(point):
    shape = point.design.geometry
    sizes = (shape.outlet_diameter, shape.inlet_width, shape.barrel_height, shape.total_height)
    return quantity_of(point), *(round(size / shape.diameter, 3) for size in sizes)


def quantity_of(point):
    return CUT if point.grade else DROP


def result_of(point):
    return RESULTS[result_name(point.design)]


def trial(point, label, **cfd):
    """The logarithm of the point's quantity, over that with the defaults."""
    base, design = result_of(point), point.design
    design = replace(design, cfd=replace(design.cfd, **cfd))
    folder = ROOT / "trials" / f"{result_name(point.design)}-{label}"
    result = solved(design, folder, start=folder_of(base, ROOT))
    return math.log(result.values[quantity_of(point)] / base.values[quantity_of(point)])


def by_ratio(point):
    if not point.grade:
        return 0.0
    base, design = result_of(point), point.design
    with mock.patch.object(carrier, "NEUTRAL_SWIRL_RATIO", RATIO * RATIO_STEP):
        tracker = Tracker(
            base.meridian, design.flow_rate, suspension_of(design.gas, design.dust), seed=1
        )
    cut = 1e6 * grade_curve(tracker, 3000).d50
    return math.log(cut / base.values[CUT]) / math.log(RATIO_STEP)


def responses(point):
    """For each explanation: the change at no change of its constants, and by each's logarithm."""
    with mock.patch.dict(walls.KAPPA, fitted=KAPPA * KAPPA_STEP):
        by_kappa = trial(point, "kappa") / math.log(KAPPA_STEP)
    alpha = constriction(point.design)
    slower = [
        trial(point, f"inlet-{factor}", wall_law="flat-plate", inlet_constriction=alpha / factor)
        for factor in INLET_FACTORS
    ]
    by_inlet, flat_plate = np.polyfit(np.log(INLET_FACTORS), slower, 1)
    dispersion = by_ratio(point)
    return {"wall": (0.0, by_kappa, dispersion), "inlet": (flat_plate, by_inlet, dispersion)}


def fit(errors, slopes, laboratories, chosen):
    """Least squares in the logarithms, with the same weight for each laboratory."""
    weights = np.array([np.sum(laboratories == name) ** -0.5 for name in laboratories])[chosen]
    return np.linalg.lstsq(slopes[chosen] * weights[:, None], -errors[chosen] * weights)[0]


def curve_error(point, shift):
    """In points, with the tracked curve moved along the sizes as its cut is."""
    sizes, shares = np.array(point.grade).T
    tracked = result_of(point).grade_curve.efficiency_at(1e-6 * sizes / math.exp(shift))
    return 100 * np.abs(tracked - shares).mean()


def score(label, errors, shifts):
    misses, is_cut = np.expm1(errors), np.array([bool(point.grade) for point in POINTS])
    is_table_14 = np.array(["table 14" in point.remarks.get("source", "") for point in POINTS])
    curves = [curve_error(p, shift) for p, shift in zip(POINTS, shifts, strict=True) if p.grade]
    parts = [
        f"{name} {misses[chosen].mean():+.1%} bias, {np.abs(misses[chosen]).mean():.1%} mean error"
        for name, chosen in (("drops", ~is_cut), ("table 14", is_table_14), ("d50", is_cut))
    ]
    print(f"==> {label}: {'; '.join(parts)}; curves {np.mean(curves):.1f} points", flush=True)


def main():
    by_shape = defaultdict(list)
    for point in POINTS:
        by_shape[shape_of(point)].append(point)
    found = {shape: responses(alike[len(alike) // 2]) for shape, alike in by_shape.items()}
    laboratories = np.array([point.remarks["laboratory"] for point in POINTS])
    shipped = np.log(
        [result_of(p).values[quantity_of(p)] / p.values[quantity_of(p)] for p in POINTS]
    )
    score("as shipped", shipped, 0 * shipped)
    for name, first in (("wall", KAPPA), ("inlet", 1.0)):
        table = np.array([found[shape_of(point)][name] for point in POINTS])
        errors, slopes = shipped + table[:, 0], table[:, 1:]
        left_out = errors.copy()
        for laboratory in [None, *sorted(set(laboratories))]:
            steps = fit(errors, slopes, laboratories, laboratories != laboratory)
            left_out += np.where(laboratories == laboratory, slopes @ steps, 0.0)
            constants = (np.exp(steps) * (first, RATIO)).round(3)
            print(f"==> {name}, without {laboratory or 'none'}: constants {constants}")
        score(f"{name}, each laboratory left out", left_out, left_out - shipped)


if __name__ == "__main__":
    main()
