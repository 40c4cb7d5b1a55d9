"""The 3-D mesh: the wedge's rows swept round an O-grid, with the ducts or the vanes."""

import math
from itertools import accumulate, pairwise

import numpy as np

from harness.design.geometry import Geometry
from harness.meshing.duct import Duct, junction, straight_duct
from harness.meshing.periodic import with_periodic_sides
from harness.meshing.polymesh import PolyMesh, assemble
from harness.meshing.round_duct import CELLS_ACROSS, round_duct, with_pipe_rows
from harness.meshing.scroll import scroll_duct
from harness.meshing.section import CORE_SHARE, Labels, Section, Sector, on_circle, turned
from harness.meshing.vanes import VaneRow
from harness.meshing.wedge import RADIAL_SPACING, Layer, Wedge, band_edges
from postproc.field import Array

CELLS_AROUND = 40  # at medium resolution
CELLS_PER_VANE = 6
CELLS_PER_DUCT = 16


def cells_around(geometry: Geometry, refinement: float) -> int:
    least = max(CELLS_AROUND, CELLS_PER_DUCT * geometry.inlets) * refinement
    multiple = math.lcm(4, geometry.inlets)
    if geometry.vanes:
        least = max(least, geometry.vanes.count * max(4.0, CELLS_PER_VANE * refinement))
        multiple = math.lcm(4, geometry.vanes.count)
    return multiple * math.ceil(least / multiple - 1e-9)


def _shares(layers: tuple[Layer, ...]) -> Array:
    return np.array(
        list(accumulate(share / cells for share, cells in layers for _ in range(cells)))
    )


