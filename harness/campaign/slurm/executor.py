"""Keeps Slurm's queue topped up with a campaign's flows until each has had its turn."""

import logging
import time
from collections import Counter
from dataclasses import replace
from itertools import takewhile

from harness.campaign.campaign import Campaign
from harness.campaign.local import Observer
from harness.campaign.options import Slurm
from harness.campaign.slurm.arrays import (
    Task,
    forget_finished,
    queued_tasks,
    slurm_folder,
    task_log,
)
from harness.campaign.slurm.cancelling import cancel_jobs, cancellation_mark
from harness.campaign.slurm.commands import (
    ArrayTooLarge,
    NoAnswer,
    QueueFull,
    default_clusters,
    no_answer,
    own_jobs,
)
from harness.campaign.slurm.room import Room
from harness.campaign.slurm.submission import Submitter
from postproc.errors import InputError

POLL_SECONDS = (2.0, 30.0)
LONGEST_OUTAGE_SECONDS = 3600.0
_log = logging.getLogger(__name__)


def run_on_slurm(
    campaign: Campaign, flows: list[str], options: Slurm, jobs: int | None, observe: Observer
) -> None:
    """With `options.detach`, returns as soon as the queue holds all that it has room for."""
    slurm_folder(campaign.output).mkdir(exist_ok=True)
    cancellation_mark(campaign.output).unlink(missing_ok=True)
    feeder, pause, silent_since = _Feeder(campaign, flows, options, jobs), POLL_SECONDS[0], None
    while True:
        try:
            feeder.poll()
        except NoAnswer:
            if silent_since is None:
                silent_since = time.monotonic()
                _log.warning("Slurm does not answer. Its jobs carry on; asking again for an hour.")
            if time.monotonic() > silent_since + LONGEST_OUTAGE_SECONDS:
                raise
        else:
            silent_since, unfinished = None, len(feeder.waiting) + len(feeder.queued)
            if options.detach or not unfinished:
                break
            observe({}, len(flows) - unfinished, len(flows))
        time.sleep(pause)
        pause = min(1.05 * pause, POLL_SECONDS[1])
    if feeder.waiting:
        _log.warning(
            "The queue has no room yet for %d of the flows. Run the same command again to top it up.",
            len(feeder.waiting),
        )


class _Feeder:
    """Each flow is waiting for room, queued, or done with."""

    def __init__(
        self, campaign: Campaign, flows: list[str], options: Slurm, jobs: int | None
    ) -> None:
        self._campaign, self._options = campaign, options
        self._submitter = Submitter(campaign, flows, options, jobs)
        self._room = Room(options.max_queued, jobs, options.detach)
        self._retries = Counter[str]()
        self._has_queued = self._said_full = False
        self.queued = set[str]()
        self.waiting = sorted(flows, key=self._turn)

    def _turn(self, flow: str) -> tuple[bool, int, float]:
        """The untried first, so that flows that always fail cannot keep a short queue full."""
        log = task_log(self._campaign.output, flow)
        tried = log.exists()
        return tried, self._submitter.ranks(flow), log.stat().st_mtime if tried else 0.0

    def poll(self) -> None:
        live = self._ask()
        for flow in sorted(self.queued - live.keys()):
            self.queued.remove(flow)
            if self._retries[flow] < self._options.retries and self._lacks_result(flow):
                self._retries[flow] += 1
                self.waiting.append(flow)
        # Those of an earlier command, or of an sbatch whose answer was lost.
        self._mark_queued(live)
        if cancellation_mark(self._campaign.output).exists():
            cancel_jobs(self._campaign.output)
            self.waiting, self.queued = [], set()
        else:
            self._top_up(live)

    def _ask(self) -> dict[str, Task]:
        try:
            live = queued_tasks(self._campaign.output)
        except InputError as error:
            if isinstance(error, NoAnswer) or not self._has_queued:
                raise
            # What worked a moment ago is no mistake of the user's, whatever the words.
            raise no_answer(str(error)) from None
        forget_finished(self._campaign.output, live)
        return live

    def _lacks_result(self, flow: str) -> bool:
        return bool(replace(self._campaign, designs=self._campaign.flows[flow]).remaining())

    def _mark_queued(self, live: dict[str, Task]) -> None:
        self.queued.update(flow for flow in self.waiting if flow in live)
        self.waiting = [flow for flow in self.waiting if flow not in live]
        self._has_queued |= bool(live)

    def _top_up(self, live: dict[str, Task]) -> None:
        while count := self._room.next_array(self._leading_equals(), len(live)):
            arrays = {task.array.record: task.array for task in live.values()}
            try:
                array = self._submitter.submit(
                    self.waiting[:count],
                    list(arrays.values()),
                    follow=self._room.must_follow(count, len(live)),
                )
            except ArrayTooLarge:
                if count == 1:
                    raise
                self._room.largest_array = count // 2
            except QueueFull as refusal:
                self._room.refused(count, len(live))
                if count == 1 and not live:
                    self._wait_for_other_jobs(refusal)
                    return
            else:
                live |= {flow: Task(array, index) for index, flow in enumerate(array.flows)}
                self._mark_queued(live)

    def _leading_equals(self) -> int:
        """An array's tasks all have the same number of ranks."""
        ranks = self._submitter.ranks
        return len(list(takewhile(lambda f: ranks(f) == ranks(self.waiting[0]), self.waiting)))

    def _wait_for_other_jobs(self, refusal: QueueFull) -> None:
        # Sites also refuse a missing or spent account this way, and then waiting would never end.
        others = any(line[:1].isdigit() for line in own_jobs(default_clusters()).splitlines())
        if self._options.detach or not (others or self._has_queued):
            advice = "Wait for your other jobs" if others else "Check --account and --partition"
            raise InputError(f"{refusal}. {advice}, and run the same command again.")
        if not self._said_full:
            self._said_full = True
            _log.warning("Other jobs fill your share of Slurm's queue. Waiting for room.")
