"""Specs with an [optimise] section, to vary."""

from pathlib import Path

from harness.calibration.loading import load_calibration
from harness.optimisation.space import Space
from tests.support import document

OUTLET, HEIGHT, WIDTH = (f"cyclone.{k}" for k in ("outlet_diameter", "inlet_height", "inlet_width"))
FIXED_FLOW = {"inlet_velocity": None, "rate": "0.135401 m^3/s"}
SHIPPED = load_calibration("shipped")


def between(low, high, unit="D"):
    return {"from": f"{low} {unit}", "to": f"{high} {unit}"} if unit else {"from": low, "to": high}


def sections(vary=None, *, minimise="d50", limits=None, solves=0, seed=1, **others):
    optimise = {"minimise": minimise, "solves": solves, "seed": seed, "limits": limits or {}}
    optimise["vary"] = vary or {OUTLET: between(0.35, 0.65)}
    return {"flow": FIXED_FLOW, "optimise": optimise} | others


def problem(*vary, **options):
    return document(**sections(*vary, **options))


def space_of(*vary, **options):
    return Space(problem(*vary, **options), Path("spec.toml"), SHIPPED)
