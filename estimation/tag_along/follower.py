"""The tickers of a robot that finds itself in a walker's landmarks."""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from drivers.readings import FixQuality, LandmarkMatch, Readings
from estimation.estimates import ODOMETRY, OUTBOX, POSE, TEAM, Odometry, Outbox, Pose
from estimation.tag_along.estimates import (
    BRIEFING,
    JOINED,
    SAME_MOMENT,
    VISUAL_ODOMETRY,
    Briefing,
    Stance,
    VisualOdometry,
)
from estimation.tag_along.joining import Fix, Planar, carried, corrected, first_fix, longer_sigma
from estimation.tag_along.rotations import heading_of
from estimation.ticker import Estimates, Setup, Ticker

RIVALS_TO_HOLD, RIVALS_TO_WIN = 2, 3  # matches in a row that agree with each other, but not with us
LONGEST_CORRECTION = 1.0  # m
BLIND_DRIFT = 10.0  # m of driving by sight that drift as much as one without
REMEMBERED_TIME = 2.0  # s of wheel odometry, which brings a picture's pose up to now


def snapshots_for(setup: Setup, estimates: Estimates) -> tuple[Sequence[bytes], int]:
    """A list that only grows, and its length. A restarted walker has a new list."""
    if isinstance(setup.guide, tuple):
        return setup.guide, len(setup.guide)
    team = estimates.get(TEAM)
    walker = team.members.get(setup.guide) if team and setup.guide else None
    return (walker.parcels, walker.parcel_count) if walker else ((), 0)


