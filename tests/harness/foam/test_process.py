"""Stopping a case's script."""

import os

import pytest

from harness.foam.process import run_script

# As mpirun does, the child goes on for a while after it is told to stop.
SCRIPT = """#!/bin/sh
cd "$(dirname "$0")"
sh -c 'trap "sleep 0.5; touch late; exit" TERM; touch started; sleep 60 & wait'
"""


def test_nothing_is_still_writing_once_a_script_has_been_stopped(tmp_path):
    script = tmp_path / "Allrun"
    script.write_text(SCRIPT)
    script.chmod(0o755)

    def watch():
        if (tmp_path / "started").exists():
            raise TimeoutError

    with pytest.raises(TimeoutError):
        run_script(script, dict(os.environ), watch)
    assert (tmp_path / "late").exists()
