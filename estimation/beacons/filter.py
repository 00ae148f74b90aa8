"""The extended Kalman filter: it moves along arcs, and is corrected by one bearing at a time."""

import cmath
import copy
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from estimation.beacons.grip import Grip
from estimation.beacons.reckoning import Posture, Sight, Step
from estimation.beacons.settings import Settings
from estimation.geometry.frames import along_arc, wrapped

Array = NDArray[np.float64]

# From SCALE to DRAG are the constants of OdometryErrors, and YAW is the mount's error. SLIP is
# the body's velocity beyond the wheels' and BIAS the accelerometer's error; they are zero, and
# known to be, while the wheels grip.
X, Y, HEADING, SCALE, TURN_SCALE, DRIFT, VEER, CRAB, PIVOT, DRAG, YAW = range(11)
SLIP, SLIP_LEFT, BIAS, BIAS_LEFT, STATES = range(11, 16)
IDENTITY = np.eye(STATES)

CONSTANTS_LAST = 300.0  # m, rad or s in which an odometry error may change by its own deviation
FORCE_NOISE = 0.015  # m/s/√s
VIBRATION = 0.02  # m/s/√s more, for each m/s of the wheels
UNSEEN_FORCE_NOISE = 0.3  # m/s/√s, with no accelerometer
BIAS_SIGMA = 0.05  # m/s²; mostly gravity, through errors of tilt
BIAS_WALK = 0.04  # m/s²/√s; slipping wheels mislead the attitude filter
ONSET_SIGMA, ONSET_SHARE = 0.02, 0.03  # m/s, and of itself: the error of a slide's first speed
UNNOTICED_TIME = 0.1  # s for which a slide may have gone on before it was felt
PULLED_SPEED = 0.05  # m/s of a slide that only the bearings show
TWIST_SIGMA = 0.005  # rad of a turn that only the bearings show
NEAREST = 0.01  # m; a beacon has no bearing from on top of it


class Innovation(NamedTuple):
    """A bearing against one beacon. `gradient` is with respect to the position."""

    beacon: int
    error: float
    variance: float
    gradient: complex
    lever: Array

    @property
    def surprise(self) -> float:
        return self.error / math.sqrt(self.variance)

    @property
    def density(self) -> float:
        return math.exp(-(self.surprise**2) / 2) / math.sqrt(math.tau * self.variance)


