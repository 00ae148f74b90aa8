"""A first pass over the logs, for what a robot file and a rest at the start would have told.

It compares chords: the straight lines between fixes some seconds apart, and the same by dead
reckoning. Their lengths need no heading, and the angle between them grows by the gyro's bias.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drivers.files.problems import Place, bad_input
from drivers.fix_accuracy import accuracy_of
from drivers.readings import FixQuality
from estimation.logs.reckoning import Reckoning
from estimation.logs.series import Column, Series
from estimation.position.course import PLAUSIBLE_SCALE
from estimation.position.fixes import CHARACTER

SHORT_SPAN, LONG_SPAN = 4.0, 12.0  # s
LAGS = (8.0, 30.0)  # s between chords whose angles are compared; the first leaves no doubt of wraps
LEAST_CHORD = 1.0  # m
LEAST_PAIRS = 10
BEST_ACCURACY = 0.02  # m
USUAL_SHARE = 80  # percentile of the disagreements, which is 1.28 deviations if they are normal


class Chords(NamedTuple):
    t: Column
    by_fixes: NDArray[np.complex128]
    by_wheels: NDArray[np.complex128]


def drift_of(fixes: Series, reckoning: Reckoning) -> float | None:
    """The bias of the turn rate, if the vehicle drove far enough to show it."""
    drift = None
    for lag in LAGS:
        t, by_fixes, by_wheels = _chords(fixes, reckoning, SHORT_SPAN, drift or 0.0)
        turns = by_wheels * by_fixes.conj()
        later = np.minimum(np.searchsorted(t, t + lag), len(t) - 1)
        times = t[later] - t
        usable = (times >= lag) & (times < 1.5 * lag)
        if usable.sum() < LEAST_PAIRS:
            break
        rates = np.angle(turns[later] * turns.conj())[usable] / times[usable]
        drift = (drift or 0.0) + float(np.median(rates))
    return drift


def accuracy_by_wheels(
    fixes: Series, reckoning: Reckoning, drift: float, odometry_name: str
) -> float | None:
    """It also refuses wheels that cannot be in m/s."""
    by_fixes, by_wheels = np.abs(_chords(fixes, reckoning, LONG_SPAN, drift)[1:])
    if len(by_fixes) < LEAST_PAIRS:
        return None
    scale = float(np.median(by_fixes / by_wheels))
    scatter = float(np.percentile(np.abs(by_fixes - scale * by_wheels), USUAL_SHARE)) / 1.28
    is_clear = np.median(by_fixes) > 4 * max(scatter, accuracy_of(FixQuality.DIFFERENTIAL, None))
    if is_clear and not PLAUSIBLE_SCALE[0] < scale < PLAUSIBLE_SCALE[1]:
        cause = f"the fixes travel {scale:.2f} times as far as v says"
        raise bad_input(Place(odometry_name), cause, "Give v in m/s, on the fixes' clock")
    lasts, white = CHARACTER[FixQuality.PLAIN]
    share = math.sqrt(2 * white**2 - 2 * math.expm1(-LONG_SPAN / lasts))
    return max(scatter / share, BEST_ACCURACY)


def _chords(fixes: Series, reckoning: Reckoning, span: float, drift: float) -> Chords:
    t, places = fixes["t"], fixes["x"] + 1j * fixes["y"]
    times = np.diff(reckoning.t, prepend=reckoning.t[0])
    headings = np.cumsum((reckoning.turn - drift * times) * reckoning.moving)
    reckoned = np.interp(t, reckoning.t, np.cumsum(reckoning.travel * np.exp(1j * headings)))
    gaps = np.interp(t, reckoning.t, np.cumsum(reckoning.guessed))
    later = np.minimum(np.searchsorted(t, t + span), len(t) - 1)
    by_wheels = reckoned[later] - reckoned
    usable = (np.abs(by_wheels) > LEAST_CHORD) & (np.abs(t[later] - t - span) < span / 2)
    usable &= (gaps[later] == gaps) & (t >= reckoning.t[0]) & (t[later] <= reckoning.t[-1])
    by_fixes = np.asarray(places[later] - places, complex)
    return Chords(t[usable], by_fixes[usable], by_wheels[usable])
