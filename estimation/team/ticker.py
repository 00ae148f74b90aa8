"""Pieces each teammate's trail together from reports that may be lost or repeated."""

from drivers.readings import Readings, TeamReport, TrailPoint
from estimation.estimates import TEAM, Team, Teammate, Way
from estimation.ticker import Estimates, Setup, Ticker


class TeamTicker(Ticker):
    provides = TEAM

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._trails: dict[str, list[TrailPoint]] = {}

    def update(self, now: float, readings: Readings, estimates: Estimates) -> None:
        team, reports = estimates.get(TEAM), readings.of(TeamReport)
        if team and not reports:
            return
        members = dict(team.members) if team else {}
        for report in reports:
            trail = self._trails.setdefault(report.sender, [])
            if report.first <= len(trail):  # Points beyond a gap wait until they are sent again.
                trail += report.points[len(trail) - report.first :]
            members[report.sender] = Teammate(report, Way(report.t, len(trail), trail))
        estimates.set(TEAM, Team(now, members))