class BeaconFilter:
    def __init__(self, t: float, posture: Posture, covariance: Array, settings: Settings) -> None:
        self.t, self.settings, self.grip = t, settings, Grip()
        self.speed = 0.0
        self.state = np.zeros(STATES)
        self.state[:SCALE] = posture.place.real, posture.place.imag, posture.heading
        errors = settings.odometry
        sigmas = [0, 0, 0, errors.scale, errors.turn_scale, errors.drift, errors.veer, errors.crab]
        sigmas += [errors.pivot, errors.drag, settings.mount_yaw_error, 0, 0, 0, 0]
        self.covariance = np.diag(np.square(sigmas))
        self.covariance[:SCALE, :SCALE] = covariance

    def share_mount_error(self) -> None:
        """A heading that came from bearings is out by just as much as the mount's yaw is."""
        variance = self.covariance[YAW, YAW]
        self.covariance[HEADING, HEADING] += variance
        self.covariance[HEADING, YAW] = self.covariance[YAW, HEADING] = -variance

    def copy(self) -> "BeaconFilter":
        twin = copy.copy(self)
        twin.state, twin.covariance = self.state.copy(), self.covariance.copy()
        twin.grip = copy.copy(self.grip)
        return twin

    @property
    def posture(self) -> Posture:
        x, y, heading = self.state[:SCALE].tolist()
        return Posture(complex(x, y), heading)

    @property
    def sigma(self) -> float:
        """Along the longer axis."""
        (xx, xy), (_, yy) = self.covariance[:HEADING, :HEADING].tolist()
        return math.sqrt((xx + yy) / 2 + math.hypot((xx - yy) / 2, xy))

    @property
    def heading_sigma(self) -> float:
        return math.sqrt(self.covariance.item(HEADING, HEADING))

    def advance(self, step: Step) -> None:
        state, dt, travel = self.state, step.dt, step.travel
        heading, scale, turn_scale, drift, veer, crab, pivot, drag = state[HEADING:YAW].tolist()
        slip, bias = state[SLIP:].view(complex).tolist()
        turning_for = dt if travel or step.turn else 0.0
        turn = step.turn * (1 + turn_scale) - drift * turning_for + veer * travel
        jacobian = IDENTITY.copy()
        slip = self._slide(step, slip, bias, turn, jacobian)
        facing = complex(*along_arc(heading, 1.0, turn))
        dragged = math.copysign(turn, travel) if travel else 0.0
        ahead = travel * (1 + scale) - drag * dragged
        move = facing * (complex(ahead, travel * crab - pivot * turn) + slip * dt)
        state[:SCALE] += move.real, move.imag, turn
        self.t, self.speed = step.t, ahead / dt + slip.real

        left = 1j * facing
        by = [1j * move, facing * travel, 0, 0, 0, left * travel, -left * turn]
        slopes = np.array([*by, -facing * dragged, 0, facing * dt, left * dt])
        jacobian[X, HEADING:BIAS], jacobian[Y, HEADING:BIAS] = slopes.real, slopes.imag
        jacobian[HEADING, TURN_SCALE:CRAB] = step.turn, -turning_for, travel
        self.covariance = jacobian @ self.covariance @ jacobian.T
        self._add_noise(step, facing, turning_for)

    def _slide(
        self, step: Step, slip: complex, bias: complex, turn: float, jacobian: Array
    ) -> complex:
        was_sliding = self.grip.is_sliding
        onset = self.grip.feel(step, slip)
        if onset is not None:
            self._let_go(
                ONSET_SIGMA + ONSET_SHARE * abs(onset), abs(onset - (step.unexplained or 0j))
            )
            slip = onset
        elif self.grip.is_sliding:
            slip = slip * cmath.rect(1, -turn)
            jacobian[SLIP, SLIP_LEFT], jacobian[SLIP_LEFT, SLIP] = turn, -turn
            if step.unexplained is not None:
                slip += step.unexplained - bias * step.dt
                jacobian[SLIP, BIAS] = jacobian[SLIP_LEFT, BIAS_LEFT] = -step.dt
        elif was_sliding:
            self.state[SLIP:] = self.covariance[SLIP:] = self.covariance[:, SLIP:] = slip = 0
        self.state[SLIP:BIAS] = slip.real, slip.imag
        return slip

    def _let_go(self, speed_sigma: float, unnoticed_speed: float) -> None:
        place = unnoticed_speed * UNNOTICED_TIME
        sigmas = [place, place, *[0.0] * (SLIP - HEADING), speed_sigma, speed_sigma]
        self.covariance += np.diag(np.square([*sigmas, BIAS_SIGMA, BIAS_SIGMA]))

    def _add_noise(self, step: Step, facing: complex, turning_for: float) -> None:
        errors, distance, angle = self.settings.odometry, abs(step.travel), abs(step.turn)
        along, across = errors.along**2 * (distance + angle), errors.across**2 * (distance + angle)
        mean, skew = (along + across) / 2 + step.place_variance, (along - across) / 2 * facing**2
        heading = errors.heading_per_metre**2 * distance + errors.heading_per_radian**2 * angle
        heading += errors.heading_per_second**2 * step.dt + step.turn_variance
        force = FORCE_NOISE + VIBRATION * distance / step.dt
        force = UNSEEN_FORCE_NOISE if step.unexplained is None else force
        sliding_for = step.dt * self.grip.is_sliding
        self.covariance.flat[:: STATES + 1] += [
            mean + skew.real,
            mean - skew.real,
            heading,
            errors.scale**2 * distance / CONSTANTS_LAST,
            errors.turn_scale**2 * angle / CONSTANTS_LAST,
            errors.drift**2 * turning_for / CONSTANTS_LAST,
            errors.veer**2 * distance / CONSTANTS_LAST,
            errors.crab**2 * distance / CONSTANTS_LAST,
            errors.pivot**2 * angle / CONSTANTS_LAST,
            errors.drag**2 * angle / CONSTANTS_LAST,
            0.0,
            *[force**2 * sliding_for] * 2,
            *[BIAS_WALK**2 * sliding_for] * 2,
        ]
        self.covariance[X, Y] += skew.imag
        self.covariance[Y, X] += skew.imag

    def ray(self, sight: Sight) -> Posture:
        """Where the laser was, and which way it pointed."""
        return self.posture.then(Posture(sight.laser, sight.bearing + self.state.item(YAW)))

    def innovation(self, ray: Posture, beacon: int, place: complex) -> Innovation:
        offset = place - ray.place
        distance = max(abs(offset), NEAREST)
        gradient = -1j * offset / distance**2
        arm = ray.place - complex(self.state.item(X), self.state.item(Y))
        slopes = np.zeros(STATES)
        slopes[:SCALE] = gradient.real, gradient.imag, (gradient * arm.conjugate()).imag - 1
        slopes[YAW] = -1.0
        lever = self.covariance @ slopes
        noise = self.settings.bearing_noise**2 + (self.settings.survey_error / distance) ** 2
        error = wrapped(ray.heading - cmath.phase(offset))
        return Innovation(beacon, error, float(slopes @ lever) + noise, gradient, lever)

    def correct(self, innovation: Innovation, belief: float = 1.0) -> None:
        """`belief` is the chance that the bearing is this beacon's. Doubt widens the covariance."""
        lever, variance = innovation.lever, innovation.variance
        self.state += lever * (belief * innovation.error / variance)
        shrink = belief * (1 - (1 - belief) * innovation.surprise**2) / variance
        self.covariance -= shrink * lever[:, None] * lever

    def feel_pull(self, innovation: Innovation, surprise: float) -> None:
        """A filter that is too sure of itself would soon drop every bearing, so it gives way."""
        if self.grip.is_twisted(surprise):
            self.covariance[HEADING, HEADING] += TWIST_SIGMA**2
        if self.grip.is_pulled(innovation.gradient / math.sqrt(innovation.variance), surprise):
            self.grip.let_go()
            self._let_go(PULLED_SPEED, 2 * PULLED_SPEED)
