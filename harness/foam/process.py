"""Runs a case's script so that nothing it starts can outlive us."""

import os
import selectors
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

POLL_SECONDS = 0.25
MOST_SECONDS_TO_END = 15
# Our end of the script's standard input closes when we die, even by kill -9. The watchdog then
# ends the whole process group, MPI ranks included.
_WATCHED = 'exec 3<&0; { read _ <&3; kill -TERM 0; } >/dev/null 2>&1 & "$1" </dev/null'


@contextmanager
def _until_all_have_ended() -> Iterator[int]:
    """Gives a pipe for processes to inherit, and afterwards waits for the last to let go of it.

    mpirun takes a second to end its ranks, and what they write meanwhile would spoil a retry.
    """
    ours, theirs = os.pipe()
    try:
        yield theirs
    finally:
        os.close(theirs)
        with selectors.DefaultSelector() as selector:
            selector.register(ours, selectors.EVENT_READ)
            selector.select(MOST_SECONDS_TO_END)
        os.close(ours)


def run_script(script: Path, environment: dict[str, str], watch: Callable[[], None]) -> str | None:
    """Returns None on success, or else the script's complaint. `watch` may raise to stop it."""
    complaints = script.with_name(f"log.{script.name}")
    with (
        complaints.open("w") as log,
        _until_all_have_ended() as held,
        subprocess.Popen(
            ["/bin/sh", "-c", _WATCHED, "sh", str(script.resolve())],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=log,
            env=environment,
            start_new_session=True,
            pass_fds=[held],
        ) as process,
    ):
        while process.poll() is None:
            watch()
            try:
                process.wait(POLL_SECONDS)
            except subprocess.TimeoutExpired:
                continue
    if process.returncode == 0:
        return None
    return (
        complaints.read_text(errors="replace").strip()
        or f"{script.name} ended with status {process.returncode}"
    )
