"""Whether a monitored quantity has settled, and how well its mean is known."""

from dataclasses import dataclass

import numpy as np

from postproc.errors import NotMeasurable
from postproc.field import Array

BATCHES = 5
_STUDENT_T_95 = 2.776  # for BATCHES - 1 degrees of freedom


@dataclass(frozen=True)
class WindowStatistics:
    """`drift`, `scatter` and `shift` are shares of the mean.

    Drift is the trend's change across the window. Scatter is the standard deviation of the
    batch means, which also catches a turning point or a slow swing that has no trend. Shift is the
    change of the mean from the half window before, and NaN if there is none.
    """

    mean: float
    drift: float
    scatter: float
    shift: float

    @property
    def uncertainty(self) -> float:
        """The 95 % half-width of the batch means, plus the drift as what may be still to come."""
        return abs(self.mean) * (_STUDENT_T_95 * self.scatter / BATCHES**0.5 + abs(self.drift))


def window_statistics(time: Array, values: Array, start: float) -> WindowStatistics:
    window = time >= start
    before = values[~window & (time >= start - (time[-1] - start) / 2)]
    time, values = time[window], values[window]
    if len(values) < 2 * BATCHES:
        raise NotMeasurable(f"the averaging window holds only {len(values)} samples")
    mean = float(values.mean())
    scale = abs(mean) or np.finfo(float).tiny
    slope = np.polyfit((time - time[0]) / np.ptp(time), values, 1)[0]
    batch_means = [batch.mean() for batch in np.array_split(values, BATCHES)]
    shift = (mean - before.mean()) / scale if len(before) else np.nan
    return WindowStatistics(
        mean, float(slope / scale), float(np.std(batch_means, ddof=1) / scale), float(shift)
    )
