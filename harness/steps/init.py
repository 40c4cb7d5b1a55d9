"""The `init --from` step: a spec with the dimensions of a surface."""

import tomllib
from pathlib import Path
from typing import Any

import numpy as np

from harness.files import Location, replacing, write_text
from harness.ingestion.cad.nearest import Nearest, nearest_to
from harness.ingestion.cad.picture import picture_of
from harness.ingestion.cad.spec_text import INLET_VELOCITY, dimensions, spec_text
from harness.ingestion.setting import DIAMETER_RANGE
from harness.spec.arguments import path_of
from harness.spec.loading import make_design
from postproc.errors import InputError, NotMeasurable
from postproc.field import Array
from postproc.surfaces.reading import read_triangles
from postproc.units import conversion
from postproc.warning_codes.stored import warning_lists
from postproc.warning_codes.surfaces import SPEC_NEEDS_EDITING, SURFACE_ASSUMED

LONGEST_IN_METRES = 30.0  # a surface that spans more is taken to be in millimetres


def spec_from_surface(
    surface: Location, output: Location, *, length_unit: str | None = None
) -> dict[str, Any]:
    """Writes a spec with the dimensions of a wetted surface, and a picture of the two beside it.

    Returns what `cyclone init --from SURFACE --json` prints.
    """
    source, target = path_of(surface, "surface"), path_of(output, "output")
    if target.exists():
        raise InputError(f"{target} exists already. Choose another name with -o.")
    try:
        metres = conversion(length_unit, "length")[0] if length_unit is not None else None
    except ValueError as error:
        raise InputError(f"--length-unit: {error}.") from None
    triangles = read_triangles(source)
    unit = length_unit or ("m" if _span(triangles) <= LONGEST_IN_METRES else "mm")
    triangles *= metres or conversion(unit, "length")[0]
    found = _nearest(source, triangles)
    geometry = found.geometry
    if not DIAMETER_RANGE[0] <= geometry.diameter <= DIAMETER_RANGE[1]:
        raise InputError(
            f"{source}: in {unit}, the cyclone would be {geometry.diameter:.3g} m across. Give the file's unit with --length-unit."
        )
    guess = SURFACE_ASSUMED(
        f"A surface names no unit. By its size it was taken to be in {unit}, which makes the body "
        f"{1e3 * geometry.diameter:.4g} mm across; --length-unit gives another."
    )
    warnings = ([] if length_unit else [guess]) + found.warnings
    try:
        make_design(tomllib.loads(spec_text(geometry, source.name, [])))
    except InputError as error:
        warnings.append(SPEC_NEEDS_EDITING(f"The spec will be refused until it is edited: {error}"))
    picture = target.with_name(f"{target.stem}.overlay.png")
    target.parent.mkdir(parents=True, exist_ok=True)
    with replacing(picture) as draft:
        figure = picture_of(found, triangles, f"{target.name} over {source.name}")
        figure.savefig(draft, format="png", dpi=110)
    write_text(target, spec_text(geometry, source.name, warnings))
    warnings.append(
        SURFACE_ASSUMED(
            f"The inlet velocity, {INLET_VELOCITY}, is a stand-in, and there is no dust: enter yours."
        )
    )
    return {
        "spec": str(target),
        "picture": str(picture),
        "length_unit": unit,
        "axis": list(found.body.frame.axis),
        "roof_centre_m": list(found.body.frame.origin),
        "inlet": geometry.inlet_description,
        "dimensions_m": dimensions(geometry),
        **warning_lists(warnings),
    }


def _span(triangles: Array) -> float:
    return float(max(np.ptp(triangles[..., axis]) for axis in range(3)))


def _nearest(source: Path, triangles: Array) -> Nearest:
    try:
        return nearest_to(triangles)
    except (NotMeasurable, ValueError, IndexError) as error:  # some part of a cyclone is missing
        reason = error if isinstance(error, NotMeasurable) else "it lacks a part of one"
        raise InputError(
            f"{source}: no cyclone was found: {reason}. Export the walls that the gas wets, of one whole cyclone."
        ) from error
