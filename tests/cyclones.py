"""Cyclones of the shapes that people build, filled with a flow whose answers are known exactly.

A shape is a distance function in body diameters, with the roof at z = 0. Its mesh is made as
snappyHexMesh makes one: the cells of a grid that lie inside, with their outer nodes moved onto the
surface. So corners are chamfered and no face follows the axis.
"""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
import pyvista as pv
from scipy.spatial.transform import Rotation

from harness.design.geometry import ROOF_GAP
from harness.meshing.body import build_body, cells_around
from harness.meshing.duct import DUCT_LENGTH
from harness.meshing.wedge import REFINEMENT, build_wedge
from tests.support import design
from tests.vortices import rankine

INLETS = ("slot", "round", "scroll", "half-scroll", "two", "sloping")
LIPS = {"thin": 0.01, "square": 0.05, "rounded": 0.06}
OUTLETS = ("straight", "elbow", "widening")
FLOORS = ("closed", "bin", "underflow")
FORMS = ("patches", "node-patches", "cells", "nodes", "cell-table", "node-table")
UNITS = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "in": 0.0254}
DENSITY, SPEED, UNDERFLOW = 1.2, 15.0, 0.1
REACH, TOP, BEND, SLOPE = 1.1, 1.4, 0.9, np.radians(12)


def both(*distances):
    return reduce(np.maximum, distances)


def either(*distances):
    return reduce(np.minimum, distances)


