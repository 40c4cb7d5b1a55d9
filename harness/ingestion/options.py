"""The options of `ingest`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from harness.options import Flag, flags_of
from postproc.errors import InputError

if TYPE_CHECKING:
    from harness.design.point import Design
    from harness.files import Location
    from harness.results.result import CaseResult
    from harness.spec.loading import Source

_LISTS = {
    "window": ("time", 2, '("1 s", "2 s")'),
    "axis": ("length", 3, '(0, 0, 1), or "z"'),
    "origin": ("length", 3, '(0, 0, "20 mm")'),
}
_AXES = {
    sign + name: tuple(float(f"{sign}1") if name == other else 0.0 for other in "xyz")
    for sign in ("", "-")
    for name in "xyz"
}


@dataclass(frozen=True, kw_only=True)
class IngestOptions:
    """A quantity is text with a unit, or a number in SI.

    Each reaches, in SI, the field of its own name in `ReadOptions`, `Hints` or `Setting`.
    """

    spec: Annotated[
        "Source | Design | None",
        Flag("Gives what the files lack: gas, dust, inlet area.", "FILE", typed_as=Path | None),
    ] = None
    length_unit: Annotated[str | None, Flag("Of files that name none; m unless given.", "UNIT")] = (
        None
    )
    velocity_unit: Annotated[
        str | None, Flag("Of files that name none; m/s unless given.", "UNIT")
    ] = None
    pressure_unit: Annotated[
        str | None, Flag("Of files that name none: kinematic, Pa, kPa...", "UNIT")
    ] = None
    density: Annotated[
        float | str | None, Flag("Of the gas", example="1.2 kg/m^3", kind="density")
    ] = None
    viscosity: Annotated[
        float | str | None, Flag("Of the gas", example="1.8e-5 Pa s", kind="viscosity")
    ] = None
    dust_density: Annotated[
        float | str | None,
        Flag("Turns particle tracking on", example="2700 kg/m^3", kind="density"),
    ] = None
    time: Annotated[
        float | str | None, Flag("Read this time, not the latest.", "T", typed_as=float | None)
    ] = None
    velocity_field: Annotated[str | None, Flag("The gas's velocity.", "NAME")] = None
    pressure_field: Annotated[str | None, Flag("The static pressure.", "NAME")] = None
    diameter: Annotated[
        float | str | None,
        Flag("Of the body: scales profiles, checks a mesh", example="290 mm", kind="length"),
    ] = None
    outlet_diameter: Annotated[
        float | str | None, Flag("Inside the vortex finder", example="145 mm", kind="length")
    ] = None
    vortex_finder_length: Annotated[
        float | str | None, Flag("From the roof", example="145 mm", kind="length")
    ] = None
    inlet_patch: Annotated[str | None, Flag("The inlet.", "NAME")] = None
    outlet_patch: Annotated[str | None, Flag("The gas outlet.", "NAME")] = None
    flow_rate: Annotated[
        float | str | None,
        Flag("Through the whole cyclone", example="0.135 m^3/s", kind="flow rate"),
    ] = None
    region: Annotated[str | None, Flag("The cyclone's, among several.", "NAME")] = None
    depth: Annotated[
        float | str | None, Flag("Of a traverse, below the roof", example="220 mm", kind="length")
    ] = None
    compare: Annotated[
        "Location | CaseResult | Sequence[CaseResult] | None",
        Flag(
            "Lay the profiles over the solved case in this output folder.",
            "DIR",
            typed_as=Path | None,
        ),
    ] = None
    compare_case: Annotated[str | None, Flag("That case, among several.", "NAME")] = None
    # The command line has these in other forms.
    window: Sequence[float | str] | None = None
    axis: Sequence[float] | str | None = None
    origin: Sequence[float | str] | None = None

    def __post_init__(self) -> None:
        self._settle()
        self._check_units()
        for name, flag in flags_of(self).items():
            if flag.kind and (value := getattr(self, name)) is not None and not 0 < value < 1e6:
                raise InputError(
                    f"--{name.replace('_', '-')}: {value:g} must be above zero and of a sensible size."
                )
        if self.time is not None and self.window is not None:
            raise InputError("Give --time or a window to average over, not both.")
        if self.axis is not None and not any(self.axis):
            raise InputError("--axis: the direction must not be zero.")

    def _settle(self) -> None:
        from harness.spec.arguments import in_si, settle_quantities

        settle_quantities(self)
        for name, flag in flags_of(self).items():
            if flag.metavar in ("NAME", "UNIT") and not isinstance(getattr(self, name), str | None):
                raise InputError(f"{name} must be text, not {getattr(self, name)!r}.")
        if self.time is not None:
            object.__setattr__(self, "time", in_si(self.time, "time", "time"))
        if isinstance(self.axis, str):
            object.__setattr__(self, "axis", _AXES.get(self.axis.lower().lstrip("+"), self.axis))
        for name, (kind, count, example) in _LISTS.items():
            if (given := getattr(self, name)) is None:
                continue
            is_list = hasattr(given, "__len__") and not isinstance(given, str)
            values = tuple(in_si(part, kind, name) for part in given) if is_list else ()
            if len(values) != count or any(map(math.isnan, values)):
                raise InputError(f"{name} = {given!r}: expected {count} values, such as {example}.")
            object.__setattr__(self, name, values)

    def _check_units(self) -> None:
        from postproc.units import conversion

        units = {
            "length": self.length_unit,
            "velocity": self.velocity_unit,
            "pressure": self.pressure_unit,
        }
        for kind, unit in units.items():
            try:
                if unit and (kind, unit.lower()) != ("pressure", "kinematic"):
                    conversion(unit, kind)
            except ValueError as error:
                raise InputError(f"--{kind}-unit: {error}.") from None
