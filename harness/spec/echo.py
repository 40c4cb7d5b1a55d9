"""The conditions of a design as they were read, for the user to check."""

import textwrap
from dataclasses import dataclass

from harness.design.dust import median_and_spread
from harness.design.gas import ATMOSPHERE, STANDARD_AIR_DENSITY
from harness.design.mixture import dry_air
from harness.design.point import Design
from harness.spec.document import Document
from harness.spec.plant_units import Amount
from harness.spec.restating import typed_document
from harness.spec.schema import Spec
from postproc.units import from_si

_SHOWN = {  # in SI and in US units
    "temperature": ("degC", "degF"),
    "pressure": ("kPa", "psi"),
    "loss": ("Pa", "inH2O"),
    "velocity": ("m/s", "fpm"),
    "flow rate": ("m3/h", "cfm"),
    "mass flow": ("kg/h", "lb/h"),
    "density": ("kg/m3", "lb/ft3"),
    "concentration": ("g/m3", "gr/ft3"),
}
_KIND = {"concentration": "density", "loss": "pressure"}


def facts_as_read(design: Design, *, us: bool = False) -> dict[str, list[str]]:
    """By topic: actual values, what each came from, and what was assumed."""
    typed = typed_document(design) or {}
    echo = _Echo(design, typed, Spec.model_validate(typed) if typed else None, us)
    return {
        "Gas": echo.gas(),
        "Flow": echo.flow(),
        "Dust": echo.dust(),
        "Inlet": echo.inlet(),
        "Loss": echo.losses(),
    }


def conditions_as_read(design: Design, *, us: bool = False) -> list[str]:
    """The same as lines of at most 80 columns."""
    return [
        line
        for topic, facts in facts_as_read(design, us=us).items()
        for index, fact in enumerate(facts)
        for line in textwrap.wrap(
            fact,
            80,
            initial_indent=f"{topic}:".ljust(7) if index == 0 else " " * 7,
            subsequent_indent=" " * 7,
        )
    ]


