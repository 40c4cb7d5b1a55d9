"""Sets the textbook models, the CFD and the calibrated models beside published measurements."""

import csv
from collections import defaultdict
from dataclasses import asdict, dataclass, replace
from os import PathLike
from pathlib import Path
from statistics import fmean
from typing import Any

from harness.calibration.observations import Observation, read_measurements
from harness.calibration.record import CalibrationSource, load_calibration
from harness.campaign.identity import result_name
from harness.design import Design
from harness.files import read_versioned, write_versioned
from harness.prediction import predict_design
from harness.resources import CASES
from harness.result import CaseResult
from harness.spec.loading import load_with_overrides

INCH_OF_WATER = 249.089
SHIPPED_CFD = CASES / "validation-cfd.json"
LEAST_SPEED = 10.0  # m/s; below it Wang's readings are a few divisions of her gauge


@dataclass(frozen=True)
class Comparison:
    """`predicted` is keyed by method: "cfd", a model's name, or that with " calibrated"."""

    data_set: str
    case: str
    quantity: str
    measured: float
    predicted: dict[str, float]
    used_in_fit: bool

    def error(self, method: str) -> float:
        """Relative; for an efficiency, the plain difference."""
        difference = self.predicted[method] - self.measured
        return difference if self.quantity == "overall_efficiency" else difference / self.measured


@dataclass(frozen=True)
class Score:
    data_set: str
    quantity: str
    method: str
    points: int
    bias: float
    mean_error: float
    worst_error: float


@dataclass(frozen=True)
class Validation:
    comparisons: list[Comparison]
    scores: list[Score]
    notes: list[str]

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return asdict(self)


