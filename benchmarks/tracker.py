"""Our tracker beside icoUncoupledKinematicParcelFoam, on one frozen field with the same particles.

The physics is what both have: sphere drag and gravity, no slip correction, no dispersion, and
sticking at the outer wall. Neither then draws a random number, so each particle should meet the
same fate in both. OpenFOAM's wedge cannot carry a swirling particle, so it gets the field revolved.
Usage: python benchmarks/tracker.py FOLDER [OpenFOAM's Courant number]
"""

import os
import re
import shutil
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.interpolate import RegularGridInterpolator

import harness
from harness.foam.installation import require_openfoam
from harness.foam.plan import plan_case
from harness.meshing import wedge
from harness.meshing.body import build_body
from harness.resources import CASES
from harness.results.analysis import suspension_of
from postproc.frame import Frame
from postproc.meridian import azimuthal_mean
from postproc.readers.openfoam import read_openfoam
from postproc.tracking.carrier import build_carrier
from postproc.tracking.grade import GradeCurve
from postproc.tracking.kernel import COLLECTED, ESCAPED, RADIAL_RMS, STREAM, SWIRL, UNDECIDED
from postproc.tracking.particles import inlet_positions, move

SIZES = 1e-6 * np.array([0.5, 0.8, 1.0, 1.2, 1.4, 1.6, 1.8, 2.0, 2.5, 3.0])
EACH, DURATION = 200, 1.2
# Each of OpenFOAM's steps must be shorter than the particle's response time, or its straight
# path drifts outward.
COURANT = 0.03
ON_ROOF = 3  # OpenFOAM's parcels stick to the roof and to the outside of the vortex finder too
CLOUD = """
solution {{ active true; coupled false; transient yes; cellValueSourceCorrection off; maxCo {courant};
    interpolationSchemes {{ rho cell; U cellPoint; mu cell; }} integrationSchemes {{ U analytical; }} }}
constantProperties {{ rho0 {density}; youngsModulus 1; poissonsRatio 0.3; }}
subModels {{ particleForces {{ sphereDrag; gravity; }} injectionModels {{ {injectors} }}
    dispersionModel none; surfaceFilmModel none; stochasticCollisionModel none; collisionModel none;
    patchInteractionModel standardWallInteraction; standardWallInteractionCoeffs {{ type stick; }} }}
cloudFunctions {{}}
"""
INJECTOR = """size{index} {{ type manualInjection; massTotal 0; parcelBasisType fixed; nParticle 1; SOI 0;
    positionsFile "positions"; U0 (0 {swirl} 0); sizeDistribution {{ type fixedValue; fixedValueDistribution {{ value {size}; }} }} }}"""


def rows(values):
    return (
        f"{len(values)}(\n"
        + "\n".join("({:.8g} {:.8g} {:.8g})".format(*row) for row in values)
        + ")"
    )


def gas_velocity(carrier, points):
    radii, depths, stream = carrier.radii, carrier.depths, carrier.table[:, :, STREAM]
    middle = (radii[1:] + radii[:-1]) / 2, (depths[1:] + depths[:-1]) / 2
    radius, azimuth, depth = Frame().cylindrical(points)

    def sample(rows_at, columns_at, values):
        places = np.column_stack(
            [depth.clip(rows_at[0], rows_at[-1]), radius.clip(columns_at[0], columns_at[-1])]
        )
        return RegularGridInterpolator((rows_at, columns_at), values)(places)[:, None]

    outward, around, up = Frame().directions(azimuth)
    radial = sample(
        middle[1],
        radii[1:],
        np.diff(stream, axis=0)[:, 1:] / np.outer(np.diff(depths), 2 * np.pi * radii[1:]),
    )
    axial = sample(depths, middle[0], np.diff(stream, axis=1) / (np.pi * np.diff(radii**2)))
    return (
        radial * (depth > 0)[:, None] * outward
        + sample(depths, radii, carrier.table[:, :, SWIRL]) * around
        + axial * up
    )


def write_parcel_case(case, design, carrier, starts, courant):
    def save(name, text, kind="dictionary"):
        (case / name).parent.mkdir(parents=True, exist_ok=True)
        (case / name).write_text(
            f"FoamFile {{version 2.0; format ascii; class {kind}; object {Path(name).name};}}\n{text}\n"
        )

    wedge.SPACING_DOUBLES_OVER = 4.0
    mesh = build_body(
        design.geometry, wedge.build_wedge(design.geometry, "fine"), 96, with_inlet=False
    )
    mesh.write(case / "constant/polyMesh")
    patches = "".join(
        f"{name} {{type fixedValue; value nonuniform List<vector> {rows(gas_velocity(carrier, mesh.points[mesh.faces[faces]].mean(axis=1)))};}}"
        for name, faces in mesh.patches.items()
    )
    save(
        "0/U",
        f"dimensions [0 1 -1 0 0 0 0]; internalField nonuniform List<vector> {rows(gas_velocity(carrier, mesh.centres))}; boundaryField {{{patches}}}",
        "volVectorField",
    )
    save(
        "constant/positions",
        rows([(radius, 1e-6, -depth) for radius, depth in starts]),
        "vectorField",
    )
    save(
        "constant/g",
        "dimensions [0 1 -2 0 0 0 0]; value (0 0 -9.80665);",
        "uniformDimensionedVectorField",
    )
    save(
        "constant/transportProperties",
        f"rhoInf {design.gas.density}; transportModel Newtonian; nu {design.gas.kinematic_viscosity};",
    )
    save("constant/turbulenceProperties", "simulationType laminar;")
    injectors = " ".join(
        INJECTOR.format(index=i, size=size, swirl=design.inlet_velocity)
        for i, size in enumerate(SIZES)
    )
    save(
        "constant/kinematicCloudProperties",
        CLOUD.format(courant=courant, density=design.dust.density, injectors=injectors),
    )
    save(
        "system/controlDict",
        f"startFrom startTime; startTime 0; stopAt endTime; endTime {DURATION}; deltaT 0.1; writeControl runTime; writeInterval {DURATION};",
    )
    schemes = {
        "ddt": "none",
        "grad": "Gauss linear",
        "div": "none",
        "laplacian": "none",
        "interpolation": "linear",
        "snGrad": "corrected",
    }
    save(
        "system/fvSchemes",
        " ".join(f"{name}Schemes {{default {scheme};}}" for name, scheme in schemes.items()),
    )
    save("system/fvSolution", "")


