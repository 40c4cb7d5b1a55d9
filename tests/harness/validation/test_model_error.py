"""The fit of the error bands, on made-up laboratories and on the shipped figures."""

import numpy as np
import pytest

import harness
from harness.calibration.observations import read_measurements
from harness.campaign.identity import result_name
from harness.files import read_versioned
from harness.resources import CASES
from harness.results.error_band import shipped_model_errors
from harness.steps.validate import SHIPPED_CFD
from harness.validation.model_error import Miss, coverages, fit_model_error
from harness.validation.published import measurements
from harness.validation.solved_figures import COMPARED, FORMAT_VERSION, misses_of
from tests.support import design

STAIRMAND = design()


def laboratories(*errors):
    return [
        Miss(str(name), str(name), STAIRMAND, error)
        for name, own in enumerate(errors)
        for error in own
    ]


def test_a_known_bias_and_scatter_are_found_and_cover_new_laboratories():
    random = np.random.default_rng(1)
    misses = laboratories(*(random.normal(0.1, 0.08, (30, 1)) + random.normal(0, 0.06, (30, 4))))
    fitted = fit_model_error("d50_um", misses)
    assert fitted.bias["tangential"] == pytest.approx(0.1, abs=0.03)
    assert fitted.half_width == pytest.approx(1.96 * 0.1, rel=0.2)
    (found,) = coverages("d50_um", misses)
    assert 0.9 <= found.covered_untrimmed / found.points <= 0.98


def test_a_laboratory_never_helps_to_cover_itself():
    misses = laboratories([0.0, 0.02], [0.01, -0.02], [-0.01, 0.0], [0.5] * 6)
    (found,) = coverages("d50_um", misses)
    assert (found.points, found.covered_untrimmed, found.covered) == (12, 6, 12) and found.trim > 5
    assert fit_model_error("d50_um", misses[:2]) is None


def test_the_shipped_bands_are_the_fit_to_the_shipped_figures():
    cfd = read_versioned(SHIPPED_CFD, "validation CFD", FORMAT_VERSION)["results"]
    solved = [
        (n, p, cfd[name]) for n, p in measurements() if (name := result_name(p.design)) in cfd
    ]
    for quantity in COMPARED:
        fitted = fit_model_error(quantity, misses_of(quantity, solved))
        shipped = shipped_model_errors()[quantity]
        assert shipped.half_width == pytest.approx(fitted.half_width)
        assert shipped.bias == pytest.approx(fitted.bias)


def test_the_curves_cut_where_the_table_of_cut_sizes_says():
    curves = {point.fingerprint for _, point in measurements() if point.grade}
    table = read_measurements(
        CASES / "data/stairmand_cut_size.csv", {"cyclone": {"family": "stairmand-he"}}
    )
    assert len(curves) == 16 and {point.fingerprint for point in table} <= curves


def test_validation_scores_both_taps_the_whole_curves_and_the_bands():
    validation = harness.validate(calibration=None)
    assert sum(len(curve.predicted["cfd"]) for curve in validation.curves) == 183
    assert {band.quantity for band in validation.bands} == set(COMPARED)
    assert all(band.covered >= 0.9 * band.points for band in validation.bands)
    drops = [c for c in validation.comparisons if c.tap]
    assert len(drops) == 52
    assert all(c.predicted["cfd, wall tap"] < c.predicted["cfd"] for c in drops)
