"""Checks what was inferred against the field itself. Each check that fails is a warning of doubt."""

from collections.abc import Iterator

import numpy as np

from postproc.field import Array, Boundary, FlowField, Mask, some_rows
from postproc.frame import Frame
from postproc.inference.ducts import section_at
from postproc.inference.openings import Inlet
from postproc.inference.throats import MOST_SECTION_CHANGE, THROAT, length_before_throat
from postproc.measurements import WORST_MASS_IMBALANCE
from postproc.meridian import MeridianField
from postproc.outline import Outline
from postproc.pressure import InletState
from postproc.profiles import Profile, profile_at, station_depths
from postproc.warning_codes.shape import (
    DROP_MISFIT,
    FLOW_IMBALANCE,
    INLET_DUCT_CHANGES,
    OUTLINE_MISFIT,
    SWIRL_MISFIT,
)

DENSITY_TOLERANCE = 0.15
MOST_VOLUME_ERROR = 0.05
MOST_STRAY_POINTS = 0.03
# Swirl near the wall over the inlet's speed. A duct's constriction raises it; friction lowers it.
WALL_SWIRL_RANGE = (0.3, 1.6)
DROP_RANGE = (0.5, 2.0)  # over what the swirl and the pipe's speed account for


def _rise(profile: Profile) -> Array:
    """The kinematic pressure that radial equilibrium calls for, from the first point outward."""
    pull = profile.tangential**2 / profile.radius
    return np.append(0.0, np.cumsum((pull[1:] + pull[:-1]) / 2 * np.diff(profile.radius)))


def implied_density(meridian: MeridianField) -> float:
    """From radial equilibrium, dp/dr = rho v_t^2/r. It is 1 for kinematic pressure."""
    rises = []
    for depth in station_depths(meridian.outline):
        profile = profile_at(meridian, depth)
        assert profile.pressure is not None
        rise = _rise(profile)
        rises.append((rise[84] - rise[20], profile.pressure[84] - profile.pressure[20]))
    # Where the swirl has faded, other forces count beside it.
    return float(np.median([found / due for due, found in sorted(rises)[-3:]]))


def wall_swirl_doubts(profile: Profile, inlet_speed: float) -> Iterator[str]:
    swirl = float(np.interp(0.85 * profile.wall_radius, profile.radius, profile.tangential))
    if not WALL_SWIRL_RANGE[0] <= swirl / inlet_speed <= WALL_SWIRL_RANGE[1]:
        yield (
            SWIRL_MISFIT(
                f"Implausible: an inlet speed of {inlet_speed:.3g} m/s does not fit a swirl of {swirl:.3g} m/s "
                "near the wall. Check the inlet, the flow rate and the units."
            )
        )


def drop_doubts(
    profile: Profile, outline: Outline, drop: float, flow_rate: float, density: float
) -> Iterator[str]:
    """The gas must fall from the wall's pressure to the core's, and be sped up into the pipe."""
    bore = min(outline.finder_radius, outline.finder_lip_radius or np.inf)
    rise, core = _rise(profile), profile.radius <= max(bore, profile.radius[0])
    swirl = density * (rise[-1] - np.average(rise[core], weights=profile.radius[core]))
    pipe = density * (flow_rate / (np.pi * bore**2)) ** 2 / 2
    # The swirl in the pipe, the vanes and the inlet's own losses scale with the peak's head.
    peak = density * profile.tangential.max() ** 2 / 2
    low, high = DROP_RANGE[0] * swirl, DROP_RANGE[1] * (swirl + pipe + peak)
    if drop > 0 and not low <= drop <= high:
        yield (
            DROP_MISFIT(
                f"Implausible: the drop is {drop:.3g} Pa, but the swirl and the flow call for {low:.3g} to {high:.3g} Pa. "
                "Check the inlet, the outlet and the pressure's unit."
            )
        )