@dataclass(frozen=True)
class _Echo:
    """`typed` is empty, and `spec` None, for a design with no spec behind it."""

    design: Design
    typed: Document
    spec: Spec | None
    us: bool

    def show(self, value: float, kind: str, digits: int = 4) -> str:
        unit = _SHOWN[kind][self.us]
        number = round(from_si(value, unit, _KIND.get(kind, kind)), 9)
        return f"{number:.{digits}g} {unit}" if abs(number) < 1000 else f"{number:.0f} {unit}"

    def gas(self) -> list[str]:
        gas, section = self.design.gas, self.spec and self.spec.gas
        given = self.typed.get("gas", {})

        def assumed(*keys: str) -> str:
            return " (assumed)" if section and not given.keys() & keys else ""

        facts = [
            f"{self.show(gas.temperature, 'temperature')}{assumed('temperature')}, "
            f"{self.show(gas.pressure, 'pressure', 6)} absolute"
            f"{assumed('pressure', 'ambient_pressure')}"
        ]
        if section and section.pressure and section.pressure.gauge:
            ambient = self.show(section.ambient_pressure or ATMOSPHERE, "pressure", 6)
            facts.append(
                f"from {given['pressure']} and an ambient of {ambient}{assumed('ambient_pressure')}"
            )
        facts.append(f"{self.show(gas.density, 'density')}, {gas.viscosity:.3g} Pa s")
        if source := self._source():
            facts[-1] += f", {source}"
        return facts

    def _source(self) -> str:
        gas, section = self.design.gas, self.spec and self.spec.gas
        name = "dry air"
        if gas.composition and (not section or section.composition):
            ranked = sorted(gas.composition, key=lambda part: -part[1])
            shares = ", ".join(f"{formula} {100 * share:.4g}" for formula, share in ranked)
            name = f"{shares} mol %"
        elif section and section.relative_humidity:
            name = f"air at {100 * section.relative_humidity:.4g} % relative humidity"
        if not section:
            air = dry_air(gas.temperature, gas.pressure)
            return f"of {name}" if gas.composition or air == (gas.density, gas.viscosity) else ""
        if section.density and section.viscosity:
            return "both as given" + (f", for {name}" if gas.composition else "")
        if section.density:
            return f"the density as given and the viscosity of {name}"
        return (
            f"the viscosity as given and the density of {name}"
            if section.viscosity
            else f"of {name}"
        )

    def _basis(self, text: str, amount: Amount) -> list[str]:
        if amount.basis == "actual":
            return []
        gas, section = self.design.gas, self.spec and self.spec.gas
        has_water = "H2O" in dict(gas.composition or ()) or (section and section.relative_humidity)
        basis = "dry gas" if amount.dry else "wet gas" if has_water else "the whole gas"
        if amount.reference:
            unit = "degF" if "cf" in text.lower() or "ft" in text.lower() else "degC"
            degrees = round(from_si(amount.reference, unit, "temperature"), 2) + 0.0
            basis += f" at {degrees:g} {unit} and 101.325 kPa"
        if amount.oxygen is not None:
            basis += f", corrected to {100 * amount.oxygen:g} % oxygen"
        return [
            f"from {text}: {basis}"
            + ("; no moisture was given" if amount.dry and not has_water else "")
        ]

    def flow(self) -> list[str]:
        design = self.design
        rate = design.flow_rate * design.tubes
        facts = [
            f"{self.show(rate, 'flow rate')} actual, "
            f"{self.show(rate * design.gas.density, 'mass flow')}"
            + (", through all tubes" if design.tubes > 1 else "")
        ]
        for key, text in self.typed.get("flow", {}).items():
            amount = self.spec and getattr(self.spec.flow, key)
            if isinstance(amount, Amount):
                facts += self._basis(text, amount)
                if key == "standard_rate" and amount.basis == "actual":
                    facts.append(
                        f"from the mass of {text} of air at {STANDARD_AIR_DENSITY:.2f} kg/m3"
                    )
        return facts

    def dust(self) -> list[str]:
        dust, section = self.design.dust, self.spec and self.spec.dust
        if dust is None:
            return []
        facts = [self.show(dust.density, "density")]
        if dust.distribution:
            median, spread = median_and_spread(dust.distribution)
            converted = " (physical)" if section and section.basis == "aerodynamic" else ""
            facts[0] += f", mass median {1e6 * median:.3g} um{converted}, GSD {spread:.3g}"
        if dust.shape_factor:
            source = (
                f", from a sphericity of {section.sphericity:g}"
                if section and section.sphericity
                else ""
            )
            facts.append(
                f"shape factor {dust.shape_factor:.3g}{source}; a size is that of a sphere of the same volume"
            )
        if dust.concentration is not None:
            actual = self.show(dust.concentration, "concentration")
            facts.append(f"{actual} actual, {self.design.loading:.3g} kg for each kg of gas")
        if section and section.concentration:
            facts += self._basis(self.typed["dust"]["concentration"], section.concentration)
        return facts

    def inlet(self) -> list[str]:
        geometry = self.design.geometry
        is_default = geometry.scroll_wrap and self.spec and not self.spec.cyclone.scroll_wrap
        return [geometry.inlet_description + (" (wrap assumed)" if is_default else "")]

    def losses(self) -> list[str]:
        facts, rate = [], self.design.flow_rate * self.design.tubes
        for loss in self.design.losses:
            if loss.coefficient is None:
                facts.append(f"{loss.name}: {self.show(loss.pressure or 0.0, 'loss')}")
            else:
                speed = (
                    self.show(rate / loss.area, "velocity", 3)
                    if loss.area
                    else "the cyclone's inlet"
                )
                facts.append(
                    f"{loss.name}: {loss.coefficient:g} times the velocity pressure at {speed}"
                )
        return facts
