"""Which of the options given can have no effect on a source, and why."""

from harness.ingestion.setting import Setting
from postproc.field import FlowField
from postproc.readers.samples import Samples
from postproc.readers.sources import Source
from postproc.readers.traverses import Traverses

_TIMES = ("--time", "--average-from and --average-to")
_PRESSURE = ("--pressure-unit", "--pressure-field")
_PATCHES = ("--inlet-patch", "--outlet-patch")
_PLACE = ("--axis", "--origin")
_GAS = ("--density", "--viscosity")
Reasons = dict[str, str]


def _given(setting: Setting) -> set[str]:
    reading, hints = setting.reading, setting.hints
    values: dict[str, object] = {
        "--length-unit": reading.length_unit,
        "--velocity-unit": reading.velocity_unit,
        "--velocity-field": reading.velocity_field,
        "--region": reading.region,
        "--dust-density": setting.dust_density,
        "--diameter": setting.diameter,
        "--depth": setting.depth,
        "--outlet-diameter": hints.finder_radius,
        "--vortex-finder-length": hints.finder_depth,
        "--flow-rate": hints.flow_rate,
    }
    for options, given in (
        (_TIMES, (reading.time, reading.window)),
        (_PRESSURE, (reading.pressure_unit, reading.pressure_field)),
        (_PATCHES, (hints.inlet_patch, hints.outlet_patch)),
        (_PLACE, (hints.axis, hints.origin)),
        (_GAS, (setting.density, setting.viscosity)),
    ):
        values |= dict(zip(options, list[object](given), strict=True))
    return {option for option, value in values.items() if value is not None}


def _because(reason: str, *options: str, when: object = True) -> Reasons:
    return dict.fromkeys(options if when else (), reason)


def _of_field(field: FlowField) -> Reasons:
    return (
        _because("it is a whole field, not a traverse", "--depth")
        | _because("it gives no pressure", *_PRESSURE, when=field.pressure is None)
        | _because("it has no patches", *_PATCHES, when=field.boundary is None)
    )


def _of_lines(setting: Setting) -> Reasons:
    whole = ("--dust-density", "--outlet-diameter", "--vortex-finder-length", *_PATCHES, *_PRESSURE)
    return _because("it holds no whole field", *whole) | _because(
        "it holds no whole field, and there is no --spec",
        *_GAS,
        "--flow-rate",
        when=not setting.spec,
    )


def _of_traverses(source: Traverses, setting: Setting) -> Reasons:
    reasons = _of_lines(setting) | _because(
        "it has positions along a line, not coordinates", *_PLACE
    )
    if {source.radius_in, source.depth_in} & {"rx", "dx"}:
        del reasons["--outlet-diameter"]
    has_lengths = not source.depth_in and any(line.depth for line in source.lines)
    return (
        reasons
        | _because(
            "its lengths are relative", "--length-unit", when=source.radius_in and not has_lengths
        )
        | _because("its speeds are relative", "--velocity-unit", when=source.speed_in)
        | _because("it has one velocity", "--velocity-field", when="fields" not in source.source)
    )


def _of_samples(samples: Samples, setting: Setting) -> Reasons:
    reasons = _of_lines(setting)
    if samples.pressure_drop:
        is_kinematic = (samples.pressure_unit or "").lower() == "kinematic"
        effective = [*_PATCHES, *_PRESSURE]
        if is_kinematic:
            effective.append("--density")
        if is_kinematic and "kinematic_viscosity" in samples.source:
            effective.append("--viscosity")
        for option in effective:
            reasons.pop(option, None)
    of_lines = (
        "--length-unit",
        "--velocity-unit",
        "--velocity-field",
        "--diameter",
        "--depth",
        *_PLACE,
    )
    return reasons | _because("it holds no velocities", *of_lines, when=not samples.lines)


def idle_options(source: Source, setting: Setting, *, is_whole: bool) -> Reasons:
    """`is_whole` tells a field that spans the cyclone from one along lines or across the axis."""
    if isinstance(source, Samples):
        reasons, lines = _of_samples(source, setting), source.lines
    else:
        lines = [source] if isinstance(source, FlowField) else []
        reasons = _because("it has no times", *_TIMES, when=source.source.get("time") is None)
        if isinstance(source, Traverses):
            reasons |= _of_traverses(source, setting)
        else:
            reasons |= _of_field(source) if is_whole else _of_lines(setting)
    if lines and not any(line.source.get("has_coordinates", True) for line in lines):
        reasons["--origin"] = "it has positions along a line, not coordinates"
    reasons |= _because("it has no regions", "--region", when="region" not in source.source)
    return {option: reasons[option] for option in sorted(_given(setting) & set(reasons))}
