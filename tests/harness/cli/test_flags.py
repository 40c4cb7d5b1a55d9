import inspect
from dataclasses import dataclass
from typing import Annotated

import pytest
import typer
from typer.testing import CliRunner

import harness
from harness.cli.flags import with_flags
from harness.options import Flag, as_keywords


@dataclass(frozen=True, kw_only=True)
class Options:
    lip_depth: Annotated[float | None, Flag("Of the lip", example="9 mm", kind="length")] = None
    warm: Annotated[bool, Flag("Start cold.", names=("--cold",), negated=True)] = True


def test_one_field_gives_a_keyword_and_a_flag():
    app, seen = typer.Typer(), []

    @as_keywords(Options)
    def step(spec, options):
        return options

    @app.command()
    @with_flags
    def command(options: Options):
        seen.append(options)

    CliRunner().invoke(app, ["--lip-depth", "500 mm", "--cold"], catch_exceptions=False)
    assert (
        seen == [step(spec="s", lip_depth=0.5, warm=False)] == [Options(lip_depth=0.5, warm=False)]
    )
    with pytest.raises(TypeError, match="lip_dept"):
        step("s", lip_dept=0.5)


def test_a_public_function_shows_its_keywords():
    assert set(inspect.signature(harness.run).parameters) == {
        "spec",
        "output",
        "jobs",
        "slurm",
        "timeout",
        "prune",
        "warm_start",
        "openfoam",
        "calibration",
    }
