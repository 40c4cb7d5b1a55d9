"""Muschelknautz's method, the one model with dust loading and wall roughness.

Sources: Hoffmann and Stein, Gas Cyclones and Swirl Tubes, ch. 6; for the inlets, the loading limit
and the grade curve, the VDI method as Dyssol's manual gives it. SI throughout.
"""

import math
from typing import NamedTuple

import numpy as np

from harness.design.dust import CutCurve, median_and_spread, percentile, share_below
from harness.design.gas import GRAVITY
from harness.design.point import Design
from harness.models import muschelknautz_inlet as inlet
from harness.models.base import (
    CUT_POINT_CORRECTION,
    LIGHT_CONCENTRATION,
    Constant,
    Constants,
    Estimate,
    Formula,
    Model,
    ModelOutput,
    dust_of,
    factor,
)
from harness.models.curves import cosine
from postproc.field import Array

SMOOTHEST = 6e-4
GRADE_WIDTH = 3.0
# In the friction term only, where it enters under a square root.
ASSUMED_EFFICIENCY = 0.9
ASSUMED_BULK_SHARE = 0.5
SECONDARY_LIMIT = 6.0  # the secondary stream's loading limit, over the main one's
SWEEPING_POWER = 0.18


def gas_friction(reynolds: float, relative_roughness: float) -> float:
    """f = 0.323 Re^-0.623 + log10((1.6/k)^2.38)^-2/(1 + 2.25e5/(Re^2 k^0.213))

    k = ks/R - 0.000599, with ks/R no less than 6e-4. For conical cyclones.

    >>> round(gas_friction(1e4, 0.0), 4)
    0.0054
    """
    k = max(relative_roughness, SMOOTHEST) - 0.000599
    rough = (2.38 * math.log10(1.6 / k)) ** -2 / (1 + 2.25e5 / (reynolds**2 * k**0.213))
    return 0.323 * reynolds**-0.623 + rough


def loading_limit(loading: float, wall_cut_size: float, median: float) -> float:
    """0.025 (d*/d_median)(10 c0)^k: the loading that the gas can carry past the first turn.

    >>> round(loading_limit(0.1, 2e-6, 20e-6), 4)
    0.0025
    """
    if loading >= 0.1:
        power = 0.15
    elif loading >= 0.015:
        power = 0.15 + 0.66 * math.exp(
            -((0.085 / (0.1 - loading)) ** 0.1) * (loading / 0.015) ** 0.6
        )
    else:
        power = 0.15 + 0.66 * math.exp(-((max(loading - 2.2e-5, 0.0) / (0.015 - 2.2e-5)) ** 0.6))
    return 0.025 * wall_cut_size / median * (10 * loading) ** power


def wall_friction(design: Design) -> float:
    """The gas's own friction factor, and that of the dust's strands."""
    geometry, gas, dust = design.geometry, design.gas, design.dust
    radius, core = geometry.radius, geometry.outlet_radius
    middle = math.sqrt(core * radius)
    downward = 0.9 * design.flow_rate / (math.pi * (radius**2 - middle**2))
    reynolds = (
        geometry.inlet_arm * middle * downward / (geometry.total_height * gas.kinematic_viscosity)
    )
    friction = gas_friction(reynolds, geometry.roughness / radius)
    if dust and dust.concentration:
        froude = design.outlet_velocity / math.sqrt(2 * core * GRAVITY)
        strand = 0.4 * (dust.bulk_density or ASSUMED_BULK_SHARE * dust.density)
        friction += (
            0.25
            * (radius / core) ** -0.625
            * math.sqrt(ASSUMED_EFFICIENCY * dust.concentration * froude / strand)
        )
    return friction


