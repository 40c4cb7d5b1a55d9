"""The conditions of a design as they were read, for the user to check."""

from harness.design.point import Design


def conditions_as_read(design: Design, *, us: bool = False) -> list[str]:
    """Short lines, in actual units."""
    gas = design.gas
    return [
        f"Gas: {gas.temperature - 273.15:.4g} degC, {gas.pressure / 1e3:.6g} kPa absolute, "
        f"{gas.density:.4g} kg/m3, {gas.viscosity:.3g} Pa s",
        f"Flow: {3600 * design.flow_rate * design.tubes:.6g} m3/h actual",
        f"Inlet: {design.geometry.inlet_description}",
    ]