def parcel_fates(case, outline):
    """By size and start. A parcel that is gone has left by the outlet."""

    def column(name):
        text = (case / f"{DURATION}/lagrangian/kinematicCloud/{name}").read_text()
        body = text[text.index("}") + 1 :].rpartition("//")[0]
        if uniform := re.search(r"(\d+)\{(\S+)\}", body):
            return f"{uniform[2]} " * int(uniform[1])
        return body.partition("(")[2].rpartition(")")[0]

    x, y, z = np.array(re.findall(r"\((\S+) (\S+) (\S+)\)", column("positions")), dtype=float).T
    radius, is_stuck = np.hypot(x, y), np.array(column("active").split()) == "0"
    on_dust_wall = (z < 0) & (
        (radius > 0.995 * outline.wall_radius(-z)) | (-z > 0.999 * outline.floor_depth)
    )
    in_pipe = (-z < outline.finder_depth) & (radius < 1.001 * outline.finder_radius)
    fates = np.full(len(SIZES) * EACH, ESCAPED)
    fates[np.array(column("origId").split(), dtype=int)] = np.select(
        [is_stuck & on_dust_wall, in_pipe, is_stuck], [COLLECTED, ESCAPED, ON_ROOF], UNDECIDED
    )
    return fates.reshape(len(SIZES), EACH)


def our_fates(carrier, starts, suspension):
    random = np.random.default_rng(0)
    return np.array(
        [
            [
                move(carrier, start[None].copy(), size, suspension, DURATION, random).argmax()
                for start in starts
            ]
            for size in SIZES
        ]
    )


def print_comparison(ours, theirs):
    print("Shares of the particles released, ours / OpenFOAM's:")
    print("d (um)  collected     escaped       still circling  on the roof  same fate")
    for size, *both in zip(SIZES, ours, theirs, strict=True):
        shares = (
            " / ".join(f"{np.mean(fates == fate):.3f}" for fates in both)
            for fate in (COLLECTED, ESCAPED, UNDECIDED, ON_ROOF)
        )
        print(f"{1e6 * size:.1f}   ", *shares, f"{np.mean(both[0] == both[1]):.3f}", sep="  ")
    # Without eddies some particles circle for ever, so the curve is of all that were released.
    caught = [np.sum(fates == COLLECTED, axis=1).astype(float) for fates in (ours, theirs)]
    d50 = [1e6 * GradeCurve(SIZES, 0 * c, c, EACH - c).d50 for c in caught]
    gap = np.abs(caught[0] - caught[1]) / EACH
    print(f"The curves differ by {gap.mean():.3f} on average and {gap.max():.3f} at most.")
    print(f"d50 {d50[0]:.3f} / {d50[1]:.3f} um: {d50[0] / d50[1] - 1:+.1%}")
    print(f"{np.mean(ours == theirs):.1%} of {ours.size} particles meet the same fate.")


def compare(folder, courant=COURANT):
    (design,) = harness.load_spec(CASES / "stairmand.toml")
    outline = plan_case(design).wedge.outline
    field = replace(read_openfoam(CASES / "solved/stairmand"), stress=None, turbulent_energy=None)
    meridian = azimuthal_mean(field, Frame(), outline, density=design.gas.density)
    suspension = replace(suspension_of(design.gas, design.dust), mean_free_path=0.0)
    starts = inlet_positions(outline, EACH) * [0.98, 1]
    our_fates(build_carrier(meridian, design.flow_rate), starts[:1], suspension)  # loads the code

    started = time.process_time()
    carrier = build_carrier(meridian, design.flow_rate)
    ours, our_time = our_fates(carrier, starts, suspension), time.process_time() - started
    assert not carrier.table[:, :, RADIAL_RMS].any(), "OpenFOAM's parcels have no dispersion"
    finer = our_fates(carrier._replace(time_step=carrier.time_step / 8), starts, suspension)
    moved = np.mean(finer == COLLECTED, axis=1) - np.mean(ours == COLLECTED, axis=1)
    print(f"An eighth of our step moves our curve by {moved.round(3)}")

    case = Path(folder) / "parcels"
    shutil.rmtree(case, ignore_errors=True)
    write_parcel_case(case, design, carrier, starts, courant)
    environment, started = require_openfoam().environment, os.times().children_user
    with (case / "log").open("w") as log:
        subprocess.run(
            ["icoUncoupledKinematicParcelFoam"], cwd=case, env=environment, stdout=log, check=True
        )
    their_time = os.times().children_user - started
    print_comparison(ours, parcel_fates(case, outline))
    print(
        f"Processor time {our_time:.2f} / {their_time:.1f} s: {their_time / our_time:.0f} times as fast.",
        flush=True,
    )


if __name__ == "__main__":
    compare(sys.argv[1], *map(float, sys.argv[2:3]))
