"""Which of a run's times belong in one mean: those after its last edit, gap or drift."""

from collections.abc import Sequence

import numpy as np

from postproc.field import Array
from postproc.warning_codes.cfd import UNCONVERGED
from postproc.warning_codes.reading import TIMES_LEFT_OUT

LONGEST_STEP = 5.0  # over the steps on either side; a longer one is a gap
MOST_CHANGE = 0.01  # of the speed, and so about 2 % of the pressure drop
FEWEST_TO_JUDGE = 4
Times = Sequence[float] | Array


def left_out(times: Times, start: int, why: str) -> str:
    which = (
        f"Time {times[0]:g} was"
        if start == 1
        else f"Times {times[0]:g} to {times[start - 1]:g} were"
    )
    return TIMES_LEFT_OUT(
        f"{which} left out of the mean, which starts at {times[start]:g}: {why}. "
        "--average-from and --average-to choose another stretch."
    )


def after_last_gap(times: Times) -> tuple[int, list[str]]:
    """The index of the first time to keep, and a warning if that is not 0.

    >>> after_last_gap([0.8, 1.5, 1.6, 1.7])[0], after_last_gap([1, 2, 3, 3.1, 3.2])[0]
    (1, 0)
    """
    steps = np.diff(times)
    if len(steps) < 2:
        return 0, []
    beside = np.pad(steps, 1)
    gaps = np.flatnonzero(steps > LONGEST_STEP * np.maximum(beside[:-2], beside[2:]))
    start = int(gaps[-1]) + 1 if len(gaps) else 0
    return start, [left_out(times, start, "there is a gap in time before it")] if start else []


def settled_from(levels: Array, most_change: float = MOST_CHANGE) -> tuple[int, bool]:
    """Where the levels first come within the scatter of their last quarter, and whether that
    quarter is itself level."""
    if len(levels) < FEWEST_TO_JUDGE or not (last := levels[-max(2, len(levels) // 4) :]).any():
        return 0, True
    places = np.linspace(-0.5, 0.5, len(last))
    change, mean = np.polyfit(places, last, 1)
    scatter = 3 * float(np.std(last - mean - change * places))
    allowed = max(most_change * abs(mean), scatter)
    start = int(np.argmax(np.abs(levels - mean) <= max(allowed, abs(change))))
    # A swing has crossed its last level before; a drift has not.
    is_level = start == 0 or abs(change) <= max(most_change * abs(mean) / 2, scatter)
    return start, is_level


def after_drift(times: Times, speeds: Array) -> tuple[int, list[str]]:
    """As `after_last_gap`. `speeds` has the gas's rms speed at each time."""
    start, is_level = settled_from(speeds)
    if not start:
        return 0, []
    change = speeds[start:].mean() / (speeds[0] or np.inf) - 1
    notes = [left_out(times, start, f"the gas's speed drifts by {change:+.1%} until then")]
    if not is_level:
        notes.append(
            UNCONVERGED(f"Unconverged: the gas's speed is still drifting at time {times[-1]:g}.")
        )
    return start, notes