def balance_doubts(inlet: InletState, leaving: float) -> Iterator[str]:
    """Only a lack counts: an outlet's velocity is often clipped where gas flows back, and so overstates."""
    if (imbalance := (leaving + inlet.underflow) / inlet.flow_rate - 1) < -WORST_MASS_IMBALANCE:
        yield (
            FLOW_IMBALANCE(
                f"Implausible: the flow through the outlets differs from that through the inlets by {imbalance:+.0%}. "
                "Check that the run had settled, and the patches."
            )
        )


def volume_ratio(
    boundary: Boundary, faces: Mask, frame: Frame, outline: Outline, copies: float
) -> float:
    """The mesh's volume in and near the body, over the outline's.

    By the divergence theorem: the field min(r, c)^2 / 2r, pointing outward, has a divergence of 1
    within the radius c and none beyond it, where the ducts are.
    """
    radius, azimuth, depth = frame.cylindrical(boundary.centres[faces])
    outward = np.sum(boundary.areas[faces] * frame.directions(azimuth)[0], axis=1)
    clear = max(outline.inlet_height, outline.finder_depth)
    limit = outline.wall_radius(depth) * np.where(depth > clear, 1.3, 1.0)
    flux = np.minimum(radius, limit) ** 2 / (2 * radius + 1e-300) * outward
    depths = (np.arange(400) + 0.5) / 400 * outline.floor_depth
    bore, hub = outline.finder_radii(outline.finder_depth / 2)
    tube = (hub**2 - bore**2) * outline.finder_depth
    volume = np.pi * (np.mean(outline.wall_radius(depths) ** 2) * outline.floor_depth - tube)
    return float(copies * flux[depth > 0].sum() / volume)


def volume_doubts(ratio: float) -> Iterator[str]:
    if abs(ratio - 1) > MOST_VOLUME_ERROR:
        yield (
            OUTLINE_MISFIT(
                f"Implausible: the mesh's volume differs from that of the outline found by {ratio - 1:+.0%}. "
                "See the outline in the report."
            )
        )


def stray_doubts(field: FlowField, frame: Frame, outline: Outline) -> Iterator[str]:
    """Bare points have no volume, but below the inlet they should all lie within the outline."""
    radius, _, depth = frame.cylindrical(field.points[some_rows(len(field.points), 50_000)])
    below = depth > max(outline.inlet_height, outline.finder_depth) + 0.1 * outline.diameter
    outside = radius > outline.wall_radius(depth) + 0.03 * outline.diameter
    if below.any() and (share := outside[below].mean()) > MOST_STRAY_POINTS:
        yield (
            OUTLINE_MISFIT(
                f"Implausible: {share:.0%} of the points below the inlet lie outside the outline found. "
                "See the outline in the report."
            )
        )


def duct_doubts(
    boundary: Boundary | None, frame: Frame, outline: Outline, inlet: Inlet
) -> Iterator[str]:
    """The Euler number is on the speed with which the gas reaches the body."""
    for duct in inlet.ducts:
        if duct.end:
            change = duct.area / duct.end.area - 1
            if duct.bends or abs(change) > MOST_SECTION_CHANGE:
                what = " bends" if duct.bends else f"'s section changes by {change:+.0%}"
                yield (
                    INLET_DUCT_CHANGES(
                        f"Doubtful: the inlet duct{what} between its end and the body. "
                        "The drop is from its end, but the inlet's speed and size are those at the body."
                    )
                )
                return
        elif boundary and length_before_throat(duct, frame, outline.diameter):
            change = section_at(boundary, duct, frame, -THROAT * outline.diameter) / duct.area - 1
            if abs(change) > MOST_SECTION_CHANGE:
                yield (
                    INLET_DUCT_CHANGES(
                        f"Doubtful: the inlet duct bends, or its section changes by {change:+.0%}, between its end and the body. "
                        "The drop and the inlet's speed and size are those at its end."
                    )
                )
                return
