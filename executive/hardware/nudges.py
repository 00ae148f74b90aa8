"""Small, slow moves outside any mission, and what the sensors made of each."""

import math
from typing import NamedTuple, NoReturn

import numpy as np

from drivers.command import STOP, Command
from drivers.hardware import HardwareRig
from drivers.readings import Compass, Imu, Reading, Readings, Scan, Switches, Wheels
from drivers.robot import Robot
from drivers.serial.port import Port
from estimation.geometry.footprint import gaps_to_body, parts_of
from estimation.geometry.frames import to_body, to_world
from estimation.laser.lines import points_of
from executive.runtime.safety.health import VITAL
from executive.runtime.sensor_watch import SensorWatch

PERIOD = 0.02  # s
READY_TIME = 10.0  # s
REST_TIME = 1.5  # s
SETTLING_TIME = 0.5  # s, on top of three times the base's response time
ROOM = 0.2  # m round the body
WRONG_WAY, TOO_FAR = 0.04, 0.6  # m of a wheel, at which a nudge is cut short


class AbandonedError(Exception):
    pass


class Effect(NamedTuple):
    """Metres by each encoder, and radians by the gyro and the compass, if there are such.

    `surge` is the speed gained as the move began, by the accelerometer.
    """

    left: float
    right: float
    turn: float | None
    compass_turn: float | None
    surge: float | None


class Nudger:
    """It stops, and raises AbandonedError, for a switch, a stale sensor or anything near."""

    def __init__(self, robot: Robot, rig: HardwareRig) -> None:
        self._robot, self._rig, self._watch = robot, rig, SensorWatch(robot)
        self._settling = SETTLING_TIME + 3 * robot.base.response_time
        self._wheels, self._told = Wheels(0.0, 0.0, 0.0), STOP
        deadline = rig.now() + READY_TIME
        while (doubt := self._doubt(self._poll())) or rig.now() < deadline - READY_TIME + 1:
            if rig.now() > deadline:
                raise AbandonedError(doubt)
        self._rest = Readings(self._hold(STOP, REST_TIME))

    def nudge(self, command: Command, seconds: float) -> Effect:
        start, steered = self._wheels, command.stopped
        before = Readings(self._hold(steered, self._settling))
        moving = self._hold(command, seconds, start)
        coasting = self._hold(steered, self._settling)
        after, rest = Readings(self._hold(steered, self._settling)), self._rest.of(Imu)
        turn = surge = compass_turn = None
        if rest:
            whole = [r for r in (*moving, *coasting) if isinstance(r, Imu)]
            turn = _summed(whole, [s.gyro[2] for s in whole], [s.gyro[2] for s in rest])
            first = [s for s in whole if s.t < whole[0].t + self._settling]
            level = [s.acceleration[0] for s in before.of(Imu) or rest]
            surge = _summed(first, [s.acceleration[0] for s in first], level)
        if before.of(Compass) and after.of(Compass):
            was, now = (
                np.exp([1j * c.heading for c in r.of(Compass)]).mean() for r in (before, after)
            )
            compass_turn = float(np.angle(now / was))
        left, right = self._wheels.left - start.left, self._wheels.right - start.right
        return Effect(left, right, turn, compass_turn, surge)

    def run_on(self, speed: float, silence: float) -> float:
        """The seconds for which the wheels go on turning when this computer falls silent."""
        self._hold(Command(speed), self._settling)
        start, motors = self._wheels, self._rig.workers[self._robot.name_of("wheels")]
        assert isinstance(motors, Port)
        motors.fall_silent(silence)
        until = self._rig.now() + silence
        try:
            while self._rig.now() < until + self._settling:
                self._mind_hazards(self._poll())
        finally:
            motors.fall_silent(0.0)
        return (self._wheels.left - start.left + self._wheels.right - start.right) / 2 / speed

    def _hold(self, command: Command, seconds: float, start: Wheels | None = None) -> list[Reading]:
        heard: list[Reading] = []
        until = self._rig.now() + seconds
        while self._rig.now() < until:
            heard += (readings := self._poll(command))
            if doubt := self._doubt(readings):
                self._abandon(doubt)
            if start:
                rolled = self._wheels.left - start.left, self._wheels.right - start.right
                if min(rolled) < -WRONG_WAY or max(rolled) > TOO_FAR:
                    break
        return heard

    def _poll(self, command: Command = STOP) -> list[Reading]:
        self._rig.send(command)
        self._told = command
        self._rig.sleep_until(self._rig.now() + PERIOD)
        readings = self._watch.screen(self._rig.read(), STOP)
        self._wheels = next((r for r in reversed(readings) if isinstance(r, Wheels)), self._wheels)
        return readings

    def _doubt(self, readings: list[Reading]) -> str | None:
        self._mind_hazards(readings)
        return self._watch.complaint(self._rig.now(), VITAL) or self._watch.trouble(VITAL)

    def _mind_hazards(self, readings: list[Reading]) -> None:
        for reading in readings:
            if isinstance(reading, Switches) and (reading.emergency_stop or reading.bumper):
                self._abandon("an emergency stop or a bumper is pressed")
            if isinstance(reading, Scan) and (gap := self._nearest(reading)) < ROOM:
                self._abandon(f"the laser sees something {gap:.2f} m from the robot")

    def _abandon(self, cause: str) -> NoReturn:
        self._rig.send(self._told.stopped)
        raise AbandonedError(cause)

    def _nearest(self, scan: Scan) -> float:
        mount = self._robot.sensors["laser"].mount
        hits = to_world(points_of(scan), mount.x, mount.y, mount.yaw)
        parts = parts_of(self._robot, 0.0)
        gaps = np.min([gaps_to_body(to_body(hits, *frame), part) for part, frame in parts], axis=0)
        return float(gaps[gaps > 0].min(initial=math.inf))


def _summed(samples: list[Imu], values: list[float], at_rest: list[float]) -> float:
    return float(
        np.sum((np.array(values[1:]) - np.mean(at_rest)) * np.diff([s.t for s in samples]))
    )
