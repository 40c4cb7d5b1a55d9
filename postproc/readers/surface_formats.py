"""Tells a surface or a CAD model from a spec or a result, without reading it."""

import shlex
from pathlib import Path

from postproc.errors import InputError

OTHER_SURFACES = (".obj", ".ply")
CAD_MODELS = (".step", ".stp", ".iges", ".igs", ".sldprt", ".ipt", ".x_t", ".f3d", ".3mf")
HEADER_BYTES, TRIANGLE_BYTES = 84, 50  # of a binary STL


def binary_size(start: bytes) -> int:
    """The size that a binary STL which starts so would have."""
    return HEADER_BYTES + TRIANGLE_BYTES * int.from_bytes(start[80:HEADER_BYTES], "little")


def is_surface(path: Path) -> bool:
    """By its name, or as an STL of either kind under any name."""
    if not path.is_file():
        return False
    if path.name.lower().removesuffix(".gz").endswith((".stl", ".stlb", *OTHER_SURFACES)):
        return True
    try:
        with path.open("rb") as file:
            start = file.read(1000)
    except OSError:
        return False
    text = start.replace(b"\0", b"").lower().lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    is_text = text.startswith(b"solid") and b"facet" in text and b"vertex" in text
    return is_text or path.stat().st_size == binary_size(start) > HEADER_BYTES


def refuse_cad_model(path: Path) -> None:
    if path.suffix.lower() in CAD_MODELS:
        raise InputError(
            f"{path}: this is a CAD model. Export the surface that the gas wets as STL, and read "
            "its dimensions into a spec with: cyclone init --from BODY.stl"
        )


def refuse_surface(path: Path) -> None:
    """For commands that need a spec or a flow."""
    refuse_cad_model(path)
    if is_surface(path):
        raise InputError(
            f"{path}: this is a surface, which is no spec and holds no flow. Read its dimensions "
            f"into a spec with: cyclone init --from {shlex.quote(str(path))}"
        )
