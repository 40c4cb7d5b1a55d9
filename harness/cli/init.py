"""The init command."""

import shutil
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.options import AsJson
from harness.cli.output import print_json, print_table, print_text
from harness.resources import CASES
from postproc.errors import InputError
from postproc.readers.surface_formats import refuse_surface


def init(
    name: Annotated[
        str | None, typer.Argument(help="A ready spec. Leave it out to list them.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Where to write it; NAME.toml unless given."
        ),
    ] = None,
    surface: Annotated[
        Path | None,
        typer.Option("--from", metavar="FILE", help="An STL surface to take the dimensions from."),
    ] = None,
    length_unit: Annotated[
        str | None,
        typer.Option(metavar="UNIT", help="Of that surface; m or mm by its size unless given."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Copy a ready spec to edit, or read one from a CAD surface."""
    if surface and name:
        raise InputError(
            f"Give a ready spec's name or --from, not both. To name the new spec: -o {name}"
        )
    if length_unit and not surface:
        raise InputError("--length-unit is that of a surface. Give --from, or leave it out.")
    if surface:
        _from_surface(surface, output, length_unit, as_json)
    else:
        _ready_spec(name, output, as_json)


def _from_surface(surface: Path, output: Path | None, unit: str | None, as_json: bool) -> None:
    from harness.steps.init import spec_from_surface

    name = f"{Path(surface.name.removesuffix('.gz')).stem}.toml"
    target = output / name if output and output.is_dir() else output or Path(name)
    read = spec_from_surface(surface, target, length_unit=unit)
    if as_json:
        print_json(read)
        return
    lengths = read["dimensions_m"]
    print_table(
        f"{surface.name}: {read['inlet']}",
        ["dimension", "mm", "diameters"],
        [(key, f"{1e3 * x:.1f}", f"{x / lengths['diameter']:.3f}") for key, x in lengths.items()],
    )
    print_text(*(f"warning: {warning}" for warning in read["warnings"]))
    print(f"Wrote {target}. Check it against {read['picture']}, edit it, then:")
    print(f"  cyclone predict {target}\n  cyclone run {target} -o {target.stem}")


def _ready_spec(name: str | None, output: Path | None, as_json: bool) -> None:
    import tomllib

    from harness.spec.fields import suggest

    ready = {path.stem: path for path in sorted(CASES.glob("*.toml"))}
    if name is None:
        titles = {
            key: path.read_text("utf-8").splitlines()[0].lstrip("# ") for key, path in ready.items()
        }
        print_json(titles) if as_json else print_table("", ["name", "what it is"], titles.items())
        return
    key = name.lower().removesuffix(".toml")
    if key not in ready:
        refuse_surface(Path(name))
        raise InputError(f"There is no ready spec named {name}; {suggest(key, ready)}")
    target = output or Path(ready[key].name)
    target = target / ready[key].name if target.is_dir() else target
    if target.exists():
        raise InputError(f"{target} exists already. Choose another name with -o.")
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(ready[key], target)
    document = tomllib.loads(target.read_text("utf-8"))
    table = document.get("dust", {}).get("file")
    if table and not (target.parent / table).exists():
        (target.parent / table).parent.mkdir(exist_ok=True)
        shutil.copyfile(CASES / table, target.parent / table)
    if as_json:
        print_json({"spec": target})
    else:
        command = "optimise" if "optimise" in document else "run"
        print(f"Wrote {target}. Edit it, then:")
        print(f"  cyclone predict {target}\n  cyclone {command} {target} -o {key}")
