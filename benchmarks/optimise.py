"""24 chosen solves against 96 Sobol ones, on cases/optimise.toml. Every part resumes.

Usage: python benchmarks/optimise.py FOLDER [sobol] [seed1] [seed2] [seed3] [compare] [confirm] [--jobs N]

A search's batches hold as many cases as there are jobs, so give each seed the same number.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import harness
from harness.campaign.campaign import Campaign
from harness.campaign.identity import flow_name, result_name
from harness.campaign.worker import Worker
from harness.design.point import TrackingSettings
from harness.models.design_rules import saltation_ratio
from harness.reporting import findings
from harness.resources import CASES
from harness.spec.loading import read_document
from postproc.units import to_si

SPEC = read_document(CASES / "optimise.toml")
LIMITS = SPEC["optimise"]["limits"]
MOST_FAN_PRESSURE = to_si(LIMITS["fan_pressure"], "pressure")
SEEDS = (1, 2, 3)
FINALISTS = 3
# Neither side has seen these particles.
REFEREE = TrackingSettings(particles_per_size=16_000, seed=1000)


def sobol(root, jobs):
    sweep = {"method": "sobol", "samples": 96, "seed": 1} | SPEC["optimise"]["vary"]
    spec = {key: value for key, value in SPEC.items() if key != "optimise"}
    results = harness.run(spec | {"name": "sobol", "sweep": sweep}, root / "sobol", jobs=jobs)
    print(
        f"Sobol: {len(feasible(results))} of {len(results)} converged within the limits", flush=True
    )


def search(root, jobs, seed, confirm=False):
    spec = SPEC | {"name": f"seed{seed}", "optimise": SPEC["optimise"] | {"seed": seed}}
    outcome = harness.optimise(spec, root / f"seed{seed}", jobs=jobs, confirm=confirm)
    assert outcome.found == 0, "the folder holds cases that the search did not pay for"
    print(findings.headline(outcome), *findings.findings(outcome), sep="\n")
    print(*findings.comparison(outcome)[1], sep="\n", flush=True)
    if confirm and outcome.confirmation:
        print("In 3-D:", *findings.comparison(outcome, in_3d=True)[1], sep="\n")
        print(*findings.confirmation_findings(outcome), sep="\n", flush=True)


def expected(result, name):
    return result.expected[name]["value"]


def feasible(results):
    """Finest cut first. A search judges by the expected answer, so both sides are judged so."""
    within = (
        result
        for result in results
        if result.expected["d50_um"]
        and expected(result, "fan_pressure_pa") <= MOST_FAN_PRESSURE
        and saltation_ratio(result.design) <= LIMITS["saltation_ratio"]
    )
    return sorted(within, key=lambda result: expected(result, "d50_um"))


def refereed(result, folder):
    """Tracks the case again in its own folder, prints it, and gives d50 and its 95 % error."""
    design = replace(result.design, tracking=REFEREE)
    campaign, flow = Campaign(folder, [design]), flow_name(design)
    Worker(campaign).process(flow, lambda _: None)
    (again,) = harness.read_results(campaign.folder(flow) / f"{result_name(design)}.h5")
    # The expected cut takes at most the whole of the tracked one's sampling error.
    d50 = expected(result, "d50_um") * again.values["d50_um"] / result.values["d50_um"]
    error = d50 * again.uncertainty["d50_um"] / again.values["d50_um"]
    print(
        f"{result.case:12} d50 {expected(result, 'd50_um'):.3f} um as reported, {d50:.3f} +- {error:.3f} refereed; "
        f"fan {expected(result, 'fan_pressure_pa'):.0f} Pa; {', '.join(map(str, design.swept.values()))}",
        flush=True,
    )
    return d50, error


def compare(root, jobs):
    """Sobol is given the best of its three finalists, and each search only its one winner."""
    finalists = feasible(harness.read_results(root / "sobol"))[:FINALISTS]
    mark, mark_error = min(refereed(result, root / "sobol") for result in finalists)
    for folder in (root / f"seed{seed}" for seed in SEEDS):
        if not (folder / "best.toml").is_file():
            print(f"{folder.name}: not run, or no winner")
            continue
        results, name = (
            harness.read_results(folder),
            harness.load_spec(folder / "best.toml")[0].name,
        )
        (winner,) = (result for result in results if result.case == name)
        d50, error = refereed(winner, folder)
        margin = (error**2 + mark_error**2) ** 0.5
        verdict = (
            "beats" if d50 < mark - margin else "matches" if d50 <= mark + margin else "LOSES TO"
        )
        solves = sum(result.design.cfd.fidelity != "3d" for result in results)
        print(
            f"{folder.name}, {solves} solves, {verdict} Sobol: d50 {d50 / mark - 1:+.1%} +- {margin / mark:.1%} refereed, "
            f"{expected(winner, 'd50_um') / expected(finalists[0], 'd50_um') - 1:+.1%} as reported",
            flush=True,
        )


PARTS = {
    "sobol": sobol,
    **{f"seed{seed}": lambda root, jobs, seed=seed: search(root, jobs, seed) for seed in SEEDS},
    "compare": compare,
    "confirm": lambda root, jobs: search(root, jobs, SEEDS[0], confirm=True),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    parser.add_argument("--jobs", "-j", type=int)
    given = parser.parse_intermixed_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    for part in given.parts or PARTS:
        PARTS[part](given.folder, given.jobs)
