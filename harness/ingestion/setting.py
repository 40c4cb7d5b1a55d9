"""What the user knows of an ingested case besides its files."""

from dataclasses import dataclass, fields, replace
from typing import Any

from harness.design.dust import Dust
from harness.design.point import Design, TrackingSettings
from harness.ingestion.options import IngestOptions
from postproc.inference.placing import Hints
from postproc.readers.options import ReadOptions
from postproc.warning_codes.ingestion import IMPLAUSIBLE_SIZE

DIAMETER_RANGE = (0.002, 15.0)


@dataclass(frozen=True)
class Setting:
    """SI. `density`, `viscosity`, `dust_density` and `diameter` override the spec's.

    `depth` is that of a traverse below the roof.
    """

    reading: ReadOptions
    hints: Hints
    spec: Design | None = None
    density: float | None = None
    viscosity: float | None = None
    dust_density: float | None = None
    diameter: float | None = None
    depth: float | None = None

    @property
    def dust(self) -> Dust | None:
        dust = self.spec.dust if self.spec else None
        if self.dust_density:
            return replace(dust, density=self.dust_density) if dust else Dust(self.dust_density)
        return dust

    @property
    def tracking(self) -> TrackingSettings:
        return self.spec.tracking if self.spec else TrackingSettings()

    @property
    def expected_diameter(self) -> float | None:
        return self.diameter or (self.spec.geometry.diameter if self.spec else None)

    def size_warnings(self, diameter: float) -> list[str]:
        (least, most), expected = DIAMETER_RANGE, self.expected_diameter
        if expected and abs(diameter / expected - 1) > 0.08:
            return [
                IMPLAUSIBLE_SIZE(
                    f"Implausible size: the data are {diameter:.4g} m across, but {expected:.4g} m was given. Check --length-unit and the spec."
                )
            ]
        if not least <= diameter <= most:
            return [
                IMPLAUSIBLE_SIZE(
                    f"Implausible size: a cyclone {diameter:.4g} m across. If the file is not in metres, give --length-unit, such as mm."
                )
            ]
        return []


def setting_of(options: IngestOptions, spec: Design | None) -> Setting:
    """Each field takes the option of its name, except for those that are worked out here."""
    known = vars(options) | {
        "spec": spec,
        "inlet_patches": (options.inlet_patch,) if options.inlet_patch else (),
        "outlet_patches": (options.outlet_patch,) if options.outlet_patch else (),
        "finder_radius": options.outlet_diameter and float(options.outlet_diameter) / 2,
        "finder_depth": options.vortex_finder_length,
        "spare_finder": spec and (spec.geometry.outlet_radius, spec.geometry.vortex_finder_length),
    }

    def values_for(kind: type) -> dict[str, Any]:
        return {field.name: known[field.name] for field in fields(kind)}

    known["reading"] = ReadOptions(**values_for(ReadOptions))
    known["hints"] = Hints(**values_for(Hints))
    return Setting(**values_for(Setting))
