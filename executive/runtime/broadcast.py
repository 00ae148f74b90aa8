"""What a robot tells its team: where it is, and whatever part of its trail is still missing."""

from drivers.readings import TeamReport
from estimation.estimates import POSE, TEAM, WAY
from estimation.ticker import Estimates, Setup
from executive.runtime.outcome import Outcome

PERIOD = 0.1  # s
MOST_POINTS = 50  # in one report; 10 m of trail, so a backlog clears at 100 m/s
FORGET_AFTER = 2.0  # s; a silent teammate's backlog must not starve the others


class Broadcaster:
    def __init__(self, setup: Setup) -> None:
        self._setup, self._due = setup, 0.0

    def report(self, now: float, board: Estimates, outcome: Outcome | None) -> TeamReport | None:
        pose, way, team = board.get(POSE), board.get(WAY), board.get(TEAM)
        if pose is None or team is None or now < self._due:
            return None
        self._due = now + PERIOD * 0.99
        name, total = self._setup.name, way.count if way and way.count > 1 else 0
        heard = [m.report for m in team.members.values() if now - m.report.t < FORGET_AFTER]
        first = min((dict(report.holding).get(name, 0) for report in heard), default=0)
        return TeamReport(
            t=now,
            sender=name,
            x=pose.x,
            y=pose.y,
            heading=pose.heading,
            speed=pose.speed,
            stopping_distance=self._setup.robot.base.stopping_distance(pose.speed),
            radius=self._setup.robot.base.radius,
            state="running" if not outcome else "succeeded" if outcome.succeeded else "failed",
            first=first,
            total=total,
            points=tuple(way.points[first : min(first + MOST_POINTS, total)]) if way else (),
            holding=tuple((other, mate.way.count) for other, mate in team.members.items()),
        )
