"""The dip leg and the bin that an outline shows under its cone."""

import numpy as np

from harness.design.geometry import DipLeg, DustBin
from harness.meshing.wedge import DIP_LEG_LENGTH
from postproc.outline import Outline

_TOLERANCE = 0.02  # these are in body diameters
_SHORTEST = 0.1
_LONGEST_LEG, _TALLEST_BIN, _WIDEST_BIN = 20, 10, 5  # that a spec takes


def underparts(outline: Outline, neck: float) -> tuple[DipLeg | None, DustBin | None]:
    """`neck` is the radius of the dust outlet. The leg that our own CFD adds is not the design's."""
    size, span = outline.diameter, outline.floor_depth - outline.cone_depth
    if span < _SHORTEST * size:
        return None, None
    shares = (np.arange(400) + 0.5) / 400
    radii = outline.wall_radius(outline.cone_depth + shares * span)
    # A mesh rounds the step under the cone, so the leg's width is taken a little way down.
    top = max(float(radii[int(0.8 * _SHORTEST * size / span * len(radii))]), neck)
    wider = radii > top + 2 * _TOLERANCE * size
    length = span * (int(np.argmax(wider)) / len(radii) if wider.any() else 1.0)
    is_as_wide = top - neck < _TOLERANCE * size
    leg: DipLeg | None = DipLeg(2 * (neck if is_as_wide else top), length)
    if span - length >= _SHORTEST * size:
        dust_bin = DustBin(2 * float(np.median(radii[wider])), span - length)
        if length < _SHORTEST * size:
            leg, dust_bin = None, DustBin(dust_bin.diameter, span)
    elif not is_as_wide:
        leg, dust_bin = None, DustBin(2 * top, span)
    elif abs(length / size - DIP_LEG_LENGTH) <= _TOLERANCE or length < _SHORTEST * size:
        return None, None
    else:
        dust_bin = None
    if leg and (leg.length > _LONGEST_LEG * size or leg.diameter > 2 * size):
        return None, None
    if dust_bin and (
        dust_bin.height > _TALLEST_BIN * size or dust_bin.diameter > _WIDEST_BIN * size
    ):
        return leg, None
    return leg, dust_bin