def _rows(name: str) -> list[dict[str, str]]:
    with (CASES / "data" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _point(
    spec: str, name: str, values: dict[str, float], overrides: dict[str, Any] | None = None
) -> Observation:
    design = load_with_overrides(CASES / f"{spec}.toml", {"name": name} | (overrides or {}))
    return Observation(name, design, "measured", None, values)


def measurements() -> list[tuple[str, Observation]]:
    """Every published point, with the name of its data set."""
    points = []
    # Table 14 gives no density; her model uses standard air.
    for point in read_measurements(
        CASES / "data/tangential_pressure_drop.csv", {"gas": {"density": "1.2 kg/m^3"}}
    ):
        table, is_slow = (
            point.remarks["source"].replace(" 2004", ""),
            point.design.inlet_velocity < LEAST_SPEED,
        )
        points.append(
            (f"{table}, under 10 m/s" if is_slow else f"{table}, {point.design.family}", point)
        )
    stairmand = _point("stairmand", "stairmand", {})
    points.append(
        (
            "Stairmand, textbook",
            replace(
                stairmand,
                values={"pressure_drop_pa": 5.19 * stairmand.design.inlet_velocity_pressure},
            ),
        )
    )
    for row in _rows("axial_vane.csv"):
        values = {
            "pressure_drop_pa": INCH_OF_WATER * float(row["dp_vanes_to_outlet_inwg"]),
            "overall_efficiency": float(row["efficiency_pct"]) / 100,
        }
        kind = "sauce bottles" if row["cone"] == "straight" else "concave bottles, cone assumed"
        points.append(
            (f"Ruangsuwan, {kind}", _point(row["name"].lower(), row["name"].lower(), values))
        )
    points += [
        ("Stairmand cut sizes", p)
        for p in read_measurements(
            CASES / "data/stairmand_cut_size.csv", {"cyclone": {"family": "stairmand-he"}}
        )
    ]
    for row in _rows("traced_cut_points.csv"):
        dust = {
            "dust.density": f"{row['density_kg_m3']} kg/m^3",
            "dust.mmd": f"{row['mmd_um']} um",
            "dust.gsd": row["gsd"],
        }
        for family in ("1d3d", "2d2d"):
            values = {"overall_efficiency": float(row[f"efficiency_{family}_pct"]) / 100}
            points.append(("Wang's dusts", _point(family, f"{family} {row['dust']}", values, dust)))
    for cfm, percent in ((1225, 81.27), (1425, 85.57), (1625, 83.02)):
        point = _point(
            "multi-cyclone",
            f"multi-cyclone {cfm} cfm",
            {"overall_efficiency": percent / 100},
            {"flow.rate": f"{cfm} cfm"},
        )
        points.append(("Songkham, vanes assumed", point))
    return points


def validation_designs() -> list[Design]:
    return [point.design for _, point in measurements()]


def cfd_values(results: list[CaseResult]) -> dict[str, dict[str, Any]]:
    """By the name that a result's content gives it, so that a stale figure is never matched."""
    kept = ("pressure_drop_pa", "pressure_drop_wall_tap_pa", "d50_um", "overall_efficiency")
    return {
        result_name(r.design): {
            "case": r.case,
            "status": r.status,
            "solver": r.provenance.get("solver"),
            "values": {k: r.values[k] for k in kept if k in r.values and not r.doubts},
        }
        for r in results
        if r.design
    }


def validate(
    output: str | PathLike[str] | None = None,
    *,
    solve: bool = False,
    calibration: CalibrationSource = "shipped",
    jobs: int | None = None,
) -> Validation:
    """With `solve`, the CFD is run in `output`; without, the figures of our own run are used.

    With an `output`, validation.html and validation.json are written there.
    """
    from harness.campaign.folder import claim
    from harness.campaign.running import run
    from postproc.errors import InputError

    if solve and output is None:
        raise InputError("Solving needs a folder: give -o DIR.")
    fitted = load_calibration(calibration)
    if solve and output is not None:
        cfd = cfd_values(run(validation_designs(), output, jobs=jobs))
        write_versioned(Path(output) / SHIPPED_CFD.name, "validation CFD", 1, {"results": cfd})
        notes = []
    else:
        cfd = read_versioned(SHIPPED_CFD, "validation CFD", 1)["results"]
        notes = [
            "The CFD figures were solved beforehand and ship with the project; --solve solves them here."
        ]
    seen = {
        case["fingerprint"] for data in (fitted.data_sets if fitted else []) for case in data.cases
    }
    comparisons = []
    for data_set, point in measurements():
        solved = cfd.get(result_name(point.design), {"values": {}, "status": "not solved"})
        textbook, calibrated = predict_design(point.design), predict_design(point.design, fitted)
        for quantity, measured in point.values.items():
            predicted = {"cfd": solved["values"].get(quantity)} | getattr(textbook, quantity)
            fitted_here = calibrated.calibrated.get(
                "d50_um" if quantity == "overall_efficiency" else quantity, {}
            )
            predicted |= {
                f"{name} calibrated": value
                for name, value in getattr(calibrated, quantity).items()
                if name in fitted_here
            }
            used = (
                point.fingerprint in seen
                or replace(point, values={quantity: measured}).fingerprint in seen
            )
            comparisons.append(
                Comparison(
                    data_set,
                    point.case,
                    quantity,
                    measured,
                    {k: v for k, v in predicted.items() if v is not None},
                    used,
                )
            )
        if not solved["values"]:
            notes.append(
                f"{point.case} has no CFD figure: it is {solved['status']} or implausible."
            )
    if used_count := sum(comparison.used_in_fit for comparison in comparisons):
        notes.append(
            f"{used_count} measurements were in the calibration, and do not count toward the calibrated models' scores."
        )
    notes.append(
        "Wang fitted the texas, wang and barth-wang constants to her own data, so their agreement with it is no validation."
    )
    validation = Validation(comparisons, _scores(comparisons), notes)
    if output is not None:
        from harness.reporting.validation import write_validation

        with claim(Path(output), "run"):
            write_versioned(Path(output) / "validation.json", "validation", 1, validation.summary())
            write_validation(Path(output) / "validation.html", validation)
    return validation


def _scores(comparisons: list[Comparison]) -> list[Score]:
    errors = defaultdict(list)
    for point in comparisons:
        sets = [point.data_set]
        if point.quantity == "pressure_drop_pa" and "under" not in point.data_set:
            sets.append("All pressure drops, 10 m/s and above in table 14")
        for method in point.predicted:
            for data_set in (
                sets if not (point.used_in_fit and method.endswith("calibrated")) else ()
            ):
                errors[data_set, point.quantity, method].append(point.error(method))
    return [
        Score(*key, len(e), fmean(e), fmean(map(abs, e)), max(e, key=abs))
        for key, e in sorted(errors.items(), key=lambda item: item[0][1::-1])
    ]
