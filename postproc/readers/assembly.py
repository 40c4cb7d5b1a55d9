"""Makes a flow field in SI out of named arrays."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from postproc.errors import InputError
from postproc.field import C_MU, Array, FlowField
from postproc.readers.names import Found
from postproc.readers.options import ReadOptions
from postproc.tables import split_heading
from postproc.units import conversion

FASTEST = 3000.0  # m/s; anything above it is a diverged run or a misread file
Fetch = Callable[[str], Any]


def unit_factor(path: Path, named: str, given: str | None, kind: str) -> float:
    """From the file's own unit, or else the user's, or else SI."""
    try:
        factors = {conversion(unit, kind)[0] for unit in (named, given) if unit}
    except ValueError as error:
        raise InputError(f"{path}: {error}.") from None
    if factors and max(factors) > min(factors) * (1 + 1e-9):
        raise InputError(
            f"{path}: its {kind} is in {named}, but --{kind}-unit says {given}. Leave the option out."
        )
    return factors.pop() if factors else 1.0


def vector(path: Path, found: Found, fetch: Fetch, given: str | None, kind: str) -> Array:
    columns = [
        np.asarray(fetch(name), dtype=float)
        * unit_factor(path, split_heading(name)[1], given, kind)
        for name in found.names
    ]
    values = columns[0] if len(columns) == 1 else np.column_stack(columns)
    return values if values.shape[1] == 3 else np.column_stack([values, np.zeros(len(values))])


def pressure_of(
    path: Path, found: Found | None, fetch: Fetch, options: ReadOptions
) -> tuple[Array | None, bool | None]:
    """The values, and whether they are kinematic: None where nothing says."""
    if found is None:
        return None, None
    values = np.asarray(fetch(found.names[0]), dtype=float).ravel()
    given = options.pressure_unit
    if (given or "").lower() == "kinematic" or found.unit.replace("^", "") in ("m2/s2", "m2 s-2"):
        return values, True
    return values * unit_factor(
        path, found.unit, given, "pressure"
    ), False if found.unit or given else None


def require_velocity(path: Path, found: dict[str, Found], names: Sequence[str]) -> Found:
    if "velocity" not in found:
        held = ", ".join(names[:20]) or "no fields at all"
        raise InputError(
            f"{path}: it holds no velocity, only: {held}. Export it, or name it with --velocity-field."
        )
    return found["velocity"]


def assemble(
    path: Path, points: Array, found: dict[str, Found], fetch: Fetch, options: ReadOptions
) -> FlowField:
    velocity = vector(path, found["velocity"], fetch, options.velocity_unit, "velocity")
    pressure, kinematic = pressure_of(path, found.get("pressure"), fetch, options)
    field = FlowField(points, velocity, pressure, kinematic, *_turbulence(found, fetch))
    field.source["fields"] = {quantity: list(item.names) for quantity, item in found.items()}
    field.source["time_mean"] = found["velocity"].is_mean
    warnings = []
    if found["velocity"].is_mean and "pressure" in found and not found["pressure"].is_mean:
        warnings.append("The velocity is a time mean but the pressure is of one instant.")
    return _without_gaps(path, field, warnings)


def _turbulence(
    found: dict[str, Found], fetch: Fetch
) -> tuple[Array | None, Array | None, Array | None]:
    def get(quantity: str, width: int = 1) -> Array | None:
        values = (
            np.asarray(fetch(found[quantity].names[0]), dtype=float) if quantity in found else None
        )
        if values is None or values.size != width * len(values):
            return None
        return values.ravel() if width == 1 else values

    stress, energy, dissipation = get("stress", 6), get("turbulent_energy"), get("dissipation")
    if stress is not None:
        energy = stress[:, :3].sum(axis=1) / 2
    if dissipation is None and energy is not None:
        if (frequency := get("frequency")) is not None:
            dissipation = C_MU * energy * frequency
        elif (viscosity := get("eddy_viscosity")) is not None:
            dissipation = C_MU * energy**2 / np.maximum(viscosity, 1e-12)
    # Without a stress model, as in LES, most of the turbulence is in the resolved fluctuations.
    if stress is None and (stress := get("resolved_stress", 6)) is not None and energy is not None:
        stress[:, :3] += 2 / 3 * energy[:, None]
    return stress, energy, dissipation


def _without_gaps(path: Path, field: FlowField, warnings: list[str]) -> FlowField:
    arrays: dict[str, Any] = {
        name: values for name, values in vars(field).items() if isinstance(values, np.ndarray)
    }
    whole = np.ones(len(field.points), dtype=bool)
    for name, values in list(arrays.items()):
        finite = np.isfinite(values if values.ndim == 1 else values @ np.ones(values.shape[1]))
        if finite.any() or name in ("points", "velocity"):
            whole &= finite
        else:
            arrays[name] = None
    if not whole.any():
        raise InputError(f"{path}: no point has a position and a velocity that are numbers.")
    if not whole.all():
        warnings.append(
            f"{np.count_nonzero(~whole)} of {len(whole)} points have missing values and were left out."
        )
        arrays = {name: None if v is None else v[whole] for name, v in arrays.items()}
    field = replace(field, **arrays)
    fastest = max(field.velocity.max(), -field.velocity.min())
    if fastest > FASTEST:
        raise InputError(
            f"{path}: a velocity of {fastest:.3g} m/s means a diverged run, a damaged file or another unit (--velocity-unit)."
        )
    return replace(field, warnings=tuple(warnings))


def time_mean(path: Path, times: Sequence[float], read: Callable[[float], FlowField]) -> FlowField:
    """Each time weighs as much as the stretch of time that is nearest to it."""
    first = read(times[0])
    if len(times) == 1:
        return first
    gaps = np.diff(times)
    weights = np.append(gaps[0], gaps) + np.append(gaps, gaps[-1])
    weights /= weights.sum()
    sums: dict[tuple[str, str], Any] = {}
    for time, weight in zip(times, weights, strict=True):
        field = first if time == times[0] else read(time)
        if field.points.shape != first.points.shape or not np.allclose(field.points, first.points):
            raise InputError(
                f"{path}: the mesh changes between times {times[0]:g} and {time:g}, so they cannot be averaged."
            )
        for owner, holder in (("field", field), ("boundary", field.boundary)):
            for name in ("velocity", "pressure", "stress", "turbulent_energy", "dissipation"):
                values, earlier = getattr(holder, name, None), sums.get((owner, name), 0.0)
                sums[owner, name] = (
                    None if values is None or earlier is None else earlier + weight * values
                )
    boundary = first.boundary and replace(
        first.boundary, velocity=sums["boundary", "velocity"], pressure=sums["boundary", "pressure"]
    )
    means = {name: values for (owner, name), values in sums.items() if owner == "field"}
    source = first.source | {"time": [times[0], times[-1]], "time_mean": True}
    return replace(first, boundary=boundary, source=source, **means)
