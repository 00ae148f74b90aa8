"""The beacon filter's state, and how a step of dead reckoning moves it."""

import cmath
import math

import numpy as np
from numpy.typing import NDArray

from estimation.beacons.reckoning import Step
from estimation.beacons.settings import OdometryErrors, Settings
from estimation.geometry.frames import along_arc

Array = NDArray[np.float64]

# From TURN_SCALE to DRAG are the constants of OdometryErrors. YAW is the mount's error, and LAG
# that of the bearings' times. SLIP is the body's velocity beyond the wheels' and BIAS the
# accelerometer's error; they are zero, and known to be, while the wheels grip.
X, Y, HEADING, TURN_SCALE, DRIFT, VEER, SCALE, CREEP, CRAB, PIVOT, DRAG, YAW, LAG = range(13)
SLIP, SLIP_LEFT, BIAS, BIAS_LEFT, STATES = range(13, 18)
POSTURE = slice(X, TURN_SCALE)
IDENTITY = np.eye(STATES)

CONSTANTS_LAST = 300.0  # m, rad or s in which an odometry error may change by its own deviation
FORCE_NOISE = 0.015  # m/s/√s
VIBRATION = 0.02  # m/s/√s more, for each m/s of the wheels
UNSEEN_FORCE_NOISE = 0.3  # m/s/√s, with no accelerometer
BIAS_WALK = 0.04  # m/s²/√s; slipping wheels mislead the attitude filter


def first_variances(settings: Settings) -> Array:
    errors, sigmas = settings.odometry, np.zeros(STATES)
    sigmas[TURN_SCALE:SCALE] = errors.turn_scale, errors.drift, errors.veer
    sigmas[SCALE:YAW] = errors.scale, errors.creep, errors.crab, errors.pivot, errors.drag
    sigmas[YAW:SLIP] = settings.mount_yaw_error, settings.timing_error
    return sigmas**2


def advance(state: Array, step: Step, is_sliding: bool) -> tuple[Array, float]:
    """Moves `state`. Returns the Jacobian, and how far ahead the body went."""
    heading, turn_scale, drift, veer, scale, creep, crab, pivot, drag = state[HEADING:YAW].tolist()
    slip, bias = state[SLIP:].view(complex).tolist()
    jacobian, dt, travel = IDENTITY.copy(), step.dt, step.travel
    turning_for, rolling_for = dt * bool(travel or step.turn), dt * bool(travel)
    turn = step.turn * (1 + turn_scale) - drift * turning_for + veer * travel
    if is_sliding:
        slip *= cmath.rect(1, -turn)
        jacobian[SLIP, SLIP_LEFT], jacobian[SLIP_LEFT, SLIP] = turn, -turn
        if step.unexplained is not None:
            slip += step.unexplained - bias * dt
            jacobian[SLIP, BIAS] = jacobian[SLIP_LEFT, BIAS_LEFT] = -dt
        state[SLIP:BIAS] = slip.real, slip.imag
    dragged = math.copysign(turn, travel) * bool(travel)
    ahead = travel * (1 + scale) + creep * rolling_for - drag * dragged
    facing = complex(*along_arc(heading, 1.0, turn))
    move = facing * (complex(ahead, ahead * crab - pivot * turn) + slip * dt)
    state[POSTURE] += move.real, move.imag, turn

    of_turn = step.turn, -turning_for, travel
    by_turn = [(0.5j * move - 1j * pivot * facing) * slope for slope in of_turn]
    by_travel = [
        facing * slope for slope in (travel, rolling_for, 1j * ahead, -1j * turn, -dragged)
    ]
    slopes = np.array([1j * move, *by_turn, *by_travel, 0, 0, facing * dt, 1j * facing * dt])
    jacobian[X, HEADING:BIAS], jacobian[Y, HEADING:BIAS] = slopes.real, slopes.imag
    jacobian[HEADING, TURN_SCALE:SCALE] = of_turn
    return jacobian, ahead + slip.real * dt


def growth(
    step: Step, heading: float, errors: OdometryErrors, is_sliding: bool
) -> tuple[list[float], float]:
    """What the step adds to the variances, and to the covariance of X and Y."""
    distance, angle, dt = abs(step.travel), abs(step.turn), step.dt
    mean = (errors.along**2 + errors.across**2) / 2 * (distance + angle) + step.place_variance
    skew = cmath.rect((errors.along**2 - errors.across**2) / 2 * (distance + angle), 2 * heading)
    turning = errors.heading_per_metre**2 * distance + errors.heading_per_radian**2 * angle
    turning += errors.heading_per_second**2 * dt + step.turn_variance
    walks = (
        errors.turn_scale**2 * angle,
        errors.drift**2 * dt,
        errors.veer**2 * distance,
        errors.scale**2 * distance,
        errors.creep**2 * distance,
        errors.crab**2 * distance,
        errors.pivot**2 * angle,
        errors.drag**2 * angle,
    )
    force = FORCE_NOISE + VIBRATION * distance / dt
    force = UNSEEN_FORCE_NOISE if step.unexplained is None else force
    slip, bias = force**2 * dt * is_sliding, BIAS_WALK**2 * dt * is_sliding
    constants = (walk / CONSTANTS_LAST for walk in walks)
    variances = [mean + skew.real, mean - skew.real, turning, *constants, 0.0, 0.0]
    return [*variances, slip, slip, bias, bias], skew.imag
