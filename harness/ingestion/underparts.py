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
    near = _TOLERANCE * size
    leg, dust_bin, length = None, None, span
    if radii.max() > neck + near:
        # The bin starts where the wall comes near to its widest.
        is_bin = radii > radii.max() - near
        length = span * int(np.argmax(is_bin)) / len(radii)
        length = length if length >= _SHORTEST * size else 0.0
        if span - length >= _SHORTEST * size:
            dust_bin = DustBin(2 * float(np.median(radii[is_bin])), span - length)
    if length and (dust_bin or abs(length - DIP_LEG_LENGTH * size) > near):
        radius = float(np.median(radii[shares * span < length]))
        leg = DipLeg(2 * max(radius, neck), length)
    if leg and (leg.length > _LONGEST_LEG * size or leg.diameter > 2 * size):
        return None, None
    if dust_bin and (
        dust_bin.height > _TALLEST_BIN * size or dust_bin.diameter > _WIDEST_BIN * size
    ):
        return leg, None
    return leg, dust_bin
