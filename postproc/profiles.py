"""Radial profiles of the azimuthal mean at stations below the vortex finder."""

from dataclasses import dataclass

import numpy as np

from postproc.field import Array
from postproc.meridian import MeridianField
from postproc.outline import Outline

STATIONS = 5
FIRST_STATION = 0.25  # body diameters below the vortex finder
SAMPLES = 100


@dataclass(frozen=True)
class Profile:
    """SI; axial velocity is upward. What the source lacks is None."""

    depth: float | None
    wall_radius: float
    radius: Array
    tangential: Array
    axial: Array | None = None
    pressure: Array | None = None


def station_depths(outline: Outline) -> Array:
    """From just below the vortex finder to half-way down from it to the dust outlet."""
    length = outline.cone_depth - outline.finder_depth
    first = min(FIRST_STATION * outline.diameter, length / 4)
    return outline.finder_depth + np.linspace(first, length / 2, STATIONS)


def profile_at(meridian: MeridianField, depth: float) -> Profile:
    span = meridian.outline.spans(depth)[0]
    first, last, _ = meridian.reach(depth, span)
    radii = np.linspace(first, last, SAMPLES)
    row = meridian.row(depth, span, radii)
    return Profile(depth, span[1], radii, row["tangential"], row["axial"], row.get("pressure"))
