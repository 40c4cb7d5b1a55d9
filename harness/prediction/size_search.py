"""Searches over the diameter of a tube, and over the number of tubes."""

import math
from bisect import bisect_left
from collections.abc import Callable
from itertools import pairwise

MOST_TUBES = 10_000
# Every count up to 10, and then steps of about a tenth.
_LADDER = sorted({round(MOST_TUBES ** (step / 96)) for step in range(97)} | set(range(1, 11)))
_PROBES = 6


def furthest(holds: Callable[[float], bool], start: float, end: float) -> float | None:
    """The size nearest to `end` at which it holds. A model may fail at either extreme."""
    if holds(end):
        return end
    sizes = [end * (start / end) ** (step / _PROBES) for step in range(_PROBES)] + [start]
    for bad, good in pairwise(sizes):
        if holds(good):
            for _ in range(28):
                middle = math.sqrt(good * bad)
                good, bad = (middle, bad) if holds(middle) else (good, middle)
            return good
    return None


def fewest_tubes(excess: Callable[[int], float]) -> int:
    """The least count whose excess is at most 1, or else the one that comes nearest.

    More tubes usually help, but not without end: very small ones lose their swirl to friction,
    or pass the least size. So the counts that work may be a narrow window.
    """

    def first_between(fails: int, works: int) -> int:
        counts = range(fails + 1, works + 1)
        return counts[bisect_left(counts, True, key=lambda count: excess(count) <= 1)]

    for before, count in pairwise([0, *_LADDER]):
        if excess(count) <= 1:
            return first_between(before, count)
    place = _LADDER.index(min(_LADDER, key=excess))
    low, high = _LADDER[max(place - 1, 0)], _LADDER[min(place + 1, len(_LADDER) - 1)]
    between = range(low, high)
    best = low + bisect_left(between, True, key=lambda count: excess(count + 1) >= excess(count))
    return first_between(low, best) if excess(best) <= 1 else min(best, _LADDER[place], key=excess)


def least_at(measure: Callable[[float], float], start: float, end: float) -> float:
    """The size at which it is least, to a few parts in a hundred, if it has one valley."""
    for _ in range(8):
        near, far = (start * (end / start) ** share for share in (0.4, 0.6))
        start, end = (start, far) if measure(near) <= measure(far) else (near, end)
    return math.sqrt(start * end)
