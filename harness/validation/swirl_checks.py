"""Two published fits to measured swirl. They check the CFD's vortex, and no fit of ours sees them."""

from collections.abc import Iterator

from harness.calibration.observations import Observation
from harness.models.alexander import alexander_exponent
from harness.models.iozia_leith import peak_swirl
from harness.spec.loading import load_with_overrides

PEAK = "peak_tangential_velocity_m_s"
SOURCES = {
    PEAK: "Iozia and Leith's fit to their anemometer readings",
    "vortex_exponent": "Alexander's fit to his measurements",
}
_RIG = {
    "cyclone": {"family": "stairmand-he", "diameter": "0.25 m"},
    "flow": {"rate": "0.094 m^3/s"},
    "dust": {"density": "876 kg/m^3"},
}
# Stairmand's shape and nine changes to it, over D, that span the range of Iozia and Leith's fit.
_VARIANTS: dict[str, dict[str, float]] = {
    "Stairmand": {},
    "outlet 0.3 D": {"outlet_diameter": 0.3},
    "outlet 0.4 D": {"outlet_diameter": 0.4},
    "outlet 0.6 D": {"outlet_diameter": 0.6},
    "outlet 0.7 D": {"outlet_diameter": 0.7},
    "low inlet": {"inlet_height": 0.25},
    "narrow inlet": {"inlet_width": 0.1},
    "tall inlet": {"inlet_height": 0.75, "vortex_finder_length": 0.75},
    "height 3 D": {"total_height": 3.0},
    "height 5 D": {"total_height": 5.0},
}


def swirl_checks() -> Iterator[Observation]:
    """Each shape, with what the two fits give for it."""
    for name, ratios in _VARIANTS.items():
        changes = {f"cyclone.{key}": f"{ratio} D" for key, ratio in ratios.items()}
        design = load_with_overrides(_RIG, {"name": f"swirl, {name}"} | changes)
        shape, diameter = design.geometry, design.geometry.diameter
        values = {
            PEAK: peak_swirl(
                design.inlet_velocity,
                shape.inlet_area / diameter**2,
                shape.outlet_diameter / diameter,
                shape.total_height / diameter,
            ),
            "vortex_exponent": alexander_exponent(diameter, design.gas.temperature),
        }
        yield Observation(design.name, design, "measured", None, values)
