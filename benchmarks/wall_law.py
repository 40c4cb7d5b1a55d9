"""The viscous sublayer's sink in a plane channel, against the law of the wall.

Usage: python benchmarks/wall_law.py FOLDER [STRENGTH...]. No cyclone enters this. It is how
SINK_STRENGTH in harness/foam/sublayer.py was chosen, and it needs openfoam.com.
"""

import shutil
import subprocess
import sys
from pathlib import Path
from unittest import mock

import numpy as np

from harness.foam import sublayer
from harness.foam.field_files import read_field
from harness.foam.installation import require_openfoam

# The half-height and the friction velocity are 1, so the viscosity is 1/REYNOLDS.
REYNOLDS, CELLS, GRADING = 200, 16, 6
PLACES = np.array([5, 12, 30, 100])
FIELDS = {
    "U": ("Vector", "0 1 -1", "(14 0 0)", "noSlip"),
    "p": ("Scalar", "0 2 -2", "0", "zeroGradient"),
    "nut": ("Scalar", "0 2 -1", "0", "nutkWallFunction"),
    "epsilon": ("Scalar", "0 2 -3", "5", "epsilonWallFunction"),
    "R": ("SymmTensor", "0 2 -2", "(1.5 0 0 1.5 0 1.5)", "kqRWallFunction"),
}
DICTIONARIES = {
    "system/blockMeshDict": f"""
        vertices ((0 0 0) (9 0 0) (9 1 0) (0 1 0) (0 0 1) (9 0 1) (9 1 1) (0 1 1));
        blocks (hex (0 1 2 3 4 5 6 7) (1 {CELLS} 1) simpleGrading (1 {GRADING} 1));
        boundary (
            floor {{ type wall; faces ((0 1 5 4)); }}
            middle {{ type symmetryPlane; faces ((3 7 6 2)); }}
            ahead {{ type cyclic; neighbourPatch behind; faces ((0 4 7 3)); }}
            behind {{ type cyclic; neighbourPatch ahead; faces ((1 2 6 5)); }});""",
    "system/controlDict": """
        startFrom startTime; startTime 0; stopAt endTime; endTime 40; deltaT 0.01;
        writeControl timeStep; writeInterval 4000; writeFormat binary;""",
    "system/fvSchemes": """
        ddtSchemes { default Euler; }
        gradSchemes { default Gauss linear; grad(U) cellMDLimited Gauss linear 1; }
        divSchemes { default Gauss linear; }
        laplacianSchemes { default Gauss linear corrected; }
        interpolationSchemes { default linear; }
        snGradSchemes { default corrected; }""",
    "system/fvSolution": """
        solvers {
            "p.*" { solver PCG; preconditioner DIC; tolerance 1e-7; }
            "(U|R|epsilon).*" { solver smoothSolver; smoother symGaussSeidel; nSweeps -30; } }
        PIMPLE { nCorrectors 1; pRefCell 0; pRefValue 0; }
        relaxationFactors { equations { "(R|epsilon).*" 0.3; } }""",
    "constant/transportProperties": f"transportModel Newtonian; nu {1 / REYNOLDS};",
    "constant/turbulenceProperties": """
        simulationType RAS; RAS { RASModel SSG; turbulence on; SSGCoeffs { couplingFactor 1; } }""",
}


def write(path, text, kind="dictionary"):
    path.parent.mkdir(parents=True, exist_ok=True)
    header = f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}"
    path.write_text(f"{header}\n{text}\n")


def solver(name, folder):
    environment = {"WM_PROJECT_DIR": "/usr/share/openfoam"} | require_openfoam().environment
    subprocess.run([name], cwd=folder, env=environment, check=True, stdout=subprocess.DEVNULL)


def channel(folder):
    """u+ at PLACES."""
    shutil.rmtree(folder, ignore_errors=True)
    for name, text in DICTIONARIES.items():
        write(folder / name, text)
    for name, (kind, dimensions, value, wall) in FIELDS.items():
        text = f"""
            dimensions [{dimensions} 0 0 0 0]; internalField uniform {value};
            boundaryField {{
                floor {{ type {wall}; value uniform {value}; }} middle {{ type symmetryPlane; }}
                "(ahead|behind)" {{ type cyclic; }} defaultFaces {{ type empty; }} }}"""
        write(folder / "0" / name, text, f"vol{kind}Field")
    edges = np.cumsum([0, *GRADING ** np.linspace(0, 1, CELLS)])
    heights = (edges[1:] + edges[:-1]) / 2 / edges[-1]
    sources = [
        "push { type vectorSemiImplicitSource; selectionMode all; volumeMode specific;"
        " injectionRateSuSp { U ((1 0 0) 0); } }"
    ] + [
        f"sink{cell} {{ type symmTensorSemiImplicitSource; selectionMode cellZone; cellZone row{cell};"
        f" volumeMode specific; injectionRateSuSp {{ R ((0 0 0 0 0 0) {-rate}); }} }}"
        for cell, rate in enumerate(sublayer.sink_rate(heights, 1 / REYNOLDS, 1.0))
    ]
    write(folder / "constant/fvOptions", "\n".join(sources))
    solver("blockMesh", folder)
    zones = (f"row{c} {{ type cellZone; cellLabels List<label> 1({c}); }}" for c in range(CELLS))
    write(folder / "constant/polyMesh/cellZones", f"{CELLS} ({' '.join(zones)})", "regIOobject")
    solver("pimpleFoam", folder)
    speeds = read_field(folder / "40/U", CELLS).cells[:, 0]
    return np.interp(np.log(PLACES), np.log(heights * REYNOLDS), speeds)


def spalding():
    speeds = np.linspace(0, 25, 1000)
    x = 0.41 * speeds
    return np.interp(PLACES, speeds + (np.exp(x) - 1 - x - x**2 / 2 - x**3 / 6) / 9.8, speeds)


if __name__ == "__main__":
    print(f"u+ at y+ = {PLACES}; Spalding's law has {spalding().round(1)}")
    for strength in map(float, sys.argv[2:] or (0, sublayer.SINK_STRENGTH)):
        with mock.patch.object(sublayer, "SINK_STRENGTH", strength):
            print(f"strength {strength:g}: {channel(Path(sys.argv[1])).round(1)}")
