"""Steering laws: the curvature that brings a robot onto a leg and keeps it there."""

import math
from collections import deque
from typing import NamedTuple, Protocol

from behaviours.trail.leg import SAMPLE_SPACING, Leg, Place
from drivers.robot import Base
from estimation.geometry.frames import along_arc, wrapped

SETTLING_DISTANCE = 0.12  # m over which an error falls to about a third
SETTLING_TIME = 0.12  # s; the same at speed, with half the response time on top
HEADING_GAIN = 2.0  # critically damped
EASING = 0.4  # m more of settling distance for each metre of error, so that it comes back gently
STEEPEST_APPROACH = math.radians(70)
# The paper's laws, near their best calm settings in benchmarks/steering_laws.py.
LOOKAHEAD = 0.15  # m
LOOKAHEAD_TIME = 1.3  # response times
PID_GAINS = (1.0, 0.0, 0.1)  # P, I (1/s) and D (s), as multiples of pure pursuit's 2/L


class Travel(NamedTuple):
    """A robot's state, with `heading` along its direction of travel and `speed` along that."""

    x: float
    y: float
    heading: float
    speed: float
    turn_rate: float


class Steering(Protocol):
    def reset(self) -> None: ...

    def curvature(self, leg: Leg, station: float, robot: Travel, dt: float) -> float: ...


def offsets(x: float, y: float, frame: tuple[float, float, float]) -> tuple[float, float]:
    """A point's place ahead of, and to the left of, a position with a heading."""
    dx, dy, cos, sin = x - frame[0], y - frame[1], math.cos(frame[2]), math.sin(frame[2])
    return dx * cos + dy * sin, dy * cos - dx * sin


def settling_distance(base: Base, speed: float, error: float) -> float:
    return EASING * abs(error) + max(
        SETTLING_DISTANCE,
        (SETTLING_TIME + base.response_time / 2) * abs(speed),
        0.5 * base.min_turn_radius,
    )


def approach_angle(cross_track_error: float, settling: float) -> float:
    """The heading, relative to the trail's, at which to come back to it."""
    return -STEEPEST_APPROACH * math.tanh(cross_track_error / (2 * settling * STEEPEST_APPROACH))


def curvature_onto(place: Place, bend: float, robot: Travel, base: Base) -> float:
    """For a robot abreast of `place`, which turns at once: the trail's `bend`, and feedback."""
    _, error = offsets(robot.x, robot.y, place[:3])
    settling = settling_distance(base, robot.speed, error)
    heading_error = wrapped(place.heading + approach_angle(error, settling) - robot.heading)
    # A parallel line on the inside of a bend is tighter than the trail.
    share = max(math.cos(heading_error), 0.0) / min(max(1 - place.curvature * error, 0.5), 2.0)
    return share * bend + HEADING_GAIN * heading_error / settling


class Predictive:
    """Steers the robot as it will be when the command takes effect.

    The base's response is taken as a delay and then a lag. Commands still on their way are played
    through that model, the trail's curvature is asked for early enough to arrive on time, and
    feedback has only what is left to correct.
    """

    def __init__(self, base: Base) -> None:
        self._base = base
        self._delay, self._lag = base.delay_and_lag
        self._asked: deque[float] = deque(maxlen=256)

    def reset(self) -> None:
        self._asked.clear()

    def curvature(self, leg: Leg, station: float, robot: Travel, dt: float) -> float:
        horizon, soon = self._delay + dt / 2, self._after_delay(robot, dt)
        station += robot.speed * horizon
        bend = leg.at(station + robot.speed * self._lag).curvature
        curvature = curvature_onto(leg.at(station), bend, soon, self._base)
        limit = self._base.max_curvature
        self._asked.append(min(max(curvature, -limit), limit))
        return self._asked[-1]

    def _after_delay(self, robot: Travel, dt: float) -> Travel:
        x, y, heading, speed, rate = robot
        steps, part = divmod(self._delay / dt + 0.5, 1)
        for age in range(int(steps) + 1, 0, -1):
            step = dt * (part if age > steps else 1)
            asked = self._asked[-age] * speed if age <= len(self._asked) else rate
            was, rate = rate, asked + (rate - asked) * math.exp(-step / self._lag)
            turn = (was + rate) / 2 * step
            dx, dy = along_arc(heading, speed * step, turn)
            x, y, heading = x + dx, y + dy, heading + turn
        return Travel(x, y, heading, speed, rate)


class PurePursuit:
    """k = 2y/L², with the carrot where a circle of radius L meets the trail ahead."""

    def __init__(self, base: Base, lookahead: float | None = None) -> None:
        self._lookahead, self._time = lookahead, LOOKAHEAD_TIME * base.response_time
        self._least = max(LOOKAHEAD, 0.6 * base.min_turn_radius)

    def reset(self) -> None:
        pass

    def lookahead(self, robot: Travel) -> float:
        return self._lookahead or self._least + self._time * abs(robot.speed)

    def carrot(self, leg: Leg, station: float, robot: Travel) -> tuple[float, float]:
        """In the robot's frame. If the circle misses the trail, the nearest point of the trail."""
        radius = self.lookahead(robot)
        for _ in range(40):
            ahead, left = offsets(*leg.at(station)[:2], robot[:3])
            short = radius - math.hypot(ahead, left)
            if short < SAMPLE_SPACING / 50:
                break
            station += short
        return ahead, left

    def curvature(self, leg: Leg, station: float, robot: Travel, dt: float) -> float:
        ahead, left = self.carrot(leg, station, robot)
        return 2 * left / max(ahead * ahead + left * left, 1e-6)


class Pid:
    """The paper's incremental PID on the bearing of pure pursuit's carrot."""

    def __init__(self, base: Base, lookahead: float | None = None) -> None:
        self._pursuit = PurePursuit(base, lookahead)
        self.reset()

    def reset(self) -> None:
        self._errors: tuple[float, float] | None = None
        self._output = 0.0

    def curvature(self, leg: Leg, station: float, robot: Travel, dt: float) -> float:
        ahead, left = self._pursuit.carrot(leg, station, robot)
        error, (p, i, d) = math.atan2(left, ahead), PID_GAINS
        if self._errors is None:
            self._errors, self._output = (error, error), p * error
        last, before = self._errors
        self._output += (p + d / dt) * error + (i * dt - p - 2 * d / dt) * last + d / dt * before
        self._errors = (error, last)
        return self._output * 2 / self._pursuit.lookahead(robot)


class Mean:
    """The mean of pure pursuit and PID, which did best in the paper."""

    def __init__(self, base: Base, lookahead: float | None = None) -> None:
        self._laws: tuple[Steering, Steering] = (PurePursuit(base, lookahead), Pid(base, lookahead))

    def reset(self) -> None:
        for law in self._laws:
            law.reset()

    def curvature(self, leg: Leg, station: float, robot: Travel, dt: float) -> float:
        return sum(law.curvature(leg, station, robot, dt) for law in self._laws) / 2
