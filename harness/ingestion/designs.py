"""The design that an ingested field stands for: the spec's, or else the cyclone that its mesh shows."""

from dataclasses import replace

from harness.design.gas import Gas
from harness.design.geometry import Geometry
from harness.design.point import Design
from harness.ingestion.inlets import MOST_MISFIT, inlet_misfits, with_inlet
from harness.ingestion.setting import Setting
from harness.ingestion.underparts import underparts
from postproc.inference.survey import Survey
from postproc.warning_codes.cfd import FIRST_STAGE_ONLY
from postproc.warning_codes.ingestion import FLOW_DIFFERS, NOT_THE_SPECS_CYCLONE


def flow_rate_of(seen: Survey, setting: Setting) -> float | None:
    """Bare points show a duct's speed better than its area, which a spec knows."""
    inlet, spec = seen.inlet, setting.spec
    if inlet is None:
        return None
    is_estimate = not (seen.inferred["inlet_patches"] or setting.hints.flow_rate)
    if spec and is_estimate and inlet.area and inlet.speed:
        fits = abs(inlet.area / spec.geometry.inlet_area - 1) <= MOST_MISFIT
        return inlet.speed * spec.geometry.inlet_area if fits else inlet.state.flow_rate
    return inlet.state.flow_rate


def design_of(name: str, gas: Gas, seen: Survey, setting: Setting) -> Design | None:
    inlet, outline, flow_rate = seen.inlet, seen.meridian.outline, flow_rate_of(seen, setting)
    if spec := setting.spec:
        geometry = replace(
            spec.geometry,
            outlet_diameter=2 * (setting.hints.finder_radius or spec.geometry.outlet_radius),
            vortex_finder_length=setting.hints.finder_depth or spec.geometry.vortex_finder_length,
        )
        return replace(
            spec,
            name=name,
            geometry=geometry,
            gas=gas,
            dust=setting.dust,
            flow_rate=flow_rate or spec.flow_rate,
            next_stage=None,
        )
    if not (seen.has_finder and inlet and inlet.area and flow_rate):
        return None
    wall = [point for point in outline.wall if point[0] < outline.cone_depth]
    # Of a step under the cone, the inner end.
    wall.append((outline.cone_depth, float(outline.wall_radius(outline.cone_depth * (1 - 1e-12)))))
    dip_leg, dust_bin = underparts(outline, wall[-1][1])
    geometry = Geometry(
        tuple(wall),
        2 * outline.finder_radius,
        outline.finder_depth,
        outline.finder_outer_radius - outline.finder_radius,
        None,
        None,
        dust_bin=dust_bin,
        vortex_finder_lip_diameter=outline.finder_lip_radius and 2 * outline.finder_lip_radius,
        dip_leg=dip_leg,
    )
    return Design(name, with_inlet(geometry, inlet), gas, flow_rate, setting.dust)


def spec_warnings(seen: Survey, design: Design, spec: Design) -> list[str]:
    """The models are given the spec's shape, so it must be the one that was solved."""
    geometry, warnings = design.geometry, []
    misfits = [
        f"{what} is {found:.3g} {unit}, not {given:.3g}"
        for what, key, unit, given in (
            ("outlet diameter", "outlet_diameter_m", "m", geometry.outlet_diameter),
            (
                "vortex finder's length",
                "vortex_finder_length_m",
                "m",
                geometry.vortex_finder_length,
            ),
            ("height", "total_height_m", "m", geometry.total_height),
            ("inlet area", "inlet_area_m2", "m^2", geometry.inlet_area),
        )
        if (found := seen.inferred.get(key))
        and abs(found / given - 1) > MOST_MISFIT
        # Under meshed vanes there is no roof to measure lengths from.
        and not (geometry.vanes and key in ("vortex_finder_length_m", "total_height_m"))
    ]
    lip = seen.inferred.get("vortex_finder_lip_diameter_m")
    bore = lip or (geometry.vortex_finder_lip_diameter and seen.inferred.get("outlet_diameter_m"))
    if bore and abs(bore / (2 * geometry.lip_radius) - 1) > MOST_MISFIT:
        misfits.append(
            f"vortex finder tapers to {lip:.3g} m" if lip else "vortex finder does not taper"
        )
    if geometry.dip_leg and not geometry.vanes:
        floor, drawn = seen.meridian.outline.floor_depth, geometry.wall_below_cone[-1][0]
        if abs(floor / drawn - 1) > MOST_MISFIT:
            misfits.append(
                f"floor lies {floor:.3g} m below the roof, not {drawn:.3g} as under the spec's dip leg"
            )
    misfits += inlet_misfits(seen.inlet, geometry) if seen.inlet else []
    if seen.inlet and seen.meridian.outline.entry != design.entry:
        misfits.append(f"entry is {seen.meridian.outline.entry}, not {design.entry}")
    if misfits:
        warnings.append(
            NOT_THE_SPECS_CYCLONE(
                f"Doubtful: this is not the spec's cyclone: its {'; its '.join(misfits)}. The Euler number and the constants are on the spec's shape."
            )
        )
    if spec.next_stage:
        warnings.append(
            FIRST_STAGE_ONLY(
                "The spec has stages in series, and these data are taken as its first. For another, give a spec of that stage alone."
            )
        )
    if abs(design.flow_rate / spec.flow_rate - 1) > 0.03:
        warnings.append(
            FLOW_DIFFERS(
                f"The flow is {design.flow_rate:.4g} m^3/s, which was used, and not the spec's {spec.flow_rate:.4g}."
            )
        )
    return warnings
