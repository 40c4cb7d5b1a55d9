"""The shape of one cyclone tube. Lengths are in metres; depth runs down from the roof."""

import math
from dataclasses import astuple, dataclass, replace
from itertools import pairwise
from typing import Literal

Point = tuple[float, float]
InletKind = Literal["slot", "round", "scroll"]
ROOF_GAP = 0.03  # body diameters between the roof and a round inlet, where a weld needs room


@dataclass(frozen=True)
class Vanes:
    """Guide vanes between the vortex finder and the barrel.

    `angle` is the exit angle in radians from the plane normal to the axis. `overlap` is how far
    round a vane reaches, in pitches. `square` edges are normal to the chord, and `level` ones to
    the axis.
    """

    count: int
    angle: float
    thickness: float
    shape: Literal["straight", "curved", "twisted"] = "straight"
    open_area: float | None = None
    overlap: float = 1.25
    # Not the spec's default: designs that were stored without this key had level edges.
    edges: Literal["square", "level"] = "level"


@dataclass(frozen=True)
class DustBin:
    diameter: float
    height: float


@dataclass(frozen=True)
class DipLeg:
    """A pipe under the cone, which ends in the bin or is sealed by the dust in it."""

    diameter: float
    length: float


@dataclass(frozen=True)
class Geometry:
    """`wall` holds (depth, radius) points from the roof to the dust outlet.

    `inlet_height` and `inlet_width` are those of one of the `inlets` evenly spaced ducts: both are
    the diameter of a round one, and with vanes they are None. A slot or a pipe lies inside the
    barrel's tangent. A scroll's duct lies outside it, and its outer wall spirals in to the barrel
    over `scroll_wrap` radians.

    With a `vortex_finder_lip_diameter`, the finder's bore runs straight from that at its lip to
    `outlet_diameter` at the roof, and its wall keeps its thickness.
    """

    wall: tuple[Point, ...]
    outlet_diameter: float
    vortex_finder_length: float
    vortex_finder_thickness: float
    inlet_height: float | None
    inlet_width: float | None
    vanes: Vanes | None = None
    dust_bin: DustBin | None = None
    roughness: float = 0.0
    inlet: InletKind = "slot"
    inlets: int = 1
    scroll_wrap: float | None = None
    vortex_finder_lip_diameter: float | None = None
    dip_leg: DipLeg | None = None

    @property
    def radius(self) -> float:
        return self.wall[0][1]

    @property
    def diameter(self) -> float:
        return 2 * self.radius

    @property
    def outlet_radius(self) -> float:
        return self.outlet_diameter / 2

    @property
    def outlet_area(self) -> float:
        return math.pi * self.outlet_radius**2

    @property
    def lip_radius(self) -> float:
        """Of the vortex finder's bore, at its lower end."""
        return (self.vortex_finder_lip_diameter or self.outlet_diameter) / 2

    @property
    def throat_radius(self) -> float:
        """Of the vortex finder's bore, where that is narrowest."""
        return min(self.lip_radius, self.outlet_radius)

    @property
    def throat_area(self) -> float:
        return math.pi * self.throat_radius**2

    @property
    def hub_radius(self) -> float:
        """The outside of the vortex finder, at the roof."""
        return self.outlet_radius + self.vortex_finder_thickness

    @property
    def annulus_area(self) -> float:
        return math.pi * (self.radius**2 - self.hub_radius**2)

    @property
    def total_height(self) -> float:
        return self.wall[-1][0]

    @property
    def dust_outlet_diameter(self) -> float:
        return 2 * self.wall[-1][1]

    @property
    def barrel_height(self) -> float:
        """The depth below which the wall stays inside the body diameter."""
        return max(depth for depth, radius in self.wall if radius >= self.radius * (1 - 1e-6))

    @property
    def vane_pitch(self) -> float:
        """The distance between neighbouring vanes at mid-span, normal to the flow."""
        assert self.vanes is not None
        circumference = math.pi * (self.radius + self.hub_radius)
        return math.sin(self.vanes.angle) * circumference / self.vanes.count

    @property
    def inlet_sides(self) -> Point:
        """Height and width of the one slot that has the width of a duct and the area of all.

        For vanes: of the passages laid side by side.
        """
        if self.vanes is None:
            assert self.inlet_height is not None and self.inlet_width is not None
            filled = math.pi / 4 if self.inlet == "round" else 1
            return self.inlets * filled * self.inlet_height, self.inlet_width
        span = self.radius - self.hub_radius
        if self.vanes.open_area is not None:
            return self.vanes.open_area / span, span
        return self.vanes.count * (self.vane_pitch - self.vanes.thickness), span

    @property
    def inlet_area(self) -> float:
        return math.prod(self.inlet_sides)

    @property
    def inlet_arm(self) -> float:
        """From the axis to the middle of the entering stream."""
        return self.radius + self.inlet_sides[1] / (2 if self.inlet == "scroll" else -2)

    @property
    def inlet_depth(self) -> float:
        """From the roof to the underside of the ducts; 0 with vanes."""
        gap = ROOF_GAP * self.diameter if self.inlet == "round" else 0.0
        return gap + (self.inlet_height or 0.0)

    @property
    def inlet_diameter(self) -> float | None:
        return self.inlet_width if self.inlet == "round" else None

    @property
    def inlet_description(self) -> str:
        """Such as "slot inlet" or "2 scroll inlets of 90 deg"."""
        if self.vanes:
            return f"{self.vanes.count} vanes"
        ducts = f"{self.inlets} {self.inlet} inlets" if self.inlets > 1 else f"{self.inlet} inlet"
        return ducts + (f" of {math.degrees(self.scroll_wrap):.4g} deg" if self.scroll_wrap else "")

    @property
    def wall_below_cone(self) -> list[Point]:
        """The corners of the dip leg and the bin, from the top."""
        leg, dust_bin, depth, points = self.dip_leg, self.dust_bin, self.total_height, []
        for part in (leg and (leg.diameter, leg.length), dust_bin and astuple(dust_bin)):
            if part:
                points += [(depth, part[0] / 2), (depth + part[1], part[0] / 2)]
                depth += part[1]
        return points

    def wall_radius(self, depth: float) -> float:
        for (top, upper), (bottom, lower) in pairwise(self.wall):
            if depth < bottom:
                return upper + (lower - upper) * max(depth - top, 0.0) / (bottom - top)
        return self.wall[-1][1]

    def wall_between(self, top: float, bottom: float) -> list[Point]:
        inner = [point for point in self.wall if top < point[0] < bottom]
        return [(top, self.wall_radius(top)), *inner, (bottom, self.wall_radius(bottom))]

    def depth_where_wall_meets(self, radius: float) -> float:
        """The first depth at which the wall narrows to `radius`, or else the total height."""
        for (top, upper), (bottom, lower) in pairwise(self.wall):
            if lower <= radius < upper:
                return top + (bottom - top) * (upper - radius) / (upper - lower)
        return self.total_height

    def volume_between(self, top: float, bottom: float) -> float:
        return sum(
            math.pi / 3 * (z2 - z1) * (r1**2 + r1 * r2 + r2**2)
            for (z1, r1), (z2, r2) in pairwise(self.wall_between(top, bottom))
        )

    @property
    def volume(self) -> float:
        return self.volume_between(0.0, self.total_height)

    def wall_area_above(self, depth: float) -> float:
        return sum(
            math.pi * (r1 + r2) * math.hypot(z2 - z1, r2 - r1)
            for (z1, r1), (z2, r2) in pairwise(self.wall_between(0.0, depth))
        )

    @property
    def wall_area(self) -> float:
        return self.wall_area_above(self.total_height)

    def scaled(self, factor: float) -> "Geometry":
        """The same shape at another size, with the same surface."""
        vanes, dust_bin, leg = self.vanes, self.dust_bin, self.dip_leg
        return Geometry(
            tuple((factor * depth, factor * radius) for depth, radius in self.wall),
            factor * self.outlet_diameter,
            factor * self.vortex_finder_length,
            factor * self.vortex_finder_thickness,
            self.inlet_height and factor * self.inlet_height,
            self.inlet_width and factor * self.inlet_width,
            vanes
            and replace(
                vanes,
                thickness=factor * vanes.thickness,
                open_area=vanes.open_area and factor**2 * vanes.open_area,
            ),
            dust_bin and DustBin(factor * dust_bin.diameter, factor * dust_bin.height),
            self.roughness,
            self.inlet,
            self.inlets,
            self.scroll_wrap,
            self.vortex_finder_lip_diameter and factor * self.vortex_finder_lip_diameter,
            leg and DipLeg(factor * leg.diameter, factor * leg.length),
        )
