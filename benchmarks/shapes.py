"""The cyclones that the CFD benchmarks share, and how they solve and print one."""

import math
from dataclasses import replace
from unittest import mock

from harness.campaign.campaign import Campaign
from harness.campaign.identity import flow_name, result_name
from harness.campaign.worker import Worker
from harness.foam.installation import require_openfoam
from harness.foam.plan import plan_case, starting_design
from harness.foam.schedule import PACES
from harness.foam.seed import Donor
from harness.foam.solve import Solver, prepare
from harness.foam.solved_case import SolvedCase
from harness.resources import CASES
from harness.results.store import read_results
from harness.spec.loading import load_with_overrides
from postproc.readers.openfoam import read_openfoam

SHAPES = {
    "stairmand": ("stairmand", {}),
    "large-inlet": (
        "stairmand",
        {
            "cyclone.inlet_height": "0.7 D",
            "cyclone.inlet_width": "0.23 D",
            "cyclone.vortex_finder_length": "0.75 D",
        },
    ),
    "narrow-inlet": ("stairmand", {"cyclone.inlet_width": "0.12 D"}),
    "small-outlet": ("stairmand", {"cyclone.outlet_diameter": "0.35 D"}),
    "wide-outlet": ("stairmand", {"cyclone.outlet_diameter": "0.65 D"}),
    "1d2d": ("1d2d", {}),
    "swift": ("stairmand", {"cyclone.family": "swift-he"}),
    # These three have the Stairmand's inlet area.
    "round": ("stairmand", {"cyclone.inlet_diameter": "0.357 D"}),
    "scroll": ("stairmand", {"cyclone.inlet": "scroll", "cyclone.scroll_wrap": "180 deg"}),
    "double": (
        "stairmand",
        {"cyclone.inlets": 2, "cyclone.inlet_height": "0.357 D", "cyclone.inlet_width": "0.14 D"},
    ),
    "thin-vanes": (
        "stairmand",
        {"cyclone.vanes": {"count": 8, "angle": "25 deg", "thickness": "0.01 D"}},
    ),
    **{name: (name, {}) for name in ("sauce-i", "sauce-iii", "sauce-iv", "sauce-vi")},
}
DROPS = ("pressure_drop_pa", "pressure_drop_wall_tap_pa", "pressure_drop_total_pa")
PEAK = "peak_tangential_velocity_m_s"


def shape(name, **cfd):
    """With enough particles that d50's sampling error is well under the changes looked for."""
    spec, overrides = SHAPES[name]
    settings = {
        "name": "-".join([name, *map(str, cfd.values())]),
        "tracking.particles_per_size": 4000,
    }
    settings |= {f"cfd.{key}": value for key, value in cfd.items()}
    return load_with_overrides(CASES / f"{spec}.toml", overrides | settings)


def describe(result):
    if result.status == "failed":
        return f"{result.case}: {result.warnings[0]}"
    values, head = result.values, result.design.inlet_velocity_pressure
    return (
        f"{result.case:28} {result.status}, drops {' '.join(f'{values[drop] / head:.2f}' for drop in DROPS)} heads, "
        f"n {values.get('vortex_exponent', float('nan')):.3f}, d50 {values.get('d50_um', float('nan')):.3f} um, "
        f"peak {values['peak_tangential_velocity_m_s'] / result.design.inlet_velocity:.2f} U, "
        f"imbalance {values['angular_momentum_imbalance']:+.1%}, {result.provenance['mesh']['cells']} cells, "
        f"{round(result.provenance['averaging_window_s'][1] / result.provenance['time_step_s'])} steps"
        + "".join(f"; {retry}" for retry in result.provenance["retries"])
    )


def solved(design, folder, *, start=None, halved=False, settled=False):
    """Solves one case, or carries it on, and measures it.

    `start` is the folder of a wedge to start from. `settled` runs for a residence time before it
    may stop, so that small differences are not lost in what is left to settle.
    """
    openfoam = require_openfoam()
    plan = replace(plan_case(design), dialect=openfoam.dialect)
    if start:
        wedge = starting_design(design)
        donor = Donor(wedge, plan_case(wedge).wedge.outline, read_openfoam(start))
        plan = replace(plan, donor=donor)
    if halved:
        plan = replace(plan, schedule=plan.schedule.halved())
    patient = {"axisymmetric": replace(PACES["axisymmetric"], least_lead=2.0)} if settled else {}
    with mock.patch.dict(PACES, patient):
        state = Solver(plan, folder, openfoam, lambda _: None).solve(prepare(plan, folder))
    if not state.solved:
        raise SystemExit(f"{folder}: {state.reason}")
    result = SolvedCase(design, folder, state).measure(design)
    print(describe(result), flush=True)
    return result


def folder_of(result, root):
    return root / result.provenance["folder"]


def changes(result, reference):
    """Of the three drops, the peak swirl and d50 as shares, and of n as a difference."""
    found = {
        key: result.values[key] / reference.values[key] - 1 for key in (*DROPS, PEAK, "d50_um")
    }
    ours, theirs = (r.values.get("vortex_exponent", math.nan) for r in (result, reference))
    return found | {"vortex_exponent": ours - theirs}


def in_words(change):
    drops = ", ".join(f"{change[drop]:+.1%}" for drop in DROPS)
    return f"drops {drops}; n {change['vortex_exponent']:+.3f}; peak {change[PEAK]:+.1%}; d50 {change['d50_um']:+.1%}"


def reference(name, root, **cfd):
    return as_run(shape(name, fidelity="3d", **cfd), root)


def as_run(design, root):
    """Solved as `cyclone run` does it, without the report."""
    campaign, flow = Campaign(root, [design]), flow_name(design)
    Worker(campaign).process(flow, lambda _: None)
    (result,) = read_results(campaign.folder(flow) / f"{result_name(design)}.h5")
    result.provenance["folder"] = f"cases/{flow}"
    print(describe(result), flush=True)
    return result