@dataclass(frozen=True)
class Cyclone:
    """`outside` is the share of a duct's width beyond the barrel, and `wrap` a scroll's, in degrees.

    `sunk` is the depth of the ducts' top. `ducts` has the azimuth in degrees and the scale of each.
    Where they are not given, the inlet's name sets them. A "transition" is a pipe that becomes a slot.
    """

    inlet: str = "slot"
    lip: str = "square"
    outlet: str = "straight"
    floor: str = "closed"
    pipe: float = 0.24
    finder: float = 0.6
    height: float = 0.5
    width: float = 0.2
    barrel: float = 1.4
    total: float = 3.2
    neck: float = 0.2
    exponent: float = 0.65
    outside: float | None = None
    wrap: float | None = None
    sunk: float | None = None
    ducts: tuple | None = None
    reach: float = REACH
    top: float = TOP

    def __post_init__(self):
        usual = {
            "outside": (1 - 0.04 / self.width) * self.inlet.endswith("scroll"),
            "wrap": {"scroll": 360, "half-scroll": 180}.get(self.inlet),
            "sunk": 0.05 * (self.inlet == "round"),
            "ducts": ((0, 1), (180, 1)) if self.inlet == "two" else ((0, 1),),
        }
        for name, value in usual.items():
            if getattr(self, name) is None:
                object.__setattr__(self, name, value)

    @property
    def bottom(self):
        return self.total + 0.5 * (self.floor == "bin")

    @property
    def sides(self):
        """Of one duct; of a round one, its bore twice."""
        return (1.3 * self.width,) * 2 if self.inlet == "round" else (self.height, self.width)

    @property
    def inlet_area(self):
        one = np.prod(self.sides) * (np.pi / 4 if self.inlet == "round" else 1)
        return one * sum(scale**2 for _, scale in self.ducts)

    def wall(self, z):
        return np.interp(-z, [self.barrel, self.total], [0.5, self.neck])

    def each_duct(self, x, y):
        """Its scale, its azimuth, and the places turned so that it runs toward +y."""
        for degrees, scale in self.ducts:
            cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
            yield scale, (cos, sin), x * cos + y * sin, y * cos - x * sin

    def one_duct(self, scale, x, y, z):
        """It has no upstream end."""
        height, width = scale * np.array(self.sides)
        if self.inlet == "sloping":
            z = (z + 0.1) * np.cos(SLOPE) + y * np.sin(SLOPE)
        across, up = x - 0.5 + (0.5 - self.outside) * width, z + height / 2 + self.sunk
        if self.inlet == "round":
            return both(np.hypot(across, up) - width / 2, y)
        slot = both(np.abs(across) - width / 2, np.abs(up) - height / 2)
        if self.inlet == "transition":
            pipe = np.hypot(across, up) - np.sqrt(height * width / np.pi)
            slot = slot + np.interp(-y, [0.75, 1.05], [0, 1]) * (pipe - slot)
        return both(slot, y)

    def duct(self, x, y, z):
        return either(*(self.one_duct(s, x, y, z) for s, _, x, y in self.each_duct(x, y)))

    def outside_the_finder(self, x, y, z):
        """The body and the ducts, as if the pipe were solid."""
        r, hub = np.hypot(x, y), self.pipe + LIPS[self.lip]
        parts = [both(r - self.wall(z), z, -z - self.bottom - (self.floor == "underflow"))]
        if self.floor == "bin":
            parts.append(both(r - 0.4, z + self.total, -z - self.bottom))
        for scale, _, across, along in self.each_duct(x, y) if self.wrap else ():
            turn = np.mod(np.arctan2(along, across), 2 * np.pi) / np.radians(self.wrap)
            spiral = 0.5 + self.outside * scale * self.sides[1] * np.maximum(1 - turn, 0)
            parts.append(both(r - spiral, z + self.sunk, -z - self.sunk - scale * self.sides[0]))
        return either(*parts, self.duct(x, y, z)), r - hub

    def outlet_pipe(self, x, y, z):
        r = np.hypot(x, y)
        if self.outlet == "elbow":
            corner = 1.2 * self.pipe
            along, up = x - corner, z - BEND + corner
            off = np.where(up < 0, x, np.where(along > 0, z - BEND, np.hypot(along, up) - corner))
            return np.hypot(off, y) - self.pipe
        return r - self.pipe * np.interp(
            z, [0.6, 0.8], [1, 1.6 if self.outlet == "widening" else 1]
        )

    def distance(self, x, y, z):
        """Negative in the gas. The openings run on without end."""
        body, beyond_hub = self.outside_the_finder(x, y, z)
        half = LIPS[self.lip] / 2
        if self.lip == "rounded":
            tube = np.hypot(beyond_hub + half, np.minimum(z + self.finder - half, 0)) - half
        else:
            tube = both(np.abs(beyond_hub + half) - half, -z - self.finder)
        pipe = both(self.outlet_pipe(x, y, z), -z - self.finder / 2)
        return either(both(body, -tube), pipe)

    def ends(self, x, y, z):
        """The distance beyond each opening, by its patch's name."""
        along = both(*(-along for *_, along in self.each_duct(x, y)))
        if self.inlet == "sloping":
            along = np.where(y < 0, (z + 0.35) * np.sin(SLOPE) - y * np.cos(SLOPE), 0)
        stack = x - REACH if self.outlet == "elbow" else z - self.top
        ends = {"feed": along - self.reach, "stack": stack}
        return ends | ({"spigot": -z - self.bottom} if self.floor == "underflow" else {})

    def swirl(self, r):
        core = 0.7 * self.pipe
        return rankine(r, self.exponent, core, 0.9 * SPEED * (0.5 / core) ** self.exponent)

    def rise(self, r):
        """The pressure above the wall's, by radial equilibrium."""
        radii = np.linspace(1e-6, 0.75, 3000)
        table = DENSITY * np.cumsum(self.swirl(radii) ** 2 / radii) * (radii[1] - radii[0])
        return np.interp(r, radii, table) - np.interp(0.5, radii, table)

    @property
    def pipe_speed(self):
        share = 1 - UNDERFLOW * (self.floor == "underflow")
        return share * SPEED * self.inlet_area / (np.pi * self.pipe**2)

    @property
    def drop(self):
        radii = (np.arange(500) + 0.5) / 500 * self.pipe
        return DENSITY * self.pipe_speed**2 / 2 - np.average(self.rise(radii), weights=radii)

    def flow(self, points):
        """Velocity and pressure."""
        x, y, z = points.T
        r, wall, flow = np.hypot(x, y) + 1e-12, self.wall(z), SPEED * self.inlet_area
        middle = self.pipe + LIPS[self.lip] / 2
        in_pipe = (z > -self.finder) & (r < middle)
        in_pipe |= (z > 0.3) & (self.outlet_pipe(x, y, z) < 0.05)
        # A quarter of the gas short-circuits just under the lip.
        below = -z - self.finder
        up = np.interp(below, [0, 0.15, self.total - self.finder], [1, 0.75, 0])
        core = np.where(below < 0, middle, np.minimum(self.pipe, 0.6 * wall))
        rising = self.pipe_speed * up * self.pipe**2 / core**2
        bleed = flow - self.pipe_speed * np.pi * self.pipe**2
        falling = rising * core**2 / (wall**2 - core**2) * np.clip(-z / self.height, 0, 1)
        axial = np.where(r < core, rising, -falling) - bleed / (np.pi * wall**2) * (below > 0)
        jet = self.pipe_speed * (0.7 + 0.6 * np.minimum(r / self.pipe, 1) ** 2)
        swirl = self.swirl(r)
        velocity = np.column_stack([-swirl * y / r, swirl * x / r, np.where(in_pipe, jet, axial)])
        pressure = self.rise(r) - in_pipe * DENSITY * self.pipe_speed**2 / 2
        # Past an elbow or a widening the pressure is far from that in the straight pipe.
        past = in_pipe & (z > 0.7) & (self.outlet != "straight")
        pressure[past] = -0.6 * self.drop
        if self.outlet == "widening":
            velocity[past] = 0, 0, self.pipe_speed / 1.6**2
        if self.outlet == "elbow":
            velocity[past] = self.pipe_speed, 0, 0
        slope = SLOPE * (self.inlet == "sloping")
        for scale, (cos, sin), across, along in self.each_duct(x, y):
            in_duct = (self.one_duct(scale, across, along, z) < 0.02) & (r > 0.5) & ~in_pipe
            heading = [-sin * np.cos(slope), cos * np.cos(slope), -np.sin(slope)]
            velocity[in_duct], pressure[in_duct] = SPEED * np.array(heading), 0
        return velocity, pressure

    def truth(self, diameter):
        lengths = {
            "diameter_m": 1.0,
            "outlet_diameter_m": 2 * self.pipe,
            "vortex_finder_length_m": self.finder,
            "total_height_m": self.total,
            "inlet_height_m": self.sides[0],
            "inlet_width_m": self.sides[1],
        }
        return {key: diameter * length for key, length in lengths.items()} | {
            "pressure_drop_pa": self.drop,
            "euler": self.drop / (DENSITY * SPEED**2 / 2),
            "vortex_exponent": self.exponent,
            "flow_rate_m3_s": SPEED * self.inlet_area * diameter**2,
        }


