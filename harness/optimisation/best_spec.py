"""best.toml: the winner as a plain spec, which runs from where it is written."""

from dataclasses import asdict
from pathlib import Path

from harness.design.point import Design
from harness.files import replacing, write_text
from harness.optimisation.space import Point, Space
from harness.spec.building import with_settings
from harness.spec.document import as_toml

BEST = "best.toml"


def write_best(output: Path, space: Space, point: Point, design: Design) -> None:
    changes = space.changes(point) | {"name": design.name[-80:]}
    if design.tracking != space.start_design.tracking:
        changes["tracking"] = asdict(design.tracking)
    if isinstance(table := space.document.get("dust", {}).get("file"), str):
        source = space.path.parent / table.replace("\\", "/")
        changes["dust.file"] = f"best-dust{source.suffix}"
        with replacing(output / changes["dust.file"]) as draft:
            draft.write_bytes(source.read_bytes())
    document = with_settings(space.document, changes, str(space.path))
    origin = (
        "solved case" if space.goal.solves else "design by the analytic models alone, with no CFD,"
    )
    heading = (
        f"# The best {origin} that `cyclone optimise` found. It writes this file anew each time."
    )
    write_text(output / BEST, f"{heading}\n\n{as_toml(document)}")
