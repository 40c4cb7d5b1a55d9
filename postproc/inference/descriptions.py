"""What was inferred, as values to store and as words for the user."""

from typing import Any

import numpy as np

from postproc.inference.openings import Inlet
from postproc.inference.shape import Shape
from postproc.warning_codes.shape import UNDERFLOW


def _ducts(inlet: Inlet) -> dict[str, Any]:
    mouth, duct = inlet.mouths[0], inlet.ducts[0]
    return {
        "inlet_count": inlet.count,
        "inlet_section": duct.section,
        "inlet_is_scroll": mouth.is_scroll,
        "scroll_wrap_deg": mouth.wrap and round(float(np.degrees(mouth.wrap)), 0),
        "inlet_slope_deg": round(float(np.degrees(mouth.slope)), 1) + 0.0,
        "inlet_arm_m": mouth.arm,
        "inlet_top_depth_m": mouth.top,
        "inlet_height_m": duct.height,
        "inlet_width_m": duct.width,
        "inlet_area_m2": inlet.area,
        "inlet_velocity_m_s": inlet.speed,
    }


def described(shape: Shape, inlet: Inlet | None) -> dict[str, Any]:
    """The inlet's area and speed are those of all the ducts, and the rest is of the largest."""
    frame, outline = shape.frame, shape.outline
    return {
        "axis": list(frame.axis),
        "roof_centre_m": list(frame.origin),
        "rotation": "anticlockwise from above" if frame.sense > 0 else "clockwise from above",
        "diameter_m": outline.diameter,
        "outlet_diameter_m": 2 * outline.finder_radius if shape.has_finder else None,
        **({"vortex_finder_lip_diameter_m": 2 * lip} if (lip := outline.finder_lip_radius) else {}),
        "vortex_finder_length_m": outline.finder_depth if shape.has_finder else None,
        "straight_pipe_height_m": outline.pipe_height if shape.has_finder else None,
        "total_height_m": outline.cone_depth,
        "dust_outlet_diameter_m": 2 * float(outline.wall_radius(outline.cone_depth)),
        "inlet": inlet.kind if inlet else None,
        **(_ducts(inlet) if inlet and inlet.ducts else {}),
        "flow_rate_m3_s": inlet.state.flow_rate if inlet else None,
        "underflow_share": inlet.state.underflow / inlet.state.flow_rate if inlet else None,
    }


def underflow_notes(inferred: dict[str, Any]) -> list[str]:
    if abs(share := inferred["underflow_share"] or 0.0) <= 0.005:
        return []
    return [
        UNDERFLOW(
            f"{abs(share):.1%} of the flow {'leaves' if share > 0 else 'enters'} through the dust outlet. The tracker and the models take that as closed."
        )
    ]
