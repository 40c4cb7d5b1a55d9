"""The published measurements that ship in `cases/data`, each with its design."""

import csv
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any

from harness.calibration.observations import Observation, read_measurements
from harness.design.families import FAMILIES
from harness.design.point import Design
from harness.models.real_curve import measured_cut_size
from harness.resources import CASES
from harness.spec.loading import load_with_overrides

INCH_OF_WATER = 249.089
LEAST_SPEED = 10.0  # m/s; below it Wang's readings are a few divisions of her gauge
# As far as each source says. None of it tells the area mean from the wall's pressure.
TAPS = {
    "Wang": "static probes in the outlet stream, at a radius that is not known",
    "Stairmand": "not known",
    "Ruangsuwan": "from the vanes to the outlet, at a tap that is not known",
}


def is_counted(data_set: str) -> bool:
    """Whether a data set enters the totals and the error bands."""
    return "under 10 m/s" not in data_set


def _rows(name: str) -> list[dict[str, str]]:
    with (CASES / "data" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _point(
    spec: str, name: str, values: dict[str, float], overrides: dict[str, Any] | None = None
) -> Observation:
    design = load_with_overrides(CASES / f"{spec}.toml", {"name": name} | (overrides or {}))
    return Observation(name, design, "measured", None, values)


def _of(laboratory: str, point: Observation) -> Observation:
    return replace(point, remarks=point.remarks | {"laboratory": laboratory})


def measurements() -> list[tuple[str, Observation]]:
    """Every published point, with the name of its data set."""
    return [*_tangential_drops(), *_bottles(), *_grade_curves(), *_cut_sizes(), *_efficiencies()]


def _tangential_drops() -> Iterator[tuple[str, Observation]]:
    # Table 14 gives no density; her model uses standard air.
    for point in read_measurements(
        CASES / "data/tangential_pressure_drop.csv", {"gas": {"density": "1.2 kg/m^3"}}
    ):
        table = point.remarks["source"].replace(" 2004", "")
        is_slow = point.design.inlet_velocity < LEAST_SPEED
        yield f"{table}, {'under 10 m/s' if is_slow else point.design.family}", _of("Wang", point)
    stairmand = _point("stairmand", "stairmand", {})
    drop = {"pressure_drop_pa": 5.19 * stairmand.design.inlet_velocity_pressure}
    yield "Stairmand, textbook", _of("Stairmand", replace(stairmand, values=drop))


def _bottles() -> Iterator[tuple[str, Observation]]:
    for row in _rows("axial_vane.csv"):
        values = {
            "pressure_drop_pa": INCH_OF_WATER * float(row["dp_vanes_to_outlet_inwg"]),
            "overall_efficiency": float(row["efficiency_pct"]) / 100,
        }
        kind = "sauce bottles" if row["cone"] == "straight" else "concave bottles, cone assumed"
        point = _point(row["name"].lower(), row["name"].lower(), values)
        yield f"Ruangsuwan, {kind}", _of("Ruangsuwan", point)


def _compiled_design(name: str, row: dict[str, str]) -> Design:
    """Heights that the row does not name are Stairmand's, with the finder as long as the inlet."""
    family = row.get("heights") or "stairmand-he"
    finder = max(FAMILIES[family]["vortex_finder_length"], float(row["a_over_D"]))
    settings = {
        "name": name,
        "cyclone.diameter": f"{row['diameter_m']} m",
        "cyclone.outlet_diameter": f"{row['De_over_D']} D",
        "cyclone.inlet_height": f"{row['a_over_D']} D",
        "cyclone.inlet_width": f"{row['b_over_D']} D",
        "cyclone.vortex_finder_length": f"{finder} D",
        "flow.inlet_velocity": f"{row['inlet_velocity_m_s']} m/s",
        "dust.density": f"{row['particle_density_kg_m3']} kg/m^3",
    }
    return load_with_overrides({"cyclone": {"family": family}}, settings)


def _cut_sizes() -> Iterator[tuple[str, Observation]]:
    for laboratory, rows in groupby(_rows("more_cut_sizes.csv"), lambda row: row["laboratory"]):
        for number, row in enumerate(rows, 1):
            design = _compiled_design(f"cut {laboratory}{number:02}", row)
            point = Observation(
                design.name, design, "measured", None, {"d50_um": float(row["d50_um"])}
            )
            yield f"Cut sizes, laboratory {laboratory}, heights assumed", _of(laboratory, point)


def _grade_curves() -> Iterator[tuple[str, Observation]]:
    """A curve's first letter is its laboratory. Its d50 is where it first passes one half."""
    for name, group in groupby(_rows("grade_curves.csv"), lambda row: row["curve"]):
        rows = list(group)
        curve = tuple((float(row["d_um"]), float(row["efficiency"])) for row in rows)
        d50 = measured_cut_size(curve)
        design = _compiled_design(f"curve {name}", rows[0])
        point = Observation(design.name, design, "measured", None, {"d50_um": d50}, grade=curve)
        yield f"Grade curves, laboratory {name[0]}", _of(name[0], point)


def _efficiencies() -> Iterator[tuple[str, Observation]]:
    for row in _rows("traced_cut_points.csv"):
        dust = {
            "dust.density": f"{row['density_kg_m3']} kg/m^3",
            "dust.mmd": f"{row['mmd_um']} um",
            "dust.gsd": row["gsd"],
        }
        for family in ("1d3d", "2d2d"):
            values = {"overall_efficiency": float(row[f"efficiency_{family}_pct"]) / 100}
            yield (
                "Wang's dusts",
                _of("Wang", _point(family, f"{family} {row['dust']}", values, dust)),
            )
    for cfm, percent in ((1225, 81.27), (1425, 85.57), (1625, 83.02)):
        point = _point(
            "multi-cyclone",
            f"multi-cyclone {cfm} cfm",
            {"overall_efficiency": percent / 100},
            {"flow.rate": f"{cfm} cfm"},
        )
        yield "Songkham, vanes assumed", _of("Songkham", point)
