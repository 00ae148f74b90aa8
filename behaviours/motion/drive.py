"""A straight line or an arc, by dead reckoning."""

import math
from itertools import islice
from typing import Self

from pydantic import model_validator

from behaviours.leaf import LeafSettings, Reads, Status
from behaviours.motion.pivoting import pivot_rate
from behaviours.node import Progress
from behaviours.trail.course import Course
from behaviours.trail.laws import steering_law
from behaviours.trail.tracker import Tracker
from behaviours.trail.tracking_leaf import TrackingLeaf, too_fast
from behaviours.trail.way import STRETCH
from behaviours.votes import Pivot
from drivers.units import DEGREE, Angle, Length, Offset, Speed
from estimation.estimates import ODOMETRY
from estimation.geometry.frames import along_arc, wrapped
from estimation.geometry.trail import Trail
from estimation.ticker import Setup

TIGHTEST_RADIUS = 0.3  # m; for less, there is `turn`
POINT_SPACING = 0.1  # m
CROOKED = 3 * DEGREE
MOST_POINTS = 100_000
LEAST_SHARE = 1e-3


class DriveDistance(TrackingLeaf):
    """Drive a `distance`, backwards if it is negative, while the heading changes by `turn`.

    An arc can also be given by `radius` and `turn`. It goes by dead reckoning, and needs no GNSS.

    drive: {distance: 5 m, speed: 0.8}
    """

    class Settings(LeafSettings):
        distance: Offset | None = None
        """Negative is backwards."""
        turn: Angle = 0.0
        """Anticlockwise is positive."""
        radius: Length | None = None
        """Of an arc, in place of `distance`."""
        speed: Speed = 0.5
        """The top speed."""

        @model_validator(mode="after")
        def _has_one_length(self) -> Self:
            if (self.distance is None) == (self.radius is None) or not self.length:
                raise ValueError("give a distance other than 0, or else a radius and a turn")
            return self

        @property
        def length(self) -> float:
            return self.distance or (self.radius or 0.0) * abs(self.turn)

    settings: Settings
    odometry = Reads(ODOMETRY)

    @classmethod
    def unfit(cls, settings: Settings, setup: Setup) -> str | None:
        tightest = max(setup.robot.base.min_turn_radius, TIGHTEST_RADIUS)
        if abs(settings.length) < tightest * abs(settings.turn) * (1 - 1e-3):
            radius = abs(settings.length / settings.turn)
            return f"this arc's radius is {radius:.2f} m, and the tightest is {tightest:g} m"
        return too_fast(settings.speed, setup)

    def start(self) -> None:
        self._lay_out(1.0)

    def progress(self) -> Progress:
        assert self.tracker is not None
        length = abs(self.settings.length) * self._share
        return {"share_left": self._share * (1 - self.tracker.station / length)}

    def take_up(self, progress: Progress) -> None:
        self._lay_out(min(max(float(progress["share_left"]), LEAST_SHARE), 1.0))

    def _lay_out(self, share: float) -> None:
        here, base, self._share = self.odometry, self.context.setup.robot.base, share
        length, turn = self.settings.length * share, self.settings.turn * share
        count = min(math.ceil(abs(length) / POINT_SPACING), MOST_POINTS) if turn else 1
        steps = (
            along_arc(here.heading, length * i / count, turn * i / count) for i in range(count + 1)
        )
        self._points = ((here.x + east, here.y + north) for east, north in steps)
        self._direction = 1 if length > 0 else -1
        arc = Trail.through(list(islice(self._points, STRETCH)), direction=self._direction)
        self.tracker = Tracker(
            Course(arc, base),
            steering_law("predictive", self.context),
            self.settings.speed,
            self.tolerance,
        )
        self._final_heading, self._arrived = here.heading + turn, False

    def step(self) -> Status:
        assert self.tracker is not None
        here, base = self.odometry, self.context.setup.robot.base
        error = wrapped(self._final_heading - here.heading)
        if not self._arrived:
            for x, y in islice(self._points, STRETCH):  # Many laps are too much for one cycle.
                self.tracker.course.append(x, y, self._direction)
            status = self.track(self.tracker, here)
            if status is not Status.SUCCESS or abs(error) < CROOKED or not base.can_pivot:
                return status
            self._arrived = True
        # A late detour leaves it facing the wrong way for whatever comes next.
        rate = pivot_rate(error, here.turn_rate, base)
        self.vote(Pivot(rate))
        return Status.RUNNING if rate or not here.still else Status.SUCCESS

    def fail_off_trail(self, distance: float) -> Status:
        return self.fail("off_trail", f"the robot has been moved {distance:.1f} m from its line")

    def keep_place(self) -> None:
        self.suspended = self.tracker is not None
