"""The tickers of a helmet: its pose, the path that it sends, and its landmark snapshots.

The walker's frame has the helmet's `start` where it was switched on, and drifts from there.
"""

import numpy as np

from drivers.readings import FixQuality, LandmarksSeen, Readings, TrailPoint
from drivers.units import Placement
from estimation.estimates import OUTBOX, POSE, WAY, Outbox, Pose, Way
from estimation.geometry.frames import wrapped
from estimation.tag_along.estimates import LEADING, VISUAL_ODOMETRY
from estimation.tag_along.parcels import Viewpoint, packed
from estimation.tag_along.rotations import Array, from_angles, from_vector
from estimation.tag_along.smoothing import WalkSmoother
from estimation.ticker import Estimates, Setup, Ticker

WIDEST_GUESS = 0.15  # m, one sigma; a robot must not be led along a stretch that is less sure


class _HelmetTicker(Ticker):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._is_over, self._last_cycle = False, 0.0
        self._start = start = setup.start or Placement()
        self._axes, self._origin = from_angles(0, 0, start.heading), np.array([start.x, start.y, 0])

    @classmethod
    def suits(cls, setup: Setup) -> bool:
        return setup.robot.base.is_worn

    def _is_leading(self, now: float, estimates: Estimates) -> bool:
        """Where they go after `lead` has ended is no place for a robot, nor is any later path
        joined to the one before."""
        leading = estimates.get(LEADING)
        self._is_over |= leading is not None and leading.t < self._last_cycle
        self._last_cycle = now
        return leading is not None and not self._is_over

    def _placed(self, place: Array) -> Array:
        placed: Array = self._origin + self._axes @ place
        return placed


class HelmetPoseTicker(_HelmetTicker):
    """Once it has lost its way it is never trusted again, as nothing can mend the gap."""

    provides = POSE
    needs = (VISUAL_ODOMETRY,)
    _doubt = ""

    def update(self, now: float, readings: Readings, estimates: Estimates) -> None:
        if (seen := estimates.get(VISUAL_ODOMETRY)) is None:
            return
        if seen.blind_sigma > WIDEST_GUESS and not self._doubt:
            self._doubt = f"the cameras saw nothing to go by for {seen.blind_for:.1f} s"
        last = estimates.get(POSE)
        x, y, z = self._placed(np.array([seen.x, seen.y, seen.z])).tolist()
        if self._doubt and last:
            x, y, z = last.x, last.y, last.z
        pose = Pose(
            t=seen.t,
            x=x,
            y=y,
            z=z,
            heading=wrapped(seen.heading + self._start.heading),
            speed=0.0 if self._doubt else seen.speed,
            turn_rate=float(seen.rate @ seen.axes_now[2]),
            sigma=seen.blind_sigma,
            heading_sigma=0.0,
            covariance=(seen.blind_sigma**2, 0.0, seen.blind_sigma**2),
            quality=FixQuality.NONE,
            trusted=not self._doubt,
            doubt=self._doubt,
            jump=0.0,
        )
        estimates.set(POSE, pose)


class WalkTicker(_HelmetTicker):
    """The way ends a little behind the person, where they are no longer likely to step back."""

    provides = WAY
    needs = (POSE,)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._smoother: WalkSmoother | None = None
        self._points: list[TrailPoint] = []

    def update(self, now: float, readings: Readings, estimates: Estimates) -> None:
        pose = estimates.get(POSE)
        if pose and estimates.get(WAY) is None:
            estimates.set(WAY, Way(pose.t, 0, self._points))
        if pose is None or not pose.trusted or not self._is_leading(now, estimates):
            return
        here = complex(pose.x, pose.y)
        self._smoother = self._smoother or WalkSmoother(here)
        final = self._smoother.add(here)
        self._points += [TrailPoint(p.real, p.imag, 0.0, 1, FixQuality.NONE) for p in final]
        if final:
            estimates.set(WAY, Way(pose.t, len(self._points), self._points))


class SnapshotTicker(_HelmetTicker):
    provides = OUTBOX
    needs = (VISUAL_ODOMETRY, POSE)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._waiting: list[LandmarksSeen] = []
        self._parcels: list[bytes] = []

    def update(self, now: float, readings: Readings, estimates: Estimates) -> None:
        seen, pose = estimates.get(VISUAL_ODOMETRY), estimates.get(POSE)
        if seen is None or pose is None:
            return
        self._waiting += readings.of(LandmarksSeen)
        due, parcels = seen.take_due(self._waiting), self._parcels
        if pose.trusted and self._is_leading(now, estimates):
            for each, then in due:
                place = self._placed(then.place + then.axes @ each.camera_place)
                axes = self._axes @ then.axes @ from_vector(each.camera_turn)
                parcels.append(packed(Viewpoint(place, axes, seen.distance), each.data))
        estimates.set(OUTBOX, Outbox(now, len(parcels), parcels))
