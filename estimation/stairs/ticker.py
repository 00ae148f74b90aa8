"""Brings each picture's edges and each scan to the flight's tracker, as of their own time."""

import math
from collections import deque
from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from drivers.camera.vision import Vision
from drivers.devices import Mount
from drivers.readings import Readings, Scan, StepEdges
from estimation.estimates import ATTITUDE, ODOMETRY
from estimation.geometry.frames import Places, wrapped
from estimation.instalments import Instalments
from estimation.stairs import by_camera, by_laser
from estimation.stairs.edge_view import view_of
from estimation.stairs.estimate import STAIRS, Stairs
from estimation.stairs.headway import Headway
from estimation.stairs.sighting import Sighting
from estimation.stairs.tracker import FlightTracker, Source, Stance
from estimation.ticker import Estimates, Setup, Ticker

HISTORY = 1.5  # s; a reading that is later than this is of no use
PERIODS_MISSED = 3  # before a sensor's last word no longer stands
SHORTEST_SILENCE = 0.5  # s
CAMERA_CARRIES = 2.5  # m past the last edge in sight: over the top, and across a landing
LEAST_COUNTS = 2  # pictures; one alone can be fooled
SEEN_PAST = 0.15  # m
SIDE_LANE = 0.2  # m either way; wide enough to meet a post of any balustrade


