"""Finds swapped or reversed motors, encoders, steering and gyro, from a few small moves."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from drivers.command import Command
from drivers.hardware import HardwareRig
from drivers.robot import Robot
from drivers.serial.driver import LONGEST_TIMEOUT
from executive.hardware.nudges import AbandonedError, Effect, Nudger

SPEED = 0.2  # m/s
NUDGE_TIME = 1.0  # s
STEERED_TURN = 0.2  # rad
TURNED = 0.05  # rad; less is no turn
SURGED = 0.4  # of the speed
ROLLED = 0.15  # of the distance asked for
SILENCE = 1.5  # s
TIMEOUT_SLACK = 0.2  # s
GYRO_REVERSED = "the gyro is reversed: change its upside_down, or on a bno085 its reverse: yaw"


class Check(NamedTuple):
    passed: bool
    text: str


def check_wiring(robot: Robot, rig: HardwareRig) -> Iterator[Check]:
    """It goes no farther than the first mistake, and at most about 1.5 m."""
    try:
        rig.open()
        for check in _checks(robot, Nudger(robot, rig)):
            yield check
            if not check.passed:
                return
    except AbandonedError as error:
        yield Check(False, f"the test was abandoned: {error}")


def _checks(robot: Robot, nudger: Nudger) -> Iterator[Check]:
    base, speed = robot.base, min(SPEED, robot.base.max_speed)
    seconds, asked = NUDGE_TIME, speed * NUDGE_TIME
    if not base.is_steered:
        left = nudger.nudge(Command(speed / 2, spin=-speed / base.track), seconds)
        yield _encoder("left", left.left / asked, left.right / asked, left)
        right = nudger.nudge(Command(speed / 2, spin=speed / base.track), seconds)
        yield _encoder("right", right.right / asked, right.left / asked, right)
        yield _turns(robot, left, right)
    ahead = nudger.nudge(Command(speed), seconds)
    if base.is_steered:
        yield _encoder("drive", min(ahead.left, ahead.right) / asked, 0.0, ahead)
    yield _direction(ahead, speed)
    if base.is_steered:
        seconds = min(max(STEERED_TURN * base.min_turn_radius / speed, seconds), 2.5)
        right, left = (
            nudger.nudge(Command(speed, s * base.max_curvature), seconds) for s in (-1, 1)
        )
        yield _turns(robot, right, left)
    yield _timeout(robot, nudger.run_on(speed, SILENCE) - base.response_time)


def _encoder(side: str, own: float, other: float, effect: Effect) -> Check:
    """`own` and `other` are shares of the distance that was asked of this side."""
    if abs(own) < ROLLED < abs(other):
        return Check(False, f"the {side} motor turns the other encoder: swap the encoders' plugs")
    if abs(own) < ROLLED and abs(effect.turn or 0.0) > TURNED:
        return Check(False, f"the {side} motor turns, but its encoder does not count")
    if abs(own) < ROLLED:
        return Check(
            False,
            f"the {side} motor does not turn. Check its power, and its speed control's tuning",
        )
    if own < 0:
        return Check(False, f"the {side} encoder counts against its motor: swap its A and B wires")
    if not 0.6 < own < 1.4:
        return Check(
            False, f"the {side} wheel made {own:.0%} of its distance. Tune its speed control"
        )
    return Check(True, f"the {side} encoder follows its motor")


def _turns(robot: Robot, rightwards: Effect, leftwards: Effect) -> Check:
    first, second, is_steered = rightwards.turn, leftwards.turn, robot.base.is_steered
    if first is None or second is None:
        return Check(True, "with no gyro, check by eye that it turned right and then left")
    if min(abs(first), abs(second)) < TURNED:
        part = "steering" if is_steered else "wheels' grip"
        return Check(False, f"the gyro felt no turn. Check the {part}, and that the gyro is level")
    if first < 0 < second:
        swing = math.degrees(second - first) / 2
        return Check(True, f"it turned right and then left, by {swing:.0f}° on the gyro")
    if first * second > 0:
        side = "left" if first > 0 else "right"
        mend = (
            "set the servo's centre"
            if is_steered
            else f"the {side} motor is reversed: change the motors' reverse"
        )
        return Check(False, f"it turned {side} both times, so {mend}")
    wrong = "the steering is reversed: swap the servo's left and right"
    if not is_steered:
        surge = (rightwards.surge or 0.0) + (leftwards.surge or 0.0)
        if surge < -SURGED * min(SPEED, robot.base.max_speed):
            return Check(
                False, "it drove backwards, so both motors are reversed: change their reverse"
            )
        wrong = "the motors are swapped: change their swapped"
    if rightwards.compass_turn is not None and abs(rightwards.compass_turn) > TURNED:
        return Check(False, wrong if rightwards.compass_turn > 0 else GYRO_REVERSED)
    return Check(
        False,
        f"the turns were the wrong way. If it went left first, {wrong}. If right, {GYRO_REVERSED}",
    )


def _direction(ahead: Effect, speed: float) -> Check:
    if abs(ahead.surge or 0.0) < SURGED * speed:
        return Check(True, "the accelerometer cannot tell; check by eye that it drove forwards")
    if (ahead.surge or 0.0) > 0:
        return Check(
            True, f"it drove forwards, {(ahead.left + ahead.right) / 2:.2f} m by the encoders"
        )
    return Check(
        False,
        "the accelerometer felt it go backwards. If it did, change the motors' reverse (on skid"
        " steer, their swapped too). If not, give the IMU mount: {yaw: 180 deg}",
    )


def _timeout(robot: Robot, seconds: float) -> Check:
    if seconds < LONGEST_TIMEOUT + TIMEOUT_SLACK:
        return Check(
            True, f"without commands it stopped by itself, in about {max(seconds, 0):.1f} s"
        )
    return Check(
        not robot.sensors["wheels"].needs_timeout,
        f"without commands it drove on for {seconds:.1f} s or more. Set a timeout of 0.5 s or less",
    )
