"""The beacon localiser on logs of bearings and, unless the robot stood still, odometry."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drivers.files.problems import Place, bad_input
from estimation.beacons.finder import SEARCHING
from estimation.beacons.localiser import BeaconLocaliser, Budget, Start
from estimation.beacons.motion import SCALE, TURN_SCALE
from estimation.beacons.reckoning import Posture, Sight, Step
from estimation.beacons.settings import Settings
from estimation.geometry.frames import Points, wrapped
from estimation.logs.attitude import Progress
from estimation.logs.bearings import UNNAMED
from estimation.logs.reckoning import reckoning_of
from estimation.logs.series import Column, Series, check_overlap

BUDGET = Budget(bearings=200, slices=8)
LONGEST_STEP = 0.2  # s; with no bearing to use, so many rows of odometry make one step
GAP_SPEED_ERROR = 0.5  # of the top speed, through a gap in the odometry
POOR_FIT = 0.7  # share of the bearings that fit, below which something is amiss
ODD_GAIN = 0.4  # from one; no wheel or gyro is so far out
CLEARLY_BETTER = 0.2  # share more of them


class BeaconLog(NamedTuple):
    beacons: Points
    bearings: Series
    odometry: Series | None
    start: Start
    settings: Settings


class BeaconTrack(NamedTuple):
    """Rows of t, x, y, heading, sigma. `confirmed` flags those that the bearings bear out."""

    rows: Column
    confirmed: NDArray[np.bool_]
    fit: float
    trouble: str
    notes: list[str]


def estimate_beacons(log: BeaconLog, progress: Progress = lambda share: None) -> BeaconTrack:
    """A row at each time of the odometry, or else of the bearings, once there is a pose."""
    log = log._replace(bearings=_within_odometry(log.bearings, log.odometry))
    track, place = _follow(log, progress), Place(log.bearings.name)
    if track.fit < POOR_FIT:
        clockwise = not log.settings.clockwise
        mirrored = log._replace(settings=log.settings.model_copy(update={"clockwise": clockwise}))
        if _follow(mirrored, progress).fit > max(POOR_FIT, track.fit + CLEARLY_BETTER):
            cause = f"the bearings fit the map only if they run {'anti' * (not clockwise)}clockwise"
            raise bad_input(
                place, cause, f"Put clockwise: {str(clockwise).lower()} in the settings"
            )
    if not len(track.rows):
        if track.trouble == SEARCHING:
            raise bad_input(
                place, "the log ends before the pose is found", "Give a longer one, or --start"
            )
        raise bad_input(place, track.trouble, "See --start, and bearing_noise in the settings")
    notes = [*log.bearings.notes, *(log.odometry.notes if log.odometry else ())]
    if track.fit < POOR_FIT:
        notes.append(
            f"only {track.fit:.0%} of the bearings fit a confirmed pose, so doubt the track. Check"
            " the map, the start, the clocks, the sign of omega, and the settings' mount and noises"
        )
    return track._replace(notes=notes + track.notes)


def _within_odometry(bearings: Series, odometry: Series | None) -> Series:
    if odometry is None:
        return bearings
    check_overlap(bearings, odometry)
    t, times = bearings["t"], odometry["t"]
    outside = (t < times[0]) | (t > times[-1])
    return bearings.without(outside, "there is no odometry for this time")


def _steps(log: BeaconLog) -> Column:
    """Rows of t, travel, turn and their variances, each for the step that ends at its time."""
    if log.odometry is None:
        t = np.unique(log.bearings["t"])
        return np.column_stack([t, np.zeros((len(t), 4))])
    t, travel, turn, turn_variance, _, guessed, *_ = reckoning_of(log.odometry, None)
    unseen = GAP_SPEED_ERROR * np.abs(log.odometry["v"]).max() * np.diff(t, prepend=t[0]) * guessed
    then = t - log.settings.odometry.delay
    travel, turn = (np.diff(np.interp(then, t, np.cumsum(v)), prepend=0.0) for v in (travel, turn))
    return np.column_stack([t, travel, turn, turn_variance, unseen**2])


def _sights(log: BeaconLog, epoch: float) -> list[Sight]:
    mount, sign = log.settings.mount, -1 if log.settings.clockwise else 1
    laser, zero = complex(mount.x, mount.y), epoch + log.settings.bearing_delay
    return [
        Sight(
            t - zero, sign * bearing + mount.yaw, laser, None if beacon == UNNAMED else int(beacon)
        )
        for t, bearing, beacon in log.bearings.rows("t", "bearing", "beacon").tolist()
    ]


def _follow(log: BeaconLog, progress: Progress) -> BeaconTrack:
    """No row depends on anything later than itself."""
    steps = _steps(log)
    epoch = steps.item(0, 0)
    sights, times = _sights(log, epoch), steps[:, 0] - epoch
    due = np.searchsorted(log.bearings["t"], steps[:, 0], side="right").tolist()
    localiser = BeaconLocaliser(0.0, log.beacons, log.settings, log.start, BUDGET)
    rows, notes = np.full((len(steps), 6), math.nan), []
    posture: Posture | None = None
    used, last, last_t, sigma = 0, 0, 0.0, 0.0
    for row, (t, (travel, turn)) in enumerate(
        zip(times.tolist(), steps[:, 1:3].tolist(), strict=True)
    ):
        if row == 0 or due[row] > used or t - last_t >= LONGEST_STEP:
            travel, turn, *variances = steps[last + 1 : row + 1, 1:].sum(axis=0).tolist()
            localiser.update(
                Step(t, t - last_t, travel, turn, None, *variances), sights[used : due[row]]
            )
            used, last, last_t = due[row], row, t
            if localiser.tracker:
                ekf = localiser.tracker.now()
                posture, sigma = ekf.posture, ekf.sigma
            notes += [f"at {t + epoch:.1f} s, {notice}" for notice in localiser.notices]
            localiser.notices.clear()
            progress(row / len(rows))
        elif posture:
            posture = posture.after(Step(t, 0.0, travel, turn))
        if posture:
            place, heading = posture
            rows[row, 1:] = place.real, place.imag, wrapped(heading), sigma, localiser.is_found
    if log.odometry and localiser.tracker and localiser.is_found:
        notes += _gains(log.odometry.name, localiser.tracker.filter.state)
    rows[:, 0] = steps[:, 0]
    rows = rows[~np.isnan(rows[:, 5])]
    if 0 < len(rows) < len(steps):
        notes.insert(
            0, f"the pose is found after {rows[0, 0] - epoch:.1f} s, and the rows start there"
        )
    return BeaconTrack(
        rows[:, :5], rows[:, 5] > 0, localiser.fitted / len(sights), localiser.trouble, notes
    )


def _gains(name: str, state: Column) -> list[str]:
    return [
        f"{name}: the robot does {1 + error:.1f} times what {column} says. Check its sign and unit"
        for column, error in (("v", state[SCALE]), ("omega", state[TURN_SCALE]))
        if abs(error) > ODD_GAIN
    ]
