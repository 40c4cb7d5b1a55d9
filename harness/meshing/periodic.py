"""Joins the two sides of a sector."""

from dataclasses import replace

import numpy as np

from harness.meshing.polymesh import SIDES, PolyMesh, patch_slices


def with_periodic_sides(mesh: PolyMesh, angle: float) -> PolyMesh:
    """Pairs the boundary faces that a turn of `angle` about z brings together.

    A face with no partner, such as a vane's edge that lies on the side, stays a wall.
    """
    from scipy.spatial import KDTree
    from scipy.spatial.transform import Rotation

    turned = Rotation.from_euler("z", angle).apply(mesh.points)
    tolerance = 1e-9 * np.ptp(mesh.points[:, 2])
    internal = len(mesh.neighbour)
    faces, owner = mesh.faces[internal:].copy(), mesh.owner[internal:]
    distance, partner = KDTree(mesh.points[faces].mean(axis=1)).query(turned[faces].mean(axis=1))
    first = np.flatnonzero(distance < tolerance)
    second = partner[first]
    # OpenFOAM wants partners in the same order, and starting from the same corner.
    image = KDTree(mesh.points).query(turned)[1]
    faces[second] = image[faces[first][:, [0, 3, 2, 1]]]

    paired = np.concatenate([first, second])
    patches = {
        name: np.setdiff1d(np.arange(own.start, own.stop) - internal, paired)
        for name, own in mesh.patches.items()
    } | dict(zip(SIDES, (first, second), strict=True))
    order = np.concatenate(list(patches.values()))
    return replace(
        mesh,
        faces=np.vstack([mesh.faces[:internal], faces[order]]),
        owner=np.concatenate([mesh.owner[:internal], owner[order]]),
        patches=patch_slices(internal, {name: len(own) for name, own in patches.items()}),
    )
