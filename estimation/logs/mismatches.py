"""Faults that show only when the wheels' log is laid beside the fixes'."""

import numpy as np
from numpy.typing import NDArray

from estimation.logs.reckoning import STILL_SPEED, Reckoning
from estimation.logs.series import Series

SPAN = 3.0  # s over which speeds are compared
OFFSETS = np.arange(-400, 401) / 10  # s; GPS time is 18 s ahead of UTC
LEAST_OFFSET = 0.6  # s; receivers are late by less
CLEARLY = 0.6  # of the disagreement with no offset
MOST_COMPARED = 2000  # fixes
STALL_SPAN = 5.0  # s
STALL_TRAVEL = 2.5  # m in each of three such spans, all one way; a receiver at rest wanders less


def clock_offset(fixes: Series, reckoning: Reckoning) -> float:
    """How far the wheels' clock is ahead, by when the speed changes. 0 unless it is clear."""
    t, places, rolled = (
        fixes["t"],
        fixes["x"] + 1j * fixes["y"],
        np.cumsum(np.abs(reckoning.travel)),
    )
    first = np.arange(0, len(t), len(t) // MOST_COMPARED + 1)
    last = np.minimum(np.searchsorted(t, t[first] + SPAN), len(t) - 1)
    usable = (
        (np.abs(t[last] - t[first] - SPAN) < SPAN)
        & (t[first] > reckoning.t[0])
        & (t[last] < reckoning.t[-1])
    )
    first, last = first[usable], last[usable]
    if len(first) < 30:
        return 0.0
    before, after = (
        np.interp(t[ends] + OFFSETS[:, None], reckoning.t, rolled) for ends in (first, last)
    )
    misfits = np.percentile(
        np.abs(after - before - np.abs(places[last] - places[first])), 75, axis=1
    )
    best = int(misfits.argmin())
    is_clear = (
        abs(OFFSETS[best]) >= LEAST_OFFSET and misfits[best] < CLEARLY * misfits[len(OFFSETS) // 2]
    )
    return float(OFFSETS[best]) * bool(is_clear)


def stalled_rows(fixes: Series, odometry: Series) -> NDArray[np.bool_]:
    """The odometry's rows that say rest, all through a time in which the vehicle went somewhere."""
    t, stalled = odometry["t"], np.abs(odometry["v"]) <= STILL_SPEED
    edges = np.flatnonzero(np.diff(stalled, prepend=False, append=False))
    for first, end in edges.reshape(-1, 2).tolist():
        marks = np.arange(t[first], t[end - 1], STALL_SPAN)[:10_000]
        near = np.minimum(np.searchsorted(fixes["t"], marks), len(fixes["t"]) - 1)
        steps = np.diff(fixes["x"][near] + 1j * fixes["y"][near])
        is_long = np.abs(steps) > STALL_TRAVEL
        goes_on = is_long[1:] & is_long[:-1] & ((steps[1:] * steps[:-1].conj()).real > 0)
        stalled[first:end] = (goes_on[1:] & goes_on[:-1]).any()
    return stalled
