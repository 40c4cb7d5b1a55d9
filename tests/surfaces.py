"""Surfaces of random cyclones, saved as CAD programs save them, with their true dimensions."""

import numpy as np
import pyvista as pv
from scipy.spatial.transform import Rotation

from harness.ingestion.cad.spec_text import dimensions
from harness.meshing.surface import surface_of
from tests.cyclones import REACH, TOP, UNITS, both
from tests.support import design

FACET = "facet normal 0 0 0\nouter loop\n" + "vertex %.7e %.7e %.7e\n" * 3 + "endloop\nendfacet\n"


def save(path, triangles, *, text=False):
    if text:
        with path.open("w") as file:
            file.write("solid a\n")
            for part in np.array_split(triangles, 50):
                file.write(FACET * len(part) % tuple(part.ravel().tolist()))
            file.write("endsolid\n")
    else:
        rows = np.zeros(len(triangles), [("n", "<f4", 3), ("c", "<f4", (3, 3)), ("s", "<u2")])
        rows["c"] = triangles
        header = b"solid, though binary".ljust(80) + len(rows).to_bytes(4, "little")
        path.write_bytes(header + rows.tobytes())
    return path


def triangles_of(spec, *, is_open=False):
    mesh = surface_of(spec)
    patches = [p for p in mesh.patches if not (is_open and p in ("inlet", "outlet"))]
    return np.concatenate([mesh.points[mesh.triangles(patch)] for patch in patches])


def contoured(cyclone, spacing=0.025, distance=None):
    """Of a shape of `tests.cyclones`, 1 m across, with rounded corners and no structure."""
    low = np.array([-REACH, -REACH, -cyclone.bottom]) - 0.1037
    counts = ((np.array([REACH, REACH, TOP]) + 0.15 - low) / spacing).astype(int)
    grid = pv.ImageData(dimensions=counts, spacing=[spacing] * 3, origin=low)
    places = grid.points.T
    values = both((distance or cyclone.distance)(*places), *cyclone.ends(*places).values())
    surface = grid.contour([0], values, method="flying_edges")
    return surface.points[surface.regular_faces].astype(float)


def moved(triangles, seed):
    """Turned, perhaps mirrored, and shifted."""
    random = np.random.default_rng(seed)
    turn = Rotation.random(random_state=seed).as_matrix() * random.choice([-1, 1])
    return triangles @ turn.T + random.uniform(-2, 2, 3) * np.ptp(triangles)


def drawn(seed, folder):
    """Returns the file, its unit and the geometry."""
    random = np.random.default_rng(seed)
    kind, count = ("slot", "round", "scroll")[seed % 3], int(random.choice([1, 1, 2, 3, 4]))
    shares = {
        "outlet_diameter": (0.3, 0.5),
        "vortex_finder_length": (0.4, 1.0),
        "vortex_finder_thickness": (0.005, 0.03),
        "barrel_height": (0.8, 2.2),
        "total_height": (3, 4.5),
        "dust_outlet_diameter": (0.2, 0.45),
    }
    sides = {"inlet_height": (0.3, 0.7), "inlet_width": (0.12, 0.21)}
    shares |= {"inlet_diameter": (0.15, 0.21)} if kind == "round" else sides
    keys = {key: f"{random.uniform(*ends):.4f} D" for key, ends in shares.items()}
    keys |= {"diameter": f"{10 ** random.uniform(-1.5, 0.4):.4f} m", "inlet": kind, "inlets": count}
    if kind == "scroll":
        keys["scroll_wrap"] = (
            f"{random.choice([w for w in (90, 120, 180, 270, 360) if w * count <= 360])} deg"
        )
    if random.random() < 0.3:
        keys["dust_bin"] = {"diameter": f"{random.uniform(0.6, 1.3):.4f} D", "height": "0.8 D"}
    spec, unit = design(cyclone=keys), str(random.choice(list(UNITS)))
    triangles = moved(triangles_of(spec, is_open=random.random() < 0.5), seed) / UNITS[unit]
    return save(folder / f"{seed}.stl", triangles, text=seed % 4 == 0), unit, spec.geometry


def errors(found, truth):
    """The relative error of each of the true geometry's dimensions."""
    lengths = dimensions(found) | {"inlets": found.inlets, "wrap": found.scroll_wrap}
    wanted = dimensions(truth) | {"inlets": truth.inlets, "wrap": truth.scroll_wrap}
    return {key: (lengths.get(key) or 0) / value - 1 for key, value in wanted.items() if value}
