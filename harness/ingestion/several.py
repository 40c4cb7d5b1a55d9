"""Measures each of several cyclones in one mesh as a case of its own."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from harness.ingestion.setting import Setting
from harness.ingestion.whole_field import measure_field
from harness.results.result import CaseResult
from postproc.errors import NotMeasurable
from postproc.field import FlowField
from postproc.inference.openings import patches_by_flux
from postproc.inference.several import Vortex, part_round, vortices_in
from postproc.warning_codes.ingestion import NO_VORTEX, ONE_OF_SEVERAL
from postproc.warning_codes.shape import FLOW_IMBALANCE
from postproc.warning_codes.stored import code_of


def _for_part(setting: Setting, part: FlowField) -> Setting:
    """A named patch counts for the cyclone that has it."""
    boundary, hints = part.boundary, setting.hints

    def own(name: str | None) -> str | None:
        is_known = name and boundary and name in boundary.patch_names
        return None if is_known and boundary and not boundary.faces_of(name or "").any() else name

    hints = replace(hints, inlet_patch=own(hints.inlet_patch), outlet_patch=own(hints.outlet_patch))
    return replace(setting, hints=hints)


def _measured(
    name: str, field: FlowField, vortices: list[Vortex], index: int, setting: Setting
) -> CaseResult:
    def measure(*, with_inlets: bool) -> CaseResult:
        part = part_round(field, vortices, index, with_inlets=with_inlets)
        return measure_field(name, None, part, _for_part(setting, part))

    try:
        result = measure(with_inlets=True)
        # An inlet patch beside this cyclone may feed the others too.
        is_shared = FLOW_IMBALANCE in map(code_of, result.warnings)
        if is_shared and result.provenance["inferred"]["inlet_patches"]:
            return min(result, measure(with_inlets=False), key=lambda r: len(r.doubts))
        return result
    except NotMeasurable as reason:
        return CaseResult(name, "failed", warnings=[NO_VORTEX(f"Nothing was measured: {reason}.")])


def _whole_drop(field: FlowField, result: CaseResult) -> float | None:
    """Between the whole mesh's inlet and outlet patches, as area means."""
    boundary, density = field.boundary, result.provenance["gas"]["density"]
    if boundary is None or boundary.pressure is None or density is None:
        return None
    every, sizes = np.ones(len(boundary.patch), dtype=bool), np.linalg.norm(boundary.areas, axis=1)
    means = []
    for sign in (-1, 1):
        if not (names := patches_by_flux(boundary, every, sign, None, least=0.3)):
            return None
        faces = np.any([boundary.faces_of(name) for name in names], axis=0)
        means.append(np.average(boundary.pressure[faces], weights=sizes[faces]))
    pascals = density if result.provenance["inferred"]["kinematic_pressure"] else 1.0
    return float(drop) if np.isfinite(drop := pascals * (means[0] - means[1])) else None


def _place(result: CaseResult, vortex: Vortex) -> str:
    origin = result.provenance.get("frame", {}).get("origin", vortex.frame.origin)
    return ",".join(f"{round(x, 3) + 0.0:g}" for x in origin)


def measure_cyclones(name: str, path: Path, field: FlowField, setting: Setting) -> list[CaseResult]:
    """One case, or one for each cyclone. An origin in the setting chooses among several."""
    vortices, origin = vortices_in(field), setting.hints.origin
    chosen = list(range(len(vortices)))
    if vortices and origin is not None:
        chosen = [min(chosen, key=lambda index: vortices[index].nearness(np.array([origin]))[0])]
    results = [
        _measured(
            f"{name}-{index + 1}" if origin is None else name, field, vortices, index, setting
        )
        for index in chosen
    ]
    # Gas also turns in a bend or a plenum, but those have no vortex finder.
    cyclones = [r for r in results if r.provenance.get("inferred", {}).get("outlet_diameter_m")]
    if len(cyclones) < (2 if origin is None else 1):
        try:
            return [measure_field(name, path, field, setting)]
        except NotMeasurable:
            if not cyclones:
                raise
    drop = _whole_drop(field, cyclones[0])
    whole = f" Between the whole mesh's inlet and outlet it is {drop:.0f} Pa." if drop else ""
    places = ", ".join(
        f"{result.case} is at {_place(result, vortices[index])}"
        for index, result in zip(chosen, results, strict=True)
    )
    note = ONE_OF_SEVERAL(
        f"The mesh holds {len(vortices)} cyclones: {places} (m); --origin chooses one alone. "
        f"A drop is from a cyclone's own inlet duct to its own outlet pipe.{whole}"
    )
    for result in results:
        result.provenance["one_of_several"] = {"count": len(vortices), "whole_drop_pa": drop}
        result.warnings.insert(0, note)
    return results
