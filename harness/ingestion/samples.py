"""Measures what a solver sampled as it ran: lines, probes and pressure monitors."""

from harness.ingestion.gas import choose_gas
from harness.ingestion.monitors import judge
from harness.ingestion.setting import Setting
from harness.ingestion.traverses import measure_lines, spec_design
from harness.results.analysis import result_of
from harness.results.result import CaseResult
from postproc.errors import NotMeasurable
from postproc.field import Array
from postproc.inference.lines import partial_traverses
from postproc.measurements import Measurements
from postproc.readers.samples import Samples
from postproc.readers.traverses import Traverses
from postproc.units import conversion
from postproc.warning_codes.ingestion import LINE_LEFT_OUT, MONITOR_PLANES
from postproc.warning_codes.measuring import NOT_MEASURED, PRESSURE_RISES


def _vortex(samples: Samples, setting: Setting) -> Measurements:
    lines, notes, hints = [], list[str](), setting.hints
    for field in samples.lines:
        notes += field.warnings
        try:
            origin = hints.origin if field.source.get("has_coordinates", True) else None
            if not (found := partial_traverses(field, hints.axis, origin)):
                raise NotMeasurable(
                    "the probes lie neither on lines nor in one plane across the axis"
                )
            lines += found
        except NotMeasurable as reason:
            notes.append(
                LINE_LEFT_OUT(
                    f"The samples of {field.source.get('function', 'U')} were left out: {reason}."
                )
            )
    try:
        if not lines:
            raise NotMeasurable("no velocity was sampled along a radius")
        measured = measure_lines(Traverses(lines), setting, are_radii=hints.origin is not None)
    except NotMeasurable as reason:
        if samples.pressure_drop is None:
            raise NotMeasurable(
                " ".join([f"{reason}.", *dict.fromkeys(notes)]).rstrip(".")
            ) from None
        measured = Measurements(warnings=[NOT_MEASURED(f"No vortex exponent: {reason}.")])
    measured.warnings += dict.fromkeys(notes)
    return measured


def _add_drop(found: Measurements, samples: Samples, setting: Setting) -> dict[str, Array]:
    series, unit = samples.pressure_drop, samples.pressure_unit
    if series is None:
        raise NotMeasurable("there are no surface averages of p named for the inlet and the outlet")
    if unit is None:
        raise NotMeasurable(
            "the tables do not say whether p is kinematic; give --pressure-unit kinematic or Pa"
        )
    if unit.lower() == "kinematic":
        chosen = choose_gas(samples.source.get("stated_gas", {}), setting)
        found.warnings += chosen.warnings
        if "density" not in chosen.origins:
            raise NotMeasurable("the pressure is kinematic, and the density is not known")
        drop = series.drop * chosen.gas.density
    else:
        drop = series.drop * conversion(unit, "pressure")[0]
    found.values["pressure_drop_pa"] = judge(found, series.time, drop, setting.reading)
    if found.values["pressure_drop_pa"] <= 0:
        found.warnings.append(
            PRESSURE_RISES("Implausible: the pressure does not fall from inlet to outlet.")
        )
    found.warnings.append(
        MONITOR_PLANES(
            f"The pressure drop is that of {series.field} from {' and '.join(series.inlets)} to {series.outlet}, the monitors' own surfaces, "
            "which may not be the standard planes."
        )
    )
    return {"time": series.time, "pressure_drop": drop}


def measure_samples(name: str, samples: Samples, setting: Setting) -> CaseResult:
    found, history = _vortex(samples, setting), {}
    with found.attempt("pressure drop"):
        history = _add_drop(found, samples, setting)
    design, notes = spec_design(name, setting, samples.source.get("stated_gas", {}))
    found.warnings = list(dict.fromkeys([*found.warnings, *notes]))
    found.warnings.append(NOT_MEASURED("No cut size: that needs the whole flow field."))
    result = result_of(name, "ingested", found, design)
    result.history = history
    result.provenance = {
        "samples": {
            f"set {number}": {key: line.source.get(key) for key in ("function", "time", "fields")}
            for number, line in enumerate(samples.lines, 1)
        }
    }
    return result
