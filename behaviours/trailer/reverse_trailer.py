"""Reversing a trailer along a trail, or back the way it came."""

import math
from dataclasses import replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from behaviours.context import Context
from behaviours.leaf import Leaf, LeafSettings, Reads, Status
from behaviours.node import Progress
from behaviours.trail.course import LEAST_SPACING, Course
from behaviours.trail.files import TrailFile
from behaviours.trail.guidance import GUIDANCE, Guidance
from behaviours.trail.tracking_leaf import too_fast
from behaviours.trailer.reference import Reference, linkage_of
from behaviours.trailer.regulator import Regulator
from behaviours.trailer.reverser import Reverser
from behaviours.votes import Drive
from drivers.readings import FixQuality
from drivers.units import DEGREE, Length, Speed
from estimation.estimates import HITCH, POSE, TRAILER_WAY, TrailerWay
from estimation.geometry.trail import Trail
from estimation.geometry.trail_edits import thinned, trimmed
from estimation.ticker import Key, Setup

NOWHERE, STILL_THERE = 0.1, 0.5  # m
LAST_STRETCH = 1.5  # m in which an error of the position can still be made good
WRONG_WAY = 75 * DEGREE
REAL_PROGRESS = 1.0  # m beyond the last trouble, after which its tries begin again


