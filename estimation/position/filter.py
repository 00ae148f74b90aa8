"""A Kalman filter on position and heading, which applies late fixes at their own time."""

import math
from collections import deque
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from drivers.units import DEGREE

Array = NDArray[np.float64]

# DRIFT is what is left of the gyro's bias. SCALE is the wheels' error. PIVOT is how far ahead of
# the origin the body turns. The receiver's error lasts for many fixes, so it is a state too, in
# units of the reported accuracy; averaging fixes as if they were independent would follow it.
X, Y, HEADING, DRIFT, SCALE, PIVOT, FIX_EAST, FIX_NORTH = range(8)
IDENTITY = np.eye(8)
DIAGONAL = np.diag_indices(8)

DRIFT_SIGMA = 0.02 * DEGREE  # rad/s
SCALE_SIGMA = 0.03
PIVOT_SIGMA = 0.04  # m
ALONG_NOISE = 0.006  # m/√m
ACROSS_NOISE = 0.005  # m/√m
TURN_SKID_NOISE = 0.005  # m/√rad
HEADING_NOISE = 0.02 * DEGREE  # rad/√s
GYRO_SCALE_NOISE = 0.004  # rad/√rad
DRIFT_WALK = 0.001 * DEGREE  # rad/s/√s
SCALE_WALK = 0.001  # for each √m
PIVOT_WALK = 0.002  # m/√rad
FIX_ERROR_TIME = 12.0  # s
FIX_WHITE_SHARE = 0.35  # of the accuracy
FIX_TIMING = 0.005  # s
# What a fix that is believed, though far from the prediction, calls into question.
SURPRISED_HEADING = 1.0 * DEGREE
SURPRISED_SCALE = 0.02
HISTORY = 3.0  # s; a fix later than this is of no use
UNKNOWN = 1e3  # m


class Step(NamedTuple):
    """Dead reckoning up to time `t`. `turn_variance` is beyond the gyro's usual noise."""

    t: float
    dt: float
    travel: float
    turn: float
    moving: bool
    turn_variance: float = 0.0

    def part(self, share: float, t: float) -> "Step":
        dt, travel, turn = self.dt * share, self.travel * share, self.turn * share
        return Step(t, dt, travel, turn, self.moving, self.turn_variance * share)


class Fix(NamedTuple):
    """An antenna's position, and its level offset from the body's origin.

    `new_error` says that the receiver has changed mode, so its error starts afresh.
    """

    t: float
    x: float
    y: float
    accuracy: float
    forward: float = 0.0
    left: float = 0.0
    new_error: bool = False


class Innovation(NamedTuple):
    """How far a fix is from its prediction: ahead, to the left, and in standard deviations."""

    along: float
    across: float
    sigmas: float


# What to do with a fix. To `follow` it is to grant that the robot has moved in a way that the
# model does not know; to `anchor` is to take it as the position.
Verdict = Literal["accept", "follow", "anchor", "reject"]
Judge = Callable[[Innovation], Verdict]


class Belief(NamedTuple):
    """`transition` is the state's sensitivity to what it was at the last fix."""

    step: Step
    state: Array
    covariance: Array
    transition: Array = IDENTITY


class Update(NamedTuple):
    """What one fix did to the filter, with the covariances before and after, for smoothing."""

    transition: Array
    prior: Array
    posterior: Array
    correction: Array


class PositionFilter:
    def __init__(self, t: float, x: float, y: float, heading: float, heading_sigma: float) -> None:
        state = np.array([x, y, heading, 0, 0, 0, 0, 0], dtype=float)
        sigmas = [0, 0, heading_sigma, DRIFT_SIGMA, SCALE_SIGMA, PIVOT_SIGMA, 1, 1]
        first = Belief(Step(t, 0, 0, 0, False), state, np.diag(np.square(sigmas)))
        self._history = deque([first])

    @property
    def state(self) -> Array:
        return self._history[-1].state

    @property
    def covariance(self) -> Array:
        return self._history[-1].covariance

    def predict(self, step: Step) -> None:
        history = self._history
        history.append(_predict(history[-1], step))
        while history[1].step.t < step.t - HISTORY:
            history.popleft()

    def correct(self, fix: Fix, judge: Judge) -> Update | None:
        """Go back to the fix's time, apply it as `judge` says, and come forward again.

        Returns None if it was not used.
        """
        history = self._history
        if fix.t < history[0].step.t:
            return None
        later = [belief.step for belief in history if belief.step.t > fix.t + 1e-9]
        belief = history[-len(later) - 1]
        if later and fix.t > belief.step.t + 1e-9:
            share = (fix.t - belief.step.t) / (later[0].t - belief.step.t)
            belief = _predict(belief, later[0].part(share, fix.t))
            later[0] = later[0].part(1 - share, later[0].t)
        corrected = _correct(belief, fix, judge)
        if corrected is None:
            return None
        self._history = deque([corrected[0]])
        for step in later:
            self.predict(step)
        return corrected[1]

    def correct_heading(self, heading: float, sigma: float) -> None:
        """A heading taken at rest, where it holds for the whole recent past."""
        for index, (step, state, covariance, transition) in enumerate(list(self._history)):
            gain = covariance[HEADING] / (covariance[HEADING, HEADING] + sigma * sigma)
            error = math.remainder(heading - state[HEADING], math.tau)
            shrunk = covariance - np.outer(gain, covariance[HEADING])
            self._history[index] = Belief(step, state + gain * error, shrunk, transition)


