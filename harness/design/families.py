"""Published cyclone families, as ratios to the body diameter."""

from collections.abc import Iterable

from harness.design.geometry import Geometry

DIMENSIONS = (
    "inlet_height",
    "inlet_width",
    "outlet_diameter",
    "vortex_finder_length",
    "barrel_height",
    "total_height",
    "dust_outlet_diameter",
)

_RATIOS = {
    "stairmand-he": (0.5, 0.2, 0.5, 0.5, 1.5, 4.0, 0.375),
    "swift-he": (0.44, 0.21, 0.4, 0.5, 1.4, 3.9, 0.4),
    "stairmand-ht": (0.75, 0.375, 0.75, 0.875, 1.5, 4.0, 0.375),
    "swift-ht": (0.8, 0.35, 0.75, 0.85, 1.7, 3.7, 0.4),
    "lapple": (0.5, 0.25, 0.5, 0.625, 2.0, 4.0, 0.25),
    "2d2d": (0.5, 0.25, 0.5, 0.625, 2.0, 4.0, 0.25),
    "swift-gp": (0.5, 0.25, 0.5, 0.6, 1.75, 3.75, 0.4),
    "1d3d": (0.5, 0.25, 0.5, 0.625, 1.0, 4.0, 0.25),
    # No source at hand confirms this vortex-finder length.
    "1d3dt": (1.0, 0.125, 0.5, 1.125, 1.0, 4.0, 0.25),
    "1d2d": (0.5, 0.25, 0.625, 1.125, 1.0, 3.0, 0.5),
    "kim-lee-1": (0.33, 0.225, 0.257, 1.157, 1.447, 3.05, 0.482),
}

FAMILIES = {name: dict(zip(DIMENSIONS, row, strict=True)) for name, row in _RATIOS.items()}
# The high-throughput inlets are wider than the annulus, so they wrap round the barrel.
WITH_A_SCROLL = ("stairmand-ht", "swift-ht")


def ratios_of(geometry: Geometry) -> dict[str, float]:
    """Each dimension that the shape has, over its diameter."""
    sizes = {key: getattr(geometry, key) for key in DIMENSIONS}
    return {key: size / geometry.diameter for key, size in sizes.items() if size is not None}


def family_of(geometry: Geometry, *, among: Iterable[str]) -> str | None:
    """By shape, to 2 %: a family with a dimension overridden is no longer that family."""
    ratios = ratios_of(geometry)
    for name in among:
        if all(
            abs(ratios.get(key, 0) / ratio - 1) <= 0.02 for key, ratio in FAMILIES[name].items()
        ):
            return name
    return None
