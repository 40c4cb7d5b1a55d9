"""Makes a flow field in SI out of named arrays."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from postproc.errors import InputError
from postproc.field import C_MU, Array, FlowField
from postproc.frame import Frame
from postproc.readers.cylindrical import axis_of_components, to_cartesian
from postproc.readers.names import CYLINDRICAL, GAS_PROPERTIES, Found, recognise
from postproc.readers.options import ReadOptions
from postproc.readers.settling import after_drift, after_last_gap
from postproc.tables import split_heading
from postproc.units import conversion
from postproc.warning_codes.reading import (
    CYLINDRICAL_COMPONENTS,
    POINTS_LEFT_OUT,
    SUMMED_FIELD,
    VARIABLE_DENSITY,
)

FASTEST = 3000.0  # m/s; anything above it is a diverged run or a misread file
LEAST_ABSOLUTE_PRESSURE = 2e4  # Pa; a cyclone's mean gauge pressure is below it
MOST_DENSITY_SPREAD = 0.1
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
    if found.is_cylindrical:
        given_axes = dict(zip(found.axes, columns, strict=True))
        columns = [given_axes.get(axis, np.zeros_like(columns[0])) for axis in CYLINDRICAL]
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


def without_sums(
    found: dict[str, Found], names: Sequence[str], fetch: Fetch, options: ReadOptions
) -> dict[str, Found]:
    """Fluent may hold SV_U_MEAN as a sum over time. The instant beside it shows whether it does."""
    mean = found["velocity"].names
    instant = [name.removesuffix("_MEAN") for name in mean]
    if not (mean[0].startswith("SV_") and found["velocity"].is_mean and set(instant) <= set(names)):
        return found
    means, instants = (np.nan_to_num([fetch(name) for name in group]) for group in (mean, instant))
    ratio = np.sum(means**2) / (np.sum(means * instants) or np.inf)
    if abs(ratio - 1) < 0.05:
        return found
    found = recognise(
        [name for name in names if not name.endswith("_MEAN")],
        replace(options, velocity_field=None, pressure_field=None),
    )
    note = SUMMED_FIELD(
        f"{mean[0]} is {ratio:.3g} times {instant[0]}, so it may be a sum over time and not a mean. The instant was used; export mean-x-velocity and its like to use means."
    )
    return found | {"velocity": replace(found["velocity"], note=note)}


def assemble(
    path: Path, points: Array, found: dict[str, Found], fetch: Fetch, options: ReadOptions
) -> FlowField:
    velocity = vector(path, found["velocity"], fetch, options.velocity_unit, "velocity")
    warnings = [found["velocity"].note] if found["velocity"].note else []
    source: dict[str, Any] = {
        "fields": {quantity: list(item.names) for quantity, item in found.items()},
        "time_mean": found["velocity"].is_mean,
    }
    if found["velocity"].is_cylindrical:
        frame = axis_of_components(path, points, velocity[:, 2], options)
        velocity = to_cartesian(points, velocity, frame)
        source["components_about"] = asdict(frame)
        warnings.append(CYLINDRICAL_COMPONENTS(_about(frame, found["velocity"])))
    pressure, kinematic = pressure_of(path, found.get("pressure"), fetch, options)
    field = FlowField(points, velocity, pressure, kinematic, *_turbulence(found, fetch))
    valid = np.asarray(fetch(found["valid"].names[0])).ravel() != 0 if "valid" in found else None
    if valid is not None and not valid.all():
        warnings.append(
            POINTS_LEFT_OUT(
                f"{np.count_nonzero(~valid)} of {len(valid)} points are marked as outside the mesh and were left out."
            )
        )
        field = field.at(valid)
    field = _without_gaps(path, replace(field, source=source), warnings)
    source["stated_gas"] = _stated_gas(field, found, fetch, warnings)
    return replace(field, warnings=tuple(warnings))


def _about(frame: Frame, velocity: Found) -> str:
    direction, origin = (", ".join(f"{x:g}" for x in v) for v in (frame.axis, frame.origin))
    missing = " or ".join(axis for axis in CYLINDRICAL if axis not in velocity.axes)
    return (
        f"The velocity's cylindrical components were taken about ({direction}) through ({origin}); --axis and --origin set that."
        + (f" There is no {missing} component." if missing else "")
    )


def _stated_gas(
    field: FlowField, found: dict[str, Found], fetch: Fetch, warnings: list[str]
) -> dict[str, float]:
    """The medians of whichever of the gas's properties are among the fields."""
    gas = {}
    for quantity in set(GAS_PROPERTIES) & set(found):
        with suppress(ValueError):  # a column of another meaning, or in an unknown unit
            item = found[quantity]
            factor, offset = conversion(item.unit, quantity) if item.unit else (1.0, 0.0)
            values = np.asarray(fetch(item.names[0]), dtype=float)
            values = values[:: max(1, len(values) // 20_000)] * factor + offset
            values = values[np.isfinite(values) & (values > 0)]
            low, middle, high = np.quantile(values, [0.02, 0.5, 0.98]) if len(values) else [0] * 3
            if middle > (150 if quantity == "temperature" else 0):
                gas[quantity] = float(middle)
            if quantity == "density" and high - low > MOST_DENSITY_SPREAD * middle:
                warnings.append(
                    VARIABLE_DENSITY(
                        f"Doubtful: the density runs from {low:.3g} to {high:.3g} kg/m^3, but the measurements take one, {middle:.3g}."
                    )
                )
    pascals = None if field.kinematic else field.pressure
    if pascals is not None and pascals.min() > LEAST_ABSOLUTE_PRESSURE:
        gas["pressure"] = float(pascals.mean())
    return dict(sorted(gas.items()))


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
    field = replace(field, **arrays)
    if not whole.all():
        warnings.append(
            POINTS_LEFT_OUT(
                f"{np.count_nonzero(~whole)} of {len(whole)} points have missing values and were left out."
            )
        )
        field = field.at(whole)
    fastest = max(field.velocity.max(), -field.velocity.min())
    if fastest > FASTEST:
        raise InputError(
            f"{path}: a velocity of {fastest:.3g} m/s means a diverged run, a damaged file or another unit (--velocity-unit)."
        )
    return field


def time_mean(path: Path, times: Sequence[float], read: Callable[[float], FlowField]) -> FlowField:
    """Over the times after any gap or drift; a warning names those that were left out."""
    start, notes = after_last_gap(times)
    times = times[start:]
    mean, speeds = _weighted_mean(path, times, read)
    start, drifts = after_drift(times, np.array(speeds))
    if start:
        mean, _ = _weighted_mean(path, times[start:], read)
    return replace(mean, warnings=(*notes, *drifts, *mean.warnings))


def _weighted_mean(
    path: Path, times: Sequence[float], read: Callable[[float], FlowField]
) -> tuple[FlowField, list[float]]:
    """Each time weighs as much as the stretch of time that is nearest to it.

    Also returns the gas's rms speed at each time.
    """
    first, speeds = read(times[0]), list[float]()
    if len(times) == 1:
        return first, speeds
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
        speeds.append(float(np.linalg.norm(field.velocity)) / len(field.velocity) ** 0.5)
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
    return replace(first, boundary=boundary, source=source, **means), speeds
