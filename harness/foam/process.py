"""Runs a case's script so that nothing it starts can outlive us."""

import subprocess
from collections.abc import Callable
from pathlib import Path

POLL_SECONDS = 0.25
# Our end of the script's standard input closes when we die, even by kill -9. The watchdog then
# ends the whole process group, MPI ranks included.
_WATCHED = 'exec 3<&0; { read _ <&3; kill -TERM 0; } >/dev/null 2>&1 & "$1" </dev/null'


def run_script(script: Path, environment: dict[str, str], watch: Callable[[], None]) -> str | None:
    """Returns None on success, or else the script's complaint. `watch` may raise to stop it."""
    complaints = script.with_name(f"log.{script.name}")
    with (
        complaints.open("w") as log,
        subprocess.Popen(
            ["/bin/sh", "-c", _WATCHED, "sh", str(script.resolve())],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=log,
            env=environment,
            start_new_session=True,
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
