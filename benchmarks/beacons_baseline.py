"""The textbook filter to compare with: an EKF of the pose alone, which starts from the true one.

It is told the sensor's mount and the delays, as Trundle is. A bearing with no id goes to the
beacon that is nearest to it in angle.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from tests.real_data.logs import rms

START_SIGMA = 0.01  # m and rad
TRIALS = 30  # of Nelder and Mead's search


class Rig(NamedTuple):
    mount: float  # m ahead
    bearing_delay: float  # s
    odometry_delay: float  # s


class Noise(NamedTuple):
    bearing: float  # rad
    place: float  # m in the root of a second
    heading: float  # rad in the root of a second
    turning: float  # rad in the root of a radian turned
    gate: float  # standard deviations, beyond which a bearing is dropped


# Each rig, with the noise that a longer search found for it.
MRCLAM = Rig(0, 0.04, 0.25), Noise(0.0175, 0.073, 0.059, 0.1, 3.9)
WOODS = Rig(0.219, 0.06, 0), Noise(0.041, 0.041, 0.025, 0.018, 7.5)


def tuned_errors(recordings, rig, noise):
    """With the one noise that gives the least mean error on these very recordings."""
    filters, start = [PlainFilter(recording, rig) for recording in recordings], np.log(noise)

    def errors(logarithms):
        return [each.error(Noise(*np.exp(logarithms))) for each in filters]

    simplex = [start, *(start + 0.3 * np.eye(len(start)))]
    options = {"maxfev": TRIALS, "initial_simplex": simplex}
    best = minimize(lambda at: np.mean(errors(at)), start, method="Nelder-Mead", options=options)
    return errors(best.x)


def _read(path):
    return np.genfromtxt(path, delimiter=",", names=True)


class PlainFilter:
    """Places are complex numbers."""

    def __init__(self, recording, rig):
        wheels, seen, beacons = map(_read, (recording.odometry, *recording[:2]))
        self._truth, self._mount = recording.truth, rig.mount
        self._beacons = beacons["x"] + 1j * beacons["y"]
        self._steps, dt = wheels["t"] + rig.odometry_delay, np.diff(wheels["t"])
        turns = wheels["omega"][:-1] * dt
        moves = wheels["v"][:-1] * dt * np.exp(1j * (np.cumsum(turns) - turns / 2))
        self._sums = [np.cumsum([0, *each]) for each in (moves, turns, abs(turns))]
        seen = seen[seen["t"] - rig.bearing_delay > self._truth[0, 0]]
        self._named = [None] * len(seen)
        if "id" in seen.dtype.names:
            seen = seen[np.isin(seen["id"], beacons["id"])]
            self._named = [beacons["id"].tolist().index(name) for name in seen["id"]]
        self._bearings = seen["bearing"]
        self._times = np.array([self._truth[0, 0], *seen["t"] - rig.bearing_delay])

    def error(self, noise):
        """RMS, in metres. Between bearings it reckons on from the last, and never looks ahead."""
        poses, (t, x, y, _) = self._poses(noise), self._truth.T
        last = self._times.searchsorted(t, "right") - 1
        moves = self._motion(self._times[last], t)[0] * np.exp(1j * poses[last, 2])
        return rms(abs(poses[last, :2] @ [1, 1j] + moves - (x + 1j * y)))

    def _motion(self, since, until):
        """By the wheels: the move in the body's frame, the net turn, and the turning."""
        before, after = (
            np.array([np.interp(t, self._steps, each) for each in self._sums])
            for t in (since, until)
        )
        move, turn, turning = after - before
        return move * np.exp(-1j * before[1].real), turn.real, turning.real

    def _poses(self, noise):
        pose, covariance = self._truth[0, 1:], START_SIGMA**2 * np.eye(3)
        poses, motions = [pose], self._motion(self._times[:-1], self._times[1:])
        for dt, move, turn, turning, bearing, named in zip(
            np.diff(self._times), *motions, self._bearings, self._named, strict=True
        ):
            if dt:
                step = move * np.exp(1j * pose[2])
                pose = pose + np.array([step.real, step.imag, turn])
                slopes = np.array([[1, 0, -step.imag], [0, 1, step.real], [0, 0, 1]])
                swing = noise.heading**2 * dt + noise.turning**2 * turning
                growth = np.diag([noise.place**2 * dt, noise.place**2 * dt, swing])
                covariance = slopes @ covariance @ slopes.T + growth
            pose, covariance = self._corrected(pose, covariance, bearing, named, noise)
            poses.append(pose)
        return np.array(poses)

    def _corrected(self, pose, covariance, bearing, named, noise):
        facing = np.exp(1j * pose[2])
        rays = self._beacons - complex(*pose[:2]) - self._mount * facing
        misses = np.angle(facing * np.exp(1j * bearing) / rays)
        which = abs(misses).argmin() if named is None else named
        inverse = 1 / rays[which]
        slopes = np.array(
            [-inverse.imag, -inverse.real, -1 - self._mount * (facing * inverse).real]
        )
        shared = covariance @ slopes
        variance = slopes @ shared + noise.bearing**2
        if abs(misses[which]) > noise.gate * math.sqrt(variance):
            return pose, covariance
        gain = shared / variance
        return pose + gain * misses[which], covariance - np.outer(gain, shared)
