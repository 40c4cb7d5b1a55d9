"""Finds the roof, the wall and the vortex finder from a mesh's boundary."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from postproc.field import Array, Boundary, Mask
from postproc.frame import Frame
from postproc.inference.axis import unit
from postproc.inference.cuts import Cuts
from postproc.inference.walls import Wall, wall_of
from postproc.outline import Outline
from postproc.warning_codes.shape import TAPERED_FINDER, WALL_NOT_ROUND

THINNEST = 1 + 1e-4  # a vortex finder's outer radius over its inner
CLEAR_OF_BEND = 0.5  # pipe radii; a bend begins about this far before it shows
MOST_STRAY = 0.05
LEAST_TAPER = 0.03  # these two are shares of the bore
MOST_BULGE = 0.1


@dataclass(frozen=True)
class Shape:
    """The frame's origin is at the roof. Without `has_finder`, the outline's is only a stand-in."""

    frame: Frame
    outline: Outline
    has_finder: bool = True
    warnings: list[str] = field(default_factory=list)


def shape_of(
    frame: Frame, roof: float, wall: Wall, finder: tuple[float, float, float], pipe_height: float
) -> Shape:
    """`finder` is the inner radius, the outer radius and the length."""
    inner, outer, length = map(float, finder)
    origin = np.array(frame.origin) - roof * frame.basis[2]
    outline = Outline(
        wall.points,
        wall.cone_depth,
        inner,
        max(outer, inner * THINNEST),
        length,
        float(max(pipe_height, 0.0)),
        "tangential",
    )
    return Shape(replace(frame, origin=tuple(origin.tolist())), outline)


def _tube(cuts: Cuts, depth: float) -> tuple[float, float] | None:
    """The inner and outer radius of a round wall that has gas on both sides at this depth."""
    radius, side, exits = cuts.crossings(depth)
    entries = radius[~exits]
    if len(entries) < 0.6 * cuts.sides:
        return None
    alike = np.abs(entries[:, None] - entries) < 0.1 * entries[:, None]
    hub = float(np.median(entries[alike[np.argmax(alike.sum(axis=1))]]))
    chosen = ~exits & (np.abs(radius - hub) < 0.15 * hub)
    within = exits & (side == side[chosen, None]) & (radius <= 1.001 * radius[chosen, None])
    inner = np.max(radius * within, axis=1, initial=0.0)
    whole = inner > 0.5 * hub
    if len(set(side[chosen][whole])) < 0.6 * cuts.sides:
        return None
    return _middle_mean(inner[whole]), _middle_mean(radius[chosen][whole])


def _middle_mean(values: Array) -> float:
    cut_off = len(values) // 8
    return float(np.sort(values)[cut_off : len(values) - cut_off].mean())


def edge(holds: Callable[[float], object], inside: float, outside: float) -> float:
    """Where something stops being true, by halving."""
    for _ in range(12):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return (inside + outside) / 2


def _finder_levels(cuts: Cuts, levels: Array) -> list[tuple[float, float, float]]:
    """The depth and the two radii at each level of the highest tube that is open at its foot."""
    run: list[tuple[float, float, float]] = []
    for level in levels:
        if tube := _tube(cuts, level):
            run.append((level, *tube))
        elif len(run) >= 2 and level > run[-1][0] + 2.5 * (levels[1] - levels[0]):
            radius, _, exits = cuts.crossings(level)
            if np.sum(exits & (radius < 1.1 * run[-1][2])) < cuts.sides / 2 <= exits.sum():
                return run
            run = []
        elif len(run) < 2:
            run = []
    return []


def finder_bore(
    depths: Array, radii: Array, roof: float, lip: float, noise: float
) -> tuple[float, float | None, bool]:
    """Its radius at the roof, that at the lip if it tapers, and whether it is straight between."""
    middle = float(np.median(radii))
    if len(depths) < 3:
        return middle, None, True
    half = len(depths) // 2
    slope = np.median((radii[-half:] - radii[:half]) / (depths[-half:] - depths[:half]))
    is_tapered = abs(slope) * np.ptp(depths) > LEAST_TAPER * middle + noise / 2
    slope *= is_tapered
    at_roof = float(np.median(radii - slope * (depths - roof)))
    is_straight = np.ptp(radii - slope * depths) <= MOST_BULGE * middle + noise
    return at_roof, float(at_roof + slope * (lip - roof)) if is_tapered else None, bool(is_straight)


def levels_of(cuts: Cuts) -> Array:
    top, floor = cuts.depth.min(), cuts.depth.max()
    count = int(np.clip(16 * (floor - top) / np.median(cuts.radius), 60, 600))
    return top + (np.arange(count) + 0.5013) / count * (floor - top)


def _floor(cuts: Cuts, levels: Array) -> float:
    """The lowest place that most sides reach; an outlet duct may hang lower on a few."""
    whole = next((z for z in levels[::-1] if len(cuts.reach(z)) > 0.6 * cuts.sides), levels[-1])
    return edge(
        lambda z: len(cuts.reach(z)) > 0.6 * cuts.sides, whole, whole + levels[1] - levels[0]
    )


def _wall(cuts: Cuts, levels: Array, roof: float) -> Wall:
    floor = _floor(cuts, levels)
    below = levels[(levels > roof) & (levels < floor)]
    return wall_of(below - roof, [cuts.reach(level) for level in below], floor - roof)


def shape_from_boundary(boundary: Boundary, faces: Mask, frame: Frame, cuts: Cuts) -> Shape | None:
    """None if the faces show no vortex finder."""
    levels = levels_of(cuts)
    run = np.array(_finder_levels(cuts, levels))
    if not len(run):
        return None
    step = levels[1] - levels[0]
    roof = edge(lambda z: _tube(cuts, z), run[0, 0], run[0, 0] - step)
    lip = edge(lambda z: _tube(cuts, z), run[-1, 0], run[-1, 0] + step)
    pipe, hub = np.median(run[len(run) // 3 :, 1:], axis=0)
    barrel = float(np.median(cuts.reach(lip + step)))
    annulus = _annulus_faces(boundary, faces, frame, hub, barrel, lip)
    roof = max(
        _lid(*annulus[1:], roof, 0.2 * barrel),
        _below_vanes(*annulus, barrel**2 - hub**2, cuts.sides),
    )
    wall = _wall(cuts, levels, roof)
    clear = run[(run[:, 0] > roof + 0.1 * pipe) & (run[:, 0] < lip - 0.3 * pipe)]
    at_lip, is_straight_bore = None, True
    if len(clear):
        at_roof, at_lip, is_straight_bore = finder_bore(
            clear[:, 0], clear[:, 1], roof, lip, wall.noise
        )
    if at_lip:
        # The pipe above shows the bore at the roof better than the taper carried on to it.
        radius, _, exits = cuts.crossings(roof - 0.3 * at_roof)
        above = radius[exits & (np.abs(radius / at_roof - 1) < 0.1)]
        pipe = float(np.median(above)) if len(above) > 0.6 * cuts.sides else at_roof
        hub = pipe + float(np.median(clear[:, 2] - clear[:, 1]))
    tolerance = max(0.03 * pipe, 0.6 * wall.noise)

    def is_straight(depth: float) -> bool:
        radius, _, exits = cuts.crossings(depth)
        on_pipe = exits & (np.abs(radius - pipe) < tolerance + wall.noise / 2)
        return on_pipe.sum() >= 0.85 * cuts.sides and abs(radius[on_pipe].mean() - pipe) < tolerance

    # A mesh rounds the corner at the roof, so the first level above it does not count.
    bent = next((z for z in levels[levels < roof - step][::-1] if not is_straight(z)), None)
    top = (
        cuts.depth.min()
        if bent is None
        else edge(is_straight, bent + step, bent) + CLEAR_OF_BEND * pipe
    )
    shape = shape_of(frame, roof, wall, (pipe, hub, lip - roof), roof - top)
    shape = replace(shape, outline=replace(shape.outline, finder_lip_radius=at_lip))
    # A stepped wall strays by a cell, which is no fault of the shape.
    cell = float(np.median(np.linalg.norm(boundary.areas[faces], axis=1))) ** 0.5
    if wall.noise > max(MOST_STRAY * barrel, 1.3 * cell):
        shape.warnings.append(
            WALL_NOT_ROUND(
                f"Doubtful: the wall's radius varies by {wall.noise / barrel:.0%} round the axis found. See the outline in the report."
            )
        )
    if not is_straight_bore:
        shape.warnings.append(
            TAPERED_FINDER(
                f"Doubtful: the vortex finder's bore runs unevenly between {2 * clear[:, 1].min():.3g} and "
                f"{2 * clear[:, 1].max():.3g} m, but it is measured as a {'cone' if at_lip else 'cylinder'}. See the outline in the report."
            )
        )
    return shape


def _annulus_faces(
    boundary: Boundary, faces: Mask, frame: Frame, hub: float, barrel: float, lip: float
) -> tuple[Array, Array, Array]:
    """The azimuths, depths and area vectors (outward, around, up) of faces clear of both its walls."""
    radius, azimuth, depth = frame.cylindrical(boundary.centres)
    gap = barrel - hub
    chosen = faces & (radius > hub + 0.1 * gap) & (radius < barrel - 0.1 * gap) & (depth < lip)
    areas = [np.sum(boundary.areas[chosen] * d, axis=1) for d in frame.directions(azimuth[chosen])]
    return azimuth[chosen], depth[chosen], np.column_stack(areas)


def _lid(depth: Array, areas: Array, near: float, reach: float) -> float:
    """The roof's own faces place it better than the tube's top, whose corner a mesh rounds."""
    level = (unit(areas)[:, 2] > 0.95) & (np.abs(depth - near) < reach)
    return float(np.median(depth[level])) if level.any() else near


def _below_vanes(azimuth: Array, depth: Array, areas: Array, squares: float, sides: int) -> float:
    """Meshed vanes stand above the roof, so the roof is where they end. The annulus is pi `squares`."""
    outward, around, up = unit(areas).T
    on_vanes = (np.abs(around) > 0.15) & (np.abs(up) > 0.1) & (np.abs(outward) < 0.6)
    # A vane has two faces, unlike a sloping roof, and they stand all round, unlike an elbow's leg.
    sizes = np.linalg.norm(areas, axis=1)
    least = min(sizes[on_vanes & (up > 0)].sum(), sizes[on_vanes & (up < 0)].sum())
    is_whole = sides > 12
    all_round = not is_whole or len(set((azimuth[on_vanes] * 4 / np.pi // 1).tolist())) >= 7
    has_vanes = all_round and least > 0.15 * np.pi * squares / (1 if is_whole else 30)
    return float(depth[on_vanes].max()) if has_vanes else -np.inf


def body_from_boundary(cuts: Cuts) -> tuple[float, Wall]:
    """The roof's depth and the wall of a body that shows no vortex finder."""
    levels = levels_of(cuts)
    reach = np.array([np.sort(r)[len(r) // 4] if len(r := cuts.reach(z)) else 0.0 for z in levels])
    first = levels[np.argmax(reach > 0.85 * reach[: 2 * len(reach) // 3].max())]
    roof = max(first - (levels[1] - levels[0]) / 2, cuts.depth.min())
    return roof, _wall(cuts, levels, roof)
