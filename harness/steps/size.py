"""The `size` step: diameter and number of tubes for a flow."""

from collections.abc import Iterator
from contextlib import contextmanager

from harness.calibration.loading import load_calibration
from harness.design.point import Design, stages_of
from harness.design.stages import stage_index
from harness.models.base import Model, NotApplicable, published_family
from harness.options import as_keywords
from harness.prediction.duty import Duty, Sizing
from harness.prediction.size_options import SizeOptions
from harness.prediction.size_search import MOST_TUBES
from harness.prediction.sizing import Sizer
from harness.prediction.targets import (
    above_zero,
    efficiency_in_si,
    emission_limit,
    model_named,
    whole_number,
)
from harness.prediction.texas_sizing import DESIGN_VELOCITIES
from harness.results.listing import Listing
from harness.spec.loading import Specs, load_one
from postproc.errors import InputError


@as_keywords(SizeOptions)
def size(spec: Specs, options: SizeOptions) -> Listing[Sizing]:
    """Scales the spec's cyclone to carry the spec's flow. A quantity is text, or a number in SI.

    It gives the fewest tubes that meet all that is asked, and the next few. Each is as large as
    meets `d50`, `efficiency` and `max_emission`, or has the inlet `velocity`. With none of those it
    has the Texas A&M size, if the shape has one that keeps under `max_pressure_drop` and
    `max_fan_pressure`, and is otherwise as small as they allow. They are held to the expected values
    unless a model is named, or with `whole_band` to their whole ranges. An empty list means that no
    size meets what is asked. Of cyclones in series it sizes one `stage`, counted from 1, and holds
    them all to the targets and limits.
    """
    with sizer_for(spec, options) as sizer:
        return Listing(sizer.sizes(whole_number(options.tubes, "tubes", MOST_TUBES)))


@contextmanager
def sizer_for(spec: Specs, options: SizeOptions) -> Iterator[Sizer]:
    """Within it, a model that does not apply is bad input."""
    design = load_one(spec)
    index = stage_index(design, options.stage)
    duty = _duty(design, stages_of(design)[index], options)
    if design.next_stage and (options.efficiency_model or options.pressure_model):
        raise InputError("Stages in series are sized by the expected answer. Name no model.")
    cut, drop = (None, None) if design.next_stage else _models(duty, options)
    if duty.whole_band and (cut or drop or not (duty.has_target or duty.has_limit)):
        raise InputError(
            "whole_band holds the expected answer's range to a target or a limit: give one, and name no model."
        )
    try:
        yield Sizer(design, duty, cut, drop, load_calibration(options.calibration), index)
    except NotApplicable as reason:
        names = " and ".join(model.name for model in (cut, drop) if model)
        raise InputError(f"Cannot size{f' with {names}' if names else ''}: {reason}.") from None


def _duty(design: Design, stage: Design, options: SizeOptions) -> Duty:
    efficiency, emission = options.efficiency, options.max_emission
    is_free = all(given is None for given in (options.d50, efficiency, emission, options.velocity))
    duty = Duty(
        above_zero(options.d50, "length", "d50", "10 mm"),
        None if efficiency is None else efficiency_in_si(efficiency, "efficiency"),
        above_zero(options.max_pressure_drop, "pressure", "max_pressure_drop"),
        above_zero(options.velocity, "velocity", "velocity", "150 m/s"),
        published_family(stage.geometry, DESIGN_VELOCITIES) if is_free else None,
        above_zero(options.max_fan_pressure, "pressure", "max_fan_pressure"),
        None
        if emission is None
        else emission_limit(emission, "max_emission").as_penetration(design),
        options.whole_band,
    )
    if is_free and not (duty.texas_family or duty.has_limit):
        raise InputError(
            "The Texas A&M method covers the 1d3d, 2d2d and 1d2d. For another shape, give a "
            "target d50, efficiency or emission, a limit on the pressure drop, or a velocity."
        )
    return duty


def _models(duty: Duty, options: SizeOptions) -> tuple[Model | None, Model | None]:
    """Of the cut and of the drop. Beside a named one, and in the plain Texas method, each has its usual."""
    is_plain_texas = duty.texas_family and not duty.has_limit
    if not (options.efficiency_model or options.pressure_model or is_plain_texas):
        return None, None
    usual = "texas" if duty.texas_family else "shepherd-lapple"
    return (
        model_named(options.efficiency_model or "iozia-leith", "d50_um"),
        model_named(options.pressure_model or usual, "pressure_drop_pa"),
    )
