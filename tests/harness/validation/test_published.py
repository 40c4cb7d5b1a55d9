"""The published points, and the checks that no fit sees."""

from collections import Counter

import pytest

from harness.validation.published import measurements
from harness.validation.swirl_checks import PEAK, swirl_checks


def test_every_cut_size_has_its_laboratory():
    cuts = Counter(p.remarks["laboratory"] for _, p in measurements() if "d50_um" in p.values)
    assert cuts.total() == 38
    assert [cuts[laboratory] for laboratory in "BCDM"] == [1, 6, 12, 3]


def test_the_swirl_checks_span_the_range_of_the_fit_and_are_no_measurements():
    checks = list(swirl_checks())
    areas = [p.design.geometry.inlet_area / 0.25**2 for p in checks]
    assert len(checks) == 10 and (min(areas), max(areas)) == pytest.approx((0.05, 0.15))
    assert checks[0].values[PEAK] / checks[0].design.inlet_velocity == pytest.approx(1.58, abs=0.01)
    assert not any(PEAK in point.values for _, point in measurements())