def _snapped(points, distance):
    for _ in range(3):
        gap = distance(*points.T)
        slope = np.column_stack([distance(*(points + d).T) - gap for d in 1e-6 * np.eye(3)]) / 1e-6
        points = points - (gap / np.maximum(np.sum(slope**2, axis=1), 0.25))[:, None] * slope
    return points


def mesh_of(cyclone, cells=26, shift=0.3):
    """`cells` span the body. `shift` moves the grid off the axis, in cells."""
    size = np.array([1, 1, 1.3]) / cells
    start = np.array([-0.8, -1.35, -cyclone.bottom - 0.2]) + shift * size
    end = np.array([1.25, 1.35, TOP + 0.2])
    if cyclone.reach > REACH or cyclone.outside > 0.9 or len(cyclone.ducts) > 1:
        start[:2], end[:2] = start[:2] - size[:2] * (np.array([0.8, 0.3]) // size[:2]), 1.6
    counts = ((end - start) / size).astype(int)
    x, y, z = np.meshgrid(*map(np.arange, counts), indexing="ij", sparse=True)
    centres = [
        s + (index + 0.5) * step for s, index, step in zip(start, (x, y, z), size, strict=True)
    ]
    middle = cyclone.pipe + LIPS[cyclone.lip] / 2

    def ended(x, y, z):
        return both(*cyclone.ends(x, y, z).values())

    def beside(x, y, z):
        body, beyond_hub = cyclone.outside_the_finder(x, y, z)
        return both(body, -beyond_hub)

    endless, beyond = cyclone.distance(*centres) < 0, ended(*centres) > 0
    if cyclone.lip == "thin":  # a wall thinner than the cells only parts them
        endless |= (np.hypot(*centres[:2]) < 0.4) & (centres[2] < 0) & (centres[2] > -1)
    inside = endless & ~beyond
    index = np.argwhere(inside)
    corners = [(i, j, k) for k in (0, 1) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
    nodes = index[:, None] + corners
    x, y, z = (start + (index + 0.5) * size).T
    lowest = nodes[..., 2][(z > -cyclone.finder) & (z < 0)].min()
    in_finder = ((np.hypot(x, y) < middle) & (z > -cyclone.finder) | (z > 0.3))[:, None]
    side = in_finder & (nodes[..., 2] > lowest) & (cyclone.duct(x, y, z) > 0)[:, None]
    keys = 2 * np.ravel_multi_index(nodes.T, counts + 1).T + side
    keys, labels = np.unique(keys, return_inverse=True)
    places = np.column_stack(np.unravel_index(keys // 2, counts + 1))
    points, around = start + size * places, tuple((places[:, None] - corners).T)
    outer, capped = np.bincount(labels.ravel()) < 8, (endless & beyond)[around].any(axis=0)
    walled = np.where(capped, ~endless[around].all(axis=0), outer)
    in_annulus = (keys % 2 == 0) & (places[:, 2] > lowest)
    lip = outer & (keys % 2 == 0) & ~in_annulus & (np.hypot(*points.T[:2]) < 0.42)
    lip &= points[:, 2] > -cyclone.finder - 0.1
    for chosen, distance in (
        (walled & (keys % 2 == 1), cyclone.outlet_pipe),
        (walled & in_annulus, beside),
        (walled & (keys % 2 == 0) & ~in_annulus, cyclone.distance),
        (capped, ended),
    ):
        points[chosen] = _snapped(points[chosen], distance)
    points[lip, 2] = np.minimum(points[lip, 2], -cyclone.finder + 0.3 * LIPS[cyclone.lip])
    return pv.UnstructuredGrid({pv.CellType.HEXAHEDRON: labels.reshape(-1, 8)}, points)


def evenly(count):
    return tuple((360 * index / count, 1) for index in range(count))


def spec_of(cyclone):
    """The nearest design, 1 m across."""
    height, width = cyclone.sides
    sizes = {
        "outlet_diameter": 2 * cyclone.pipe,
        "vortex_finder_length": cyclone.finder,
        "vortex_finder_thickness": LIPS[cyclone.lip],
        "barrel_height": cyclone.barrel,
        "total_height": cyclone.total,
        "dust_outlet_diameter": 2 * cyclone.neck,
    }
    is_round = cyclone.inlet == "round"
    sizes |= (
        {"inlet_diameter": width} if is_round else {"inlet_height": height, "inlet_width": width}
    )
    keys = {key: f"{size} D" for key, size in sizes.items()} | {"inlets": len(cyclone.ducts)}
    keys |= {"diameter": "1 m", "scroll_wrap": cyclone.wrap and f"{cyclone.wrap} deg"}
    return design(cyclone=keys, flow={"inlet_velocity": f"{SPEED} m/s"})


def our_mesh_of(cyclone, folder, resolution="coarse"):
    """The cyclone as the product meshes it, and the cyclone with that mesh's duct and pipe."""
    geometry = spec_of(cyclone).geometry
    around = cells_around(geometry, REFINEMENT[resolution])
    build_body(geometry, build_wedge(geometry, resolution, "3d"), around).write(
        folder / "constant/polyMesh"
    )
    (folder / "a.foam").touch()
    mesh = pv.OpenFOAMReader(folder / "a.foam").read()["internalMesh"]
    mesh.clear_data()
    ours = {"outside": float(bool(cyclone.wrap)), "sunk": ROOF_GAP * (cyclone.inlet == "round")}
    return mesh, replace(cyclone, reach=DUCT_LENGTH, top=mesh.bounds.z_max, **ours)


def blocks_of(cyclone, mesh, *, on_nodes):
    """The gas and its patches, with U and p. On nodes, the walls' are at rest."""
    skin = mesh.extract_surface(algorithm="dataset_surface")
    centres, normals = skin.cell_centers().points, skin.face_normals
    ends = cyclone.ends(*centres.T)
    faces = {name: end > -1e-5 for name, end in ends.items()}
    faces["walls"] = ~np.any(list(faces.values()), axis=0)
    blocks = {"gas": mesh.copy()}
    if on_nodes:
        velocity, pressure = cyclone.flow(mesh.points)
        original = skin.point_data["vtkOriginalPointIds"]
        velocity[original[skin.extract_cells(faces["walls"])["vtkOriginalPointIds"]]] = 0
        blocks["gas"].point_data.update({"U": velocity, "p": pressure})
        skin.clear_data()
        skin.point_data.update({"U": velocity[original], "p": pressure[original]})
    else:
        velocity, pressure = cyclone.flow(mesh.cell_centers().points)
        blocks["gas"].cell_data.update({"U": velocity, "p": pressure})
        velocity, pressure = cyclone.flow(centres - 1e-3 * normals)
        skin.clear_data()
        skin.cell_data.update({"U": velocity * ~faces["walls"][:, None], "p": pressure})
    for name, chosen in faces.items():
        blocks[name] = skin.extract_cells(chosen, pass_cell_ids=False, pass_point_ids=False)
    return blocks


def export(blocks, form, folder, *, scale=1.0, turn=None, shift=(0, 0, 0)):
    """Writes the blocks in one of FORMS, scaled, turned and moved. Returns the file."""
    turn = np.eye(3) if turn is None else turn
    blocks = {name: block.copy() for name, block in blocks.items()}
    for block in blocks.values():
        block.points = scale * (block.points @ turn.T + shift)
        block["U"] = block["U"] @ turn.T
    gas = blocks["gas"]
    if form.endswith("table"):
        points = gas.points if "U" in gas.point_data else gas.cell_centers().points
        rows = np.column_stack([points, gas["U"], gas["p"]])
        text = ("%.7g," * 6 + "%.7g\n") * len(rows) % tuple(rows.ravel().tolist())
        (folder / "a.csv").write_text("x,y,z,x-velocity,y-velocity,z-velocity,pressure\n" + text)
        return folder / "a.csv"
    path = folder / ("a.vtm" if form.endswith("patches") else "a.vtu")
    (pv.MultiBlock(blocks) if path.suffix == ".vtm" else gas).save(path, compression=None)
    return path


def drawn(seed, folder, *, of_a_design=False):
    """A cyclone at random, exported. Returns the file, its length unit, its traits and its truth.

    Inlets and export forms take turns, so that any 36 seeds in a row pair each with each. With
    `of_a_design` the inlet is one to three ducts of a kind that a spec has, and the truth has their
    count and any wrap.
    """
    random = np.random.default_rng(seed)
    cyclone = Cyclone(
        INLETS[(seed + seed // len(FORMS)) % len(INLETS)],
        *(str(random.choice(list(kinds))) for kinds in (LIPS, OUTLETS, FLOORS)),
        pipe=random.uniform(0.19, 0.25),
        finder=random.uniform(0.55, 0.85),
        height=random.uniform(0.4, 0.5),
        width=random.uniform(0.18, 0.22),
        barrel=random.uniform(1.2, 2.0),
        total=random.uniform(3.0, 4.0),
        neck=random.uniform(0.17, 0.25),
        exponent=random.uniform(0.5, 0.8),
    )
    if of_a_design:
        kind, count = (
            ("slot", "round", "scroll")[seed // len(FORMS) % 3],
            int(random.integers(1, 4)),
        )
        wrap = int(random.integers(90, 360 // count + 1)) if kind == "scroll" else None
        ducts = {"outside": float(kind == "scroll"), "sunk": ROOF_GAP * (kind == "round")}
        cyclone = replace(cyclone, inlet=kind, wrap=wrap, ducts=evenly(count), **ducts)
    form, diameter = FORMS[seed % len(FORMS)], 10 ** random.uniform(-1.3, 0.3)
    unit = str(random.choice(list(UNITS)))
    mesh = mesh_of(cyclone, int(random.integers(24, 33)), random.uniform(0.05, 0.95))
    # Half are mirrored, and so turn the other way.
    turn = Rotation.random(random_state=seed).as_matrix() * random.choice([-1, 1])
    path = export(
        blocks_of(cyclone, mesh, on_nodes="node" in form),
        form,
        folder,
        scale=diameter / UNITS[unit],
        turn=turn,
        shift=random.uniform(-5, 5, 3),
    )
    traits = f"{form}: {cyclone.inlet}, {cyclone.lip}, {cyclone.outlet}, {cyclone.floor}"
    truth = cyclone.truth(diameter)
    if of_a_design:
        truth |= {"inlet_count": count} | ({"scroll_wrap_deg": wrap} if wrap else {})
    return path, unit, traits, truth


def errors(result, truth):
    """The relative error of each quantity, or None where it is null."""
    found = result.provenance.get("inferred", {}) | result.values
    return {key: found.get(key) and found[key] / value - 1 for key, value in truth.items()}
