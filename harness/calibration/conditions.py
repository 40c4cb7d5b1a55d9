"""The gas, flow and dust that go with an answer, so that the user can check how they were read."""

from typing import Any

from harness.design.point import Design
from harness.spec.echo import conditions_as_read


def conditions_of(design: Design, *, in_words: bool) -> dict[str, Any]:
    """Actual values in SI, for all tubes together. The words cost as much as a prediction."""
    gas, dust, rate = design.gas, design.dust, design.flow_rate * design.tubes
    concentration = dust.concentration if dust else None
    return {
        "flow_rate_m3_s": rate,
        "mass_flow_kg_s": rate * gas.density,
        "temperature_k": gas.temperature,
        "pressure_pa": gas.pressure,
        "gas_density_kg_m3": gas.density,
        "viscosity_pa_s": gas.viscosity,
        "dust_concentration_kg_m3": concentration,
        "dust_loading_kg_kg": concentration and design.loading,
        "as_read": conditions_as_read(design) if in_words else None,
    }
