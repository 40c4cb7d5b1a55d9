"""Options and arguments that commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from postproc.errors import InputError

AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON on standard output.")]
Output = Annotated[
    Path,
    typer.Option(
        "--output",
        "-o",
        metavar="DIR",
        help="A new or empty folder, or one made by an earlier call.",
    ),
]
Jobs = Annotated[
    int | None, typer.Option("--jobs", "-j", min=1, metavar="N", help="Cases at once.")
]
Stage = Annotated[
    int | None, typer.Option(metavar="N", help="Which one, of cyclones in series; the first is 1.")
]
CalibrationFile = Annotated[
    str | None, typer.Option(metavar="FILE", help='A calibration.json, or "shipped".')
]
OpenFoamName = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="The OpenFOAM to use: its folder, or a version such as v2412 or 13."
    ),
]
SpecFiles = Annotated[
    list[Path], typer.Argument(metavar="SPEC...", help="TOML specs; `cyclone init` makes one.")
]
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="An output folder.")]
SpecFile = Annotated[Path, typer.Argument(metavar="SPEC", help="A TOML spec of one cyclone.")]
# A solid's density is often in thousands, and a gas's never.
_ORDINARY = {"--dust-density": (0.0, 25e3)}


def option_in_si(option: str, text: str | None, kind: str) -> float | None:
    from postproc.units import typed_to_si

    try:
        return None if text is None else typed_to_si(text, kind, _ORDINARY.get(option))
    except ValueError as error:
        raise InputError(f"{option} {text}: {error}") from None


def text_option(example: str, meaning: str) -> Any:
    return typer.Option(metavar="VALUE", help=f'{meaning}, such as "{example}".')
