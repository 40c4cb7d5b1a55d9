"""The state of every case of an output folder, read from its files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from harness.campaign.folder import CASE_LOCK, read_manifest
from harness.campaign.slurm.arrays import queued_tasks, recorded_tasks, task_log
from harness.campaign.slurm.commands import NoAnswer
from harness.foam.edits import load_written
from harness.foam.solve import SOLVER_LOGS
from harness.foam.state import SolveState, load_state
from postproc.errors import InputError


@dataclass(frozen=True)
class CaseStatus:
    """`status` is pending, queued, running, converged, unconverged, failed or ingested."""

    case: str
    status: str
    reason: str | None = None
    log: str | None = None
    folder: str | None = None

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return dict(vars(self))


def read_statuses(output: Path) -> list[CaseStatus]:
    manifest = read_manifest(output)
    if manifest["kind"] == "ingest":
        return [
            CaseStatus(c["case"], c["status"], c["reason"], folder=c["source"])
            for c in manifest["cases"]
        ]
    queued = _queued(output)
    return [_of_case(output, case, queued) for case in manifest["cases"]]


def _queued(output: Path) -> dict[str, str]:
    """What to say of each flow that is in Slurm's hands."""
    try:
        return {flow: f"Slurm job {task}" for flow, task in queued_tasks(output).items()}
    except NoAnswer:
        return {
            flow: f"Slurm does not answer; it was sent as job {task}"
            for flow, task in recorded_tasks(output).items()
        }
    except InputError:  # the folder was copied off the cluster
        return {}


def _is_running(folder: Path) -> bool:
    try:
        if (folder / CASE_LOCK).exists():
            with FileLock(folder / CASE_LOCK).acquire(blocking=False):
                pass
    except Timeout:
        return True
    except (OSError, NotImplementedError):  # a copy on a file system without locks
        pass
    return False


def _of_case(output: Path, case: dict[str, str], queued: dict[str, str]) -> CaseStatus:
    folder = output / case["folder"]
    state = load_state(folder)
    if state and (folder / f"{case['result']}.h5").is_file():
        edited = written.edited if (written := load_written(folder)) else []
        said = [edited and f"edited by hand: {', '.join(edited)}", state.reason, *state.retries]
        word, reason = str(state.status), "; ".join(text for text in said if text)
    elif _is_running(folder):
        word, reason = "running", ""
    elif folder.name in queued:
        word, reason = "queued", queued[folder.name]
    else:
        word, reason = _unfinished(state, task_log(output, folder.name))
    logs = (
        list(folder.glob(SOLVER_LOGS))
        or list(folder.glob("log.*"))
        or list(output.glob(f"slurm/{folder.name}.log"))
    )
    log = max(logs, key=lambda path: (path.stat().st_size > 0, path.stat().st_mtime), default=None)
    return CaseStatus(case["case"], word, reason or None, str(log) if log else None, str(folder))


def _unfinished(state: SolveState | None, log: Path) -> tuple[str, str]:
    if state and state.measuring_error:
        return (
            "failed",
            f"its solution cannot be measured; delete its folder to solve it again. {state.measuring_error}",
        )
    if state and state.status != "pending" and state.reason:
        return "failed", state.reason
    said = log.read_text(errors="replace").strip().splitlines() if log.is_file() else []
    if said:
        return "pending", f"its Slurm task ended early: {said[-1][:300]}"
    return "pending", "not finished; run again to carry on" if state else "not started"
