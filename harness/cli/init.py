"""The init command."""

import shutil
from pathlib import Path
from typing import Annotated

import typer

from harness.cli.options import AsJson
from harness.cli.output import print_json, print_table
from harness.resources import CASES
from postproc.errors import InputError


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
    as_json: AsJson = False,
) -> None:
    """Copy a ready spec to edit."""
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
