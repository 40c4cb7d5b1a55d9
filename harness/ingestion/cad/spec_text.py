"""A geometry as the text of a spec to edit."""

import json
import math
import textwrap
from collections.abc import Sequence

from harness.design.geometry import Geometry
from postproc.text import unmistakable

INLET_VELOCITY = "15 m/s"
_REST = f"""
[flow]
inlet_velocity = "{INLET_VELOCITY}"    # a surface does not show it: enter yours

# [dust]
# density = "2700 kg/m^3"
# mmd = "13 um"
# gsd = 2
"""


def dimensions(geometry: Geometry) -> dict[str, float]:
    """In metres, by the spec's keys."""
    is_round, dust_bin = geometry.inlet == "round", geometry.dust_bin
    lengths = {
        "diameter": geometry.diameter,
        "inlet_diameter": geometry.inlet_diameter,
        "inlet_height": None if is_round else geometry.inlet_height,
        "inlet_width": None if is_round else geometry.inlet_width,
        "outlet_diameter": geometry.outlet_diameter,
        "vortex_finder_length": geometry.vortex_finder_length,
        "vortex_finder_lip_diameter": geometry.vortex_finder_lip_diameter,
        "vortex_finder_thickness": geometry.vortex_finder_thickness,
        "barrel_height": geometry.barrel_height,
        "total_height": geometry.total_height,
        "dust_outlet_diameter": geometry.dust_outlet_diameter,
        "dip_leg.length": geometry.dip_leg and geometry.dip_leg.length,
        "dust_bin.diameter": dust_bin and dust_bin.diameter,
        "dust_bin.height": dust_bin and dust_bin.height,
        "vanes.thickness": geometry.vanes and geometry.vanes.thickness,
    }
    return {key: length for key, length in lengths.items() if length}


def spec_text(geometry: Geometry, source: str, warnings: Sequence[str]) -> str:
    """Lengths are multiples of the diameter, so that a wrong unit is mended in one line."""

    def share(length: float) -> str:
        return f'"{round(length / geometry.diameter, 4):.4f} D"'

    lengths = dimensions(geometry)
    millimetres = float(f"{1e3 * lengths.pop('diameter'):.4g}")
    keys = {"diameter": f'"{unmistakable(millimetres)} mm"'}
    if vanes := geometry.vanes:
        keys |= {"vanes.count": str(vanes.count)}
        keys |= {"vanes.angle": f'"{math.degrees(vanes.angle):.1f} deg"'}
    else:
        keys |= {"inlet": f'"{geometry.inlet}"', "inlets": str(geometry.inlets)}
    if geometry.scroll_wrap:
        keys["scroll_wrap"] = f'"{math.degrees(geometry.scroll_wrap):.0f} deg"'
    # A duct that ends where the cone starts must not be refused for a rounding.
    if 0 < (excess := geometry.inlet_depth - geometry.barrel_height) < 0.03 * geometry.diameter:
        lengths["barrel_height"] += excess + 1e-4 * geometry.diameter
    keys |= {key: share(length) for key, length in lengths.items()}
    is_plain = (
        len(geometry.wall) == 3 and geometry.wall[1][1] == geometry.radius > geometry.wall[2][1]
    )
    if not is_plain:
        for key in ("barrel_height", "total_height", "dust_outlet_diameter"):
            keys.pop(key, None)
        points = "".join(f"    [{share(z)}, {share(r)}],\n" for z, r in geometry.wall)
        keys["wall"] = f"[    # depth below the roof, and radius\n{points}]"
    notes = [f"Read from the surface {json.dumps(source)}.", *warnings]
    comments = [f"# {line}" for note in notes for line in textwrap.wrap(note, 96)]
    lines = [*comments, "", "[cyclone]", *(f"{key} = {value}" for key, value in keys.items())]
    return "\n".join(lines) + "\n" + _REST