class _Vortex:
    def __init__(self, design: Design, friction: float | None = None) -> None:
        shape = design.geometry
        self.design, self.friction = design, friction or wall_friction(design)
        self.alpha = inlet.stream_constriction(design)
        self.wall_swirl = inlet.wall_swirl(design, self.alpha, self.friction)
        self.scroll_area, opened = inlet.scroll_areas(shape)
        roof = math.pi * (shape.radius**2 - shape.outlet_radius**2)
        finder = math.pi * shape.outlet_diameter * shape.vortex_finder_length
        self.rubbed_area = roof + shape.wall_area + finder - opened
        self.core_swirl = self.swirl_at(shape.outlet_radius, self.rubbed_area)

    def swirl_at(self, radius: float, area: float, flow_share: float = 1.0) -> float:
        """v = v_w (R/r)/(1 + f A v_w sqrt(R/r)/(2Q)), after rubbing on this area."""
        ratio = self.design.geometry.radius / radius
        drag = self.friction * area * self.wall_swirl * math.sqrt(ratio)
        return self.wall_swirl * ratio / (1 + drag / (2 * flow_share * self.design.flow_rate))

    def friction_loss(self, area: float, other_swirl: float) -> float:
        """f A rho (v_w v)^1.5/(1.8 Q), between the wall's swirl and another."""
        rubbing = self.friction * area * (self.wall_swirl * other_swirl) ** 1.5
        return self.design.gas.density * rubbing / (1.8 * self.design.flow_rate)

    @property
    def details(self) -> dict[str, float]:
        return {
            "alpha": self.alpha,
            "wall_swirl_m_s": self.wall_swirl,
            "core_swirl_m_s": self.core_swirl,
            "friction_factor": self.friction,
        }


# A prediction asks for one design's vortex up to four times, a batch of designs apart.
_RECENT: dict[int, _Vortex] = {}
_MOST_RECENT = 256


def _vortex(design: Design, friction: float | None = None) -> _Vortex:
    """Each vortex holds its design, so no other can take that one's id while it is kept."""
    if friction:
        return _Vortex(design, friction)
    if (vortex := _RECENT.get(id(design))) is None:
        if len(_RECENT) >= _MOST_RECENT:
            _RECENT.clear()
        vortex = _RECENT[id(design)] = _Vortex(design)
    return vortex


def _pressure_drop(design: Design, constants: Constants) -> Estimate:
    """dP = f A_R rho (v_w v_cs)^1.5/(1.8 Q) + (2 + u^2 + 3 u^(4/3)) rho v_x^2/2, u = v_cs/v_x

    Unconfirmed: a scroll adds a loss of the first term's form, on its own walls.
    """
    vortex = _vortex(design, constants.get("wall_friction"))
    ratio = vortex.core_swirl / design.outlet_velocity
    parts = {
        "body_pa": vortex.friction_loss(vortex.rubbed_area, vortex.core_swirl),
        "vortex_finder_pa": (2 + ratio**2 + 3 * ratio ** (4 / 3)) * design.outlet_velocity_pressure,
    }
    if vortex.scroll_area:
        parts["scroll_pa"] = vortex.friction_loss(vortex.scroll_area, design.inlet_velocity)
    return Estimate(
        constants["drop_correction"] * sum(parts.values()), details=vortex.details | parts
    )


class Fallout(NamedTuple):
    """What the gas drops at the inlet: all that is coarser than `size`, and `swept` of the rest.

    `share` is the two together, of the dust's mass.
    """

    share: float = 0.0
    size: float = math.inf
    swept: float = 0.0


def swept_share(concentration: float) -> float:
    """1 - (c_light/c)^0.18: the share of the fines that the strands of a heavy dust take with them.

    Unconfirmed: Smolik's rule for what escapes at two loadings, which no source at hand prints.

    >>> swept_share(0.005), round(swept_share(1.0), 2)
    (0.0, 0.56)
    """
    return 1 - (LIGHT_CONCENTRATION / max(concentration, LIGHT_CONCENTRATION)) ** SWEEPING_POWER


def _fallout(vortex: _Vortex, limits: float = 1.0) -> Fallout:
    """The gas keeps the fine end of the dust, up to `limits` times the loading limit.

    It keeps more where more than that is too fine to reach the wall in the first turns.
    """
    design, shape, dust = vortex.design, vortex.design.geometry, dust_of(vortex.design)
    if not dust.concentration or dust.distribution is None:
        return Fallout()
    height, width = shape.inlet_sides
    height = shape.inlet_height or height  # the first turn rubs a band as tall as one duct
    half_cone = (shape.barrel_height + shape.total_height) / 2
    entry, cone = shape.radius - vortex.alpha * width / 2, shape.wall_radius(half_cone)
    settling = shape.wall_area_above(half_cone)
    swirls = vortex.swirl_at(entry, math.pi * shape.radius * height, 0.9) * vortex.swirl_at(
        cone, settling, 0.9
    )
    stokes_time = 0.45 * design.flow_rate / settling * math.sqrt(entry * cone) / swirls
    size = math.sqrt(
        18 * design.gas.viscosity * stokes_time / dust.stokes_excess(design.gas.density)
    )
    limit = loading_limit(design.loading, size, median_and_spread(dust.distribution)[0])
    carried = limits * limit / design.loading
    if carried >= 1:
        return Fallout()
    size = max(size, percentile(dust.distribution, carried))
    swept = min(swept_share(dust.concentration), 1 - carried)
    return Fallout(1 - (1 - swept) * share_below(dust.distribution, size), size, swept)


