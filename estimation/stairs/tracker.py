"""Keeps hold of one flight from the floor to the landing, with whichever sensor can see it."""

import cmath
import math
from typing import Literal, NamedTuple

from drivers.devices import Mount
from drivers.robot import Robot
from drivers.units import DEGREE
from estimation.geometry.frames import wrapped
from estimation.stairs.estimate import YawFix
from estimation.stairs.flight import Flight
from estimation.stairs.sighting import Sighting

Source = Literal["camera", "laser"]

LIFTED = 4 * DEGREE  # nose up, from how it stood before the flight
MOUNTED = 13 * DEGREE
LEVEL = 6 * DEGREE
SURELY_STAIRS = 20 * DEGREE  # a robot that starts so far nose up, with stairs in sight, is on them
AT_FOOT = 0.9  # m; a nose that lifts farther off is on a kerb or a bank
OFF_THE_EDGE = 0.4  # m past the top, from where the next flight is looked for
FORGOTTEN = 3.0  # m driven with no sight of it
TURNED_AWAY = 50 * DEGREE
WORST_SIGMA = 5 * DEGREE
STEPS_LEFT = 0.15  # m
LEVEL_RUN = 0.25  # m
CRESTING_TIME = 0.3  # s from the centre of mass passing the edge to the tracks lying level
CAMERA_PRECEDENCE = 1.0  # s for which its idea of the top outranks the laser's


class Stance(NamedTuple):
    t: float
    roll: float
    pitch: float
    yaw: float
    travel: float


class FlightTracker:
    def __init__(self, robot: Robot) -> None:
        assert robot.climbing is not None
        self._robot, self._centre = robot, robot.climbing.centre_of_mass.x
        self.flight: Flight | None = None
        self.on_flight, self.past_top = False, math.nan
        self.seen_at: dict[Source, float] = {"camera": -math.inf, "laser": -math.inf}
        self.driven_since: dict[Source, float] = {"camera": math.inf, "laser": math.inf}
        self.yaw_fixes: list[YawFix] = []
        self._now: Stance | None = None
        self._level_for = 0.0

    def is_on_floor(self, stance: Stance) -> bool:
        """Whether it is a flight ahead that is to be looked for, and not the one underneath."""
        flight = self.flight
        if flight is None:
            return -stance.pitch < SURELY_STAIRS
        is_mounting = -stance.pitch > LIFTED and -flight.along < AT_FOOT
        return not (self.on_flight or is_mounting or self.past_top < OFF_THE_EDGE)

    def advance(self, now: Stance) -> None:
        last, self._now, self.yaw_fixes = self._now or now, now, []
        flight, travel, nose_up = self.flight, now.travel - last.travel, -now.pitch
        for source in self.driven_since:
            self.driven_since[source] += abs(travel)
        self.past_top += travel
        if flight is None:
            return
        flight.advance(now.t - last.t, travel, now.yaw, nose_up)
        # A sudden stop can pitch it flat onto a tread. On a landing it goes on level.
        self._level_for = self._level_for + travel if nose_up < LEVEL else 0.0
        is_at_top = not flight.to_top > STEPS_LEFT or abs(self._level_for) > LEVEL_RUN
        if self.on_flight and nose_up < LEVEL and is_at_top:
            self.on_flight = False
            if not flight.along < -AT_FOOT / 2 and travel >= 0:
                speed, flight.is_climbed = travel / max(now.t - last.t, 1e-3), True
                self.past_top = CRESTING_TIME * speed + self._level_for
        elif self.on_flight:
            flight.feel_slope(travel, nose_up)
        elif nose_up > MOUNTED and not -flight.along > AT_FOOT:
            self.on_flight, self.past_top, flight.is_climbed = True, math.nan, False
            flight.feel_slope(travel, nose_up)
        elif min(self.driven_since.values()) > FORGOTTEN:
            self.flight = None

    def lead_of(self, mount: Mount, then: Stance) -> float:
        """How far ahead of the centre of mass a sensor is, in plan."""
        return (mount.x - self._centre) * math.cos(then.pitch) + mount.z * math.sin(then.pitch)

    def faces_dead_end(self, room_ahead: float, then: Stance) -> bool:
        """Of each scan. `room_ahead` is from the centre of mass, as it is now."""
        flight = self.flight
        if flight and self.on_flight and -then.pitch > MOUNTED and math.isfinite(room_ahead):
            flight.wall_at = flight.along + room_ahead
        return bool(flight and flight.is_climbed and flight.ends_at(then.yaw, room_ahead))

    def take(self, source: Source, sighting: Sighting, then: Stance) -> bool:
        """Returns whether it was of the flight, and believed."""
        assert self._now is not None
        if sighting.sigma > WORST_SIGMA:
            return False
        mount, flight = self._robot.sensors[source].mount, self.flight
        since = self._now.travel - then.travel
        lever = complex(self.lead_of(mount, then) - since, mount.y) * cmath.rect(
            1, sighting.heading
        )
        if flight is None or (
            sighting.foot is not None and not flight.is_same(then.yaw, sighting, lever)
        ):
            if (
                flight
                and self._is_sure_of(flight, then)
                and not flight.gives_way(source == "camera")
            ):
                return False
            flight = self.flight = Flight(then.yaw, sighting)
            self.on_flight = sighting.foot is None
            self.driven_since = dict.fromkeys(self.driven_since, math.inf)
        elif fix := flight.take_heading(then.yaw, sighting):
            self.yaw_fixes.append(fix)
        else:
            return False
        flight.take_shape(sighting, lever)
        if source == "laser" or self._now.t - self.seen_at["laser"] > CAMERA_PRECEDENCE:
            flight.take_sides(sighting, lever, by_laser=source == "laser")
        self._take_top(flight, source, sighting, mount.x - self._centre - since)
        self.seen_at[source], self.driven_since[source] = then.t, 0.0
        return True

    def _is_sure_of(self, flight: Flight, then: Stance) -> bool:
        is_faced = abs(wrapped(then.yaw - flight.direction)) < TURNED_AWAY
        return bool(flight.counts) and is_faced and not flight.is_climbed

    def _take_top(self, flight: Flight, source: Source, sighting: Sighting, ahead: float) -> None:
        if source == "camera":
            flight.see_block(sighting.blocked + ahead)
        elif self.driven_since["camera"] < AT_FOOT:
            return
        if sighting.goes_on is not None and not flight.to_top > sighting.goes_on + ahead:
            flight.to_top = sighting.goes_on + ahead
