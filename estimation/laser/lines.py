"""Straight lines in a laser scan: seeds by least median of squares, then a growing window.

The median lets a seed ignore stray returns, and the window steps over dropped ones. A line ends
at a corner, and at any gap that the beams passed through.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drivers.readings import Scan
from estimation.geometry.frames import Points

SEED = 7  # points
SEED_PAIRS = np.array([(0, 6), (0, 4), (2, 6), (1, 5), (0, 3), (3, 6)])
LEAST_POINTS = 8
TOLERANCE = 0.03  # m from the line; three times the noise of the usual scanners
MOST_STRAYS = 3  # points in a row
# Neighbours farther apart than this many beams' widths are on two things, or on one seen edge-on.
WIDEST_GAP = 9.0
LEAST_GAP = 0.3  # m
MOST_REFITS = 8


class Line(NamedTuple):
    """From `start` to `end`, anticlockwise as the scanner saw it. `scatter` is RMS, in metres."""

    start: complex
    end: complex
    hits: int
    scatter: float

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def direction(self) -> float:
        return math.atan2((self.end - self.start).imag, (self.end - self.start).real)


def points_of(scan: Scan) -> Points:
    """The hits, in the scanner's frame and in the order of the beams."""
    beams = np.flatnonzero(np.isfinite(scan.ranges))
    bearings, ranges = scan.first_angle + scan.step * beams, scan.ranges[beams].astype(float)
    return np.column_stack([ranges * np.cos(bearings), ranges * np.sin(bearings)])


def extract_lines(scan: Scan, shortest: float, tolerance: float = TOLERANCE) -> list[Line]:
    """In the scanner's frame, the longest first."""
    points = points_of(scan) @ np.array([1, 1j])
    if len(points) < LEAST_POINTS:
        return []
    widest = np.maximum(WIDEST_GAP * abs(scan.step) * np.abs(points[1:]), LEAST_GAP)
    run = np.concatenate([[0], np.cumsum(np.abs(np.diff(points)) > widest)])
    free, lines = np.ones(len(points), dtype=bool), []
    for first, on_line, along in _seeds(points, run, shortest, tolerance):
        if not free[first : first + SEED].all():
            continue
        low, high = run.searchsorted([run[first], run[first] + 1]).tolist()
        members = low + _grown(
            points[low:high], free[low:high], first - low, on_line, along, tolerance
        )
        if len(members) >= LEAST_POINTS:
            free[members[0] : members[-1] + 1] = False
            lines.append(line_of(points[members]))
    return sorted((line for line in lines if line.length >= shortest), key=lambda x: -x.length)


def _seeds(
    points: NDArray[np.complex128], run: NDArray[np.int64], shortest: float, tolerance: float
) -> list[tuple[int, complex, complex]]:
    """Each straight window's first index, with a point and a direction. The best come first."""
    firsts = np.arange(0, len(points) - SEED + 1, SEED // 2)
    run_lengths = np.bincount(run[1:], np.abs(np.diff(points)) * (np.diff(run) == 0), run[-1] + 1)
    firsts = firsts[
        (run[firsts] == run[firsts + SEED - 1]) & (run_lengths[run[firsts]] >= shortest)
    ]
    windows = points[firsts[:, None] + np.arange(SEED)]
    anchors = windows[:, SEED_PAIRS[:, 0]]
    spans = windows[:, SEED_PAIRS[:, 1]] - anchors
    along = spans / np.maximum(np.abs(spans), 1e-9)
    misses = np.abs(((windows[:, None] - anchors[..., None]) * along.conj()[..., None]).imag)
    # Two of the points define the line, so the median is taken over the rest.
    medians = np.partition(misses, SEED // 2 + 1)[..., SEED // 2 + 1]
    rows, best = np.arange(len(firsts)), medians.argmin(axis=1)
    median, span = medians[rows, best], np.abs(spans[rows, best])
    order = np.argsort((median + tolerance / 6) / np.maximum(span, 1e-9))
    order = order[(median[order] < tolerance / 2) & (span[order] > 0)]
    chosen = (firsts[order], anchors[order, best[order]], along[order, best[order]])
    return list(zip(*(column.tolist() for column in chosen), strict=True))


def _grown(
    points: NDArray[np.complex128],
    free: NDArray[np.bool_],
    first: int,
    on_line: complex,
    along: complex,
    tolerance: float,
) -> NDArray[np.intp]:
    members = np.empty(0, dtype=np.intp)
    for _ in range(MOST_REFITS):
        near = np.flatnonzero(
            free & (np.abs(((points - on_line) * along.conjugate()).imag) < tolerance)
        )
        breaks = np.flatnonzero(np.diff(near) > MOST_STRAYS + 1) + 1
        piece = int(breaks.searchsorted(near.searchsorted(first + SEED // 2), "right"))
        bounds = [0, *breaks.tolist(), len(near)]
        grown = near[bounds[piece] : bounds[piece + 1]]
        if len(grown) < 3 or len(grown) == len(members):
            return grown
        members = grown
        on_line, along = _fitted(points[members])
    return members


def _fitted(points: NDArray[np.complex128]) -> tuple[complex, complex]:
    """The line of least squared distances: its centre, and its direction up to sign."""
    centre = complex(points.sum()) / len(points)
    offsets = points - centre
    axis = complex(offsets @ offsets) ** 0.5
    return centre, axis / abs(axis) if axis else 1 + 0j


def line_of(points: NDArray[np.complex128]) -> Line:
    centre, along = _fitted(points)
    local = (points - centre) * along.conjugate()
    # The first points round a corner are within the tolerance, and would lever the line.
    core = points[np.abs(local.imag) <= 3 * 1.4826 * np.median(np.abs(local.imag)) + 1e-6]
    centre, along = _fitted(core)
    local = (core - centre) * along.conjugate()
    start, end = (centre + along * float(local.real[index]) for index in (0, -1))
    return Line(start, end, len(core), math.sqrt(float(local.imag @ local.imag) / len(core)))