class StairsTicker(Ticker):
    provides = STAIRS
    needs = (ATTITUDE, ODOMETRY)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._tracker, self._headway = FlightTracker(setup.robot), Headway()
        self._stances: deque[Stance] = deque(maxlen=round(HISTORY * setup.robot.rate))
        self._heard_at: dict[Source, float] = {}
        self._confidence: dict[Source, float] = {"camera": 0.0, "laser": 0.0}
        self._last_edges: object = None
        self._rooms = (math.nan,) * 3
        self._looking, self._scanning, self._is_busy = Instalments(), Instalments(), False

    @classmethod
    def lacks(cls, setup: Setup) -> str | None:
        if setup.robot.climbing is None:
            return "a 'climbing' section"
        if "laser" not in setup.robot.sensors and cls.vision(setup) is None:
            return "a laser scanner, or a camera with a lens"
        return None

    @classmethod
    def vision(cls, setup: Setup) -> Vision | None:
        camera = setup.robot.sensors.get("camera")
        if camera is None or camera.lens is None:
            return None
        from estimation.stairs.vision import step_edges  # OpenCV is slow to import.

        return partial(step_edges, camera.lens)

    def update(self, now: float, readings: Readings, estimates: Estimates) -> None:
        attitude, odometry = estimates.get(ATTITUDE), estimates.get(ODOMETRY)
        if attitude is None or odometry is None:
            return
        stance = Stance(attitude.t, attitude.roll, attitude.pitch, attitude.yaw, odometry.travel)
        rolled = stance.travel - (self._stances[-1] if self._stances else stance).travel
        self._headway.roll(rolled / math.cos(stance.pitch), stance.pitch)
        self._stances.append(stance)
        self._tracker.advance(stance)
        self._scanning.advance()
        # A scan is enough for one cycle, unless every cycle has one.
        self._is_busy = bool(readings.of(Scan)) and not self._is_busy
        if not self._is_busy:
            self._looking.advance()
        for seen in readings.of(StepEdges)[-1:]:
            # Noise alone moves the edges, so a repeat comes from a frozen camera.
            is_new, self._last_edges = seen.edges != self._last_edges or not seen.edges, seen.edges
            if is_new and (then := self._stance_at(seen.t)):
                self._heard_at["camera"] = seen.t
                self._looking.begin(self._use_edges(seen, then))
                self._looking.advance()
        for scan in readings.of(Scan)[-1:]:
            if then := self._stance_at(scan.t):
                hits = by_laser.hits_from_above(scan, self._laser, then.roll, then.pitch)
                self._heard_at["laser"] = scan.t
                self._take_rooms(hits, then)
                self._scanning.begin(self._use_scan(scan, hits, then, self._may_face_flight(then)))
        estimates.set(STAIRS, self._estimate(now, stance))

    def _stance_at(self, t: float) -> Stance | None:
        newest = self._stances[-1]
        if t >= newest.t:
            return newest._replace(t=t) if t - newest.t < SHORTEST_SILENCE / 4 else None
        for after, before in pairwise(reversed(self._stances)):
            if before.t <= t < after.t:
                share = (t - before.t) / (after.t - before.t)
                after = after._replace(yaw=before.yaw + wrapped(after.yaw - before.yaw))
                return Stance(*(a + share * (b - a) for a, b in zip(before, after, strict=True)))
        return None

    def _use_edges(self, seen: StepEdges, then: Stance) -> Iterator[None]:
        sighting = yield from self._sighting(seen, then)
        is_taken = sighting and self._tracker.take("camera", sighting, then)
        self._confidence["camera"] = sighting.confidence if sighting and is_taken else 0.0

    def _sighting(self, seen: StepEdges, then: Stance) -> Generator[None, None, Sighting | None]:
        """From the floor it takes a few cycles. On a flight, where time matters, it takes one."""
        robot, tracker, flight = self.setup.robot, self._tracker, self._tracker.flight
        camera = robot.sensors["camera"]
        assert camera.lens is not None
        view = view_of(np.array(seen.edges), camera.lens, camera.mount, then.roll, then.pitch)
        if view is None:
            return None
        self._headway.see_edge(float(view.elevation[view.length.argmax()]))
        if not tracker.is_on_floor(then):
            width = flight.width if flight and flight.width > 0 else None
            return by_camera.sight_from_flight(
                view, camera.mount.z, self._slope(then), width, robot.base.width / 2
            )
        height = camera.mount.z - camera.mount.x * math.sin(then.pitch)
        sighting = yield from by_camera.sighting_from_floor(view, height)
        # It may have mounted the flight meanwhile.
        if sighting and tracker.is_on_floor(then) and not self._is_seen_through(sighting, then):
            return sighting
        return None

    def _is_seen_through(self, sighting: Sighting, then: Stance) -> bool:
        """A landing's shadows and railing can look like steps, but no riser stops the laser."""
        if not (self._tracker.past_top < CAMERA_CARRIES and self._is_live("laser", then.t)):
            return False
        assert sighting.foot is not None and sighting.rise and sighting.run
        camera, laser = (self.setup.robot.sensors[name].mount for name in ("camera", "laser"))
        riser = sighting.foot + sighting.run * (laser.z / sighting.rise)
        return (
            self._rooms[0] - then.travel > self._tracker.lead_of(camera, then) + riser + SEEN_PAST
        )

    @property
    def _laser(self) -> Mount:
        return self.setup.robot.sensors["laser"].mount

    def _take_rooms(self, hits: Places, then: Stance) -> None:
        """Stopping goes by these, so they do not wait."""
        robot, tracker, mount = self.setup.robot, self._tracker, self._laser
        ahead = by_laser.room_towards(hits, 0.0, robot.base.width / 2)
        self._headway.see_wall(ahead)
        self._rooms = (
            ahead + tracker.lead_of(mount, then) + then.travel,
            by_laser.room_towards(hits, math.pi / 2, SIDE_LANE) + mount.y,
            by_laser.room_towards(hits, -math.pi / 2, SIDE_LANE) - mount.y,
        )

    def _may_face_flight(self, then: Stance) -> bool:
        """As the scan comes. Asked once over the top, it would pass a landing's end wall."""
        is_dead_end = self._tracker.faces_dead_end(self._rooms[0] - self._stances[-1].travel, then)
        return self._tracker.is_on_floor(then) and not is_dead_end

    def _use_scan(
        self, scan: Scan, hits: Places, then: Stance, may_face_flight: bool
    ) -> Iterator[None]:
        """It takes the two cycles after the scan's, which has the obstacles to see to."""
        mount, tracker = self._laser, self._tracker
        plan = by_laser.Plan(hits, by_laser.lines_from_above(scan, mount, then.roll, then.pitch))
        yield
        if may_face_flight and tracker.is_on_floor(then):
            sighting = by_laser.sight_from_floor(plan, mount.z)
        else:
            sighting = by_laser.sight_from_flight(plan, self._slope(then))
        is_taken = sighting and tracker.take("laser", sighting, then)
        self._confidence["laser"] = sighting.confidence if sighting and is_taken else 0.0

    def _slope(self, then: Stance) -> float:
        flight = self._tracker.flight
        return flight.slope if flight and flight.slope > 0 else -then.pitch

    def _is_live(self, source: Source, now: float) -> bool:
        if source not in self._heard_at:
            return False
        silence = max(PERIODS_MISSED / self.setup.robot.rate_of(source), SHORTEST_SILENCE)
        return now - self._heard_at[source] < silence

    def _estimate(self, now: float, stance: Stance) -> Stairs:
        tracker, flight = self._tracker, self._tracker.flight
        watching, scanning = self._is_live("camera", now), self._is_live("laser", now)
        ahead, left, right = self._rooms if scanning else (math.nan,) * 3
        around = Stairs(
            now,
            past_top=tracker.past_top,
            watching=watching,
            fruitless=self._headway.fruitless,
            room_ahead=ahead - stance.travel,
            room_left=left,
            room_right=right,
        )
        if flight is None:
            return around
        return replace(
            around,
            found=True,
            is_ahead=not (tracker.on_flight or flight.is_climbed),
            counted=flight.counts >= LEAST_COUNTS,
            on_flight=tracker.on_flight,
            heading=wrapped(stance.yaw - flight.direction),
            offset=flight.offset,
            log_ratio=flight.log_ratio,
            width=flight.width,
            rise=flight.rise,
            slope=flight.slope,
            to_foot=-flight.along,
            to_top=flight.to_top,
            blocked=flight.blocked,
            age=now - max(tracker.seen_at.values()),
            camera_confidence=self._confidence["camera"] if watching else 0.0,
            laser_confidence=self._confidence["laser"] if scanning else 0.0,
            camera_guides=watching and tracker.driven_since["camera"] < CAMERA_CARRIES,
            yaw_fixes=tuple(tracker.yaw_fixes),
        )
