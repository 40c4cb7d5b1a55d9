"""From a spec's document to one checked design."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from harness.design.gas import Makeup
from harness.design.geometry import Geometry
from harness.design.point import Design, Origin, TrackingSettings
from harness.spec.conditions import TableReader, build_cfd, total_flow_rate
from harness.spec.document import Document, Settings, describe, suggest_key, with_value
from harness.spec.fields import OutOfRange, Problem
from harness.spec.gas_state import build_gas
from harness.spec.installation import build_losses
from harness.spec.model_constants import constants_of
from harness.spec.particle_shape import build_shaped_dust
from harness.spec.schema import CycloneSection, Spec
from harness.spec.shape import build_geometry
from harness.spec.size_table import read_size_table
from postproc.errors import InputError

FLOW_KEYS = ("flow.inlet_velocity", "flow.rate", "flow.standard_rate")


class Impossible(InputError):
    """The spec is well written, but no cyclone has these values. `reason` is without the place."""

    key = reason = ""


def table_reader(folder: Path) -> TableReader:
    """Reads each dust table once, however many cases use it."""
    return cache(lambda name, sizes: read_size_table(folder / name.replace("\\", "/"), sizes))


def with_settings(document: Document, settings: Settings, place: str) -> Document:
    """The document of one case."""
    document = {key: value for key, value in document.items() if key not in ("sweep", "optimise")}
    # A swept flow stands in for the spec's own, however that was given.
    if any(settings.get(key) is not None for key in FLOW_KEYS):
        document["flow"] = {}
    for key, value in settings.items():
        try:
            document = with_value(document, key, value)
        except KeyError:
            raise InputError(f"{place}: {key}: the spec has no such place to set") from None
    return document


def design_at(
    document: Document,
    settings: Settings,
    path: Path,
    place: str,
    number: str = "",
    *,
    spec_text: str = "",
    read_table: TableReader | None = None,
) -> Design:
    """The spec at `path` with some keys set. Errors start with `place`."""
    document = with_settings(document, settings, place)
    try:
        spec = Spec.model_validate(document)
        name = [spec.name or path.stem, "" if "name" in settings else number]
        return _build(
            spec,
            document,
            read_table or table_reader(path.parent),
            name="-".join(filter(None, name)),
            swept=settings,
            spec_text=spec_text,
        )
    except ValidationError as error:
        # A misspelt key explains the missing one, so it comes first.
        details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
        problems = [_explain(detail) for detail in details[:10]]
        well_written = all(isinstance(d.get("ctx", {}).get("error"), OutOfRange) for d in details)
    except Problem as problem:
        problems, well_written = [problem], not problem.reason.startswith("is missing")
    raise _refusal(problems, document, place, well_written)


def _refusal(
    problems: Sequence[Problem], document: Document, place: str, well_written: bool
) -> InputError:
    reasons = [f"{describe(document, problem.key)}: {problem.reason}" for problem in problems]
    message = "\n".join(f"{place}: {reason}" for reason in reasons)
    if not well_written:
        return InputError(message)
    error = Impossible(message)
    error.key, error.reason = problems[0].key, reasons[0]
    return error


def _explain(detail: ErrorDetails) -> Problem:
    key = ".".join(str(part) for part in detail["loc"])
    reasons = {
        "missing": "is missing; add it",
        "model_type": f"must be a section, [{key}]",
        "list_type": f"must be a list; head each entry [[{key}]], with two brackets"
        if key in ("loss", "stage")
        else "must be a list",
        "bool_parsing": "must be true or false",
        "string_pattern_mismatch": "must be one line of text",
    }
    if detail["type"] == "extra_forbidden":
        return Problem(key, f"unknown key; {suggest_key(key)}")
    return Problem(key, reasons.get(detail["type"], detail["msg"].removeprefix("Value error, ")))


def _geometry(section: CycloneSection, prefix: str) -> Geometry:
    try:
        return build_geometry(section)
    except Problem as problem:
        raise Problem(f"{prefix}.{problem.key}", problem.reason) from None


def _build(
    spec: Spec,
    document: Document,
    read_table: TableReader,
    *,
    name: str,
    swept: Settings,
    spec_text: str,
) -> Design:
    state = build_gas(spec.gas)
    gas = state.gas
    dust = build_shaped_dust(spec.dust, state, read_table) if spec.dust else None
    sections = {"cyclone": spec.cyclone} | {f"stage.{i}": s for i, s in enumerate(spec.stage)}
    stages = [(section, _geometry(section, prefix)) for prefix, section in sections.items()]
    rate = total_flow_rate(spec.flow, stages[0][1], spec.cyclone.tubes, state)
    cfd = build_cfd(spec.cfd, stages[0][1], dust)
    if spec.dust and not isinstance(spec.dust.file, str | None):
        document = with_value(document, "dust.file", "the design's own table")
    makeup, constants = Makeup(state.molar_volume, state.moisture), constants_of(spec.models)
    design = None
    for section, geometry in reversed(stages):
        is_first = section is spec.cyclone
        design = Design(
            name=name,
            geometry=geometry,
            gas=gas,
            flow_rate=rate / section.tubes,
            dust=dust,
            family=section.family,
            tubes=section.tubes,
            cfd=cfd,
            tracking=TrackingSettings(**vars(spec.tracking)),
            swept=swept,
            next_stage=design,
            spec_text=spec_text if is_first else "",
            origin=Origin(document if is_first else {}, gas, state.warnings, makeup),
            constants=constants,
            losses=build_losses(spec.loss) if is_first else (),
            fan_efficiency=spec.fan.efficiency,
        )
    assert design is not None
    return design
