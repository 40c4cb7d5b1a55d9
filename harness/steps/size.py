"""The `size` step: diameter and number of tubes for a flow."""

from collections.abc import Iterator
from contextlib import contextmanager

from harness.calibration.loading import load_calibration
from harness.models.base import NotApplicable, published_family
from harness.options import as_keywords
from harness.prediction.duty import Duty, Sizing
from harness.prediction.size_options import SizeOptions
from harness.prediction.size_search import MOST_TUBES
from harness.prediction.sizing import Sizer
from harness.prediction.targets import (
    above_zero,
    efficiency_in_si,
    model_named,
    whole_number,
)
from harness.prediction.texas_sizing import DESIGN_VELOCITIES
from harness.spec.loading import Specs, load_one
from postproc.errors import InputError


@as_keywords(SizeOptions)
def size(spec: Specs, options: SizeOptions) -> list[Sizing]:
    """Scales the spec's cyclone to carry the spec's flow. A quantity is text, or a number in SI.

    It gives the fewest tubes that meet all that is asked, and the next few. Each is as large as
    meets `d50` and `efficiency`, or has the inlet `velocity`. With none of those it has the Texas
    A&M size, if the shape has one that keeps under `max_pressure_drop`, and is otherwise as small
    as that limit allows. An empty list means that no size meets what is asked.
    """
    with sizer_for(spec, options) as sizer:
        return sizer.sizes(whole_number(options.tubes, "tubes", MOST_TUBES))


@contextmanager
def sizer_for(spec: Specs, options: SizeOptions) -> Iterator[Sizer]:
    """Within it, a model that does not apply is bad input."""
    design = load_one(spec)
    if design.next_stage:
        raise InputError("Sizing takes one cyclone: remove the later stages.")
    d50, efficiency, velocity = options.d50, options.efficiency, options.velocity
    is_free = d50 is None and efficiency is None and velocity is None
    duty = Duty(
        above_zero(d50, "length", "d50", "10 mm"),
        None if efficiency is None else efficiency_in_si(efficiency, "efficiency"),
        above_zero(options.max_pressure_drop, "pressure", "max_pressure_drop"),
        above_zero(velocity, "velocity", "velocity", "150 m/s"),
        published_family(design.geometry, DESIGN_VELOCITIES) if is_free else None,
    )
    if is_free and not (duty.texas_family or duty.pressure_drop):
        raise InputError(
            "The Texas A&M method covers the 1d3d, 2d2d and 1d2d. For another shape, give a "
            "target d50 or efficiency, a limit on the pressure drop, or a velocity."
        )
    usual = "texas" if duty.texas_family else "shepherd-lapple"
    cut = model_named(options.efficiency_model, "d50_um")
    drop = model_named(options.pressure_model or usual, "pressure_drop_pa")
    try:
        yield Sizer(design, duty, cut, drop, load_calibration(options.calibration))
    except NotApplicable as reason:
        raise InputError(f"Cannot size with {cut.name} and {drop.name}: {reason}.") from None