def _predict(belief: Belief, step: Step) -> Belief:
    x, y, heading, drift, scale, pivot, east, north = belief.state.tolist()
    dt = step.dt if step.moving else 0.0
    turn = step.turn - drift * dt
    cos, sin = math.cos(heading + turn / 2), math.sin(heading + turn / 2)
    ahead, left = step.travel * (1 + scale), -pivot * turn
    dx, dy = ahead * cos - left * sin, ahead * sin + left * cos
    kept = math.exp(-step.dt / FIX_ERROR_TIME)
    state = np.array(
        [x + dx, y + dy, heading + turn, drift, scale, pivot, east * kept, north * kept]
    )

    jacobian = IDENTITY.copy()
    jacobian[X, HEADING], jacobian[Y, HEADING], jacobian[HEADING, DRIFT] = -dy, dx, -dt
    jacobian[X, SCALE], jacobian[Y, SCALE] = step.travel * cos, step.travel * sin
    jacobian[X, PIVOT], jacobian[Y, PIVOT] = turn * sin, -turn * cos
    jacobian[FIX_EAST, FIX_EAST] = jacobian[FIX_NORTH, FIX_NORTH] = kept
    covariance = jacobian @ belief.covariance @ jacobian.T

    distance, angle = abs(step.travel), abs(turn)
    along = ALONG_NOISE**2 * distance + TURN_SKID_NOISE**2 * angle
    across = ACROSS_NOISE**2 * distance + TURN_SKID_NOISE**2 * angle
    covariance[DIAGONAL] += (
        along * cos * cos + across * sin * sin,
        along * sin * sin + across * cos * cos,
        HEADING_NOISE**2 * dt + GYRO_SCALE_NOISE**2 * angle + step.turn_variance,
        DRIFT_WALK**2 * dt,
        SCALE_WALK**2 * distance,
        PIVOT_WALK**2 * angle,
        1 - kept * kept,
        1 - kept * kept,
    )
    covariance[X, Y] += (along - across) * cos * sin
    covariance[Y, X] = covariance[X, Y]
    return Belief(step, state, covariance, jacobian @ belief.transition)


def _correct(belief: Belief, fix: Fix, judge: Judge) -> tuple[Belief, Update] | None:
    step, state, covariance = belief.step, belief.state.copy(), belief.covariance.copy()
    transition = belief.transition
    if fix.new_error:
        transition = transition.copy()
        transition[FIX_EAST:] = 0
        _forget(covariance, slice(FIX_EAST, None), 1.0)
        state[FIX_EAST:] = 0
    cos, sin = math.cos(state[HEADING]), math.sin(state[HEADING])
    east, north = fix.forward * cos - fix.left * sin, fix.forward * sin + fix.left * cos
    observes = np.array(
        [[1, 0, -north, 0, 0, 0, fix.accuracy, 0], [0, 1, east, 0, 0, 0, 0, fix.accuracy]]
    )
    error = (fix.x - east, fix.y - north) - state[:HEADING] - fix.accuracy * state[FIX_EAST:]
    speed = step.travel / step.dt if step.dt else 0.0
    noise = IDENTITY[:2, :2] * ((FIX_WHITE_SHARE * fix.accuracy) ** 2 + (FIX_TIMING * speed) ** 2)

    weight = _inverse(observes @ covariance @ observes.T + noise)
    dx, dy = error.tolist()
    sigmas = math.sqrt(max(0.0, float(error @ weight @ error)))
    verdict = judge(Innovation(dx * cos + dy * sin, dy * cos - dx * sin, sigmas))
    if verdict == "reject":
        return None
    if verdict == "follow":
        covariance[:HEADING, :HEADING] += np.outer(error, error)
        covariance[HEADING, HEADING] += SURPRISED_HEADING**2
        covariance[SCALE, SCALE] += SURPRISED_SCALE**2
    if verdict == "anchor":
        state[:HEADING] += error
        error = np.zeros(2)
        _forget(covariance, slice(HEADING), UNKNOWN * fix.accuracy)
    if verdict != "accept":
        weight = _inverse(observes @ covariance @ observes.T + noise)
    gain = covariance @ observes.T @ weight
    shrunk = covariance - gain @ observes @ covariance
    update = Update(transition, covariance, (shrunk + shrunk.T) / 2, gain @ error)
    return Belief(step, state + update.correction, update.posterior), update


def _forget(covariance: Array, pair: slice, sigma: float) -> None:
    covariance[pair, :] = covariance[:, pair] = 0
    covariance[pair, pair] = IDENTITY[:2, :2] * sigma**2


def _inverse(matrix: Array) -> Array:
    (a, b), (c, d) = matrix.tolist()
    inverse: Array = np.array([[d, -b], [-c, a]]) / (a * d - b * c)
    return inverse
