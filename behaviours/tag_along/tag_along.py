"""Following a person's path by their landmarks."""

import math
from collections import deque
from typing import Any

from behaviours.leaf import Status
from behaviours.tag_along.files import WalkOutput
from behaviours.tag_along.keeper import Walk, WalkKeeper
from behaviours.trail.follow_leader import ON_THE_TRAIL, FollowLeader
from behaviours.trail.tracker import Tracker
from behaviours.votes import SpeedCap
from drivers.readings import TeamReport
from drivers.units import Length, Speed
from estimation.estimates import OUTBOX, Teammate
from estimation.ticker import Key, Setup

PERSON = "person"
LEAST_GAP = 1.5  # m; the path ends about so far behind the person
USUAL_SPEED = 0.8  # m/s
LONGEST_JOIN = 5.0  # m
NEWS_AGE = 0.3  # s from a picture on the helmet to its report's use
REPORTS_KEPT = 5  # over which a person's approach is measured
USUAL_DOUBT = 0.1  # m, two sigma; any more doubt of its place is added to the gap
BACKLOG = 4  # snapshots; so many may be on their way at any time
STALE = 5.0  # s, after which they are not taken to be still coming


class TagAlong(FollowLeader):
    """Drive along the path of a person who wears a helmet, until they have finished.

    The robot finds its place in the helmet's landmarks, so it needs no GNSS and no sight of them.
    It stands still whenever they are within `gap`. Unless the team has a member of that name,
    `person` is added to it, with the bundled `helmet` and the tree `lead`.

    tag_along: {gap: 3 m, save_to: garden.landmarks}
    """

    class Settings(FollowLeader.Settings):
        leader: str = PERSON
        """The member who wears the helmet."""
        gap: Length = 2.0
        """From the robot's origin to the person, in a straight line."""
        speed: Speed = USUAL_SPEED
        """The top speed. It is less in curves."""
        max_join: Length = LONGEST_JOIN
        """The farthest that it drives to get to the path."""
        save_to: WalkOutput | None = None
        """A `.landmarks` file, for `repeat_walk`."""

    settings: Settings
    failure_codes = (*FollowLeader.failure_codes, "no_match", "not_saved")
    follows_person = True
    _end: complex | None = None

    @classmethod
    def needs(cls, settings: Any) -> tuple[Key[Any], ...]:
        return (*super().needs(settings), OUTBOX)

    @classmethod
    def unfit(cls, settings: Any, setup: Setup) -> str | None:
        if settings.gap < LEAST_GAP:
            return f"the gap to a person must be {LEAST_GAP:g} m or more"
        return super().unfit(_with_top_speed(settings, setup), setup)

    def start(self) -> None:
        super().start()
        self.settings = _with_top_speed(self.settings, self.context.setup)
        self._reports: deque[TeamReport] = deque(maxlen=REPORTS_KEPT)
        self._keeper = WalkKeeper(self.settings.save_to, self.context, self._walk)

    def step(self) -> Status:
        if trouble := self._keeper.keep_up():
            return self.fail("not_saved", trouble)
        name, now = self.settings.leader, self.context.clock.now
        if (walker := self.team.members.get(name)) is None:
            return super().step()
        report = walker.report
        if report.state == "failed":  # Its emergency stop, perhaps; or its place is not known.
            return self.fail("leader_failed", f"{name}'s helmet has stopped")
        if report.state == "running":  # Where they go after that is no part of the walk.
            self._end = complex(report.x, report.y)
        is_heard = now - report.t < self.settings.timeout
        if is_heard and math.isinf(self.pose.sigma):
            return self._look_for(walker)
        if is_heard and report.is_paused:
            self.feedback_message = f"{name} has paused"
            self.vote(SpeedCap(0.0))
            return Status.RUNNING
        return super().step()

    def _look_for(self, walker: Teammate) -> Status:
        name, now = self.settings.leader, self.context.clock.now
        self.feedback_message = f"looking for {name}'s landmarks"
        if walker.report.parcel_total - walker.parcel_count > BACKLOG:
            self._started_at = now  # Those of this place may be yet to come.
        if (waited := now - self._started_at) < self.settings.timeout:
            return Status.RUNNING
        reason = f"in {waited:.0f} s it saw none of {name}'s landmarks"
        return self.fail("no_match", f"{reason}. Stand beside it, and look where it looks")

    def finish(self) -> None:
        if notice := self._keeper.save():
            self.say(notice)

    def _reach(self, nearest: float) -> float:
        """Only the ground that was walked is known to be safe."""
        return min(nearest + ON_THE_TRAIL, self.max_join)

    def _hold_at(self, tracker: Tracker, leader: Teammate) -> float:
        return min(tracker.course.length, tracker.station + self._room_from(tracker, leader))

    def _room_from(self, tracker: Tracker, leader: Teammate) -> float:
        """Someone who comes towards the robot is given room for as long as it takes to stop."""
        report, base, reports = leader.report, tracker.course.base, self._reports
        if self.context.clock.now - report.t > STALE:
            reports.clear()
        if not reports or report.t > reports[-1].t:
            reports.append(report)
        apart, earlier = (
            math.hypot(each.x - self.pose.x, each.y - self.pose.y) for each in (report, reports[0])
        )
        closing = max(earlier - apart, 0.0) / max(report.t - reports[0].t, NEWS_AGE)
        stopping = NEWS_AGE + base.response_time + 2 * tracker.speed / base.max_braking
        unsure = max(2 * self.pose.sigma - USUAL_DOUBT, 0.0)
        return apart - closing * stopping - unsure - self.settings.gap

    def _walk(self) -> Walk | None:
        walker = self.team.members.get(self.settings.leader)
        if walker is None or (self._taken and walker.restarts != self._restarts):
            return None  # What was saved before the restart stays.
        return Walk(walker.way, self._end, walker.parcels, walker.parcel_count)


def _with_top_speed(settings: Any, setup: Setup) -> Any:
    """A person may run, and the robot is not to keep up as it would with a teammate."""
    if "speed" in settings.model_fields_set:
        return settings
    return settings.model_copy(update={"speed": min(USUAL_SPEED, setup.robot.base.max_speed)})
