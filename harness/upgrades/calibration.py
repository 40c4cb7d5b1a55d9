"""The data sets of calibration.json, from format versions 1 and 2."""

from typing import Any

_FIRST_RELEASES_MODELS = ("SSG", "LRR", "kEpsilon", "WALE")


def upgraded_data_set(data: Any) -> Any:
    """What is damaged passes through, for the reader to refuse."""
    return _from_version_2(_from_version_1(data))


def _from_version_1(data: Any) -> Any:
    """That version did not say which drop it fitted, nor whether its CFD was ours or ingested."""
    if not isinstance(data, dict) or "trend" in data:
        return data

    def source(fidelity: Any, model: Any) -> dict[str, Any]:
        may_be_ours = fidelity in ("axisymmetric", "3d") and model in _FIRST_RELEASES_MODELS
        revision = 1 if may_be_ours else None
        return {"fidelity": fidelity, "turbulence_model": model, "numerics_revision": revision}

    trend = level = source(data.get("fidelity"), data.get("turbulence_model"))
    if data.get("corrected_by"):
        fidelity, _, model = str(data["corrected_by"]).partition(" ")
        level = source(fidelity, model or None)
    is_measured, warnings = level["fidelity"] == "measured", []
    if trend["numerics_revision"] or level["numerics_revision"]:
        warnings.append(
            "Unless they were ingested, the calibration's cases came from the earlier numerics, whose errors were larger. "
            "It has no error band. Solve them and calibrate again."
        )
    if is_measured:
        warnings.append(
            "The calibration's intervals may be narrower than its measurements' uncertainties "
            "allow, and it has no error band. Make it again with `cyclone calibrate`."
        )
    drop = None if is_measured else "area-mean"
    return data | {"trend": trend, "level": level, "drop": drop, "warnings": warnings}


def _from_version_2(data: Any) -> Any:
    """That version knew only single slots and dust-free CFD, and kept no rig's loading or walls."""
    if not isinstance(data, dict) or "scope" in data:
        return data
    level, ranges = data.get("level"), data.get("range")
    is_measured = isinstance(level, dict) and level.get("fidelity") == "measured"
    reynolds = ranges.get("reynolds_number") if isinstance(ranges, dict) else None
    scope = {"loading": None if is_measured else (0, 0), "reynolds_number": reynolds}
    return data | {"scope": scope}
