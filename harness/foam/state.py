"""What we record in a case's folder about solving it."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

from harness.files import read_versioned, write_versioned
from harness.foam.schedule import Schedule

FORMAT_VERSION = 2
START_FOLDER = "start"  # inside a case: the cheaper one that it starts from
MONITORS = "monitors.json"
_NAME = "state.json"


@dataclass
class SolveState:
    """A "stopped" case met a time-out or a fault of the machine; the next run carries it on.

    `retries` has a line for each diverged attempt and what was changed after it.
    """

    schedule: Schedule
    status: Literal["pending", "stopped", "converged", "unconverged", "diverged"] = "pending"
    reason: str = ""
    solver: str | None = None
    seconds: float = 0.0
    retries: list[str] = field(default_factory=list)
    started_from: str | None = None
    measuring_error: str | None = None
    org_version: int | None = None

    @property
    def solved(self) -> bool:
        return self.status in ("converged", "unconverged")

    def save(self, folder: Path) -> None:
        write_versioned(folder / _NAME, "case state", FORMAT_VERSION, asdict(self))


def load_state(folder: Path) -> SolveState | None:
    if not (folder / _NAME).is_file():
        return None
    content = read_versioned(folder / _NAME, "case state", FORMAT_VERSION)
    return SolveState(Schedule(**content.pop("schedule")), **content)
