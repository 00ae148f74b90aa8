"""The position filter on logs of a receiver, the wheels and perhaps an IMU."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drivers.files.problems import Place, bad_input
from drivers.fix_accuracy import accuracy_of
from drivers.readings import FixQuality
from drivers.robot import SafetyLimits
from drivers.units import DEGREE
from estimation.logs.agreement import accuracy_by_wheels, drift_of
from estimation.logs.attitude import REPORT_EVERY, Progress
from estimation.logs.mismatches import clock_offset, stalled_rows
from estimation.logs.reckoning import LONGEST_BRIDGE, Reckoning, reckoning_of
from estimation.logs.series import Column, Series, check_overlap, running_median
from estimation.position.filter import PositionFilter
from estimation.position.fixes import Fix
from estimation.position.localiser import Localiser
from estimation.position.motion import DRIFT, Step, TurnSource
from estimation.position.trust import FixTrust

UNKNOWN_DRIFT = 2 * DEGREE  # rad/s; even an omega column may be a gyro's, with its bias left in
LEAST_DRIFT = 0.1 * DEGREE  # rad/s of doubt in a bias that the first pass measured
DRIFT_SHARE = 0.5  # of that bias, likewise; with wheels, it may be a veer
ANTENNA_ARM = 1.0  # m by which the antenna may be ahead of where the vehicle turns
MOST_FLATTERY = 4.0  # A greater disagreement is the wheels' fault.
LARGEST_OFFSET = 3.0  # s between the logs' clocks
SHORTEST_FIX_TIMEOUT = 3.0  # s


class Track(NamedTuple):
    """Rows of t, x, y, heading, sigma. `rejected` flags the fixes that were not believed."""

    rows: Column
    rejected: NDArray[np.bool_]
    notes: list[str]


def estimate_position(
    fixes: Series, odometry: Series, imu: Series | None, progress: Progress = lambda share: None
) -> Track:
    """A row at each time of the odometry, and at each fix where there is no odometry."""
    check_overlap(fixes, odometry)
    odometry = odometry.without(
        stalled_rows(fixes, odometry), "the wheels rest while the fixes travel"
    )
    reckoning, times = reckoning_of(odometry, imu), odometry["t"]
    notes = [*fixes.notes, *reckoning.notes]
    if offset := clock_offset(fixes, reckoning):
        way = "ahead of" if offset > 0 else "behind"
        cause = f"its clock seems to be {abs(offset):.1f} s {way} the fixes'"
        if abs(offset) > LARGEST_OFFSET:
            raise bad_input(Place(odometry.name), cause, "Put both logs on one clock")
        notes.append(f"{odometry.name}: {cause}, which spoils the track")
    drift = drift_of(fixes, reckoning)
    sigmas = _sigmas(
        fixes, accuracy_by_wheels(fixes, reckoning, drift or 0.0, odometry.name), notes
    )
    reckoning = reckoning._replace(source=_doubts(reckoning, drift))
    table = np.column_stack([fixes.rows("t", "x", "y"), sigmas])
    run = _Run(table, reckoning, drift or 0.0, notes, progress)
    breaks = np.flatnonzero(np.diff(times) > LONGEST_BRIDGE) + 1
    for first, end in pairwise([0, *breaks.tolist(), len(times)]):
        run.follow(first, end)
    if run.rejected.any():
        notes.append(fixes.noting(run.rejected, "the fix is rejected").notes[-1])
    return Track(run.whole(), run.rejected, notes)


def _doubts(reckoning: Reckoning, drift: float | None) -> TurnSource:
    source = reckoning.source._replace(drift=UNKNOWN_DRIFT, pivot=ANTENNA_ARM)
    if drift is None:
        return source
    doubt, times = max(LEAST_DRIFT, DRIFT_SHARE * abs(drift)), np.diff(reckoning.t)
    speed = np.abs(reckoning.travel).sum() / times[reckoning.moving[1:]].sum()
    return source._replace(drift=doubt, veer=min(source.veer, doubt / float(speed)))


def _sigmas(fixes: Series, measured: float | None, notes: list[str]) -> Column:
    """Receivers flatter themselves, so what they report is scaled up to what is measured."""
    if not fixes.has("sigma"):
        plain = accuracy_of(FixQuality.PLAIN, None)
        usual = min(measured or plain, MOST_FLATTERY * plain)
        notes.append(f"{fixes.name}: it gives no accuracy, so {usual:.2f} m is taken")
        return np.full(len(fixes.lines), usual)
    flattery = (measured or 0.0) / float(np.median(fixes["sigma"]))
    return fixes["sigma"] * min(max(flattery, 1.0), MOST_FLATTERY)


class _Run:
    def __init__(
        self,
        fixes: Column,
        reckoning: Reckoning,
        drift: float,
        notes: list[str],
        progress: Progress,
    ) -> None:
        self._fixes, self._reckoning, self._notes, self._progress = (
            fixes,
            reckoning,
            notes,
            progress,
        )
        self._rows = np.full((len(reckoning.t), 5), math.nan)
        self._drift = drift
        self._timeout = max(SHORTEST_FIX_TIMEOUT, 3 * float(np.median(np.diff(fixes[:, 0]))))
        self.rejected = np.zeros(len(fixes), dtype=bool)

    def follow(self, first: int, end: int) -> None:
        """One unbroken stretch of odometry."""
        reckoning, fixes, last_t = self._reckoning, self._fixes, float(self._reckoning.t[first])
        position = PositionFilter(last_t, reckoning.source, self._drift)
        localiser = Localiser(position, FixTrust(None, SafetyLimits(), self._timeout))
        due, unplaced, onto_site = int(fixes[:, 0].searchsorted(last_t)), [], None
        steps = zip(*(column[first:end].tolist() for column in reckoning[:6]), strict=True)
        for row, (t, travel, turn, variance, moving, guessed) in enumerate(steps, first):
            if row > first:
                localiser.advance(t, Step(t, t - last_t, travel, turn, moving, variance), guessed)
            while due < len(fixes) and fixes[due, 0] <= t:
                when, x, y, sigma = fixes[due].tolist()
                self.rejected[due] = not localiser.use_fix(Fix(when, x, y, sigma, FixQuality.PLAIN))
                due += 1
            if localiser.is_located:
                self._rows[row] = t, *position.state[:DRIFT].tolist(), position.sigma
                if onto_site is None:
                    onto_site = position.heading - position.reckoned.heading
            else:
                unplaced.append(position.reckoned)
            self._notes += [f"at {t:.1f} s, {notice}" for notice in localiser.notices]
            localiser.notices, localiser.updates, last_t = [], [], t
            if row % REPORT_EVERY == 0:
                self._progress(row / len(self._rows))
        self._drift = position.state.item(DRIFT)
        if unplaced:
            times, track, headings, _ = map(np.array, zip(*unplaced, strict=True))
            self._place(slice(first, first + len(times)), times, track, headings, onto_site)

    def _place(
        self, rows: slice, times: Column, track: Column, headings: Column, onto_site: float | None
    ) -> None:
        """What came before the heading was known is hung on the fixes of its time."""
        fixes, after = self._fixes, self._rows[rows.stop : rows.stop + 1]
        turned = track * (0 if onto_site is None else np.exp(1j * onto_site))
        if onto_site is None:
            self._notes.append(
                f"from {times[0]:.1f} to {times[-1]:.1f} s the fixes gave no heading, so the"
                " position is theirs alone and the heading means nothing"
            )
        else:
            fixes = fixes[(fixes[:, 0] >= times[0]) & (fixes[:, 0] <= after[0, 0])]
        offsets = _steadied(fixes[:, 1] + 1j * fixes[:, 2] - np.interp(fixes[:, 0], times, turned))
        places = turned + np.interp(times, fixes[:, 0], offsets)
        sigmas = np.interp(times, fixes[:, 0], fixes[:, 3])
        self._rows[rows] = np.column_stack(
            [times, places.real, places.imag, headings + (onto_site or 0.0), sigmas]
        )

    def whole(self) -> Column:
        rows, fixes = self._rows, self._fixes
        bounds = np.concatenate([[-math.inf], rows[:, 0], [math.inf]])
        after = bounds.searchsorted(fixes[:, 0])
        before, next_ = fixes[:, 0] - bounds[after - 1], bounds[after] - fixes[:, 0]
        alone = (before + next_ > LONGEST_BRIDGE) & (np.minimum(before, next_) > LONGEST_BRIDGE / 3)
        if alone.any():
            self._notes.append(
                f"{alone.sum()} fixes with no odometry stand alone, on a held heading"
            )
            places = _steadied(fixes[:, 1] + 1j * fixes[:, 2])[alone]
            headings = rows[np.clip(after[alone] - 2, 0, len(rows) - 1), 3]
            more = [fixes[alone, 0], places.real, places.imag, headings, fixes[alone, 3]]
            rows = np.concatenate([rows, np.column_stack(more)])
            rows = rows[rows[:, 0].argsort()]
        rows[:, 3] = (rows[:, 3] + math.pi) % math.tau - math.pi
        return rows


def _steadied(places: NDArray[np.inexact]) -> NDArray[np.complex128]:
    """For fixes where there is no heading, and so no gate."""
    return np.asarray(running_median(places.real) + 1j * running_median(places.imag))
