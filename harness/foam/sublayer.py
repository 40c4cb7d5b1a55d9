"""The viscous sublayer, for cyclones so small or slow that the mesh reaches into it.

The turbulence models know no viscosity, and would stir the gas right up to the wall. A sink takes
their stresses away at the rate C nu/y^2 exp(-y+/26), at a distance y from the nearest wall. It is
the same rule for every case: in a large cyclone no cell lies near enough to feel it.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from harness.meshing.section import Labels
from postproc.field import Array
from postproc.outline import Outline

SINK_STRENGTH = 10.0  # gives a plane channel the law of the wall; see benchmarks/wall_law.py
DAMPING_LENGTH = 26.0  # van Driest's, in wall units
REACH = 3 * DAMPING_LENGTH  # here the sink is under 1 % of the dissipation
FRICTION_VELOCITY = 0.07  # of the inlet's swirl
# A stock source has one rate for a whole zone, so cells are grouped by their distance.
_LAYER_RATIO = 1.5
STATEMENT = (
    f"within a y+ of {REACH:g} from a wall, viscosity damps the turbulence at the rate "
    f"{SINK_STRENGTH:g} nu/y^2 exp(-y+/{DAMPING_LENGTH:g}), which gives a channel the law of the wall"
)


@dataclass(frozen=True)
class Layer:
    cells: Labels
    sink_rate: float


def sink_rate(distance: Array, viscosity: float, friction_velocity: float) -> Array:
    """Per second. The viscosity is the kinematic one."""
    fading = np.exp(-distance * friction_velocity / viscosity / DAMPING_LENGTH)
    return SINK_STRENGTH * viscosity / distance**2 * fading


def wall_distance(outline: Outline, radius: Array, depth: Array, *, open_to: float) -> Array:
    """In the meridian plane. The barrel is no wall above the depth `open_to`."""
    body = [point for point in outline.wall if point[0] >= open_to] + [(outline.floor_depth, 0.0)]
    finder = [point[::-1] for point in outline.finder_line(outline.pipe_height)]
    roof = [(0.0, outline.diameter / 2)] if outline.entry == "tangential" else []
    places, nearest = np.column_stack([depth, radius]), np.full(len(depth), np.inf)
    for start, end in np.array([*pairwise(body), *pairwise(finder + roof)]):
        side = end - start
        along = np.clip((places - start) @ side / (side @ side), 0, 1)
        gap = np.linalg.norm(places - start - np.outer(along, side), axis=1)
        nearest = np.minimum(nearest, gap)
    return nearest


def viscous_layers(distance: Array, viscosity: float, swirl: float) -> dict[str, Layer]:
    """By the name of their zone, from the wall outward. `distance` is each cell's."""
    friction_velocity = FRICTION_VELOCITY * swirl
    y_plus = distance * friction_velocity / viscosity
    near = np.flatnonzero(y_plus < REACH)
    ranks = np.floor(np.log(y_plus[near] / REACH) / np.log(_LAYER_RATIO))
    layers = {}
    for number, rank in enumerate(np.unique(ranks), 1):
        cells = near[ranks == rank]
        rate = sink_rate(distance[cells], viscosity, friction_velocity).mean()
        layers[f"viscous{number}"] = Layer(cells, float(rate))
    return layers
