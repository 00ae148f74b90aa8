"""Steering laws: the curvature that brings a robot onto a leg and keeps it there."""

import math
from typing import Literal, NamedTuple, Protocol

from behaviours.trail.leg import SAMPLE_SPACING, Leg
from drivers.robot import Base
from estimation.geometry.frames import along_arc, wrapped

SteeringName = Literal["predictive", "pure_pursuit", "pid", "mean"]

SETTLING_DISTANCE = 0.3  # m over which an error falls to about a third
SETTLING_TIME = 0.4  # s; the same, at speed
STEEPEST_APPROACH = math.radians(70)
# The paper's laws, at the settings that did best in benchmarks/trail_following.py.
LOOKAHEAD = 0.3  # m
LOOKAHEAD_TIME = 0.25  # s
PID_GAINS = (1.25, 0.0, 0.1)  # P, I (1/s) and D (s), as multiples of pure pursuit's 2/L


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


def settling_distance(base: Base, speed: float) -> float:
    return max(SETTLING_DISTANCE, SETTLING_TIME * abs(speed), 0.5 * base.min_turn_radius)


def approach_angle(cross_track_error: float, settling: float) -> float:
    """The heading, relative to the trail's, at which to come back to it."""
    return -STEEPEST_APPROACH * math.tanh(cross_track_error / (2 * settling * STEEPEST_APPROACH))


class Predictive:
    """Steers the robot as it will be when the command takes effect.

    The trail's own curvature there is fed forward, so feedback has only errors to correct. That
    feedback is critically damped in distance.
    """

    def __init__(self, base: Base) -> None:
        self._base = base
        self.reset()

    def reset(self) -> None:
        self._asked: float | None = None

    def curvature(self, leg: Leg, station: float, robot: Travel, dt: float) -> float:
        delay = self._base.response_time + dt / 2
        distance = robot.speed * delay
        asked_rate = robot.turn_rate if self._asked is None else self._asked * robot.speed
        turn = (robot.turn_rate + asked_rate) / 2 * delay
        dx, dy = along_arc(robot.heading, distance, turn)
        place = leg.at(station + distance)
        _, error = offsets(robot.x + dx, robot.y + dy, place[:3])
        settling = settling_distance(self._base, robot.speed)
        heading_error = wrapped(
            place.heading + approach_angle(error, settling) - robot.heading - turn
        )
        # A parallel line on the inside of a bend is tighter than the trail.
        following = place.curvature / min(max(1 - place.curvature * error, 0.5), 2.0)
        curvature = following * max(math.cos(heading_error), 0.0) + 2 * heading_error / settling
        limit = self._base.max_curvature
        self._asked = min(max(curvature, -limit), limit)
        return self._asked


class PurePursuit:
    """k = 2y/L², with the carrot where a circle of radius L meets the trail ahead."""

    def __init__(self, lookahead: float | None = None) -> None:
        self._lookahead = lookahead

    def reset(self) -> None:
        pass

    def lookahead(self, robot: Travel) -> float:
        return self._lookahead or LOOKAHEAD + LOOKAHEAD_TIME * abs(robot.speed)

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

    def __init__(self, lookahead: float | None = None) -> None:
        self._pursuit = PurePursuit(lookahead)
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

    def __init__(self, lookahead: float | None = None) -> None:
        self._laws: tuple[Steering, Steering] = (PurePursuit(lookahead), Pid(lookahead))

    def reset(self) -> None:
        for law in self._laws:
            law.reset()

    def curvature(self, leg: Leg, station: float, robot: Travel, dt: float) -> float:
        return sum(law.curvature(leg, station, robot, dt) for law in self._laws) / 2


def steering_law(name: SteeringName, base: Base, lookahead: float | None = None) -> Steering:
    if name == "predictive":
        return Predictive(base)
    laws: dict[str, type[PurePursuit | Pid | Mean]] = {
        "pure_pursuit": PurePursuit,
        "pid": Pid,
        "mean": Mean,
    }
    return laws[name](lookahead)
