"""The one field type: what every reader gives and every measurement takes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
C_MU = 0.09  # links k, epsilon, omega and the eddy viscosity


@dataclass(frozen=True)
class Boundary:
    """The mesh's outer faces. `areas` are vectors that point out of the gas."""

    centres: Array
    areas: Array
    velocity: Array
    pressure: Array | None
    patch: NDArray[np.int32]
    patch_names: tuple[str, ...]

    @property
    def outflow(self) -> Array:
        return np.einsum("ij,ij->i", self.velocity, self.areas)

    def faces_of(self, name: str) -> Mask:
        return self.patch == self.patch_names.index(name)


@dataclass(frozen=True)
class FlowField:
    """Time-mean values at cell centres or sample points, in SI.

    `stress` is the kinematic Reynolds stress as xx, yy, zz, xy, yz, xz. Where `kinematic` is
    set, pressure is divided by density; None means that the file does not say. `source` records what was read.
    """

    points: Array
    velocity: Array
    pressure: Array | None = None
    kinematic: bool | None = False
    stress: Array | None = None
    turbulent_energy: Array | None = None
    dissipation: Array | None = None
    boundary: Boundary | None = None
    source: dict[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def pascals_per_unit(self, density: float) -> float:
        return density if self.kinematic else 1.0