class ReverseTrailer(Leaf):
    """Back the trailer's axle along a `trail`, or else along the last `distance` that it came.

    Short of a jack-knife it pulls forward to straighten. While the hitch angle is not known, it
    waits. See [Trailers](trailers.md).

    reverse_trailer: {trail: bay.csv, speed: 0.3}
    """

    class Settings(LeafSettings):
        trail: TrailFile | None = None
        """A [trail file](trails.md#formats). By default, the way that it came."""
        speed: Speed = 0.3
        """0.5 m/s at most. It slows where the steering has far to go."""
        distance: Length | None = None
        """How much of the way that it came. By default, all of it."""
        tolerance: Length = 0.05
        """At the end."""
        max_join: Length = 1.5
        """A trail farther off is refused."""
        tries: Annotated[int, Field(ge=0, le=100)] = 3
        """Pulls forward in one place."""

        @model_validator(mode="after")
        def _has_one_way(self) -> Self:
            if self.trail and self.distance:
                raise ValueError("give a trail, or a distance to back along the way it came")
            return self

    settings: Settings
    moves = backs_trailer = True
    failure_codes = ("off_trail", "too_tight", "jack_knife", "no_trail")
    pose = Reads(POSE)
    hitch = Reads(HITCH)

    def __init__(self, name: str, settings: Any, context: Context) -> None:
        super().__init__(name, settings, context)
        self._robot, self._regulator = context.setup.robot, Regulator(context.setup.robot)
        self._reverser: Reverser | None = None

    @classmethod
    def needs(cls, settings: Settings) -> tuple[Key[Any], ...]:
        return cls.awaits(settings) + (() if settings.trail else (TRAILER_WAY,))

    @classmethod
    def planned_trail(cls, settings: Settings, setup: Setup) -> Trail | None:
        trail = settings.trail and settings.trail.trail
        return replace(trail, direction=-np.ones_like(trail.direction)) if trail else None

    @classmethod
    def unfit(cls, settings: Settings, setup: Setup) -> str | None:
        if setup.robot.trailer is None:
            return f"{setup.robot.name} has no trailer. Describe one in the robot file"
        if trail := settings.trail and settings.trail.trail:
            trail = thinned(trail.placed_on(setup.origin), LEAST_SPACING)
            if cause := Reference(trail, setup.robot, settings.speed).too_tight():
                return cause
        return too_fast(settings.speed, setup)

    def start(self) -> None:
        """A second attempt takes up the first, if the trailer is still there."""
        if self._reverser and self._distance_from(self._reverser) > STILL_THERE:
            self._reverser = None
        self._taken_up: Progress = {}
        self._tries, self._troubled_at = 0, -math.inf
        self.resume()

    def resume(self) -> None:
        self._has_joined = False

    def progress(self) -> Progress:
        if self._reverser is None:
            return self._taken_up
        station = max(self._reverser.station, 0.0)
        if self.settings.trail:
            return {"station": station}
        ahead = self._reverser.reference.leg.between(station, self._reverser.reference.length)
        return {"way": np.append(ahead[:-1:4], ahead[-1:], axis=0).round(3).tolist()}

    def take_up(self, progress: Progress) -> None:
        self._taken_up = progress

    def step(self) -> Status:
        pose, hitch, reverser = self.pose, self.hitch, self._reverser
        if not (pose.trusted and hitch.trusted):
            return self._wait()
        if reverser is None or not self._has_joined:
            return self._set_out()
        if self._is_too_vague_to_end(reverser):
            return self.await_trust(f"the fix is {pose.quality}, and too poor for the tolerance")
        was_pulling, self._waited = reverser.pulling, 0.0
        drive = reverser.update(pose, hitch.angle, self.context.clock.dt)
        self._publish(reverser, drive)
        if reverser.arrived:
            self._reverser = None
            return Status.SUCCESS
        if reverser.pulling and not was_pulling:
            self._tries *= reverser.station < self._troubled_at + REAL_PROGRESS
            self._tries, self._troubled_at = (
                self._tries + 1,
                max(reverser.station, self._troubled_at),
            )
            where = f"{reverser.pulling}, {reverser.station:.1f} m along"
            if self._tries > self.settings.tries:
                reverser.pulling = ""
                return self.fail("jack_knife", f"{where}, after {self.settings.tries} tries")
            self.say(f"{where}; pulling forward to straighten")
        if abs(reverser.errors.offset) > self.settings.max_join + linkage_of(self._robot).behind:
            return self._fail_off_trail(abs(reverser.errors.offset))
        self.vote(drive)
        return Status.RUNNING

    def _wait(self) -> Status:
        """Without a pose, the safety layer gives up in time. Reflectors are waited for for good."""
        doubt = self.pose.doubt or self.hitch.doubt
        if self._reverser and self.feedback_message != f"waiting: {doubt}" and self.pose.trusted:
            self.say(f"stopping, as {doubt}")
        if self._reverser:
            self._reverser.pause()
        self.feedback_message = f"waiting: {doubt}"
        self.vote(Drive(0.0 if self.pose.trusted else 1e-3))
        return Status.RUNNING

    def _is_too_vague_to_end(self, reverser: Reverser) -> bool:
        setup, pose = self.context.setup, self.pose
        is_by_gnss = "gnss" in setup.robot.sensors and not setup.steers_by_beacons
        is_poor = pose.quality is not FixQuality.RTK and pose.sigma > self.settings.tolerance
        return (
            is_by_gnss and is_poor and reverser.reference.length - reverser.station < LAST_STRETCH
        )

    def _set_out(self) -> Status:
        pose, settings, reverser = self.pose, self.settings, self._reverser
        if reverser is None:
            trail = self._trail()
            if trail is None:
                return self.fail("no_trail", "there is no trail, and no way forwards to back along")
            reference = Reference(trail, self._robot, settings.speed)
            if cause := reference.too_tight():
                return self.fail("too_tight", cause)
            reverser = Reverser(reference, self._robot, self._regulator, settings.tolerance)
            station, _ = Course(trail, self._robot.base).first_pass(
                *self._axle(), settings.max_join
            )
            reverser.station = float(self._taken_up.get("station", station))
        for _ in range(20):
            reverser.locate(pose, self.hitch.angle)
        place = reverser.reference.leg.at(reverser.station)
        if (distance := self._distance_from(reverser)) > settings.max_join:
            return self._fail_off_trail(distance)
        if abs(reverser.errors.heading) > WRONG_WAY:
            wanted = math.degrees(math.remainder(place.heading + math.pi, math.tau))
            return self.fail(
                "off_trail",
                f"to back along the trail, the trailer's heading must be {wanted:z.0f}°",
            )
        self._reverser, self._has_joined = reverser, True
        reverser.pause()
        return Status.RUNNING

    def _trail(self) -> Trail | None:
        named, way = self.settings.trail, self.context.board.get(TRAILER_WAY)
        if named:
            trail = self.context.recorded.get(named.path) or named.trail
            return trail and thinned(trail.placed_on(self.context.origin), LEAST_SPACING)
        if "way" in self._taken_up:
            return Trail.through(np.reshape(self._taken_up["way"], (-1, 2)))
        if way is None:
            return None
        trail = _way_back(way, self.settings.distance or math.inf)
        return trail if trail.length > NOWHERE else None

    def _axle(self) -> tuple[float, float]:
        frame = self.pose.x, self.pose.y, self.pose.heading
        return linkage_of(self._robot).rear_axle(frame, self.hitch.angle)[:2]

    def _distance_from(self, reverser: Reverser) -> float:
        station = min(reverser.station, reverser.reference.length)
        place = reverser.reference.leg.at(station if reverser.pulling else max(station, 0.0))
        return math.dist(place[:2], self._axle())

    def _fail_off_trail(self, distance: float) -> Status:
        reason = f"the trailer is {distance:.1f} m from the trail"
        return self.fail("off_trail", f"{reason}, and max_join is {self.settings.max_join:g} m")

    def _publish(self, reverser: Reverser, drive: Drive) -> None:
        station, length, pose = reverser.station, reverser.reference.length, self.pose
        offset, doing = reverser.errors.offset, "pulling forward, " * bool(reverser.pulling)
        self.feedback_message = (
            f"{doing}{station:z.1f} of {length:.1f} m, {abs(offset) * 100:.0f} cm off"
        )
        guidance = Guidance(
            t=self.context.clock.now,
            motion=drive,
            arrived=reverser.arrived,
            driven=max(station, 0.0),
            remaining=max(length - station, 0.0),
            cross_track_error=offset,
            route=reverser.reference.leg.between(station, station + 1),
            frame=(pose.x, pose.y, pose.heading),
            direction=1 if reverser.pulling else -1,
            speed_limit=abs(drive.speed),
            must_reach=True,
            exact=True,
        )
        self.context.board.set(GUIDANCE, guidance)


def _way_back(way: TrailerWay, distance: float) -> Trail:
    """It reads no farther back than it is to go, since the way grows all through a mission."""
    places, length = [way.axle], 0.0
    for place in reversed(way.points):
        length += abs(place - places[-1])
        places.append(place)
        if length > distance:
            break
    trail = Trail.through([(place.real, place.imag) for place in places])
    return trimmed(trail, end=trail.length - distance) if distance < trail.length else trail
