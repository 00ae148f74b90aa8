"""The way that a trailer's axle has come, going forwards."""

import math
from collections.abc import Sequence
from itertools import pairwise

from drivers.readings import Readings, TrailPoint
from estimation.estimates import HITCH, POSE, TRAILER_WAY, WAY, TrailerWay
from estimation.geometry.linkage import Linkage
from estimation.ticker import Estimates, Setup, Ticker

SPACING = 0.1  # m
LOST_TRACK = 1.0  # m between two sightings, after which the way begins again
STRAYED = 0.25  # m from its way, in reverse


class TrailerWayTicker(Ticker):
    """Reversing along the way unwinds it. Reversing anywhere else begins a new one."""

    provides = TRAILER_WAY
    needs = (POSE, HITCH, WAY)

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        linkage = Linkage.of(setup.robot)
        assert linkage
        self._linkage = linkage
        self._points: list[complex] = []

    def update(self, now: float, readings: Readings, estimates: Estimates) -> None:
        pose, hitch, points = estimates.get(POSE), estimates.get(HITCH), self._points
        if not (pose and hitch and pose.trusted and hitch.trusted):
            return
        if estimates.get(TRAILER_WAY) is None and (way := estimates.get(WAY)):
            points += _dragged_along(way.points[: way.count], self._linkage)
        x, y, facing = self._linkage.rear_axle((pose.x, pose.y, pose.heading), hitch.angle)
        axle, forwards = complex(x, y), complex(math.cos(facing), math.sin(facing))
        while points and abs(ahead := (axle - points[-1]) / forwards) < LOST_TRACK:
            if abs(ahead.imag) > STRAYED and pose.speed < 0:
                points.clear()
            elif ahead.real < 0 and len(points) > 1:
                points.pop()
            elif ahead.real < -SPACING:
                points.clear()
            else:
                break
        else:
            points[:] = [axle]
            ahead = 0j
        if ahead.real >= SPACING:
            points.append(axle)
        elif len(points) == 1 and not pose.speed and abs(ahead) < SPACING / 4:
            points[0] = axle  # Until it sets out, the start can only get better known.
        estimates.set(TRAILER_WAY, TrailerWay(pose.t, points, axle))


def _dragged_along(way: Sequence[TrailPoint], linkage: Linkage) -> list[complex]:
    """For the last forward stretch before a restart, or before the pose was first known."""
    first = max((i for i, point in enumerate(way) if point.direction < 0), default=0)
    places = [complex(point.x, point.y) for point in way[first:]]
    axles: list[complex] = []
    for before, after in pairwise(places):
        if length := abs(after - before):
            forwards = (after - before) / length
            axles = axles or [before - forwards * sum(linkage)]
            axle = axles[-1]
            for tenth in range(1, 11):
                hitch = before + forwards * (length * tenth / 10 - linkage.ahead)
                axle = hitch + (axle - hitch) * linkage.behind / max(abs(axle - hitch), 1e-9)
            axles.append(axle)
    return axles
