"""The options of `ingest`, by their names there: checked, and sorted into a setting."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from harness.design.point import Design
from harness.ingestion.setting import Setting
from postproc.errors import InputError
from postproc.inference.placing import Hints
from postproc.readers.options import ReadOptions
from postproc.units import conversion

# Those that are quantities, and the kind of each.
MEASURED_OPTIONS = {
    "density": "density",
    "viscosity": "viscosity",
    "dust_density": "density",
    "diameter": "length",
    "outlet_diameter": "length",
    "vortex_finder_length": "length",
    "flow_rate": "flow rate",
    "depth": "length",
}


def check_options(options: Mapping[str, Any]) -> None:
    for kind in ("length", "velocity", "pressure"):
        unit = options[f"{kind}_unit"]
        try:
            if unit and (kind, unit.lower()) != ("pressure", "kinematic"):
                conversion(unit, kind)
        except ValueError as error:
            raise InputError(f"--{kind}-unit: {error}.") from None
    for name in MEASURED_OPTIONS:
        if (value := options[name]) is not None and not 0 < value < 1e6:
            raise InputError(
                f"--{name.replace('_', '-')}: {value:g} must be above zero and of a sensible size."
            )
    if options["time"] is not None and options["window"] is not None:
        raise InputError("Give --time or a window to average over, not both.")
    if options["axis"] is not None and not any(options["axis"]):
        raise InputError("--axis: the direction must not be zero.")


def setting_of(options: Mapping[str, Any], spec: Design | None) -> Setting:
    """Each field takes the option of its name."""
    inlet, outlet, bore = (options[n] for n in ("inlet_patch", "outlet_patch", "outlet_diameter"))
    known = {
        **options,
        "spec": spec,
        "inlet_patches": (inlet,) if inlet else (),
        "outlet_patches": (outlet,) if outlet else (),
        "finder_radius": bore and bore / 2,
        "finder_depth": options["vortex_finder_length"],
        "spare_finder": spec and (spec.geometry.outlet_radius, spec.geometry.vortex_finder_length),
    }

    def filled(kind: Any) -> Any:
        return kind(**{field.name: known[field.name] for field in fields(kind)})

    known |= {"reading": filled(ReadOptions), "hints": filled(Hints)}
    setting: Setting = filled(Setting)
    return setting