class LandmarkPoseTicker(Ticker):
    """The pose is in the walker's frame, and is not trusted until the first match."""

    provides = POSE
    needs = (ODOMETRY, VISUAL_ODOMETRY, TEAM)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        mount = setup.robot.sensors["imu"].mount
        self._mount = mount.x, mount.y, mount.z
        self._wheels: deque[Odometry] = deque(maxlen=round(REMEMBERED_TIME * setup.robot.rate))
        self._waiting: list[LandmarkMatch] = []
        self._fix: Fix | None = None
        self._rival: Fix | None = None
        self._snapshots: Sequence[bytes] = ()
        self._rivals, self._fault = 0, ""
        self._seen_until = self._matched_at = self._driven_blind = 0.0  # m

    @classmethod
    def suits(cls, setup: Setup) -> bool:
        return setup.guide is not None

    def update(self, now: float, readings: Readings, estimates: Estimates) -> None:
        seen, wheels = estimates.get(VISUAL_ODOMETRY), estimates.get(ODOMETRY)
        if seen is None or wheels is None:
            return
        if seen.blind_for and self._wheels:
            self._driven_blind += wheels.distance - self._wheels[-1].distance
        self._wheels.append(wheels)
        snapshots, _ = snapshots_for(self.setup, estimates)
        if snapshots is not self._snapshots and self._fix:
            self._fault = f"{self.setup.guide} was restarted, and the old landmarks no longer count"
        self._snapshots, notices = snapshots, []
        self._waiting += readings.of(LandmarkMatch)
        for match, then in seen.take_due(self._waiting):
            if not self._fault:
                notices += self._take(match, then)
        if not seen.blind_for:
            self._seen_until = wheels.distance
        estimates.set(POSE, self._pose(seen, wheels, tuple(notices)))

    def _take(self, match: LandmarkMatch, then: Stance) -> list[str]:
        x, y, _ = (then.place - then.axes @ self._mount).tolist()
        driven = self._wheels_at(match.t).distance
        found = Fix(
            Planar(complex(x, y), heading_of(then.axes)),
            Planar(complex(match.x, match.y), match.heading),
            np.reshape(match.covariance, (3, 3)),
            driven + BLIND_DRIFT * self._driven_blind,
        )
        if self._fix is None:
            self._accept(first_fix(found), driven)
            return [f"found its place by {match.inliers} of the walker's landmarks"]
        if fix := corrected(self._fix, found):
            self._accept(fix, driven)
            return []
        rival = self._rival and corrected(self._rival, found)
        self._rival, self._rivals = rival or first_fix(found), self._rivals + 1 if rival else 1
        if self._rivals < RIVALS_TO_WIN:
            return []
        reckoned = carried(self._fix, found.own, found.distance).theirs
        jump = abs(self._rival.theirs.place - reckoned.place)
        said = f"the landmarks put the robot {jump:.2f} m from where it reckoned"
        if jump > LONGEST_CORRECTION:
            self._fault = f"{said}; it was moved, or two places look alike"
            return []
        self._accept(self._rival, driven)
        return [said]

    def _accept(self, fix: Fix, driven: float) -> None:
        self._fix, self._matched_at, self._rival, self._rivals = fix, driven, None, 0

    def _wheels_at(self, t: float) -> Odometry:
        return min(self._wheels, key=lambda wheels: abs(wheels.t - t))

    def _pose(self, seen: VisualOdometry, wheels: Odometry, notices: tuple[str, ...]) -> Pose:
        own = Planar(complex(seen.x, seen.y), seen.heading).then(
            _planar(self._wheels_at(seen.t), seen.t), _planar(wheels, wheels.t)
        )
        limits, blind = self.setup.robot.safety, wheels.distance - self._seen_until
        here, unmatched = Fix(own, own, np.zeros((3, 3)), 0.0), 0.0
        if self._fix:
            here = carried(self._fix, own, wheels.distance + BLIND_DRIFT * self._driven_blind)
            unmatched = wheels.distance - self._matched_at
        doubt = self._fault
        if self._fix is None:
            doubt = "none of the walker's landmarks has been recognised yet"
        elif blind > limits.max_coast:
            doubt = f"the cameras have seen nothing to go by for {blind:.1f} m"
        elif unmatched > limits.max_degraded:
            doubt = f"no landmark has been recognised for {unmatched:.0f} m"
        elif self._rivals >= RIVALS_TO_HOLD and not doubt:
            doubt = "the landmarks disagree with the way driven"
        (xx, xy, _), (_, yy, _), (_, _, turn) = here.covariance.tolist()
        return Pose(
            t=wheels.t,
            x=here.theirs.place.real,
            y=here.theirs.place.imag,
            z=0.0,
            heading=here.theirs.heading,
            speed=wheels.speed,
            turn_rate=wheels.turn_rate,
            sigma=longer_sigma(here.covariance) if self._fix else math.inf,
            heading_sigma=math.sqrt(turn),
            covariance=(xx, xy, yy),
            quality=FixQuality.NONE,
            trusted=not doubt,
            doubt=doubt,
            jump=0.0,
            fault=self._fault,
            coast_left=min(limits.max_coast - blind, limits.max_degraded - unmatched),
            notices=notices,
        )


def _planar(wheels: Odometry, t: float) -> Planar:
    """Carried on to a time that is within a cycle of its own."""
    dt = min(max(t - wheels.t, -SAME_MOMENT), SAME_MOMENT)
    ahead = complex(math.cos(wheels.heading), math.sin(wheels.heading)) * wheels.speed * dt
    return Planar(complex(wheels.x, wheels.y) + ahead, wheels.heading + wheels.turn_rate * dt)


class JoinedTicker(Ticker):
    """Lets the walker know that they may set off."""

    provides = OUTBOX
    needs = (POSE,)

    @classmethod
    def suits(cls, setup: Setup) -> bool:
        return not setup.robot.base.is_worn

    def update(self, now: float, readings: Readings, estimates: Estimates) -> None:
        pose = estimates.get(POSE)
        if pose and pose.trusted and estimates.get(OUTBOX) is None:
            estimates.set(OUTBOX, Outbox(now, 1, (JOINED,)))


class BriefingTicker(Ticker):
    provides = BRIEFING
    needs = (VISUAL_ODOMETRY, POSE)

    def update(self, now: float, readings: Readings, estimates: Estimates) -> None:
        seen, pose = estimates.get(VISUAL_ODOMETRY), estimates.get(POSE)
        if seen and pose:
            placed = pose if pose.sigma < math.inf else None
            estimates.set(BRIEFING, Briefing(seen, placed, *snapshots_for(self.setup, estimates)))