def loading_fallout(design: Design) -> Fallout:
    return _fallout(_vortex(design)) if design.loading else Fallout()


def swept_out(design: Design) -> float:
    """The part of the fall-out that a tracked or measured curve lacks. It has the coarse end already."""
    is_heavy = ((design.dust and design.dust.concentration) or 0.0) > LIGHT_CONCENTRATION
    return loading_fallout(design).swept if is_heavy else 0.0


def secondary_share(exponent: float) -> float:
    """0.0497 + 0.0684 n + 0.0949 n^2: the flow that runs along the roof and down the vortex finder.

    >>> round(secondary_share(0.5), 3)
    0.108
    """
    return 0.0497 + 0.0684 * exponent + 0.0949 * exponent**2


def _grade(d50: float, streams: list[tuple[float, float, Fallout]]) -> CutCurve:
    """Of two streams side by side, each with its share of the flow, its cut size and its fall-out."""
    shape = cosine(d50, GRADE_WIDTH)
    parts = [
        (share * (1 - fallout.swept), math.log(cut / d50), math.log(fallout.size / d50))
        for share, cut, fallout in streams
    ]
    carried = sum(share for share, _, _ in parts)

    def passing(x: Array) -> Array:
        first, second = (
            share
            / carried
            * shape.passing(np.minimum(x - cut, shape.reach))
            * (top == math.inf or x <= top)
            for share, cut, top in parts
        )
        return first + second

    onset = min(min(cut - shape.reach, top) for _, cut, top in parts)
    reach = shape.reach + max(cut for _, cut, _ in parts)
    return CutCurve(d50, passing, reach, onset, max(1 - carried, 0.0))


def _cut_size(design: Design, constants: Constants) -> Estimate:
    """d50 = sqrt(18 mu 0.9 Q/(2 pi (rho_p - rho) v_cs^2 (H - S))), of the inner vortex.

    The secondary stream's has its own flow, 2/3 of v_cs and the height S.
    """
    vortex = _vortex(design, constants.get("wall_friction"))
    geometry, gas = design.geometry, design.gas
    length = geometry.total_height - geometry.vortex_finder_length
    stokes_time = 0.9 * design.flow_rate / (2 * math.pi * vortex.core_swirl**2 * length)
    d50 = constants["cut_point_correction"] * math.sqrt(
        18 * gas.viscosity * stokes_time / dust_of(design).stokes_excess(gas.density)
    )
    exponent = math.log(vortex.core_swirl / vortex.wall_swirl) / math.log(
        geometry.radius / geometry.outlet_radius
    )
    # Friction can leave less swirl at the core than at the wall, where the parabola would rise again.
    share = secondary_share(max(exponent, 0.0))
    second = 1.5 * d50 * math.sqrt(share / 0.9 * length / geometry.vortex_finder_length)
    main, side = _fallout(vortex), _fallout(vortex, SECONDARY_LIMIT)
    details = {
        "loading_fallout": (1 - share) * main.share + share * side.share,
        "secondary_share": share,
        "secondary_d50_um": 1e6 * second,
    }
    grade = _grade(d50, [(1 - share, d50, main), (share, second, side)])
    return Estimate(d50, grade, vortex.details | details)


_PARTS: tuple[tuple[ModelOutput, Formula, Constant], ...] = (
    ("pressure_drop_pa", _pressure_drop, factor("drop_correction", 1.0)),
    ("d50_um", _cut_size, CUT_POINT_CORRECTION),
)

MODELS = tuple(
    Model(
        "muschelknautz",
        quantity,
        formula,
        (constant,),
        source="Hoffmann and Stein, ch. 6; VDI, as given in Dyssol's manual",
        vanes="VDI: swirl from the passage velocity and the angle, constricted by the vanes' shape",
        valid={"De/D": (0.25, 0.7), "dust concentration": (0.0, 20_000.0)},
        ducts=inlet.assumption,
        has_wall_friction=True,
        settings=("wall_friction",),
    )
    for quantity, formula, constant in _PARTS
)
