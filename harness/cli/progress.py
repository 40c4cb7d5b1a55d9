"""Shows a campaign's progress on standard error."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import TYPE_CHECKING

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TaskProgressColumn, TextColumn

if TYPE_CHECKING:
    from harness.campaign.local import Observer

_LINE_EVERY = 30.0  # seconds, where there is no terminal to draw on


def duration(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds)))


@contextmanager
def progress_display() -> Iterator["Observer"]:
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn())
    started, tasks = time.monotonic(), dict[str | None, TaskID]()
    printed = {"at": started - _LINE_EVERY + 5, "finished": 0.0}

    def observe(in_hand: dict[str, float], finished: int, total: int) -> None:
        now, done = time.monotonic(), finished + sum(in_hand.values())
        left = (
            f", about {duration((now - started) * (total / done - 1))} left"
            if 0.1 < done < total
            else ""
        )
        text = f"{finished} of {total} finished{left}"
        if not console.is_terminal:
            if finished != printed["finished"] or now - printed["at"] > _LINE_EVERY:
                printed.update(at=now, finished=finished)
                print(text, file=sys.stderr, flush=True)
            return
        for name in set(tasks) - set(in_hand) - {None}:
            bars.remove_task(tasks.pop(name))
        for name, share in ({None: done / total} | in_hand).items():
            if name not in tasks:
                tasks[name] = bars.add_task("", total=1.0)
            bars.update(tasks[name], completed=share, description=f"  {name}" if name else text)

    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bars:
        yield observe