class _Builder:
    def __init__(
        self, geometry: Geometry, wedge: Wedge, around: int, copies: int, with_inlet: bool
    ) -> None:
        self.geometry, self.outline, self.wedge = geometry, wedge.outline, wedge
        inner, self.lip_shares, self.outer_shares = (_shares(layers) for layers in wedge.bands)
        self.inner_shares = np.linspace(0, 1, round(0.5 * len(inner)) + 1)[1:]
        # Each has the depth of its lid and the radius of its rim.
        self.shelves = [(*s.corners[2], _shares(s.radial_layers)) for s in wedge.shelves]
        self.finder, self.hub, self.wall = accumulate(
            map(len, (self.inner_shares, self.lip_shares, self.outer_shares))
        )
        rings = self.rings_at(math.inf)
        self.section = (
            Section(around, rings)
            if copies == 1
            else Sector(around, rings, copies, len(inner) // 2)
        )
        self.depths = np.array(wedge.levels())
        self.kind = geometry.inlet if with_inlet and not geometry.vanes else None
        self.refinement = around / cells_around(geometry, 1.0)
        self.across_pipe = max(4, round(CELLS_ACROSS * self.refinement))
        self.junction = None
        if self.kind == "slot":
            width = geometry.inlet_sides[1] / geometry.radius
            self.junction = junction(self.section, width, geometry.inlets)
        elif self.kind == "round":
            self.depths = with_pipe_rows(self.depths, geometry, self.outline, self.across_pipe)

    def rings_at(self, depth: float) -> int:
        return self.wall + sum(len(shares) for lid, _, shares in self.shelves if depth > lid)

    def level(self, depth: float) -> Array:
        """The nodes of one cross-section."""
        section, radius, inlet = self.section, self.geometry.radius, self.outline.inlet_height
        _, finder, hub, wall = band_edges(self.geometry, self.outline, depth)
        shift, swelling = np.zeros(len(section.angles)), np.zeros((len(section.angles), 2))
        if self.junction:
            ramp = self.junction.ramp * radius
            shift = (self.junction.angles - section.angles) * np.interp(
                depth, [inlet + ramp, inlet + ramp + 3 * radius], [1, 0]
            )
            swelling = (
                radius
                * (self.junction.swollen - on_circle(self.junction.angles))
                * np.interp(depth, [inlet, inlet + ramp], [1, 0])
            )
        inner, outer = (
            on_circle(section.angles + shift * hub / wall),
            on_circle(section.angles + shift),
        )
        core = section.core(CORE_SHARE * finder)

        def between(start: Array, end: Array, shares: Array) -> Array:
            return (start + shares[:, None, None] * (end - start)).reshape(-1, 2)

        rims = [wall, *(rim for _, rim, _ in self.shelves)]
        flat = np.vstack(
            [
                core,
                between(core[section.nodes[0]], finder * inner, self.inner_shares),
                between(finder * inner, hub * inner, self.lip_shares),
                between(hub * inner, wall * outer + swelling, self.outer_shares),
                *(
                    between(neck * outer, rim * outer, shares)
                    for neck, (_, rim, shares) in zip(rims, self.shelves, strict=False)
                ),
            ]
        )
        return np.column_stack([flat, np.full(len(flat), -depth)])

    def cells(self) -> list[Labels]:
        section, outline, rows = self.section, self.outline, []
        in_finder = [*section.core_cells(), section.ring_quads(0, self.finder)]
        for index, (top, bottom) in enumerate(pairwise(self.depths)):
            middle = (top + bottom) / 2
            polygons = list(in_finder)
            if middle > 0:
                first = self.finder if middle > outline.finder_depth else self.hub
                polygons.append(section.ring_quads(first, self.rings_at(middle)))
            rows += [np.hstack([n + section.size, n]) + index * section.size for n in polygons]
        return rows

    def nodes(self, rings: slice | int, depths: Array) -> Labels:
        levels = np.searchsorted(self.depths, depths - 1e-9 * self.geometry.diameter)
        return np.add.outer(levels * self.section.size, self.section.nodes[rings])

    def duct(self, points: Array, first: int) -> Duct:
        """The one that runs along +y, when `points` are turned to put node `first` where node 0 was."""
        geometry, spacing = self.geometry, 1.5 * self.wedge.axial_spacing
        rings = np.roll(self.nodes(slice(self.wall + 1), self.depths), -first, axis=2)
        if self.kind == "round":
            return round_duct(
                points, rings, self.hub, geometry, self.outline, self.across_pipe, spacing
            )
        beside = (self.depths >= 0) & (self.depths <= self.outline.inlet_height * (1 + 1e-9))
        wall = rings[beside, -1]
        if self.junction:
            return straight_duct(points, wall[:, self.junction.mouth], geometry.diameter, spacing)
        wall_cell = RADIAL_SPACING["3d"][1] * geometry.diameter / self.refinement
        return scroll_duct(points, wall, geometry, wall_cell, spacing)

    def with_ducts(self, points: Array) -> tuple[Array, list[Labels], Labels]:
        """All the points, the ducts' cells and the inlets' nodes."""
        count, groups, inlets = self.geometry.inlets, [], []
        if self.kind == "scroll":
            points = turned(points, -self.section.angles[0])  # its tongue is node 0
        for index in range(count):
            duct = self.duct(points, index * self.section.around // count)
            points = np.vstack([points, duct.points])
            points = turned(points, -2 * math.pi / count) if count > 1 else points
            groups += duct.groups
            inlets.append(duct.inlet)
        return points, groups, np.concatenate(inlets)


def build_body(
    geometry: Geometry, wedge: Wedge, around: int, *, copies: int = 1, with_inlet: bool = True
) -> PolyMesh:
    """`copies` of the mesh make up the circle. Without its inlet, it is the wedge's shape revolved."""
    builder, outline = _Builder(geometry, wedge, around, copies, with_inlet), wedge.outline
    points, groups = (
        np.vstack([builder.level(depth) for depth in builder.depths]),
        builder.cells(),
    )
    inlet, on_vanes = np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64)
    if builder.kind:
        points, ducts, inlet = builder.with_ducts(points)
        groups += ducts
    elif with_inlet:
        roof = builder.nodes(slice(builder.hub, builder.wall + 1), np.zeros(1))
        row = VaneRow(geometry, np.linalg.norm(points[roof[0, :, 0], :2], axis=1), around)
        added = row.place(points[roof[0]])[1:]
        nodes = np.concatenate(
            [roof, len(points) + np.arange(added.size // 3).reshape(added.shape[:3])]
        )
        points, groups = (
            np.vstack([points, added.reshape(-1, 3)]),
            groups + row.cells(builder.section.closed(nodes)),
        )
        inlet, on_vanes = nodes[-1].ravel(), nodes[1:].ravel()

    def patch_of(faces: Labels) -> Labels:
        corners = points[faces]
        radii = np.linalg.norm(corners[:, :, :2], axis=2)
        is_outlet = np.all(
            np.isclose(corners[:, :, 2], outline.pipe_height)
            & (radii < outline.finder_radius * 1.001),
            axis=1,
        )
        is_vane = np.isin(faces, on_vanes).all(axis=1) & (
            np.ptp(radii, axis=1) > 1e-6 * geometry.diameter
        )
        return np.select([np.isin(faces, inlet).all(axis=1), is_outlet, is_vane], [0, 1, 3], 2)

    def zones_of(centres: Array) -> dict[str, Labels]:
        depth, radius = -centres[:, 2], np.linalg.norm(centres[:, :2], axis=1)
        return {
            block.zone: np.flatnonzero(
                (radius < outline.finder_radius)
                & (block.corners[3][0] < depth)
                & (depth < block.corners[0][0])
            )
            for block in wedge.blocks
            if block.zone.startswith("plug")
        }

    mesh = assemble(points, groups, patch_of, zones_of)
    return mesh if copies == 1 else with_periodic_sides(mesh, 2 * math.pi / copies)
