"""A cyclone's wetted surface as STL."""

from harness.design.stages import stage_alone
from harness.meshing.body import build_body, cells_around
from harness.meshing.polymesh import PolyMesh
from harness.meshing.wedge import build_wedge
from harness.spec.loading import Specs, load_one

SMOOTHNESS = 2.4  # 96 facets round the barrel


def surface_of(spec: Specs, stage: int | None = None) -> PolyMesh:
    geometry = stage_alone(load_one(spec), stage).geometry
    return build_body(
        geometry, build_wedge(geometry, "medium", "3d"), cells_around(geometry, SMOOTHNESS)
    )
