"""The inlet that was found, as a wire frame to lay over the user's own geometry."""

from collections.abc import Iterator

import numpy as np

from postproc.field import Array
from postproc.frame import Frame
from postproc.inference.ducts import Duct, section_basis
from postproc.inference.mouths import Mouth

_AROUND = 48  # points on a rim; an eighth of them are between a side's middle and a corner


def _rim(duct: Duct, frame: Frame) -> Array:
    """A closed line round the section, in the frame."""
    turn = np.linspace(0, 2 * np.pi, _AROUND + 1)
    flat = np.column_stack([np.cos(turn), np.sin(turn)])
    if duct.section != "round":
        flat /= np.abs(flat).max(axis=1, keepdims=True)
    points = flat * [duct.width / 2, duct.height / 2] @ section_basis(duct.direction, frame)
    return np.asarray((duct.centre + points - frame.origin) @ frame.basis.T)


def _on_the_body(rim: Array, direction: Array, radius: float) -> Array:
    """Carried downstream to the barrel, or else to where it passes the axis."""
    level = np.hypot(*direction[:2])
    along = rim[:, :2] @ direction[:2] / level
    inside = np.sqrt(np.maximum(radius**2 - np.sum(rim[:, :2] ** 2, axis=1) + along**2, 0))
    return rim + np.outer((-along - inside) / level, direction)


def _spiral(mouth: Mouth, radius: float) -> Array:
    assert mouth.wrap
    share = np.linspace(0, 1, _AROUND)
    wall = np.interp(share, [0, 1], [mouth.outer_arm, radius])
    wall = wall * np.exp(1j * (mouth.azimuth + share * mouth.wrap))
    top, bottom = (
        np.column_stack([wall.real, wall.imag, np.full(_AROUND, -depth)])
        for depth in (mouth.top, mouth.bottom)
    )
    return np.vstack([top, bottom[::-1]])


def _lines(mouth: Mouth, frame: Frame, radius: float) -> Iterator[Array]:
    duct = mouth.duct
    rims = [_rim(section, frame) for section in (duct.end, duct) if section]
    rims.append(_on_the_body(rims[-1], frame.basis @ duct.direction, radius))
    yield from rims
    rims = rims[duct.bends :]  # the way round a bend is not known
    first = 0 if duct.section == "round" else _AROUND // 8
    yield from np.stack(rims, axis=1)[first : -1 : _AROUND // 4]
    if mouth.wrap:
        yield _spiral(mouth, radius)


def inlet_edges(mouths: tuple[Mouth, ...], frame: Frame, radius: float) -> Array:
    """Segments, whose ends are x, y and height in the frame, which turns with the gas."""
    lines = [line for mouth in mouths for line in _lines(mouth, frame, radius)]
    return np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
