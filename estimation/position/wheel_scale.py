"""Measures the wheels' scale against whatever the laser sees ahead, mapped or not.

Cheap GPS takes hundreds of metres to do this, and a wall alongside says nothing of it. Until it
is done, wheels that are 2 % out put the robot half a metre wrong in 25 m.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimation.position.filter import PositionFilter, Reckoned, Update, unit
from estimation.position.motion import ALONG_NOISE, SCALE

Contour = NDArray[np.complex128]

BASELINE = 1.5  # m between the scans that are compared
STRAIGHT = 0.97  # of the distance driven that the chord must be
SPACING = 0.1  # m; hits are averaged over this much, to steady the surfaces' directions
WIDEST_GAP = 0.3  # m between points on one surface
FACING = 0.5  # the cosine to the way ahead; a flatter surface would only echo the wheels
REACH = 0.25  # m from where the wheels put it, within which a surface is the same one
LEAST_POINTS = 4
AGREEMENT = 0.03  # m
LEAST_SIGMA = 0.008  # m
SWEEP_TIME = 0.03  # s by which a hit's time may differ from its scan's
GATE = 3.0  # standard deviations; more is slip, or something that moves


class View(NamedTuple):
    """`points` are on the reckoned track. `stretch` is its distance less the wheels' own."""

    points: Contour
    pose: Reckoned
    speed: float
    stretch: float


class WheelScale:
    def __init__(self, position: PositionFilter) -> None:
        self._position = position
        self._last: View | None = None

    def is_due(self, then: Reckoned) -> bool:
        return self._last is None or then.distance - self._last.pose.distance >= BASELINE

    def correct(self, hits: Contour, then: Reckoned, speed: float, rolled: float) -> list[Update]:
        """`hits` are in the body's frame. `rolled` is the wheels' distance up to now."""
        position, last = self._position, self._last
        points = then.position + _thinned(hits) * unit(then.heading)
        view = self._last = View(points, then, speed, position.reckoned.distance - rolled)
        if last is None:
            return []
        chord, distance = then.position - last.pose.position, then.distance - last.pose.distance
        if abs(chord) < STRAIGHT * distance:
            return []
        shortfalls = _shortfalls(last.points, points, chord / abs(chord))
        middle = float(np.median(shortfalls)) if len(shortfalls) else 0.0
        agreeing = shortfalls[np.abs(shortfalls - middle) < AGREEMENT]
        if len(agreeing) < max(LEAST_POINTS, 0.6 * len(shortfalls)):
            return []
        by_wheels = distance - (view.stretch - last.stretch)
        error = (distance + float(agreeing.mean())) / by_wheels - 1 - position.state.item(SCALE)
        noise = math.hypot(LEAST_SIGMA, SWEEP_TIME * (speed - last.speed))
        variance = (
            noise**2 + agreeing.var() / len(agreeing) + ALONG_NOISE**2 * distance
        ) / distance**2
        if error**2 > GATE**2 * (variance + position.covariance.item(SCALE, SCALE)):
            return []
        observes = np.eye(1, len(position.state), SCALE)
        return [position.correct(observes, np.array([error]), float(variance))]


def _thinned(hits: Contour) -> Contour:
    if len(hits) < 2:
        return hits
    # Summing every step would count the range noise as length, so they are taken four at a time.
    ahead = np.minimum(np.arange(len(hits) - 1) + 4, len(hits) - 1)
    steps = np.maximum(np.abs(hits[ahead] - hits[:-1]) / 4, np.abs(np.diff(hits)) - SPACING / 3)
    cells = np.concatenate([[0], np.cumsum(steps)]) // SPACING
    firsts = np.flatnonzero(np.diff(cells, prepend=-1))
    return np.asarray(np.add.reduceat(hits, firsts) / np.diff(firsts, append=len(hits)), complex)


def _shortfalls(before: Contour, after: Contour, ahead: complex) -> NDArray[np.float64]:
    """How much farther the robot must have gone, for each earlier hit to lie on a surface now.

    The surfaces are the later scan's, which is the nearer and so the denser.
    """
    starts, runs = after[:-1] / ahead, np.diff(after) / ahead
    usable = (np.abs(runs) < WIDEST_GAP) & (np.abs(runs.imag) > FACING * np.abs(runs))
    starts, runs, points = starts[usable], runs[usable], (before / ahead)[:, None]
    if not len(starts) or not len(points):
        return np.empty(0)
    shares = (points - starts).imag / runs.imag
    misses = np.where((shares >= 0) & (shares <= 1), (points - starts - shares * runs).real, np.inf)
    nearest: NDArray[np.float64] = misses[np.arange(len(points)), np.abs(misses).argmin(axis=1)]
    return nearest[np.abs(nearest) < REACH]
